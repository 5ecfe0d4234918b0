"""Running Duchesne's method on one larger area, with the choices that each paper makes."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from municipop.errors import InputError, option, some
from municipop.methods import duchesne, extremes
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.blend import DECADE
from municipop.methods.closure import close, shares
from municipop.methods.duchesne import STEP
from municipop.methods.interpolation import hermite_weights
from municipop.projection.cohorts.births import births_by_step
from municipop.projection.cohorts.control import larger_area, step_dates
from municipop.projection.cohorts.smoothing import relative_ratios
from municipop.projection.cube import coarsen
from municipop.projection.inputs import Inputs, Options
from municipop_tables import journal

FEWEST_AGE_GROUPS = 11  # so that childbearing ends below the open group


@dataclass(frozen=True)
class Settings:
    """The defaults are those of the method ``duchesne``."""

    prior: str = "state"
    fertility_index: bool = True
    fertility_lasts: float = 1.0  # the part of an area's fertility gap that outlasts a decade
    mothers_end_age: int = 50
    # A prison's or a work camp's people do not age in place, and K builds no new imbalance.
    hold_surplus: bool = True
    pool_families: bool = False  # a new municipality and its parents share one K
    children_share_factor: bool = False  # with no fertility index, 0-4 takes the K of 5-9
    revise: Callable[[Floats, Inputs], Floats] | None = None  # a last word on K


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    return project_ages(inputs, years, Settings(**options.given()))


def project_ages(inputs: Inputs, years: Integers, settings: Settings) -> Floats:
    """Step five years at a time from the later census, then interpolate shares to each 1 July."""
    _check(inputs)
    dates = years.astype(float) + 0.5
    knots = step_dates(inputs, dates.max())
    residents = without_surplus(inputs) if settings.hold_surplus else inputs
    path = _shares_by_step(residents, larger_area(inputs, knots), settings)
    if residents is not inputs:
        held = ratio(inputs.later - residents.later, inputs.later.sum(axis=0))
        path *= np.maximum(1 - held.sum(axis=0), 0)
        path += held
    # A cubic in the shares themselves keeps each area's total smooth. One in their square roots
    # would sag between steps wherever adjacent cohorts differ in size.
    result = np.tensordot(hermite_weights(knots, dates), path, axes=1)
    np.maximum(result, 0, out=result)  # beside an empty cell the cubic can dip below zero
    result *= ratio(larger_area(inputs, dates), result.sum(axis=1))[:, None]
    return result


def growth_factors(inputs: Inputs, settings: Settings) -> Floats:
    """K as (area, sex, age at the start of a step)."""
    earlier, later = inputs.earlier, coarsen(inputs.later, *inputs.earlier.shape[1:])
    if earlier.shape[2] == 1:
        factors = _factor_from_totals(inputs, settings)
    else:
        ratios = _relative(*duchesne.cohorts(earlier, later, inputs.gap), inputs, settings)
        factors = duchesne.five_year_factors(ratios, inputs.gap, earlier.shape[2])
    factors = np.broadcast_to(factors, inputs.later[..., 1:].shape)
    if settings.hold_surplus and factors.shape[1] > 1:
        factors = extremes.balance_sexes(factors)
    return factors if settings.revise is None else settings.revise(factors, inputs)


def fertility_index(inputs: Inputs, settings: Settings) -> Floats:
    """Each area's child-woman ratio over the larger area's, as (area, 1): one for both sexes."""
    if not settings.fertility_index:
        return np.ones((len(inputs.later), 1))
    children = inputs.later[..., 0].sum(axis=1, keepdims=True)
    women = duchesne.mothers(inputs.later, settings.mothers_end_age)
    return _relative(women, children, inputs, settings)


def without_surplus(inputs: Inputs) -> Inputs:
    """Both censuses less the surplus of one sex, in the areas where either is lopsided."""
    if inputs.earlier.shape != inputs.later.shape or inputs.later.shape[1] == 1:
        return inputs
    lopsided = extremes.lopsided(inputs.earlier) | extremes.lopsided(inputs.later)
    if not lopsided.any():
        return inputs
    names = inputs.areas["name"][lopsided.any(axis=1)]
    journal.note(
        f"{inputs.label}: one sex far outnumbers the other in {some(names, most=4)}. A prison, a "
        "work camp or the departure of young women can cause this. The surplus keeps its share of "
        "each age group."
    )
    earlier, later = (
        census - lopsided[..., None] * extremes.surplus(census)
        for census in (inputs.earlier, inputs.later)
    )
    return replace(inputs, earlier=earlier, later=later)


def _shares_by_step(inputs: Inputs, control: Floats, settings: Settings) -> Floats:
    """Each area's share of every cell, as (step, area, sex, age), from the later census on."""
    factors, index = growth_factors(inputs, settings), fertility_index(inputs, settings)
    if settings.children_share_factor and not settings.fertility_index:
        index = factors[..., 0]
    births = births_by_step(inputs, len(control) - 1)
    birth_factor = np.ones(1)
    if -1 in births:
        children = inputs.later[..., 0].sum(axis=1, keepdims=True)
        birth_factor = _relative(births[-1], children, inputs, settings)
    path = np.empty((len(control), *inputs.later.shape))
    path[0] = shares(inputs.later)
    for step, (now, then) in enumerate(zip(control[:-1], control[1:], strict=True)):
        # The mothers of the first step are mostly those whose children the census counted.
        fertility = index ** (settings.fertility_lasts ** (step * STEP / DECADE))
        grown = _five_years_on(path[step] * now, now, then, factors, fertility, settings)
        if step in births:
            survival = ratio(then[:, 0], births[step].sum())
            grown[..., 0] = duchesne.children_from_births(births[step], survival, birth_factor)
        path[step + 1] = shares(grown)
    return path


def _five_years_on(
    people: Floats, now: Floats, then: Floats, factors: Floats, index: Floats, settings: Settings
) -> Floats:
    grown = np.zeros_like(people)
    grown[..., 1:] = duchesne.survivors(people, duchesne.survival_ratios(now, then), factors)
    grown = close(grown, then)
    women = duchesne.mothers(grown, settings.mothers_end_age)
    grown[..., 0] = duchesne.children_from_women(women, ratio(then[:, 0], women.sum()), index)
    return grown


def _factor_from_totals(inputs: Inputs, settings: Settings) -> Floats:
    """One factor for all ages: the growth of an area's total that its pyramid does not explain."""
    journal.warn(
        f"{inputs.label} has no ages for {inputs.census_years[0]}. Each area gets one growth "
        "factor for all ages, from its totals."
    )
    later = coarsen(inputs.later, *inputs.earlier.shape[1:])
    observed = _relative(inputs.earlier, later, inputs, settings) ** (STEP / inputs.gap)
    now, then = larger_area(inputs, inputs.dates[1] + np.array([0.0, STEP]))
    people, index = close(inputs.later, now), fertility_index(inputs, settings)
    grown = _five_years_on(people, now, then, np.ones(1), index, settings)
    before, after = (coarsen(x, *later.shape[1:]) for x in (people, grown))
    return ratio(observed, relative_ratios(before, after, inputs, "none"), empty=1.0)


def _relative(before: Floats, after: Floats, inputs: Inputs, settings: Settings) -> Floats:
    return relative_ratios(before, after, inputs, settings.prior, settings.pool_families)


def _check(inputs: Inputs) -> None:
    ages = inputs.later.shape[2]
    if ages < FEWEST_AGE_GROUPS:
        raise InputError(
            f"{inputs.label}: a cohort method needs the later census, and any ages in the other "
            "tables, in five-year groups up to 50 and over. "
            f"Add them, or use {option('method', 'blend')}."
        )
    if inputs.earlier.shape[2] > 1 and inputs.gap > STEP * (ages - 2):
        raise InputError(
            f"{inputs.label}: censuses {inputs.gap:.0f} years apart share no closed cohort. "
            f"Give closer ones with {option('censuses')}, or use {option('method', 'aibi')}."
        )

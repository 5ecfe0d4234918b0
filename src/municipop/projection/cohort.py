"""Running Duchesne's method on one larger area, with the choices that each paper makes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from municipop import journal
from municipop.errors import InputError, some
from municipop.methods import bayes, duchesne
from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.methods.closure import close, shares
from municipop.methods.duchesne import STEP
from municipop.methods.interpolation import between_years
from municipop.projection.inputs import Inputs
from municipop.projection.options import TableLike
from municipop.tables.cube import coarsen

PRIORS = ("none", "state", "region", "neighbours")
FEWEST_AGE_GROUPS = 11  # so that childbearing ends below the open group


@dataclass(frozen=True)
class Settings:
    prior: str = "state"
    fertility_index: bool = True
    mothers_end_age: int = 50
    births: TableLike | None = None
    pool_families: bool = False  # a new municipality and its parents share one K


def project_ages(inputs: Inputs, years: Integers, settings: Settings) -> Floats:
    """Step five years at a time from the later census, then interpolate shares to each 1 July."""
    if inputs.later.shape[2] < FEWEST_AGE_GROUPS:
        raise InputError(
            f"{inputs.label}: a cohort method needs the later census, and any ages in the other "
            "tables, in five-year groups up to 50 and over. Add them, or use --method blend or aibi."
        )
    factors, index = growth_factors(inputs, settings), fertility_index(inputs, settings)
    dates = years + 0.5
    # One step beyond the last year gives the curve its slope there.
    steps = max(2, int(np.ceil((dates.max() - inputs.dates[1]) / STEP)) + 1)
    knots = inputs.dates[1] + STEP * np.arange(steps + 1)
    control = larger_area(inputs, knots, settings)
    births = _births_by_step(inputs, settings.births, steps)
    path = [close(inputs.later, control[0])]
    for step in range(steps):
        now, then = control[step], control[step + 1]
        grown = np.zeros_like(path[-1])
        grown[..., 1:] = duchesne.survivors(path[-1], duchesne.survival_ratios(now, then), factors)
        grown = close(grown, then)
        if step in births:
            survival = ratio(then[:, 0], births[step].sum())
            factor = _birth_factor(inputs, births, settings)
            grown[..., 0] = duchesne.children_from_births(births[step], survival, factor)
        else:
            women = duchesne.mothers(grown, settings.mothers_end_age)
            grown[..., 0] = duchesne.children_from_women(
                women, ratio(then[:, 0], women.sum()), index
            )
        path.append(close(grown, then))
    result = between_years(knots, np.stack([shares(people) for people in path]), dates)
    whole = larger_area(inputs, dates, settings)
    result *= ratio(whole, result.sum(axis=1))[:, None]
    return result


def growth_factors(inputs: Inputs, settings: Settings) -> Floats:
    """K as (area, sex, step of age); an axis that the earlier census lacks has length one."""
    earlier, later = inputs.earlier, coarsen(inputs.later, *inputs.earlier.shape[1:])
    if earlier.shape[2] == 1:
        journal.warn(
            f"{inputs.label} has no ages for {inputs.census_years[0]}. Each area gets one growth "
            "factor for all ages, from its totals."
        )
        return _relative(earlier, later, inputs, settings) ** (STEP / inputs.gap)
    ratios = _relative(*duchesne.cohorts(earlier, later, _cohort_gap(inputs)), inputs, settings)
    return duchesne.five_year_factors(ratios, _cohort_gap(inputs), earlier.shape[2])


def fertility_index(inputs: Inputs, settings: Settings) -> Floats:
    """Each area's child-woman ratio over the larger area's, as (area, 1): one for both sexes."""
    if not settings.fertility_index:
        return np.ones((len(inputs.later), 1))
    children = inputs.later[..., 0].sum(axis=1, keepdims=True)
    women = duchesne.mothers(inputs.later, settings.mothers_end_age)
    return _relative(women, children, inputs, settings)


def larger_area(inputs: Inputs, dates: Floats, settings: Settings) -> Floats:
    """The control by the census's sexes and ages, as (date, sex, age).

    Detail that the control lacks comes from the larger area's own censuses, carried forward by
    its own cohort ratios.
    """
    control = inputs.control_at(dates)
    if control.shape[1:] == inputs.later.shape[1:]:
        return control
    journal.warn(
        f"{inputs.label}: the control lacks the census's sexes or ages, so these follow the "
        "survival and fertility seen between the censuses. A control by sex and age is better."
    )
    path = [inputs.later.sum(axis=0)]
    steps = max(2, int(np.ceil((dates.max() - inputs.dates[1]) / STEP)) + 1)
    if inputs.earlier.shape[2] > 1:
        earlier = inputs.earlier.sum(axis=0)
        later = coarsen(path[0], *earlier.shape)
        before, after = duchesne.cohorts(earlier, later, _cohort_gap(inputs))
        ratios = ratio(after, before, empty=1.0)
        survival = duchesne.five_year_factors(ratios, _cohort_gap(inputs), earlier.shape[1])
    else:
        survival = duchesne.survival_ratios(path[0], path[0])  # keeps the structure as it is
    per_woman = ratio(path[0][:, 0], duchesne.mothers(path[0], settings.mothers_end_age))
    for _ in range(steps):
        grown = np.zeros_like(path[0])
        grown[:, 1:] = duchesne.survivors(path[-1], survival, np.ones(1))
        grown[:, 0] = per_woman * duchesne.mothers(grown, settings.mothers_end_age)
        path.append(grown)
    own = between_years(inputs.dates[1] + STEP * np.arange(steps + 1), np.stack(path), dates)
    return own * ratio(control, coarsen(own, *control.shape[1:]))


def _cohort_gap(inputs: Inputs) -> float:
    return round(inputs.gap, 6)  # or 10.000000001 would straddle two age groups


def _relative(before: Floats, after: Floats, inputs: Inputs, settings: Settings) -> Floats:
    """Each area's ratio of after to before over the larger area's, smoothed as asked."""
    families = inputs.groups("family") if settings.pool_families else None
    if families is not None:
        before, after = group_sums(before, families), group_sums(after, families)
    expected = duchesne.expected(before, after)
    if settings.prior == "none":
        ratios = ratio(after, expected, empty=1.0)
    else:
        ratios = bayes.shrink(after, expected, _pool(inputs, settings.prior, families))
    return ratios if families is None else ratios[families]


def _pool(inputs: Inputs, prior: str, families: Integers | None) -> bayes.Pool:
    if prior == "state":
        return bayes.over_all
    if prior == "region":
        regions = inputs.groups("region")
        if regions is None:
            raise InputError(
                f"{inputs.label}: --prior region needs a `region` column in the census."
            )
        if families is not None:
            regions = regions[np.unique(families, return_index=True)[1]]
        return bayes.over_groups(regions)
    if prior == "neighbours":
        if inputs.state is None:
            raise InputError("--prior neighbours needs a map: add --state, or use --prior region.")
        from municipop.brazil.geometry import neighbours

        pairs = neighbours(inputs.state, inputs.areas.index)
        if families is not None:
            pairs = np.unique(families[pairs], axis=0)
            pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        return bayes.over_neighbours(pairs)
    raise InputError(f"--prior {prior!r} is unknown. Use one of {some(PRIORS)}.")


def _births_by_step(inputs: Inputs, source: TableLike | None, steps: int) -> dict[int, Floats]:
    """Births (area, 1) in each step whose five calendar years are given; -1 precedes the census."""
    if source is None:
        return {}
    from municipop.tables.read import read_columns

    rows = read_columns(source, {"area": "area", "year": "integer", "births": "number"}, {})
    origin = rows.attrs.get("origin", "births")
    wrong = rows.duplicated(["area", "year"]) | ~(rows["births"] >= 0)
    if wrong.any():
        raise InputError(
            f"{origin}, row {wrong.idxmax()}: give births once for each area and year, at least 0."
        )
    yearly = rows.pivot(index="area", columns="year", values="births").reindex(inputs.areas.index)
    found = {}
    for step in range(-1, steps):
        first = inputs.census_years[1] + STEP * step + 1
        period = yearly.reindex(columns=pd.RangeIndex(first, first + STEP))
        if period.notna().any().all():
            if len(lacking := period.index[period.isna().any(axis=1)]):
                raise InputError(
                    f"{origin}: births in {first}-{first + STEP - 1} are missing for "
                    f"{some(lacking)}. Add a row for every area and year."
                )
            found[step] = period.sum(axis=1).to_numpy(dtype=float)[:, None]
    if not found.keys() - {-1}:
        first = inputs.census_years[1] + 1
        raise InputError(f"{origin}: give births for at least {first}-{first + STEP - 1}.")
    journal.note(f"{origin}: steps without five years of births use the child-woman ratio.")
    return found


def _birth_factor(inputs: Inputs, births: dict[int, Floats], settings: Settings) -> Floats:
    if -1 not in births:
        return np.ones(1)
    return _relative(births[-1], inputs.later[..., 0].sum(axis=1, keepdims=True), inputs, settings)

"""Intervals around a projection, from the method's past errors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from municipop.errors import option
from municipop.methods import blend
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.blend import DECADE
from municipop.methods.duchesne import STEP
from municipop.methods.intervals import boom_and_bust, shifted
from municipop.projection.constants import stored, vintage_for
from municipop.projection.cube import batches
from municipop.projection.inputs import Inputs
from municipop.projection.totals.drift import drift
from municipop_tables import journal

COVERAGES = (50, 60, 70, 80, 90, 95)
# By vintage, the longest horizon at which errors were measured: on municipalities, and on areas
# of constant borders for a method that has a `late_exponent`.
LONGEST, LONGEST_LATE = {2010: 10, 2022: 22}, {2010: 30, 2022: 42}
TABULATED = 1 << 17  # people; all but a few cells have fewer
LEAST_OWN = 0.5  # the part of a cell's width that remains even if its area's total is known


@dataclass(frozen=True)
class Interval:
    """What a run asks of its intervals."""

    method: str
    level: float  # percent
    state_error: bool = False
    ages: Sequence[int] | None = None  # lower bounds, unless the groups are of five years


def past_width(
    inputs: Inputs, method: str, by: str, level: float, people: np.ndarray, horizon: float | Floats
) -> Floats:
    """The half-width that held ``level`` percent of past errors, for cells of these sizes."""
    which = vintage_for(inputs.census_years[1]), method, by, level
    log_sizes, widths, exponent = _curve(*which)
    if people.dtype.kind == "i" and people.max() < TABULATED:
        return _tabulated(*which)[people] * (horizon / DECADE) ** exponent
    return np.interp(np.log1p(people), log_sizes, widths) * (horizon / DECADE) ** exponent


@lru_cache(maxsize=8)
def _tabulated(vintage: int, method: str, by: str, level: float) -> Floats:
    """Looking a count up is several times quicker than interpolating it."""
    return np.interp(np.log1p(np.arange(TABULATED)), *_curve(vintage, method, by, level)[:2])


@cache
def _curve(vintage: int, method: str, by: str, level: float) -> tuple[Floats, list[float], float]:
    errors = stored("errors", vintage).loc[method, by]
    widths = [np.interp(level, COVERAGES, row) for row in errors.filter(like="within").to_numpy()]
    return np.log1p(errors.index.to_numpy()), widths, errors["exponent"].iloc[0]


def spread(inputs: Inputs, method: str) -> dict[str, float]:
    """The method's further terms, by name. Shared: do not modify."""
    return _spread(inputs.census_years[1], method)


@cache
def _spread(census_year: int, method: str) -> dict[str, float]:
    terms = stored("spread", census_year)["value"].items()
    return {term: value for (name, term), value in terms if name == method}


def widths(
    inputs: Inputs, years: Integers, population: np.ndarray, asked: Interval
) -> Iterator[Floats]:
    """Half-widths in log odds, (area, sex, age), for each year of a projection in turn.

    Past errors by size give the usual width. Whatever makes an area's total more or less certain
    than usual then replaces that part of each of its cells' variance.
    """
    method, terms = asked.method, spread(inputs, asked.method)
    by = "age" if population.shape[3] > 1 else "sex" if population.shape[2] > 1 else "total"
    bands = np.flatnonzero(np.diff([*(asked.ages or ()), np.inf])[:-1] > STEP).tolist()
    if asked.ages and asked.ages[-1] < STEP * (inputs.later.shape[2] - 1):
        bands.append(len(asked.ages) - 1)
    # Between the censuses, the horizon is the time to the nearer one.
    horizons = np.abs(years[:, None] + 0.5 - np.array(inputs.dates)).min(axis=1)
    given = inputs.extras.totals
    known = [] if given is None else given.columns.to_numpy()
    unknown = np.minimum(horizons, np.abs(years[:, None] - known).min(axis=1, initial=1000))
    drifts = drift(inputs) if inputs.extras.indicators else None
    place = _place_factor(inputs, terms)
    _say_what_is_left_out(inputs, asked, by, horizons.max(), population[0])
    growth = np.array([_growth(inputs, method, terms, x) for x in unknown])[:, None]
    own = place * growth  # over the usual width at ten years, as (year, area)
    if drifts is not None:
        seen = np.minimum(unknown, max(drifts.observed, DECADE))
        growth = np.array([_growth(inputs, method, terms, x) for x in seen])[:, None]
        own = np.sqrt(own**2 - (1 - drifts.narrowing**2) * (place * growth) ** 2)
    for batch in batches(population):
        people, horizon = population[batch], horizons[batch, None, None, None]
        width = past_width(inputs, method, by, asked.level, people, horizon)
        if bands:
            width[..., bands] = past_width(
                inputs, method, "band", asked.level, people[..., bands], horizon
            )
        if "late_exponent" in terms or given is not None:
            totals = people.sum(axis=(2, 3), keepdims=True)
            decade = past_width(inputs, method, "total", asked.level, totals, DECADE)
            usual = past_width(inputs, method, "total", asked.level, totals, horizon)
            width *= width * (by != "total")
            width = np.maximum(width - usual**2, LEAST_OWN**2 * width)
            width = np.sqrt(width + (decade * own[batch, :, None, None]) ** 2)
        yield from width


def total_width(inputs: Inputs, method: str, level: float, totals: Floats) -> Floats:
    """The half-width of each area's total at ten years."""
    place = _place_factor(inputs, spread(inputs, method))
    return place * past_width(inputs, method, "total", level, totals, DECADE)


def ends(
    inputs: Inputs, year: int, people: Floats, width: Floats, control: Floats, asked: Interval
) -> tuple[Floats, Floats]:
    """The two ends for one year's areas, or sums of areas. The whole control has no error."""
    width = width * (people < control)
    # Rounding keeps a trace of arithmetic from becoming a whole person.
    low = np.minimum(shifted(people, -width, control).round(4), people)
    high = np.maximum(shifted(people, width, control).round(4), people)
    if not asked.state_error:
        return low, high
    by = "age" if people.shape[2] > 1 else "total"
    horizon = max(year + 0.5 - inputs.dates[1], 0)
    if by == "total" and inputs.extras.totals is not None:  # they settle the state's total too
        horizon = min(horizon, *(abs(year - known) for known in inputs.extras.totals.columns))
    return widened(
        people, low, high, past_width(inputs, "control", by, asked.level, control, horizon)
    )


def widened(people: Floats, low: Floats, high: Floats, error: Floats) -> tuple[Floats, Floats]:
    """Add an independent error, given as a half-width in logarithms."""
    with np.errstate(divide="ignore", invalid="ignore"):
        below, above = (np.hypot(np.log(end / people), error) for end in (low, high))
        return (
            np.where(people > 0, people * np.exp(-below), low),
            np.where(people > 0, people * np.exp(above), high),
        )


def household_bounds(
    inputs: Inputs,
    rule: str,
    level: float,
    dates: Floats,
    columns: dict[str, np.ndarray],
    whole: np.ndarray,
) -> dict[str, Integers]:
    """The interval of the people, carried to their households and widened by the rule's own error.

    That error could first be measured in 2022, so the older vintage has none. A row that is a
    ``whole`` larger area has none at all when that area's households are given.
    """
    homes, people = columns["households"], columns["population"]
    low, high = (homes * ratio(columns[end], people, empty=1.0) for end in ("low", "high"))
    closed = inputs.extras.homes is not None and inputs.extras.homes.control is not None
    if rule in stored("errors", inputs.census_years[1]).index:
        by, horizons = "closed" if closed else "total", np.maximum(dates - inputs.dates[1], 0)
        error = past_width(inputs, rule, by, level, people, horizons[:, None, None])
        low, high = widened(homes, low, high, error)
    if closed and whole.any():
        low[whole] = high[whole] = homes[whole]
        journal.warn("A given total of households is taken as exact, so it has no interval.")
    return {
        "households_low": np.floor(low.round(4)).astype(np.int64),
        "households_high": np.minimum(np.ceil(high.round(4)).astype(np.int64), columns["high"]),
    }


def place_signals(inputs: Inputs) -> tuple[Floats, list[str]]:
    """What makes an area harder to project than others of its size: past growth, and its zone."""
    before, after = (x.sum(axis=(1, 2)) for x in (inputs.earlier, inputs.later))
    growth = blend.log_ratio(after, before) * DECADE / inputs.gap
    zones = inputs.areas["zone"].tolist() if "zone" in inputs.areas else [""] * len(growth)
    return boom_and_bust(growth), zones


def _place_factor(inputs: Inputs, terms: dict[str, float]) -> Floats:
    if "boom" not in terms:
        return np.ones(len(inputs.areas))
    growth, zones = place_signals(inputs)
    by_zone = np.array([terms.get(zone, terms["anywhere"]) for zone in zones])
    return np.exp(by_zone + growth @ [terms["boom"], terms["bust"]])


def _growth(inputs: Inputs, method: str, terms: dict[str, float], horizon: float) -> float:
    """The width of a total at this horizon, over its width at ten years."""
    *_, early = _curve(vintage_for(inputs.census_years[1]), method, "total", COVERAGES[0])
    return (horizon / DECADE) ** (terms.get("late_exponent", early) if horizon > DECADE else early)


def _say_what_is_left_out(
    inputs: Inputs, asked: Interval, by: str, horizon: float, people: np.ndarray
) -> None:
    year = inputs.census_years[1]
    vintage = vintage_for(year)
    journal.note(
        f"The intervals come from past errors in Brazil's municipalities, up to {vintage}."
    )
    if asked.state_error:
        journal.note("They include the past errors of IBGE's projections of the states to 2022.")
        if year < max(LONGEST):
            journal.warn(
                "The errors of the states' projections were measured in 2022, so comparing these "
                "intervals with that census is not a blind test."
            )
    else:
        journal.note(
            "They leave out any error in the larger area's own projection; "
            f"{option('state_error', True)} adds it."
        )
    if len(people) == 1 and not asked.state_error:
        journal.warn(
            f"{inputs.label}: its only area is the whole control, so the interval has no width. "
            f"That does not make it certain. Add {option('state_error', True)}."
        )
    if inputs.extras.totals is not None and by == "total":
        journal.warn("Given totals are taken as exact, so in their years they have no interval.")
    longest = (LONGEST_LATE if "late_exponent" in spread(inputs, asked.method) else LONGEST)[
        vintage
    ]
    if horizon > longest:
        journal.note(
            f"Errors were measured up to {longest} years after a census. Beyond "
            f"{year + longest} the intervals are extrapolated."
        )
    smallest = np.expm1(_curve(vintage, asked.method, "total", asked.level)[0][0])
    if "zone" not in inputs.areas and np.median(people.sum(axis=(1, 2))) < smallest:
        journal.warn(
            f"{inputs.label}: most areas are smaller than those on which errors were measured, "
            "so the intervals are probably too narrow."
        )

"""One larger area's households, dwellings and connections, along its path of people."""

import numpy as np

from municipop.errors import InputError, option
from municipop.methods import blend, households
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.closure import close, whole_people
from municipop.methods.connections import coverage_path
from municipop.projection.cohorts.control import larger_area
from municipop.projection.constants import stored
from municipop.projection.cube import coarsen
from municipop.projection.homes.control import close_households
from municipop.projection.homes.lines import choose_lines
from municipop.projection.inputs import Homes, Inputs
from municipop_tables import journal
from municipop_tables.tidy import AGE_WIDTH

HOUSEHOLD_METHODS = ("line", "headship")  # the first did better in the backtest, and is the default
HEADSHIP_PERSISTENCE = 0.5  # of a decade's change in the rates, as of growth: an assumption


def homes_of(
    inputs: Inputs, method: str, dates: Floats, people: Integers, wanted: Integers, years: Integers
) -> dict[str, Integers]:
    """Columns of (year, area) for the ``wanted`` positions of ``people`` (date, area, sex, age).

    ``residents`` are those who live in households, and not in prisons or other institutions.
    """
    known = inputs.extras.homes
    assert known is not None
    totals = people.sum(axis=(2, 3))
    if method == "headship":
        sizes = _sizes_by_headship(inputs, known, dates[wanted], people[wanted])
    else:
        sizes = _sizes_by_line(inputs, known, dates, totals)[wanted]
    residents = np.ceil((totals[wanted] * known.counts["at_home"].to_numpy()).round(6))
    homes = residents / np.maximum(sizes, 1)
    if known.control is None:  # everyone has a home
        whole = np.maximum(np.rint(homes), residents > 0)
    else:  # the sum is what must hold
        whole = whole_people(close_households(homes, residents, years, known.control).T).T
    columns = {"residents": residents, "households": whole}
    if known.coverage is not None:
        coverage, start, target = known.coverage[["coverage", "start", "target"]].to_numpy().T
        columns["connections"] = coverage_path(coverage, start, target, dates[wanted]) * whole
    if "dwellings" in known.counts:
        columns["dwellings"] = whole * known.counts["dwellings"].to_numpy()
    return {name: np.rint(values).astype(np.int64) for name, values in columns.items()}


def _sizes_by_line(inputs: Inputs, known: Homes, dates: Floats, people: Integers) -> Floats:
    """People per household as (date, area); up to the census's date, the census's own."""
    counted, ahead = known.counts["size"].to_numpy(), dates > inputs.dates[1]
    sizes = np.tile(counted, (len(dates), 1))
    sizes[ahead] = households.size_path(
        counted,
        np.vstack([inputs.adjusted_totals()[1], people[ahead]]),
        np.diff(dates[ahead], prepend=inputs.dates[1]),
        *choose_lines(inputs, known)[["intercept", "slope", "size"]].to_numpy().T,
    )
    return sizes


def _sizes_by_headship(inputs: Inputs, known: Homes, dates: Floats, people: Integers) -> Floats:
    """Each area's counted size, changed as its heads per person change."""
    if people.shape[3] <= households.HEADSHIP_BANDS[-1] // AGE_WIDTH:
        raise InputError(
            "Headship rates need people by age, up to 60 and over. Use censuses with ages and "
            f"{option('method', 'blend')}, or ask for {option('household_method', 'line')}."
        )
    if known.headship is None:
        rates = stored("headship", inputs.census_years[1]).to_numpy().T
        journal.note(
            "The headship rates are estimated from Brazil's municipalities, not counted. "
            f"{option('headship')} takes your own."
        )
    else:
        rates = known.headship.to_numpy()

    def per_person(pyramids: np.ndarray) -> Floats:
        groups = np.minimum(np.arange(pyramids.shape[-1]), rates.shape[1] - 1)
        own = rates if len(rates) <= pyramids.shape[-2] else rates.mean(axis=0, keepdims=True)
        return ratio(households.heads(pyramids, own[:, groups]), pyramids.sum(axis=(-2, -1)))

    with journal.keep(quiet=True):  # a control without ages has been warned of
        census = close(inputs.later, larger_area(inputs, np.array(inputs.dates[1:]))[0])
    change = ratio(per_person(people), per_person(coarsen(census, *people.shape[2:])), empty=1.0)
    counts, trend = known.counts, 0.0
    both = counts["earlier_size"].notna().to_numpy()
    if both.any() and inputs.earlier.shape[2] > 1:
        # The rise in households between the censuses that ageing does not explain.
        levels = []
        for pyramids, prefix in ((inputs.earlier, "earlier_"), (inputs.later, "")):
            residents = (pyramids.sum(axis=(1, 2)) * counts[f"{prefix}at_home"])[both]
            counted = (residents / counts[f"{prefix}size"][both]).sum()
            levels.append(counted / (residents @ per_person(pyramids)[both]))
        trend = np.log(levels[1] / levels[0]) * blend.DECADE / inputs.gap
    else:
        journal.warn(
            f"{inputs.label}: without households and ages for {inputs.census_years[0]}, headship "
            "rates are held still. Brazil's have been rising, so households may be too few."
        )
    horizons = np.maximum(dates - inputs.dates[1], 0)
    change *= np.exp(trend * blend.decades(horizons, HEADSHIP_PERSISTENCE))[:, None]
    change[horizons == 0] = 1
    return ratio(counts["size"].to_numpy(), change, empty=np.inf)

"""Totals by ProjPeq: the competing-species system for regions, then AiBi within each."""

import numpy as np
import pandas as pd

from municipop.errors import InputError
from municipop.methods import aibi, projpeq
from municipop.methods.arrays import Floats, Integers, group_sums
from municipop.projection.inputs import Inputs, Options
from municipop.projection.totals.aibi import (
    CURE,
    MOST_STRETCH,
    elapsed,
    every_july,
    refuse_negative,
    share_out,
)
from municipop.projection.totals.scenario import apply_scenario
from municipop.projection.totals.vital_rates import vital_rates
from municipop_tables import journal

PAST_SAMPLES = 24  # dates at which rates are read to average them between the censuses


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    """Project totals, as (year, area, 1, 1)."""
    paper = options.form == "paper"
    regions, labels = regions_of(inputs)
    earlier, later = (group_sums(count, regions) for count in inputs.adjusted_totals())
    dates = every_july(inputs, years)
    control, ahead = inputs.control_totals(dates), dates > inputs.dates[1]

    totals = np.empty((len(dates), len(labels)))
    # The system runs forwards only. Dates up to the later census are interpolated.
    totals[~ahead] = aibi.stable(earlier, later, control[~ahead], elapsed(inputs, dates[~ahead]))
    c, d, extra = coefficients(inputs, dates[ahead])
    steps = np.diff(dates[ahead], prepend=inputs.dates[1])
    if paper and len(labels) > 1:
        with np.errstate(all="ignore"):  # what overflows is refused just below
            totals[ahead], stretch = projpeq.recursion(later, c + extra, d, control[ahead], steps)
        _check_stretch(inputs, dates[ahead].astype(int), stretch)
        refuse_negative(inputs, dates.astype(int), totals, labels.to_numpy(), "ProjPeq")
    else:
        totals[ahead] = projpeq.stable(earlier, later, c, d, control[ahead], steps, extra)

    if len(labels) == len(regions):
        population = totals[np.searchsorted(dates, years + 0.5)][:, regions]
    else:
        population = share_out(inputs, years, totals, regions, paper, "ProjPeq")
    return population[:, :, None, None]


def regions_of(inputs: Inputs) -> tuple[Integers, pd.Index]:
    """Each area's region, and the regions' labels. Without regions, each area is its own."""
    regions, column = inputs.groups(), inputs.region_column
    if regions is None:
        return np.arange(len(inputs.areas)), inputs.areas.index
    return regions, pd.Index(inputs.areas[column].to_numpy()[np.unique(regions, True)[1]])


def coefficients(inputs: Inputs, ends: Floats) -> tuple[Floats, Floats, Floats]:
    """c (step, region), d (region) and a scenario's further migration (step, region).

    The steps run from the later census to each of ``ends`` in turn.
    """
    regions, labels = regions_of(inputs)
    earlier, later = (group_sums(count, regions) for count in inputs.adjusted_totals())
    edges = np.append(np.linspace(*inputs.dates, PAST_SAMPLES + 1), ends)
    dates = (edges[1:] + edges[:-1]) / 2
    sizes = np.append(later.sum(), inputs.control_totals(ends))
    growth = np.append(
        np.full(PAST_SAMPLES, projpeq.log_growth(earlier.sum(), later.sum()) / inputs.gap),
        projpeq.log_growth(sizes[:-1], sizes[1:]) / np.diff(edges[PAST_SAMPLES:]),
    )
    births, deaths = vital_rates(inputs, regions, dates, growth)
    extra = np.zeros((len(dates), 1))
    if inputs.extras.scenario is not None:
        births, deaths, extra = apply_scenario(inputs, labels, dates, births, deaths)
    c = projpeq.natural_increase(births, deaths)
    # Migration that a scenario places between the censuses is taken out of the trend.
    explained = (c + extra)[:PAST_SAMPLES].mean(axis=0)
    d = projpeq.crowding(earlier, later, explained, inputs.gap)
    return c[PAST_SAMPLES:], d, extra[PAST_SAMPLES:]


def _check_stretch(inputs: Inputs, years: Integers, stretch: Floats) -> None:
    blown_up = ~(np.abs(stretch) <= MOST_STRETCH)
    if blown_up.any():
        raise InputError(
            f"The papers' form of ProjPeq blows up in {years[blown_up][0]}: it divides by the sum "
            f"of the changes in the regions of {inputs.label}, which is next to nothing. {CURE}"
        )
    if (stretch < 0).any():
        journal.warn(
            f"In {years[stretch < 0][0]} the papers' form of ProjPeq turns the growth of regions "
            f"in {inputs.label} into decline, and their decline into growth. {CURE}"
        )

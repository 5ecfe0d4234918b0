"""Which line each area's households follow: one fitted to the user's counts, or a stored one."""

import numpy as np
import pandas as pd

from municipop.errors import option, some
from municipop.methods.arrays import ratio
from municipop.methods.households import fit_line, growth_rate
from municipop.projection.constants import stored
from municipop.projection.inputs import Homes, Inputs
from municipop_tables import journal

POOLED = "all"  # the label of the line through every area
FEWEST_AREAS = 6  # the report's smallest mesoregion
SIGNIFICANCE = 0.05


def growth_rates(inputs: Inputs, counts: pd.DataFrame) -> pd.DataFrame:
    """Yearly growth of people and of households between the censuses, where both are known."""
    before, after = inputs.earlier.sum(axis=(1, 2)), inputs.later.sum(axis=(1, 2))
    before, after = before * counts["earlier_at_home"], after * counts["at_home"]
    homes = ratio(before, counts["earlier_size"]), ratio(after, counts["size"])
    rates = pd.DataFrame(
        {
            "region": inputs.areas.get("region", POOLED),
            "people": growth_rate(before, after, inputs.gap),
            "households": growth_rate(*homes, inputs.gap),
            "size": np.sqrt(counts["earlier_size"] * counts["size"]),
        }
    )
    return rates[counts["earlier_size"].notna() & (before > 0) & (after > 0)]


def fit_lines(rates: pd.DataFrame) -> pd.DataFrame:
    """A row for each region that supports a line of its own, and one for all areas together.

    A line is kept if it rests on enough areas and its slope is significantly above zero.
    """
    groups = dict(list(rates.groupby("region"))) | {POOLED: rates}
    rows = {}
    for region, group in groups.items():
        if len(group) >= FEWEST_AREAS and np.ptp(group["people"]) > 1e-9:
            line = fit_line(group["people"], group["households"])
            if line.slope > 0 and line.p_value < SIGNIFICANCE:
                typical = np.exp(np.log(group["size"]).mean())
                rows[region] = {"areas": len(group), **line._asdict(), "size": typical}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("region")


def choose_lines(inputs: Inputs, known: Homes) -> pd.DataFrame:
    """Each area's ``intercept``, ``slope`` and the ``size`` that they were fitted at."""
    regions = inputs.areas.get("region", pd.Series(POOLED, index=inputs.areas.index))
    kept = stored("household_lines", inputs.census_years[1])
    lines = fit_lines(growth_rates(inputs, known.counts)) if known.own_counts else pd.DataFrame()
    if len(lines):
        if POOLED not in lines.index:
            lines = pd.concat([lines, kept.loc[[POOLED]]])
            _warn_of_borrowing(inputs, "some regions' counts support no line of their own")
        journal.note(
            f"{inputs.label}: household lines fitted to the counts of {inputs.census_years[0]} "
            f"and {inputs.census_years[1]}."
        )
        if lacking := sorted(set(regions) - set(lines.index)):
            journal.note(f"{some(lacking)}: too few areas or no clear slope, so a pooled line.")
    else:
        lines = kept if known.known_regions else kept.loc[[POOLED]]
        if known.counts["earlier_size"].isna().all():
            if not regions.isin(lines.index.drop(POOLED)).any():
                year = inputs.census_years[0]
                _warn_of_borrowing(inputs, f"no count of households for {year} is at hand")
        elif known.own_counts:
            _warn_of_borrowing(inputs, "the two counts have too few areas or no clear slope")
    return lines.loc[regions.where(regions.isin(lines.index), POOLED)].set_axis(regions.index)


def _warn_of_borrowing(inputs: Inputs, reason: str) -> None:
    journal.warn(
        f"{inputs.label}: {reason}, so households follow a line pooled over Brazilian "
        f"municipalities, which may not suit. Two counts in {option('households')} give a local "
        "line."
    )

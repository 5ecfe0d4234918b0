"""Which line each area's households follow: one fitted afresh, or one stored for Brazil.

``python -m municipop.projection.household_lines`` fits the stored lines again.
"""

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.errors import some
from municipop.methods.arrays import ratio
from municipop.methods.households import fit_line, growth_rate
from municipop.projection.gather import gather
from municipop.projection.household_counts import census_sizes
from municipop.projection.inputs import Inputs
from municipop_tables import journal

STORED = bundled.DATA / "fitted" / "household_lines.csv"
STORED_CENSUSES = (2010, 2022)
LEGAL_AMAZON = "RO,AC,AM,RR,PA,AP,TO,MA,MT"
POOLED = "all"  # the label of the line through every area
FEWEST_AREAS = 6  # the report's smallest mesoregion
SIGNIFICANCE = 0.05


def growth_rates(inputs: Inputs, sizes: pd.DataFrame) -> pd.DataFrame:
    """Yearly growth of people and of households between the censuses, where both are known."""
    before, after = inputs.earlier.sum(axis=(1, 2)), inputs.later.sum(axis=(1, 2))
    homes = ratio(before, sizes["earlier"]), ratio(after, sizes["later"])
    rates = pd.DataFrame(
        {
            "region": inputs.areas.get("region", POOLED),
            "people": growth_rate(before, after, inputs.gap),
            "households": growth_rate(*homes, inputs.gap),
            "size": np.sqrt(sizes["earlier"] * sizes["later"]),
        }
    )
    return rates[sizes["earlier"].notna() & (before > 0) & (after > 0)]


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


def amazon_rates() -> pd.DataFrame:
    """Growth from 2010 to 2022 in the Legal Amazon, where both counts are pinned."""
    states = gather(state=LEGAL_AMAZON, censuses=STORED_CENSUSES)
    return pd.concat([growth_rates(inputs, census_sizes(inputs)) for inputs in states])


def stored_lines() -> pd.DataFrame:
    """``fit_lines(amazon_rates())``, kept so that a run need not fit nine states for one."""
    return pd.read_csv(STORED, dtype={"region": "str"}).set_index("region")


def choose_lines(inputs: Inputs, sizes: pd.DataFrame) -> pd.DataFrame:
    """Each area's ``intercept``, ``slope`` and the ``size`` that they were fitted at."""
    regions = inputs.areas.get("region", pd.Series(POOLED, index=inputs.areas.index))
    own_counts = bool(inputs.own.households or inputs.own.people)
    lines = fit_lines(growth_rates(inputs, sizes)) if own_counts else pd.DataFrame()
    if len(lines):
        if POOLED not in lines.index:
            lines = pd.concat([lines, stored_lines().loc[[POOLED]]])
            _warn_of_borrowing(inputs, "some regions' counts support no line of their own")
        journal.note(
            f"{inputs.label}: household lines fitted to the counts of {inputs.census_years[0]} "
            f"and {inputs.census_years[1]}."
        )
        if lacking := sorted(set(regions) - set(lines.index)):
            journal.note(f"{some(lacking)}: too few areas or no clear slope, so a pooled line.")
    else:
        lines = _stored_for(inputs, regions, sizes["earlier"].notna().any() and own_counts)
    return lines.loc[regions.where(regions.isin(lines.index), POOLED)].set_axis(regions.index)


def _stored_for(inputs: Inputs, regions: pd.Series, fit_failed: bool) -> pd.DataFrame:
    lines = stored_lines()
    if inputs.state is None or not regions.equals(_mesoregions(regions.index)):
        lines = lines.loc[[POOLED]]  # a user's region may share a label with a mesoregion
    if fit_failed:
        _warn_of_borrowing(inputs, "the two counts have too few areas or no clear slope")
    elif not regions.isin(lines.index.drop(POOLED)).any():
        _warn_of_borrowing(
            inputs, f"no count of households for {inputs.census_years[0]} is at hand"
        )
    if inputs.state and inputs.census_years[1] < STORED_CENSUSES[1]:
        journal.warn(
            "The household lines were fitted on 2010-2022, so comparing these households with "
            "the 2022 census is not a blind test."
        )
    return lines


def _mesoregions(areas: pd.Index) -> pd.Series:
    return bundled.register()["mesoregion"].reindex(areas)


def _warn_of_borrowing(inputs: Inputs, reason: str) -> None:
    journal.warn(
        f"{inputs.label}: {reason}, so households follow a line pooled over the Legal Amazon for "
        "2010-2022, which may not suit. Two counts in --households FILE give a local line."
    )


if __name__ == "__main__":
    from municipop_tables.write import write_table

    write_table(fit_lines(amazon_rates()).round(6).reset_index(), STORED)

"""Giving two censuses the same areas."""

import pandas as pd

from municipop.data.boundaries import CREATED_2010_TO_2022, CREATED_AFTER_2022
from municipop.errors import InputError, some
from municipop.projection.crosswalk import apply_crosswalk, complete_crosswalk
from municipop.projection.cube import Cube
from municipop.projection.options import TableLike
from municipop_tables import journal


def read_crosswalk(source: TableLike, earlier: Cube, later: Cube) -> pd.DataFrame:
    """A user's crosswalk, checked against both censuses and with every share filled in."""
    from municipop_tables.read import read_columns

    rows = read_columns(source, {"from": "area", "to": "area"}, {"share": "number"})
    origin = rows.attrs.get("origin", "crosswalk")
    for column, census, which in (("from", earlier, "earlier"), ("to", later, "later")):
        unknown = ~rows[column].isin(census.areas)
        if unknown.any():
            raise InputError(
                f"{origin}, row {unknown.idxmax()}: the {which} census has no area "
                f"{some(rows[column][unknown].unique())}. Correct the `{column}` column, or "
                "remove rows about areas outside this run."
            )
    return complete_crosswalk(rows, later.totals(), origin)


def align(earlier: Cube, later: Cube, years: tuple[int, int], origin: str) -> Cube:
    """The earlier census on the later one's areas, or a refusal that names those unmatched."""
    if earlier.areas.equals(later.areas):
        return earlier
    for area, parents in (CREATED_2010_TO_2022 | CREATED_AFTER_2022).items():
        is_new = area in later.areas and area not in earlier.areas
        if is_new and all(x in earlier.areas and x in later.areas for x in parents):
            family = later.totals()[[area, *parents]]
            share = family[area] / family.sum()
            pieces = [(x, area, share) for x in parents] + [(x, x, 1 - share) for x in parents]
            earlier = apply_crosswalk(
                earlier, pd.DataFrame(pieces, columns=["from", "to", "share"])
            )
            journal.warn(
                f"{area} is new in {years[1]}. It takes from {some(parents)} the share of their "
                f"{years[0]} people that it has in {years[1]}. A --crosswalk can say otherwise."
            )
    unmatched = [
        f"only in {year}: {some(areas, most=20)}"
        for year, census, other in ((years[0], earlier, later), (years[1], later, earlier))
        if len(areas := census.areas.difference(other.areas))
    ]
    if unmatched:
        raise InputError(
            f"{origin}: the censuses have different areas ({'; '.join(unmatched)}). Correct the "
            "codes, or give --crosswalk FILE with the columns from, to and share."
        )
    return earlier

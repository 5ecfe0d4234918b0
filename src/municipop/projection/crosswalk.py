"""Moving a census onto a later census's boundaries.

A crosswalk has a row for each piece of territory: the earlier area that it came ``from``, the
later area that it went ``to``, and its ``share`` of the earlier area's people. An area that is
not listed under ``from`` keeps its code and everyone in it.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from municipop.errors import InputError, some
from municipop.projection.cube import Cube

SHARE_TOLERANCE = 0.005  # shares typed to two or three decimals


def apply_crosswalk(census: Cube, crosswalk: pd.DataFrame) -> Cube:
    """Hand each piece over with its old area's sex and age structure. Nobody is lost."""
    kept = census.areas.difference(pd.Index(crosswalk["from"]))
    sources = np.concatenate([census.areas.get_indexer(x) for x in (kept, crosswalk["from"])])
    targets, areas = pd.factorize(kept.append(pd.Index(crosswalk["to"])), sort=True)
    share = np.concatenate([np.ones(len(kept)), crosswalk["share"]])
    counts = np.zeros((len(areas), *census.counts.shape[1:]))
    np.add.at(counts, targets, census.counts[sources] * share[:, None, None])
    return Cube(areas, counts)


def complete_crosswalk(crosswalk: pd.DataFrame, later: pd.Series, origin: str) -> pd.DataFrame:
    """Check a user's shares. Where an area has none, split it as the later census does."""
    repeated = crosswalk[crosswalk.duplicated(["from", "to"])]
    if len(repeated):
        raise InputError(f"{origin}, row {repeated.index[0]}: this pair is repeated. Keep one row.")
    given = crosswalk.get("share", pd.Series(np.nan, index=crosswalk.index)).astype(float)
    by_source = given.groupby(crosswalk["from"])
    blank = by_source.transform("count") == 0
    total = by_source.transform("sum")
    wrong = ~blank & (~(given >= 0) | ((total - 1).abs() > SHARE_TOLERANCE))
    if wrong.any():
        raise InputError(
            f"{origin}, row {wrong.idxmax()}: the shares of "
            f"{some(crosswalk['from'][wrong].unique())} must all be given, be at least 0 and add "
            "up to 1. List the part that an area keeps too, or leave all its shares blank."
        )
    # An area formed from several is credited to each of them in equal parts.
    sources = crosswalk.groupby("to")["from"].transform("size")
    weight = given.where(~blank, crosswalk["to"].map(later).clip(lower=1) / sources)
    return crosswalk.assign(share=weight / weight.groupby(crosswalk["from"]).transform("sum"))


def split_off(census: Cube, area: str, parents: Sequence[str], sizes: pd.Series) -> Cube:
    """Give a new area the part of its parents that it has of the whole family's ``sizes``."""
    share = sizes[area] / max(sizes[[area, *parents]].sum(), 1)
    pieces = [(x, area, share) for x in parents] + [(x, x, 1 - share) for x in parents]
    return apply_crosswalk(census, pd.DataFrame(pieces, columns=["from", "to", "share"]))

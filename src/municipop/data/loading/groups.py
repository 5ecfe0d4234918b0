"""The groups that a result is summed to: regions, or those of the user's file."""

from pathlib import Path

import pandas as pd

from municipop.data import regions
from municipop.data.loading.areas import (
    are_municipalities,
    keep_known,
    refuse_first,
    with_newer,
)
from municipop.errors import InputError, option, some
from municipop.projection.crosswalk import SHARE_TOLERANCE
from municipop.projection.inputs import Inputs
from municipop.request import Request, TableLike
from municipop_tables import journal
from municipop_tables.read import read_columns
from municipop_tables.vocabulary.words import fold


def read_groups(request: Request, larger_areas: list[Inputs]) -> pd.DataFrame | None:
    """The ``pieces`` of :class:`Layout`, or None if the result is by area."""
    if (source := request.group) is None:
        return None
    areas = pd.concat(x.areas.assign(people=x.later.sum(axis=(1, 2))) for x in larger_areas)
    level = source.strip().lower() if isinstance(source, str) else None
    if level == "region" and "region" in areas and "microregion" not in areas:
        origin = "The census"
        if len(blank := areas["name"][areas["region"] == "unknown"]):
            journal.warn(f"The census gives no region for {some(blank)}. Their group is `unknown`.")
        rows = areas.assign(group=areas["region"], name=areas["region"], share=1.0).reset_index()
    elif level in ("region", *regions.LEVELS):
        if not are_municipalities(areas.index):
            raise InputError(
                f"{option('group', level)}: these areas have no such regions. Add a region column "
                f"to the census and ask for {option('group', 'region')}, or give a file of groups."
            )
        origin = "IBGE's division"
        table = regions.regions("immediate" if level == "region" else level)
        rows = _with_new_areas(table, areas).rename_axis("area").reset_index().assign(share=1.0)
    elif isinstance(source, str) and not (Path(source).suffix or Path(source).is_file()):
        raise InputError(
            f"{option('group', source)} is no file and no kind of region. Give a file of groups, "
            f"or one of {some(['region', *regions.LEVELS])}."
        )
    else:
        rows = _read(source, areas.index)
        origin = rows.attrs["origin"]
    ours = rows["area"].isin(areas.index)
    if cut := sorted(set(rows["name"][~ours & rows["group"].isin(rows["group"][ours])])):
        journal.warn(
            f"{origin}: {some(cut)} reaches beyond the areas projected, and holds only those."
        )
    rows = rows.loc[ours, ["area", "group", "name", "share"]]
    left = 1 - rows.groupby("area")["share"].sum().reindex(areas.index, fill_value=0)
    if (outside := left > SHARE_TOLERANCE).any():
        names = areas["name"].where(left == 1, left.map("{:.0%} of ".format) + areas["name"])
        # Whole areas come first, or "80% of" would seem to apply to the names after it.
        largest = areas["people"][left == 1].sort_values(ascending=False, kind="stable").index
        listed = pd.concat([names[largest], names[outside & (left < 1)]])
        journal.warn(
            f"{origin} puts {some(listed, 20)} in no group. They had "
            f"{left @ areas['people']:,.0f} people at the census, and are not in the result."
        )
    return rows


def _with_new_areas(table: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    """A municipality of the run that is newer than a division lies in its parent's region."""
    known, new = with_newer(table), areas[~areas.index.isin(table.index)]
    parents = known.reindex(new.get("parent", new.index)).set_axis(new.index)
    return pd.concat([table, known.reindex(new.index).fillna(parents).dropna()])


def _read(source: TableLike, areas: pd.Index) -> pd.DataFrame:
    rows = read_columns(source, {"area": "area", "group": "text"}, {"share": "share"}, areas)
    origin = rows.attrs["origin"]
    keep_known(rows, areas)
    rows["share"] = rows["share"].fillna(1.0) if "share" in rows else 1.0
    added = rows.groupby("area")["share"].transform("sum")
    faults = {
        "give the share from 0 to 1, such as 0.35": ~rows["share"].between(0, 1),
        "this area is in this group twice. Keep one row": rows.duplicated(["area", "group"]),
        "its group is spelt in two ways. Write it alike in every row": (
            rows["group"] != rows.groupby(rows["group"].str.casefold())["group"].transform("first")
        ),
        "more than the whole area is given to groups. Give shares that add up to 1 at most": (
            added > 1 + SHARE_TOLERANCE
        ),
    }
    refuse_first(faults, origin, rows["area"])
    names = pd.Series(rows["group"].unique())
    if len(alike := names[names.map(fold).duplicated(keep=False)]):
        journal.warn(f"{origin}: {some(alike)} are kept apart. If they are one, spell it alike.")
    if len(unnamed := names[names.str.fullmatch(r"[-–—.]+|#[A-Z/0]+[!?]?")]):
        journal.warn(f"{origin}: {some(unnamed)} is taken as a group's name. Check those rows.")
    # Thirds typed as 0.333 are meant to add up to the whole.
    rows["share"] /= added.where(added >= 1 - SHARE_TOLERANCE, 1)
    return rows.assign(name=rows["group"])

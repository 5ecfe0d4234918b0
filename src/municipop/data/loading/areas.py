"""Holding a run's areas, and those in a side file, against Brazil's register."""

from collections.abc import Mapping
from typing import TypeVar

import pandas as pd

from municipop.data import boundaries, bundled
from municipop.data import censuses as pinned
from municipop.errors import InputError, some
from municipop_tables import journal

NEWER = boundaries.CREATED_2010_TO_2022 | boundaries.CREATED_AFTER_2022
ByArea = TypeVar("ByArea", pd.Series, pd.DataFrame)


def are_municipalities(areas: pd.Index) -> bool:
    return bool((bundled.register().index.get_indexer(areas) >= 0).mean() > 0.5)


def with_newer(table: ByArea, after: int = 2010) -> ByArea:
    """Let each municipality newer than the table have its first parent's row."""
    newer = NEWER if after < 2022 else boundaries.CREATED_AFTER_2022
    parents = {new: old[0] for new, old in newer.items() if old[0] in table.index}
    parents = {new: old for new, old in parents.items() if new not in table.index}
    return pd.concat([table, table.loc[list(parents.values())].set_axis(list(parents))])


def describe(areas: pd.Index, rows: pd.DataFrame | None) -> pd.DataFrame:
    """Names and regions: the user's where given, else the register's for Brazilian codes."""
    described = pd.DataFrame({"name": areas}, index=areas.rename("area"))
    if are_municipalities(areas):
        known = with_newer(bundled.register()).reindex(described.index)
        described["name"] = bundled.register()["name"].reindex(areas).fillna(described["name"])
        described["region"] = known["mesoregion"].fillna("unknown")
        described["microregion"] = known["microregion"].fillna("unknown")
        described["zone"] = areas.str[:1].map(bundled.MAJOR_REGIONS)
    if rows is not None:
        columns = [column for column in ("name", "region") if column in rows]
        first = rows.loc[~rows["area"].duplicated(), ["area", *columns]].astype(object)
        for column, values in first.set_index("area").reindex(areas).items():
            described[column] = values.fillna(described.get(column, "unknown")).astype(str)
        if "region" in columns:
            described = described.drop(columns="microregion", errors="ignore")
    return described


def families(areas: pd.Index) -> pd.Series:
    """Label together the municipalities that were one territory before the splits of 2000-2010."""
    family = pd.Series(areas, index=areas)
    for area, parents in boundaries.parents(2010).items():
        family[family.isin(family[[area, *parents]])] = area
    return family


def missing_municipalities(areas: pd.Index, year: int) -> list[str]:
    """Those of the areas' states that existed in ``year`` and are not among them, with codes."""
    register = bundled.register()
    absent = register[register.index.str[:2].isin(areas.str[:2]) & ~register.index.isin(areas)]
    if year < 2022:
        absent = absent[~absent.index.isin(boundaries.CREATED_2010_TO_2022)]
    if year < 2010 and len(absent):
        before = [x for x in pinned.CENSUS_DATES if x <= year]
        absent = absent[absent.index.isin(pinned.census_totals(before[-1]).index if before else [])]
    return [f"{name} ({area})" for area, name in absent["name"].items()]


def elsewhere(listed: pd.Series, areas: pd.Index) -> pd.Series:
    """Which areas of a side file are municipalities outside this run: one file may serve all."""
    real = listed.isin(bundled.register().index) | listed.isin(list(NEWER))
    return real & ~listed.isin(areas) & are_municipalities(areas)


def keep_known(rows: pd.DataFrame, areas: pd.Index) -> pd.DataFrame:
    """A side file's rows about these areas. One about no known area is refused."""
    origin, ours = rows.attrs["origin"], rows["area"].isin(areas)
    if len(unknown := rows["area"][~ours & ~elsewhere(rows["area"], areas)].unique()):
        cure = "Give each one's IBGE code, or its name with its state, as Tefé (AM)"
        raise InputError(
            f"{origin}: the census has no area {some(unknown)}. "
            f"{cure if are_municipalities(areas) else 'Write them as the census does'}, or remove "
            "those rows."
        )
    if not ours.any():
        raise InputError(f"{origin} has none of the areas being projected. Check the file.")
    say_unused(rows["area"], areas, origin)
    return rows[ours]


def say_unused(listed: pd.Series, areas: pd.Index, origin: str) -> None:
    """Name the areas of a side file that the run passes over."""
    outside = elsewhere(listed, areas)
    if len(unknown := listed[~listed.isin(areas) & ~outside].unique()):
        journal.warn(f"{origin}: the census has no area {some(unknown)}, so it is not used.")
    if outside.any():
        count = listed[outside].nunique()
        journal.note(f"{origin}: {count:,} municipalities outside this run are not used.")


def refuse_first(
    faults: Mapping[str, pd.Series], origin: str, names: pd.Series | None = None
) -> None:
    """Refuse a side file at the first row that has one of these faults."""
    for fault, wrong in faults.items():
        if wrong.any():
            row = wrong.idxmax()
            named = "" if names is None else f" ({names[row]})"
            raise InputError(f"{origin}, row {row}{named}: {fault}.")

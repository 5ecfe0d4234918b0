"""Which regions the municipalities belong to, and which were one territory."""

import warnings

import pandas as pd

from municipop.data import boundaries, bundled, censuses, indicators
from municipop.data.cache import cached
from municipop.data.formats import read_sheet
from municipop.data.sources import locate
from municipop.errors import InputError, some

LEVELS = ("immediate", "intermediate", "microregion", "mesoregion", "state")
COMPARABLE = "comparable_areas_1970_2010.dta"
LONG_SERIES = "census_urban_1970_2010_sidra202.xlsx"


def regions(level: str = "immediate") -> pd.DataFrame:
    """Each municipality's region, as its code (``group``) and its ``name``.

    Parameters
    ----------
    level
        ``immediate`` or ``intermediate``, IBGE's division of 2017; ``microregion`` or
        ``mesoregion``, its older one; or ``state``.

    Examples
    --------
    >>> regions("microregion").loc["2402006"].tolist()
    ['24011', 'Seridó Ocidental']
    """
    if level not in LEVELS:
        raise InputError(f"There are no regions called {level!r}. Use one of {some(LEVELS)}.")
    register = bundled.register()
    if level == "state":
        names = dict(bundled.STATES.values())
        table = register.assign(group=register.index.str[:2], name=lambda x: x["group"].map(names))
    elif level in register:
        table = register.assign(group=register[level], name=register[f"{level}_name"])
    else:
        key = {"immediate": "RGI", "intermediate": "RGINT"}[level]
        table = indicators.summary_2022().rename(
            columns={f"CD_{key}": "group", f"NM_{key}": "name"}
        )
    return table[["group", "name"]]


def constant_borders() -> pd.DataFrame:
    """The 3,659 areas whose borders did not change from 1970 to 2022.

    Returns
    -------
    pandas.DataFrame
        A column of people for each census, indexed by the code of the area's largest municipality.
    """

    def parse() -> pd.DataFrame:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that its names are Latin-1
            key = pd.read_stata(locate(COMPARABLE))
        key = key["newamc7000"].set_axis(key["codmun"].astype(float).astype(int).astype(str))
        totals = long_series().filter(like="total").rename(columns=lambda label: label[:4])
        parents = {new: old[0] for new, old in boundaries.CREATED_2010_TO_2022.items()}
        totals["2022"] = censuses.census_totals(2022).rename(parents).groupby(level=0).sum()
        seats = totals["2010"].fillna(0).groupby(key).idxmax()
        table = totals.groupby(key.map(seats)).sum().rename_axis("area")
        return table[(table > 0).all(axis=1)]

    files = [COMPARABLE, LONG_SERIES, *censuses.counts.FILES[2022]]
    return cached("constant-borders", files, parse).rename(columns=int)


def long_series() -> pd.DataFrame:
    """Total and urban people from 1970 to 2010, each census on its own boundaries."""

    def parse() -> pd.DataFrame:
        sheet = read_sheet(LONG_SERIES, first_row=7)
        sheet = sheet[sheet[0] == "MU"].set_index(1).rename_axis("area").iloc[:, 2:]
        years, kinds = (1970, 1980, 1991, 2000, 2010), ("total", "urban", "rural")
        sheet = sheet.set_axis([f"{year} {kind}" for year in years for kind in kinds], axis=1)
        return sheet.replace("-", "0").apply(pd.to_numeric, errors="coerce").sort_index()

    return cached("long-series", [LONG_SERIES], parse)


def urban_shares(year: int) -> pd.Series:
    """The urban part of each municipality's people, from zero to one, at a pinned census."""
    if year != 2022:
        table = long_series().filter(like=str(year))
        if table.empty:
            raise InputError(f"No census of {year} by urban and rural people is pinned.")
        return (table[f"{year} urban"] / table[f"{year} total"]).dropna().rename("urban")
    name = "census2022_urban_rural.xlsx"

    def parse() -> pd.DataFrame:
        sheet = read_sheet(name, first_row=3).dropna(subset=[0]).set_index(1).rename_axis("area")
        people = sheet[[2, 4]].apply(pd.to_numeric, errors="coerce").fillna(0)
        return (people[2] / people[4]).sort_index().to_frame("urban")

    return cached("urban2022", [name], parse)["urban"]

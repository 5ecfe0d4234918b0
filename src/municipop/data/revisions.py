"""IBGE's projections of Brazil and its states, which serve as controls."""

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.data.cache import cached
from municipop.data.sources import locate
from municipop.errors import InputError, option, some
from municipop.projection.cube import AGE_WIDTH, SEXES

REVISIONS = {
    2013: "projection_rev2013.xls",
    2018: "projection_rev2018.xls",
    2024: "projection_rev2024.csv",
}
INDICATORS = {2018: "projection_rev2018_indicators.xls", 2024: "projection_rev2024_indicators.xlsx"}
OPEN_AGE = 90
_PLACES = ["BR", *bundled.STATES]
_BRAZIL_SHEETS = ("BR GRUPOS ETÀRIOS", "BRASIL", "Brasil")


def load_revision(revision: int, state: str) -> pd.DataFrame:
    """Load one of IBGE's projections as a control.

    Parameters
    ----------
    revision
        2013 (years 2000 to 2030), 2018 (2010 to 2060) or 2024 (2000 to 2070).
    state
        A state's name or abbreviation, or ``"BR"`` for Brazil.

    Returns
    -------
    pandas.DataFrame
        ``year``, ``sex``, ``age`` (to 90 and over) and ``population`` on 1 July.

    Examples
    --------
    >>> control = load_revision(2024, "BR")
    >>> int(control.query("year == 2024")["population"].sum())
    212583750
    """
    if state.upper() != "BR":
        bundled.state_name(state)  # refuses all but one state
        (state,) = bundled.parse_states(state)
    table = all_states(revision)
    return table[table["state"] == state.upper()].drop(columns="state").reset_index(drop=True)


def revision_totals(revision: int) -> pd.DataFrame:
    """Totals on 1 July, a row a year and a column for Brazil and each state."""
    totals = all_states(revision).groupby(["year", "state"])["population"].sum().unstack()
    return totals[_PLACES]


def all_states(revision: int, width: int = AGE_WIDTH) -> pd.DataFrame:
    """A whole revision, with a ``state`` column. A ``width`` of 1 keeps any single ages."""
    if revision not in REVISIONS:
        raise InputError(
            f"There is no pinned revision of {revision}, only of {some(REVISIONS)}. "
            f"Give another with {option('control')}."
        )
    name = REVISIONS[revision]

    def parse() -> pd.DataFrame:
        wide = _single_ages(name, width) if name.endswith(".csv") else _age_groups(name)
        table = wide.melt(["state", "sex", "age"], var_name="year", value_name="population")
        table = table.astype({"year": int, "age": int, "population": float})
        table = table.groupby(["state", "year", "sex", "age"], as_index=False).sum()
        return table.assign(population=table["population"].round().astype(int))

    return cached(f"revision{revision}-by{width}", [name], parse)


def vital_path(revision: int) -> pd.DataFrame:
    """The ``population``, ``births`` and ``deaths`` that a revision implies.

    There is a row for each ``state`` and ``year``. Only the revisions of 2018 and 2024 give them.
    """
    if revision not in INDICATORS:
        raise InputError(f"Only the revisions of {some(INDICATORS)} come with births and deaths.")
    name = INDICATORS[revision]
    columns = ["year", "population", "births", "deaths"]

    def parse() -> pd.DataFrame:
        if revision == 2024:
            rows = pd.read_excel(locate(name), engine="calamine", header=6, index_col="SIGLA")
            rows = rows.loc[_PLACES, ["ANO", "POP_T", "NASC_T", "OBT_T"]]
        else:
            sheets = {state: sheet[[0, 1, 4, 5]] for state, sheet in _sheets(name).items()}
            rows = pd.concat(sheets).droplevel(1).apply(pd.to_numeric, errors="coerce").dropna()
        rows = rows.set_axis(columns, axis=1).round().astype(int)
        return rows.rename_axis("state").reset_index()

    return cached(f"vital-path{revision}", [name], parse)


def _sheets(name: str) -> dict[str, pd.DataFrame]:
    sheets = pd.read_excel(locate(name), engine="calamine", header=None, sheet_name=None)
    sheets["BR"] = next(sheets[title] for title in _BRAZIL_SHEETS if title in sheets)
    return {place: sheets[place] for place in _PLACES}


def _age_groups(name: str) -> pd.DataFrame:
    """A sheet a state, each with a block of men and then a block of women."""
    ages = np.arange(0, OPEN_AGE + 1, AGE_WIDTH)
    blocks = []
    for state, sheet in _sheets(name).items():
        starts = sheet.index[sheet[0] == "0-4"]
        for sex, start in zip(SEXES, starts, strict=False):
            years = sheet.iloc[start - 2, 1:].dropna().astype(int)
            block = sheet.iloc[start : start + len(ages)][years.index].set_axis(years, axis=1)
            blocks.append(block.assign(state=state, sex=sex, age=ages))
    # Brazil's sheet can run further than the states'.
    return pd.concat(blocks).dropna(axis=1)


def _single_ages(name: str, width: int) -> pd.DataFrame:
    rows = pd.read_csv(locate(name))
    rows = rows[rows["SIGLA"].isin(_PLACES) & (rows["SEXO"] != "Ambos")]
    return rows.filter(regex=r"^\d{4}$").assign(
        state=rows["SIGLA"],
        sex=rows["SEXO"].map({"Homens": "male", "Mulheres": "female"}),
        age=rows["IDADE"] // width * width,
    )

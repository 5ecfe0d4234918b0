"""The electoral court's (TSE) file of turnout, ``detalhe_votacao_munzona``.

It has a row for each round, office, municipality and zone, so each voter is in several. In a
general election the national file has every office, ``_BR`` the president alone, and a state's
file the other offices.
"""

from collections.abc import Callable, Mapping

import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import InputError, some
from municipop_tables.opening.sources import Opened
from municipop_tables.side_files.columns import columns_of
from municipop_tables.vocabulary.words import fold

_REQUIRED = {
    **dict.fromkeys(["ANO_ELEICAO", "NR_TURNO", "CD_MUNICIPIO", "NR_ZONA"], "integer"),
    **{"DS_CARGO": "text", "QT_COMPARECIMENTO": "integer"},
}
_OPTIONAL = ("SG_UF", "NM_MUNICIPIO", "NM_TIPO_ELEICAO", "ST_VOTO_EM_TRANSITO", "NR_SECAO")
_OFFICES = ("presidente", "governador", "senador", "deputado federal", "prefeito", "vereador")


def is_courts(opened: Opened) -> bool:
    return any({"ANO_ELEICAO", "CD_MUNICIPIO"} <= header for header in _headers(opened))


def _headers(opened: Opened) -> list[set[str]]:
    rows = (x.header[-1] if x.header else x.row(0) for x in opened.grids if len(x))
    return [{cell.upper() for cell in row} for row in rows]


def read_turnout(
    opened: Opened, name: str, electoral_codes: Callable[[], Mapping[str, str]]
) -> pd.DataFrame:
    origin = opened.name
    if fold(name) in ("births", "deaths"):
        raise InputError(f"{origin} counts voters, not {name}. Give it as turnout.")
    header = set.union(*_headers(opened))
    if absent := [key for key in _REQUIRED if key not in header]:
        raise InputError(
            f"{origin} is the electoral court's, but has no column {some(absent)}. Give its file "
            "detalhe_votacao_munzona instead."
        )
    rows = columns_of(opened, _REQUIRED, {key: "text" for key in _OPTIONAL if key in header})
    texts = {key: rows[key].astype("string").fillna("") if key in rows else "" for key in _OPTIONAL}
    rows = rows[list(_REQUIRED)].assign(**texts)
    rows.columns = "year round code zone office value uf town kind transit section".split()  # noqa: SIM905
    rows["rank"] = rows["office"].map(fold).map({x: n for n, x in enumerate(_OFFICES)})
    again = rows["kind"].map(fold).str.contains("suplementar|extraordinaria")
    rows = rows[(rows["round"] == 1) & rows["rank"].notna() & ~again]
    if not len(rows):
        raise InputError(
            f"{origin} has no first round of an ordinary election. Give the whole of the court's "
            "file detalhe_votacao_munzona."
        )
    rows = _once(
        rows[rows["rank"] == rows.groupby(["year", "code"])["rank"].transform("min")], origin
    )
    away = rows["uf"].isin(["ZZ", "VT"]) | (rows["transit"] == "S")
    if away.any():
        journal.note(
            f"{origin}: left out {rows['value'][away].sum():,} voters abroad or in transit."
        )
    rows = rows[~away].assign(area=lambda x: x["code"].astype(str).map(dict(electoral_codes())))
    for lost, why in (
        (rows["area"].isna(), "whose court's code has no match among IBGE's"),
        (rows.groupby(["year", "code"])["value"].transform("sum") == 0, "where nobody has voted"),
    ):
        lost = lost.loc[rows.index]
        if len(towns := rows[lost].groupby(["code", "town"])["value"].sum()):
            named = some(
                f"{town} {code} ({voters:,} voters)" for (code, town), voters in towns.items()
            )
            journal.warn(f"{origin}: left out the municipalities {why}: {named}.")
            rows = rows.drop(lost.index[lost], errors="ignore")
    if not len(rows):
        raise InputError(f"{origin} has no voters of any municipality. Give the national file.")
    series = rows.astype({"area": "str", "year": int, "value": float})
    series = series.groupby(["area", "year"], as_index=False)["value"].sum()
    sizes = some(
        f"{y:,.0f} voters in {x}" for x, y in series.groupby("year")["value"].sum().items()
    )
    journal.note(
        f"Read {origin}: {series['area'].nunique():,} municipalities; {sizes}. Each voter counts "
        f"once, in the first round for {some(rows['office'].unique())}."
    )
    municipal = bool((rows["rank"] >= _OFFICES.index("prefeito")).any())
    if municipal:
        journal.warn(
            f"{origin} is of a municipal election, whose turnout is not comparable with that of a "
            "presidential one. Give a general election's file."
        )
    series.attrs = {"origin": origin, "municipal_election": municipal}
    return series


def _once(rows: pd.DataFrame, origin: str) -> pd.DataFrame:
    """Files pasted together may give a zone twice."""
    zone = ["year", "code", "zone", "section", "transit"]
    once = rows.drop_duplicates([*zone, "value"])
    if (twice := once.duplicated(zone)).any():
        raise InputError(
            f"{origin}, row {once.index[twice][0]}: this zone is given twice, with different "
            "numbers of voters. Keep one row."
        )
    if len(once) < len(rows):
        journal.note(f"{origin}: {len(rows) - len(once):,} repeated rows were taken once.")
    return once

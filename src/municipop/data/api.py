"""Censuses and household counts from IBGE's Agregados API.

Written from the service's recorded replies, and never tried against the live service.
"""

import json
from typing import Any

import pandas as pd

from municipop.data import bundled, downloads
from municipop.data.sources import offline
from municipop.errors import InputError, option, some
from municipop_tables import journal
from municipop_tables.counting import groups
from municipop_tables.layout.captions import measure_of
from municipop_tables.read import read_table
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.ages import ALL, OPEN, UNKNOWN, span_of

ADDRESS = "https://servicodados.ibge.gov.br/api/v3/agregados"
TIMEOUT_SECONDS = (10, 90)  # to connect, and between two pieces of a reply
REPLY_BYTES = 100_000_000
MOST_VALUES = 48_000  # the service is reported to fail near 50,000
# SIDRA's table for each census.
TABLES = {
    "population": {1970: 200, 1980: 200, 1991: 200, 2000: 1552, 2010: 1552, 2022: 9514},
    "households": {1991: 156, 2000: 156, 2010: 156, 2022: 4712},
}
_VARIABLES = {200: 93, 1552: 93, 9514: 93, 156: 2048, 4712: 381}
_BY_HAND = "export the table from sidra.ibge.gov.br and run `municipop convert` on it"


def download(year: int, state: str, measure: str, table: int | None = None) -> pd.DataFrame:
    """A tidy table of the municipalities of one state, several or ``all``."""
    states = bundled.parse_states(state)
    table = table or TABLES[measure].get(year)
    if table is None:
        raise InputError(
            f"{option('year', year)}: tables are known for {some(TABLES[measure])}. Give the "
            f"number of SIDRA's table for this year with {option('table')}."
        )
    if offline():
        raise InputError(f"MUNICIPOP_OFFLINE forbids downloads. Unset it, or {_BY_HAND}.")
    if table == 200:
        journal.warn("Table 200 comes from the census's sample: its counts are rounded estimates.")
    rows = []
    try:
        about = _get(f"{table}/metadados", f"table {table}")
        variable, categories = _choose(about, table, year, measure)
        for uf in states:
            code, name = bundled.STATES[uf]
            for wanted in _requests(categories, (bundled.register()["state"] == uf).sum()):
                path = f"{table}/periodos/{year}/variaveis/{variable}?localidades=N6[N3[{code}]]"
                found = _rows(_get(path + wanted, f"{name} in table {table}"), year, measure)
                if not any(row[measure][:1].isdigit() for row in found):
                    raise InputError(
                        f"IBGE's table {table} has no counts for {name} in {year}. Check "
                        f"{option('year')} and {option('table')}."
                    )
                rows += found
            journal.note(f"Downloaded {name}.")
    except (KeyError, TypeError, AttributeError, IndexError):
        raise InputError(
            f"IBGE's reply about table {table} has an unknown form. Check {option('table')}, "
            f"or {_BY_HAND}."
        ) from None
    frame = pd.DataFrame(rows)
    frame.attrs["origin"] = f"IBGE's table {table}"
    return read_table(frame, role="census" if measure == "population" else measure)


def _choose(about: Any, table: int, year: int, measure: str) -> tuple[int, dict[int, list[int]]]:
    """The variable, and the categories to ask for in each classification."""
    first, last = (int(str(about["periodicidade"][x])[:4]) for x in ("inicio", "fim"))
    if not first <= year <= last:
        raise InputError(f"Table {table} runs from {first} to {last}. Check {option('year')}.")
    counts = [x["id"] for x in about["variaveis"] if measure_of(x["nome"]) == measure]
    if not counts:
        found = some(repr(x["nome"]) for x in about["variaveis"])
        raise InputError(
            f"Table {table} counts no {measure}, only {found}. Check {option('table')}."
        )
    categories = {}
    for classification in about["classificacoes"]:
        names = {x["id"]: x["nome"] for x in classification["categorias"]}
        kind = _kind(classification["nome"], measure)
        if kind == "sex":
            sexes = zip(names, words.sexes_of(list(names.values())), strict=True)
            wanted = [x for x, sex in sexes if sex in (words.MALE, words.FEMALE)]
        else:
            wanted = _ages(names) if kind == "age" else [x for x in names if names[x] == "Total"]
        if not wanted:
            raise InputError(
                f"IBGE's table {table} has no usable category of {classification['nome']!r}. "
                f"Choose another with {option('table')}, or {_BY_HAND}."
            )
        categories[classification["id"]] = wanted
    return _VARIABLES[table] if _VARIABLES.get(table) in counts else counts[0], categories


def _kind(classification: str, measure: str) -> str | None:
    role = words.role_of(classification)
    return role.kind if role and role.kind in ("sex", "age") and measure == "population" else None


def _ages(names: dict[int, str]) -> list[int]:
    """Whole groups, and finer ages only where a group is lacking; the total serves as a check."""
    spans: dict[Any, Any] = {span_of(name): key for key, name in names.items() if span_of(name)}
    whole = [x for x in spans if x.start % groups.WIDTH == x.end % groups.WIDTH == 0]
    for group in groups.five_year_groups(
        max((x.start for x in whole if x.end == OPEN and x != UNKNOWN), default=0)
    ):
        whole += groups.pieces_of(group, spans) if group not in spans and group != ALL else []
    return [spans[x] for x in dict.fromkeys(whole)]


def _requests(categories: dict[int, list[int]], municipalities: int) -> list[str]:
    """One request, unless the state is so large that its longest list must be cut up."""
    if not categories:
        return [""]
    longest = max(categories, key=lambda x: len(categories[x]))
    others = municipalities
    for key in categories.keys() - {longest}:
        others *= len(categories[key])
    step, every = max(1, MOST_VALUES // others), categories[longest]
    parts = [categories | {longest: every[x : x + step]} for x in range(0, len(every), step)]
    return [
        "&classificacao=" + "|".join(f"{key}[{','.join(map(str, x))}]" for key, x in part.items())
        for part in parts
    ]


def _rows(reply: Any, year: int, measure: str) -> list[dict[str, Any]]:
    rows = []
    for result in (result for variable in reply for result in variable["resultados"]):
        labels = {
            kind: next(iter(x["categoria"].values()), "")
            for x in result["classificacoes"]
            if (kind := _kind(x["nome"], measure))
        }
        for series in result["series"]:
            place, count = series["localidade"], series["serie"].get(str(year)) or "..."
            area = {"area": place["id"], "name": place["nome"], "year": year}
            rows.append({**area, **labels, measure: str(count)})
    return rows


def _get(path: str, what: str) -> Any:
    replies = []

    def ask(_: str, url: str) -> None:
        body = downloads.get(url, TIMEOUT_SECONDS, REPLY_BYTES, what)
        if body.lstrip().startswith(b"<"):
            raise downloads.Failure("a web page", status=403)
        try:
            replies.append(json.loads(body))
        except ValueError:
            raise downloads.Failure("a reply that is not JSON", passing=True) from None

    if failed := downloads.persist({what: [f"{ADDRESS}/{path}"]}, ask):
        (failure,) = failed[what].values()
        advice = f"Try again later, or {_BY_HAND}"
        if failure.status in (401, 403):
            advice = f"The server may be asking for a browser. Instead, {_BY_HAND}"
        elif failure.status and not failure.whole_server:
            advice = f"Check {option('table')} and {option('year')}. {advice}"
        raise InputError(f"Could not download {what} from IBGE: {failure.why}. {advice}.")
    return replies[0]

"""Finding a side file's header, and the place of each column that is asked for."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import NamedTuple

from municipop_tables import journal
from municipop_tables.errors import InputError, some
from municipop_tables.opening.grid import Grid
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.words import fold, role_of

_OTHER_HEADERS = {
    "from": ("de", "origem", "old", "antigo"),
    "to": ("para", "destino", "new", "novo"),
    "share": ("parcela", "proporcao", "fracao", "peso", "weight"),
    "group": ("grupo", "sistema", "regiao de saude"),
    "age": ("idade",),
    "sex": ("sexo",),
    "rate": ("taxa", "taxa de chefia"),
    "births": ("nascimentos", "nascidos vivos"),
    "households": ("domicilios",),
    "region": ("regiao", "microrregiao", "microregion"),
    "state": ("uf", "estado"),
    "birth_rate": ("natalidade", "taxa de natalidade", "tbn"),
    "death_rate": ("mortalidade", "taxa de mortalidade", "tbm"),
    "attractiveness": ("atratividade",),
    "coverage": ("cobertura", "atendimento"),
    "target_year": ("ano meta", "meta"),
}
_PERCENT = re.compile(r" ((em|in) )?(%|percent|porcentagem|percentual)$|^% ")
MAY_BE_PERCENT = ("share", "rate", "coverage")


class Header(NamedTuple):
    grid: Grid
    start: int  # the first row of values
    cells: list[str]
    places: dict[str, int]

    def in_percent(self, key: str) -> bool:
        return _PERCENT.search(fold(self.cells[self.places[key]])) is not None

    def state_column(self) -> int | None:
        """A spare column that gives each area's state."""
        for place, role in enumerate(map(role_of, self.cells)):
            if role and role.level == words.STATE and place not in self.places.values():
                return place
        return None


def _without_unit(header: str, key: str) -> str:
    return _PERCENT.sub("", fold(header)) if key in MAY_BE_PERCENT else fold(header)


def _answers(header: str, key: str) -> bool:
    text, role = _without_unit(header, key), role_of(header)
    if key == "area":
        return role is not None and role.kind in ("place", "code") and role.level not in (0, 1, 2)
    return text in (fold(key), *_OTHER_HEADERS.get(key, ())) or (
        key in ("year", "sex", "age") and role == words.Role(key)
    )


def _nearly_answers(header: str, key: str) -> bool:
    text = _without_unit(header, key)
    # The Portuguese headers are many and short, so other words come near them by chance.
    return bool(
        get_close_matches(text, [fold(key)], cutoff=0.8)
        or get_close_matches(text, _OTHER_HEADERS.get(key, ()), cutoff=0.9)
    )


def find_header(
    grid: Grid, kinds: Mapping[str, str], required: Mapping[str, str], insist: bool
) -> Header | None:
    """The row that heads the most columns. If it lacks a required one, None, or a refusal."""
    rows = (
        [(0, grid.header[-1])]
        if grid.header
        else [(x + 1, grid.row(x)) for x in range(min(len(grid), 50))]
    )
    best: tuple[int, list[str], dict[str, list[int]]] = (0, [], {})
    for start, cells in rows:
        found = {key: [n for n, x in enumerate(cells) if x and _answers(x, key)] for key in kinds}
        found = {key: places for key, places in found.items() if places}
        if len(found) > len(best[2]) or not any(best[1]):
            best = start, cells, found
    start, cells, found = best
    if absent := [key for key in required if key not in found]:
        if not insist:
            return None
        raise InputError(
            f"{grid.origin}: no column {absent[0]!r} (found "
            f"{some(filter(None, cells)) or 'none'}). "
            f"Head the columns {some(required)}."
        )
    for key, places in found.items():
        exact = [x for x in places if fold(cells[x]) == fold(key)]
        listed = [x for x in places if fold(cells[x]) in _OTHER_HEADERS.get(key, ())]
        coded = [x for x in places if key == "area" and role_of(cells[x]).kind == "code"]  # type: ignore[union-attr]
        if len(places := exact or listed or coded or places) > 1:
            raise InputError(
                f"{grid.origin}: {some(cells[x] for x in places)} could all be {key}. Keep one."
            )
        found[key] = places
    chosen = {key: places[0] for key, places in found.items()}
    unused = [key for key in kinds if key not in chosen]
    for place, header in enumerate(cells):
        near = [key for key in unused if _nearly_answers(header, key)]
        if near and place not in chosen.values():
            raise InputError(
                f"{grid.origin}: is the column {header!r} meant as {near[0]!r}? Rename it."
            )
    spare = [x for n, x in enumerate(cells) if x and n not in chosen.values()]
    if unused and (strange := [x for x in spare if not role_of(x)]):
        journal.warn(
            f"{grid.origin}: the column {some(map(repr, strange))} is not used. If it is meant as "
            f"{' or '.join(unused)}, head it so."
        )
    return Header(grid, start, cells, chosen)

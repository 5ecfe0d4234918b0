"""Reading every table of every file, and giving each its year."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from municipop_tables import journal
from municipop_tables.errors import InputError, MissingYear, option, or_give, some
from municipop_tables.figures.axes import ALL_YEARS, NO_YEAR, Axis
from municipop_tables.figures.strips import Piece, read_block
from municipop_tables.layout.blocks import NoTable, find_blocks
from municipop_tables.layout.captions import Context, read_captions
from municipop_tables.opening.sources import Opened
from municipop_tables.request import Request
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.municipalities import state_of


class Found(NamedTuple):
    origin: str  # how messages name all the files together
    pieces: list[Piece]
    passed: list[str]  # why each sheet or table without counts was passed over
    skipped: list[str]  # the sheets that were not opened
    record: dict[str, Any] | None  # of a single result of ours
    ask_year: str  # the refusal that is due if nothing else is wrong

    @property
    def ours(self) -> bool:
        return all(piece.ours for piece in self.pieces)


def read_files(files: list[Opened], request: Request) -> Found:
    names = [file.name for file in files]
    origin = some(dict.fromkeys(names), 3)
    passed: list[str] = []
    by_file = [_read_file(file, request, passed) for file in files]
    give_years(by_file, names, request.year)
    give_sexes(by_file, names)
    pieces = [piece for file in by_file for piece in file]
    for key in request.named.keys() - {key for piece in pieces for key in piece.named}:
        headers = some(map(repr, request.named[key]))
        raise InputError(f"{origin} has no column {headers}. Check {option('columns')}.")
    ask_year = ""
    if undated := [x for x, y in zip(names, by_file, strict=True) if lacks(y, "year", NO_YEAR)]:
        each = " for each file" * (len(undated) > 1)
        ask_year = f"{some(undated)} gives no year. Add a column `year`{or_give('year')}{each}."
        if len(files) > 1:  # their counts could not be told apart
            raise MissingYear(ask_year)
    skipped = [sheet for file in files for sheet in file.skipped]
    record = files[0].record if len(files) == 1 else None
    return Found(origin, pieces, passed, skipped, record, ask_year)


def _read_file(opened: Opened, request: Request, passed: list[str]) -> list[Piece]:
    """A sheet or a table without counts is passed over, as long as another has some."""
    pieces, failures = [], []
    if opened.record and opened.grids[0].separator == ",":
        request = replace(request, decimal=request.decimal or "point")
    state = state_of(request.state or "")
    for grid in opened.grids:
        try:
            blocks = find_blocks(grid)
        except NoTable as failure:
            failures.append(str(failure))
            continue
        context: Context | None = None
        for block in blocks:
            context = read_captions(block.captions, grid.sheet, context, opened.name)
            own = replace(context, state=context.state or state)
            try:
                pieces.append(read_block(block, own, request, bool(opened.record)))
            except NoTable as failure:
                failures.append(str(failure))
                grid.passed.append(slice(block.top, block.stop))
    if not pieces:
        raise InputError(failures[0] if failures else f"{opened.name} has no sheets to read.")
    passed += [x for x in failures if "has no row of numbers" not in x]
    return pieces


def lacks(pieces: list[Piece], axis: str, nothing: object) -> bool:
    return any(nothing in strip.axes[axis].labels for x in pieces for strip in x.strips)


def _fill(piece: Piece, axis: str, nothing: object, label: int) -> None:
    for strip in piece.strips:
        labels, codes = strip.axes[axis]
        strip.axes[axis] = Axis([label if x == nothing else x for x in labels], codes)


def give_years(
    files: list[list[Piece]], names: list[str], year: int | Sequence[int] | None
) -> None:
    """Fill in the year from the option or else from a title. A file's name is no evidence."""
    undated = [n for n, pieces in enumerate(files) if lacks(pieces, "year", NO_YEAR)]
    given = [] if year is None else list(year) if isinstance(year, Sequence) else [year]
    if wrong := [x for x in given if x not in words.YEARS]:
        raise InputError(f"{option('year', wrong[0])} is not a year. Give it in four digits.")
    if len(given) > 1 and len(given) not in (len(files), len(undated)):
        raise InputError(
            f"{option('year')} gives {len(given)} years for {len(files)} file(s). Give one "
            "year, or one for each file."
        )
    targets = range(len(files)) if len(given) == len(files) else undated
    years = dict(zip(targets, given * len(targets) if len(given) == 1 else given, strict=False))
    for number, pieces in enumerate(files):
        wanted = years.get(number, given[0] if given and not undated else None)
        own = {y for x in pieces for strip in x.strips for y in strip.axes["year"].labels}
        if (
            wanted
            and number not in undated
            and wanted not in own
            and (number in years or len(files) == 1)
        ):
            raise InputError(
                f"{names[number]} gives its own years ({some(sorted(own - {ALL_YEARS}))}). Leave "
                f"{option('year', wanted)} out."
            )
        for piece in pieces:
            if lacks([piece], "year", NO_YEAR) and (found := wanted or piece.context.title_year):
                _fill(piece, "year", NO_YEAR, int(found))
                if not wanted:
                    journal.note(f"{piece.origin}: took the year {found} from the title.")


def give_sexes(files: list[list[Piece]], names: list[str]) -> None:
    """Files that do not state a sex may be a pair, such as men.csv and women.csv."""
    pieces = [piece for file in files for piece in file]
    signs = {y: x for x in pieces for y in x.strips[0].axes["sex"].labels if isinstance(y, str)}
    for sign, sex in zip(signs, words.sexes_of(list(signs)), strict=True):
        if sex is None:
            raise InputError(
                f"{signs[sign].where(0)}: {sign!r} alone could be either sex. Give the rows of the "
                "other sex too, or write male or female."
            )
        for piece in pieces:
            _fill(piece, "sex", sign, sex)
    found = {}
    for number, (pieces, name) in enumerate(zip(files, names, strict=True)):
        stated = {y for x in pieces for strip in x.strips for y in strip.axes["sex"].labels}
        sexes = {words.SEX_WORDS[x] for x in words.words_of(name) if x in words.SEX_WORDS}
        if stated == {words.BOTH} and len(sexes) == 1:
            found[number] = sexes.pop()
    if len(set(found.values())) == 2:
        journal.note(f"Took the sex from the names of {some(names[x] for x in found)}.")
        for number, sex in found.items():
            for piece in files[number]:
                _fill(piece, "sex", words.BOTH, sex)
    elif found:
        journal.warn(
            f"{some(names[x] for x in found)}: the name speaks of one sex, but the counts are read "
            "as both together. If they are not, give the file of the other sex too."
        )

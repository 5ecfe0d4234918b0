"""Reading every table of every file, and giving each its year."""

from collections.abc import Sequence
from dataclasses import replace

from municipop_tables import journal
from municipop_tables.errors import InputError, some
from municipop_tables.figures.axes import ALL_YEARS, NO_YEAR, Axis
from municipop_tables.figures.strips import Piece, read_block
from municipop_tables.layout.blocks import NoTable, find_blocks
from municipop_tables.layout.captions import Context, read_captions
from municipop_tables.layout.headers import Named
from municipop_tables.opening.sources import Opened
from municipop_tables.vocabulary import words


def read_pieces(opened: Opened, named: Named, decimal: str | None, state: str) -> list[Piece]:
    """A sheet or a table without counts is passed over, as long as another has some."""
    pieces, failures = [], []
    decimal = decimal or ("point" if opened.record and opened.grids[0].separator == "," else None)
    for grid in opened.grids:
        try:
            blocks = find_blocks(grid)
        except NoTable as failure:
            failures.append(failure)
            continue
        context: Context | None = None
        for block in blocks:
            context = read_captions(block.captions, grid.sheet, context, opened.name)
            try:
                pieces.append(
                    read_block(
                        block, replace(context, state=context.state or state), named, decimal
                    )
                )
            except NoTable as failure:
                failures.append(failure)
    if not pieces:
        raise InputError(str(failures[0]) if failures else f"{opened.name} has no sheets to read.")
    for message in [str(x) for x in failures if "has no row of numbers" not in str(x)][:3]:
        (journal.note if "is not a count" in message else journal.warn)(f"Passed over {message}")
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
        raise InputError(f"--year {wrong[0]!r} is not a year. Give it in four digits.")
    if len(given) > 1 and len(given) not in (len(files), len(undated)):
        raise InputError(
            f"--year is given {len(given)} times for {len(files)} file(s). Give one year, or one "
            "for each file."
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
                f"--year {wanted} out."
            )
        for piece in pieces:
            if lacks([piece], "year", NO_YEAR) and (found := wanted or piece.title_year):
                _fill(piece, "year", NO_YEAR, int(found))
                if not wanted:
                    journal.note(f"{piece.origin}: took the year {found} from the title.")


def give_sexes(files: list[list[Piece]], names: list[str]) -> None:
    """Files that do not state a sex may be a pair, such as men.csv and women.csv."""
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

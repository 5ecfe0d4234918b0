"""The one reader: exports, spreadsheets and frames in, the tidy table out."""

from collections.abc import Mapping, Sequence

import pandas as pd

from municipop_tables.closing import result, totals
from municipop_tables.counting.census import Census, read_year
from municipop_tables.counting.tally import Tally, add_up, merge_places
from municipop_tables.errors import InputError, some
from municipop_tables.figures.axes import ALL_YEARS, NO_YEAR
from municipop_tables.figures.pieces import give_sexes, give_years, lacks, read_pieces
from municipop_tables.figures.strips import Piece
from municipop_tables.layout.headers import CARRIED, MEASURES, NAMEABLE
from municipop_tables.opening.sources import Source, open_source
from municipop_tables.places import selection
from municipop_tables.places.kinds import TOTAL
from municipop_tables.side_files.columns import read_columns
from municipop_tables.tidy import LEVELS
from municipop_tables.vocabulary import numerals
from municipop_tables.vocabulary.municipalities import state_of

__all__ = ["read_columns", "read_table"]

ROLES = ("census", "control", "households")


def read_table(
    files: Source | Sequence[Source],
    *,
    role: str | None = None,
    year: int | Sequence[int] | None = None,
    state: str | None = None,
    by: str | None = None,
    sheet: str | int | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read exports, spreadsheets or frames, as they are, into one tidy table.

    Parameters
    ----------
    files
        A path or a frame, or a list of them: CSV, TSV, xls, xlsx, ods or Parquet.
    role
        ``census`` insists on areas, ``control`` on one larger area, and ``households`` reads
        only the counts of households. Default: whatever the files hold.
    year
        The year of the files that lack one, or a year for each file.
    state
        Keep one state: its municipalities, or its own rows in a projection of all states.
    by
        ``total`` or ``sex`` leaves finer detail out, so that any age groups will do.
    sheet
        A sheet's name or number. Default: every sheet that holds counts.
    columns
        Headers that the reader does not know, as ``{"area": "Zona", "population": "v0001"}``.
    decimal
        ``point`` or ``comma``, where the numbers do not show which is the decimal mark.
    encoding
        That of a text file which is neither Unicode nor in a Western code page.

    Returns
    -------
    pandas.DataFrame
        Sorted by area, year, sex and age. Its text columns are categorical.

    Raises
    ------
    InputError
        With the file, the row and the cure.

    Notes
    -----
    What was understood and what was set aside go to the ``municipop`` logger at level INFO, and
    doubts at level WARNING.

    Examples
    --------
    >>> export = pd.DataFrame({"Município": ["Natal (RN)", "Caicó (RN)", "Total"],
    ...                        "2010": ["803.739", "62.709", "866.448"]})
    >>> read_table(export)
          area   name  year  population
    0  2402006  Caicó  2010       62709
    1  2408102  Natal  2010      803739
    """
    named = {key: [x] if isinstance(x, str) else list(x) for key, x in (columns or {}).items()}
    _check_options(role, by, named, decimal)
    sources = list(files) if isinstance(files, list | tuple) else [files]
    if not sources:
        raise InputError("There is no file to read. Name at least one.")
    names: list[str] = []
    records, by_file = [], []
    for source in sources:
        opened = open_source(source, sheet, encoding, state, names)
        by_file.append(read_pieces(opened, named, decimal, state_of(state or "")))
        names.append(opened.name)
        records.append(opened.record)
        del opened
    origin = some(dict.fromkeys(names), 3).replace(
        "the table", "the tables" if names.count("the table") > 1 else "the table"
    )
    give_years(by_file, names, year)
    give_sexes(by_file, names)
    pieces = [piece for file in by_file for piece in file]
    for key in named.keys() - {key for piece in pieces for key in piece.named}:
        raise InputError(
            f"{origin} has no column {some(map(repr, named[key]))}. Check --column {key}."
        )
    undated = [
        name for name, file in zip(names, by_file, strict=True) if lacks(file, "year", NO_YEAR)
    ]
    ask_year = f"{some(undated)} gives no year. Say it with --year, as --year 2022" + (
        ", once for each file if they differ." if len(sources) > 1 else "."
    )
    if undated and len(sources) > 1:
        raise InputError(ask_year)
    try:
        table = _tabulate(origin, pieces, role, state, by, ours=all(records), dated=not undated)
    except InputError as error:  # a fault that no year would cure comes first
        raise InputError(f"{error} Also, {ask_year}" if undated else str(error)) from None
    if table is None:
        raise InputError(ask_year)
    table.attrs = {"origin": origin}
    if len(records) == 1 and records[0] and state is None and by is None:
        table.attrs["record"] = records[0]
    return table


def _check_options(
    role: str | None, by: str | None, named: Mapping[str, object], decimal: str | None
) -> None:
    choices = [
        ("role", role, ROLES),
        ("--by", by, LEVELS),
        ("--decimal", decimal, list(numerals.MARKS)),
        *(("--column", key, (*NAMEABLE, *MEASURES)) for key in named),
    ]
    for option, given, allowed in choices:
        if given is not None and given not in allowed:
            known = some((x for x in allowed if x.isalpha()), 10)
            raise InputError(f"{option} {given!r} is unknown. Use one of {known}.")


def _tabulate(
    origin: str,
    pieces: list[Piece],
    role: str | None,
    state: str | None,
    by: str | None,
    ours: bool,
    dated: bool,
) -> pd.DataFrame | None:
    found = {strip.measure for piece in pieces for strip in piece.strips}
    measures = [x for x in ("population", "low", "high", "households", *CARRIED[2:]) if x in found]
    wanted = "households" if role == "households" else "population"
    if role is not None and wanted not in measures:
        raise InputError(
            f"{origin} has no column of {wanted}. Name it with --column {wanted}=HEADER."
        )
    main = wanted if wanted in measures else "households"
    every, lookups = merge_places(pieces)
    kept = selection.select(every, role, state, origin)
    lookups = selection.renumber(kept, len(every), lookups)
    places = kept.reset_index(drop=True)
    tally = add_up(origin, pieces, places, lookups, main)
    censuses = _censuses(tally, by)
    if role in ("census", "households") and (places["area"] == "").all():
        raise InputError(f"{origin} has no column of areas. Name it with --column area=HEADER.")
    if not dated:
        return None
    if not ours and (unmarked := totals.find_unmarked_totals(tally, censuses)):
        places.loc[unmarked, "kind"] = TOTAL
        for census in censuses:
            census.present[unmarked] = False
            census.totals[unmarked] = float("nan")
    totals.check_totals(tally, censuses)
    if role == "control":
        result.require_one_shape(censuses, origin)
    further = [x for x in measures if x != main and role in (None, "census")]
    others = [add_up(origin, pieces, places, lookups, measure) for measure in further]
    table = result.lay_out(tally, censuses, others)
    ignored = [x for piece in pieces for x in piece.ignored] + [
        x for x in further if x not in table
    ]
    result.summarise(tally, censuses, list(dict.fromkeys(ignored)))
    return table


def _censuses(tally: Tally, by: str | None) -> list[Census]:
    years = [index for index, year in enumerate(tally.labels["year"]) if year != ALL_YEARS]
    if tally.measure == "households":
        censuses = [x for index in years if (x := result.household_census(tally, index))]
    else:
        censuses = [x for index in years if (x := read_year(tally, index, by))]
    if not censuses:
        raise InputError(
            f"{tally.origin} has no counts for any area. Check that the export is complete."
        )
    return censuses

"""The one reader: exports, spreadsheets and frames in, the tidy table out.

:func:`_read` takes the files through the stages, each of which has a folder.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from municipop_tables import journal
from municipop_tables.closing import ledger, result, subtotals, totals
from municipop_tables.counting.census import read_censuses
from municipop_tables.counting.tally import add_up
from municipop_tables.errors import InputError, MissingYear, without_reading_options
from municipop_tables.figures import pieces as figures
from municipop_tables.opening.sources import Opened, Source, open_source, open_sources
from municipop_tables.places.merging import merge_places
from municipop_tables.places.selection import select
from municipop_tables.request import Request
from municipop_tables.side_files import elections, indicators
from municipop_tables.side_files.columns import read_columns

__all__ = ["read_columns", "read_indicator", "read_single_ages", "read_table"]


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
        A path or a frame, or a list of them: CSV, TSV, xls, xlsx, ods, DBF or Parquet.
    role
        ``census`` insists on areas, ``control`` on one larger area, and ``households`` reads
        only the counts of households. Default: whatever the files hold.
    year
        The year of the files that lack one, or a year for each file.
    state
        Keep a state's municipalities, or its own rows in a projection of all states.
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
        Sorted by area, year, sex and age, in five-year groups; but a result of ours by single years
        or bands comes back as it is, unless ``role`` or ``by`` is given. Its text columns are
        categorical.

    Raises
    ------
    InputError
        With the file, the row and the cure. A frame's rows are counted from 0.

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
    request = Request(role, year, state, by, sheet, columns, decimal, encoding)
    return _read(open_sources(files, request), request)


def read_single_ages(
    files: Source | Sequence[Source], *, role: str | None, **options: Any
) -> pd.DataFrame | None:
    """The years that the files give in single years of age, the highest open; else None.

    It takes the options of :func:`read_table`, which must have read the same files already:
    nothing is said or refused a second time.
    """
    options.pop("by", None)
    request = Request(role, **options, single_ages=True)
    try:
        with journal.keep(quiet=True):
            return _read(open_sources(files, request), request)
    except InputError:
        return None


def read_indicator(
    source: Source, name: str, *, electoral_codes: Callable[[], Mapping[str, str]]
) -> pd.DataFrame:
    """Read a yearly series, such as births or voters, as the columns area, year and value.

    An unknown value has no row. ``electoral_codes`` gives IBGE's code for each of the electoral
    court's, without leading zeros, and is called only for a file of that court's. Then
    ``attrs["municipal_election"]`` says whether the voters are those of a municipal election.
    """
    with without_reading_options():
        opened = open_source(source)
        if elections.is_courts(opened):
            return elections.read_turnout(opened, name, electoral_codes)
        indicators.check_titles(opened, name)
        table = _read([opened], Request("census", series=name))
    series = pd.DataFrame({"area": table["area"].astype("str"), "year": table["year"].astype(int)})
    series["value"] = table["population"].astype(float)
    series.attrs = {"origin": opened.name, "municipal_election": False}
    return series


def _read(files: list[Opened], request: Request) -> pd.DataFrame:
    # 1 to 3. Open each file, find its tables, and give each count a place, year, sex and age.
    found = figures.read_files(files, request)
    try:
        # 4. Tell the areas that are wanted from totals, and from the areas that are not.
        places, lookups = merge_places([x.places for x in found.pieces], found.origin, found.ours)
        select(places, request, found.origin)
        # 5. Put all counts in one array, and make a complete census of each year.
        tally, others = add_up(found.origin, found.pieces, places, lookups, request)
        censuses = read_censuses(tally, request)
    except InputError as error:
        if found.ask_year:  # a fault that no year would cure comes first
            raise InputError(f"{error} Also, {found.ask_year}") from None
        raise
    if found.ask_year:
        raise MissingYear(found.ask_year)
    # 6. Find and check the totals, account for every row that is not counted, and lay it out.
    if not found.ours:
        subtotals.set_aside(tally, censuses)
    checked = totals.check(tally, censuses)
    result.summarise(tally, censuses)
    ledger.account(found, tally, censuses, checked)
    table = result.lay_out(tally, censuses, others, request)
    table.attrs = {"origin": found.origin}
    if found.record and request.state is None and request.by is None:
        table.attrs["record"] = found.record
    return table

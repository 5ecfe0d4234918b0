"""``municipop clock``: the population at an instant, and the table of the 1st and 15th."""

import re
from pathlib import Path
from typing import Annotated

from typer import Option

from municipop.cli.shared import save
from municipop.errors import InputError
from municipop_tables import journal


def clock(
    state: Annotated[
        str,
        Option(
            metavar="UF", help="BR, a state (RN), or several to list and add up (RN,PB or all)."
        ),
    ] = "BR",
    revision: Annotated[
        int, Option(metavar="YEAR", help="IBGE's projection to follow: 2013, 2018 or 2024.")
    ] = 2024,
    at: Annotated[
        str | None,
        Option(
            metavar="INSTANT",
            help="As 2026-01-15T12:00:00, in Brasília time (UTC-3) unless it ends in Z or an "
            "offset. Default: now.",
        ),
    ] = None,
    window: Annotated[
        str | None,
        Option(
            metavar="YEARS",
            help="The years to fit. Default: 2022-2042, or 2010-2030 for revisions 2013 and 2018.",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Also write the 1st and 15th of every month, with growth rates: .csv, .parquet "
            "or .xlsx.",
        ),
    ] = None,
) -> None:
    """Print the population of Brazil or a state at an instant, by IBGE's method."""
    import pandas as pd

    from municipop.clock import fit_clock, places, read_instant
    from municipop.record import record
    from municipop_tables.write import check_destination

    moment, years, states = read_instant(at), _parse_window(window), places(state)
    if out:
        check_destination(out)
    with journal.keep() as said:
        clocks = [fit_clock(place, revision, years) for place in states]
    first, last = clocks[0].window
    # A table for years long past or far ahead can be wanted without asking about today.
    table_only = out and at is None and not clocks[0].covers(moment)
    people = {} if table_only else {each.state: round(each.at(moment)) for each in clocks}

    if out:
        table = pd.concat([each.table() for each in clocks], ignore_index=True)
        parameters = {"states": states, "revision": revision, "window": [first, last]}
        table.attrs["record"] = record("clock", parameters, said)
        save(table, out)
    if people:
        name = clocks[0].name if len(clocks) == 1 else f"{len(clocks)} states and their sum"
        journal.note(
            f"{name} at {moment:%Y-%m-%d %H:%M:%S}, Brasília time (UTC-3). "
            f"IBGE's {revision} revision, fitted over {first}-{last}."
        )
        if len(people) > 1:
            print("\n".join(f"{place} {count}" for place, count in people.items()))
        print(sum(people.values()))


def _parse_window(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    ends = re.fullmatch(r"\s*(\d{4})\s*[-,]\s*(\d{4})\s*", text)
    if not ends:
        raise InputError(f"--window: cannot read {text!r}. Write two years, as in 2022-2042.")
    return int(ends[1]), int(ends[2])

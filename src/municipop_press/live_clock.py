"""The data behind ``book/live_clock.md``, and the table that stands in for it on paper."""

import json
from datetime import date
from pathlib import Path

from municipop.data import sources
from municipop.data.bundled import STATES, by_name
from municipop.data.revisions import REVISIONS
from municipop.plots.myst import pipe_table
from municipop.projection.clock import BRASILIA, NOTE_REVISION, Clock, fit_clock
from municipop_tables import journal
from municipop_tables.files import atomically


def stage(static_dir: Path) -> None:
    """Write the clock of every place that the newest revision at hand covers."""
    clocks = _newest_clocks()
    source = _source(clocks)
    data = {
        "window": clocks[0].window,
        "utcOffsetSeconds": BRASILIA.utcoffset(None).total_seconds(),
        "source": source,
        "places": [
            {
                "state": clock.state,
                "name": clock.name,
                "months": list(clock.monthly()["population"]),
            }
            for clock in clocks
        ],
    }
    for name, text in {
        "live_clock_data.js": f"window.municipopClock = {json.dumps(data)};\n",
        "live_clock_print.md": f"{source}\n\n{_printed_table(clocks)}\n",
    }.items():
        with atomically(static_dir / name) as scratch:
            scratch.write_text(text, encoding="utf-8")


def _newest_clocks() -> list[Clock]:
    absent = sources.missing()
    at_hand = [revision for revision, file in REVISIONS.items() if file not in absent]
    revision = max([*at_hand, NOTE_REVISION])
    states = by_name(STATES) if revision in at_hand else []
    with journal.keep(quiet=True):  # the page itself reports the worst fit
        return [fit_clock(place, revision) for place in ["BR", *states]]


def _source(clocks: list[Clock]) -> str:
    brazil, worst = clocks[0], max(clocks, key=lambda clock: clock.worst_miss_percent)
    first, last = brazil.window
    text = (
        f"The clock follows IBGE's {brazil.revision} revision, fitted over {first}–{last}. "
        f"On 1 July it is within {brazil.worst_miss_percent:.3f}% of IBGE's figure for Brazil."
    )
    if worst is not brazil:
        text += f" The worst fit is in {worst.name}, at {worst.worst_miss_percent:.2f}%."
    if brazil.revision < max(REVISIONS):
        text += (
            f" The {max(REVISIONS)} revision, which replaces it and covers every state, was not at "
            "hand. Run “municipop fetch” and build the book again."
        )
    return text


def _printed_table(clocks: list[Clock]) -> str:
    first, last = clocks[0].window
    years = [year for year in range(first + 1, last + 1) if year % 5 == 0]
    rows = (
        [each.name, *(f"{each.at(date(year, 1, 1)):,.0f}" for year in years)] for each in clocks
    )
    lines = pipe_table(["Place", *map(str, years)], rows, numbers=True)
    return f"```{{table}} What the clock shows as 1 January begins, in people.\n{lines}\n```"

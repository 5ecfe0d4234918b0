"""The data behind ``book/lookup.md``, and the table that stands in for it on paper.

Each state's notebook leaves ``lookup/UF.json`` among the static files. A page opened from a folder
may load scripts but not JSON, so each becomes a script, beside an index of all the names.
"""

import json
from pathlib import Path
from typing import Any

from municipop.data.bundled import STATES
from municipop.plots.myst import pipe_table, plain
from municipop_tables.files import atomically

State = dict[str, Any]  # as plots.lookup.lookup_data packs it


def stage(static_dir: Path) -> None:
    """Turn whichever states were built into the page's scripts."""
    folder = static_dir / "lookup"
    index, largest = [], []
    for state, (_, name) in STATES.items():
        packed = folder / f"{state}.json"
        if not packed.is_file():
            continue
        text = packed.read_text(encoding="utf-8")
        data = json.loads(text)
        _write(folder / f"{state}.js", f"window.municipopStates.{state} = {text};\n")
        packed.unlink()
        areas = [[area["code"], area["name"], area["counted"]] for area in data["areas"]]
        index.append({"state": state, "name": name, "areas": areas})
        largest.append(_largest(data))
    coverage = _coverage(index)
    listing = json.dumps({"states": index, "coverage": coverage}, separators=(",", ":"))
    _write(folder / "index.js", f"window.municipopIndex = {listing};\n")
    _write(static_dir / "lookup_print.md", f"{plain(coverage)}\n\n{_printed_table(largest)}\n")


def _write(path: Path, text: str) -> None:
    with atomically(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def _coverage(index: list[State]) -> str:
    if not index:
        return (
            "This copy of the book was built without the censuses, so there is nothing to look up. "
            "Run “municipop fetch” and build it again."
        )
    count = sum(len(state["areas"]) for state in index)
    holds = f"This copy of the book holds {count:,} municipalit{'y' if count == 1 else 'ies'}"
    if len(index) == len(STATES):
        return f"{holds}, in every state."
    *others, last = (state["name"] for state in index)
    return f"{holds}, from {', '.join(others)}{' and ' if others else ''}{last} only."


def _largest(data: State) -> dict[str, str]:
    area = max(data["areas"], key=lambda area: area["counted"])
    columns = {
        "population": str(data["years"][-1]),
        "low": f"Low ({data['interval']}%)",
        "high": f"High ({data['interval']}%)",
        "households": "Households",
    }
    if len(data["areas"]) == 1:  # it is the state's own projection, which has no interval
        del columns["low"], columns["high"]
    last = {title: area[column][-1] for column, title in columns.items() if column in area}
    return {
        "Municipality": plain(f"{area['name']} ({data['state']})"),
        f"Census {data['censusYear']}": f"{area['counted']:,}",
        **{title: f"{value:,}" for title, value in last.items() if value is not None},
    }


def _printed_table(records: list[dict[str, str]]) -> str:
    if not records:
        return ""
    fullest_first = sorted(records, key=len, reverse=True)
    titles = list(dict.fromkeys(title for record in fullest_first for title in record))
    rows = ([record.get(title, "–") for title in titles] for record in records)
    lines = pipe_table(titles, rows, numbers=True)
    caption = "Each state's largest municipality, as counted and as projected to the last year."
    return f"```{{table}} {caption}\n{lines}\n```"

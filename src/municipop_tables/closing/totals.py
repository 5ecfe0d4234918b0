"""Rows for totals, states and regions: never counted, but held against the areas under them."""

import numpy as np
import pandas as pd

from municipop_tables import brazil, journal
from municipop_tables.closing.subtotals import CURE, SMALLEST_TOTAL
from municipop_tables.counting.census import Census
from municipop_tables.counting.tally import Tally
from municipop_tables.errors import InputError
from municipop_tables.places.kinds import AREA, LARGER, TOTAL, UNKNOWN
from municipop_tables.tidy import Floats


def check(tally: Tally, censuses: list[Census]) -> np.ndarray:
    """Warn of totals that differ from their areas, and mark all that could be held against them."""
    checked = tally.are(LARGER, TOTAL).copy()
    if not len(larger := np.flatnonzero(checked)):
        return checked
    people = np.nan_to_num([np.where(tally.are(AREA, UNKNOWN), x.totals, 0) for x in censuses]).T
    stated = np.array([x.totals[larger] for x in censuses]).T
    sums = _sums(tally, larger, people, stated)
    off = _differ(stated, sums) & (sums > 0)
    times = np.rint(sums / np.maximum(stated, 1))
    twice = (times > 1) & ~_differ(times * stated, sums) & (stated >= SMALLEST_TOTAL)
    if twice.any():
        place, when = np.argwhere(twice)[0]
        raise InputError(
            f"{tally.origin}: the areas add up to exactly {times[place, when]:.0f} times "
            f"{tally.describe(larger[place], censuses[when].year)}, so they seem to count "
            f"everybody at several levels. {CURE}."
        )
    if off.any():
        worst, when = np.unravel_index(np.where(off, np.abs(stated - sums), 0).argmax(), off.shape)
        place, year = int(larger[worst]), censuses[when].year
        more = f" So do {off.sum() - 1:,} more totals." if off.sum() > 1 else ""
        journal.warn(
            f"{tally.where(tally.labels['year'].index(year), place)}: "
            f"{tally.describe(place, year)} "
            f"is {stated[worst, when]:,.0f} and differs from the sum of its areas, "
            f"{sums[worst, when]:,.0f}.{more} The areas are used; check that none is missing or "
            "mistyped."
        )
    checked[larger] = (sums > 0).any(axis=1)
    return checked


def _differ(stated: Floats, sums: Floats) -> np.ndarray:
    return np.abs(stated - sums) > 2 + 1e-6 * stated


def _sums(tally: Tally, larger: np.ndarray, people: Floats, stated: Floats) -> Floats:
    """Each larger place's areas added up, as (place, year); NaN if they cannot be told."""
    places, frame = tally.places, pd.DataFrame(people)
    sums = np.full(stated.shape, np.nan)
    rows = places.iloc[larger]
    sizes = rows["area"].str.len().where(rows["kind"] == LARGER, -1).to_numpy()
    for size in set(sizes.tolist()) - {-1}:
        keys = places["area"].str[:size]
        if size <= 2:  # an area without a code may have a state
            keys = places["state"].str[:size].where(places["state"] != "", keys)
        elif column := {4: "mesoregion", 5: "microregion"}.get(size):
            keys = places["area"].str[:7].map(brazil.register()[column])
        sums[sizes == size] = frame.groupby(keys).sum().reindex(rows["area"][sizes == size])
    for piece, own in rows[rows["kind"] == TOTAL].groupby("piece"):
        inside = pd.unique(tally.lookups[int(str(piece))])
        scopes = ("region", "parent", "province")
        by = {x: frame.iloc[inside].groupby(places[x]).sum() for x in scopes}
        for place, row in own.iterrows():
            target = np.searchsorted(larger, place)
            scope = next((x for x in scopes if row[x]), None)
            if scope:
                sums[target] = by[scope].loc[row[scope]]
            elif len(own) == 1 or row["name"].lower() in ("total", "total geral", "grand total"):
                sums[target] = people[inside].sum(axis=0)
    # Any of them may instead be the total of the rows just above or below it, or of all files.
    order = pd.unique(np.concatenate(tally.lookups))
    running = np.vstack([np.zeros(people.shape[1]), people[order].cumsum(axis=0)])
    for target in np.flatnonzero((_differ(stated, sums) | np.isnan(sums)).any(axis=1))[:2000]:
        runs = np.abs(running - running[np.argmax(order == larger[target])])
        runs = np.vstack([runs, running[-1]])
        same = ~(np.abs(runs - stated[target]) > 0.5).any(axis=1)
        if same.any() and (stated[target] > 0).any():
            sums[target] = runs[same.argmax()]
    return sums

"""Rows for totals, states and regions: never counted, but held against the areas under them."""

import numpy as np
import pandas as pd

from municipop_tables import brazil, journal
from municipop_tables.counting.census import Census
from municipop_tables.counting.tally import Tally
from municipop_tables.errors import some
from municipop_tables.places.kinds import AREA, LARGER, TOTAL, UNKNOWN
from municipop_tables.tidy import Floats

_MOST_AREAS_SEARCHED = 20_000  # among more, sums agree by chance
_SMALLEST_TOTAL = 1000


def check_totals(tally: Tally, censuses: list[Census]) -> None:
    places = tally.places
    larger = np.flatnonzero(places["kind"].isin([LARGER, TOTAL]))
    if not len(larger):
        return
    counted = places["kind"].isin([AREA, UNKNOWN]).to_numpy()
    people = np.nan_to_num([np.where(counted, x.totals, 0) for x in censuses]).T
    stated = np.array([x.totals[larger] for x in censuses]).T
    sums = _sums(tally, larger, people)
    off = np.abs(stated - sums) > 2 + 1e-6 * stated
    off &= sums > 0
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


def _sums(tally: Tally, larger: np.ndarray, people: Floats) -> Floats:
    """Each larger place's areas added up, as (place, year); NaN if they cannot be told."""
    places, frame = tally.places, pd.DataFrame(people)
    sums = np.full((len(larger), people.shape[1]), np.nan)
    rows = places.iloc[larger]
    sizes = rows["area"].str.len().where(rows["kind"] == LARGER, -1).to_numpy()
    for size in set(sizes.tolist()) - {-1}:
        keys = places["area"].str[:size]
        if column := {4: "mesoregion", 5: "microregion"}.get(size):
            keys = places["area"].str[:7].map(brazil.register()[column])
        sums[sizes == size] = frame.groupby(keys).sum().reindex(rows["area"][sizes == size])
    totals = rows[rows["kind"] == TOTAL]
    for piece, own in totals.groupby("piece"):
        lookup = tally.lookups[int(str(piece))]
        inside = np.unique(lookup[lookup >= 0])
        by = {x: frame.iloc[inside].groupby(places[x]).sum() for x in ("region", "parent")}
        for place, row in own.iterrows():
            target = np.searchsorted(larger, place)
            scope = next((x for x in by if row[x].strip()), None)
            if scope and row[scope] in by[scope].index:
                sums[target] = by[scope].loc[row[scope]]
            elif len(own) == 1 or row["name"].lower() in ("total", "total geral", "grand total"):
                sums[target] = people[inside].sum(axis=0)
    return sums


def find_unmarked_totals(tally: Tally, censuses: list[Census]) -> list[int]:
    """Rows that bear a place's name but are, in every year, exactly the sum of other rows."""
    places = tally.places
    order = pd.unique(np.concatenate(tally.lookups))
    order = order[(order >= 0) & (places["kind"].to_numpy()[order] == AREA)]
    if not 2 < len(order) <= _MOST_AREAS_SEARCHED:
        return []
    people = np.nan_to_num([x.totals for x in censuses]).T
    found = _named_as_their_regions(places.iloc[order], people)
    order = order[~np.isin(order, found)]
    while parents := _outline(people, order) or _whole(people, order):
        found += parents
        order = order[~np.isin(order, parents)]
    if found:
        journal.warn(
            f"{tally.origin}: {some(places['name'].iloc[found])}: each is exactly the sum of other "
            "rows, and is set aside as their total. If it is an area, change one count by 1."
        )
    return found


def _named_as_their_regions(areas: pd.DataFrame, people: Floats) -> list[int]:
    own = pd.DataFrame(people[areas.index], areas.index)
    of_region = own.groupby(areas["region"]).transform("sum")
    named = (areas["region"] == areas["name"]) | (areas["region"] == areas["area"])
    halves = ((2 * own - of_region).abs() < 0.5).all(axis=1) & own.any(axis=1)
    return areas.index[named & halves].tolist()


def _convincing(total: Floats, parts: int) -> bool:
    """Round numbers in a small table add up by chance."""
    round_numbers = (total % 10 == 0).all()
    return parts >= (5 if round_numbers else 2) and total.max() >= _SMALLEST_TOTAL


def _whole(people: Floats, order: np.ndarray) -> list[int]:
    halves = order[(np.abs(2 * people[order] - people[order].sum(axis=0)) < 0.5).all(axis=1)]
    return [
        int(x) for x in halves[:1] if len(halves) == 1 and _convincing(people[x], len(order) - 1)
    ]


def _outline(people: Floats, order: np.ndarray) -> list[int]:
    """Subtotals above or below their parts, perhaps with a grand total at one end."""
    for rows, end in ((order, None), (order[1:], order[0]), (order[:-1], order[-1])):
        heads = _heads(people, rows) or _heads(people, rows[::-1])
        if heads and (end is None or (np.abs(people[heads].sum(axis=0) - people[end]) < 0.5).all()):
            return heads
    return []


def _heads(people: Floats, order: np.ndarray) -> list[int]:
    """The heads, if the whole list is made of rows that are each followed by their parts."""
    running = people[order].cumsum(axis=0)
    overall = running.sum(axis=1)
    heads, position = [], 0
    while position < len(order):
        head = people[order[position]]
        last = int(np.searchsorted(overall, overall[position] + head.sum() + 0.5)) - 1
        if last <= position or (np.abs(running[last] - running[position] - head) > 0.5).any():
            return []
        heads.append(int(order[position]))
        position = last + 1
    parts = len(order) - len(heads)
    return heads if parts > len(heads) and _convincing(people[heads].ravel(), parts) else []

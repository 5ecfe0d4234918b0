"""Rows that bear a place's name but are the sum of other rows."""

import numpy as np
import pandas as pd

from municipop_tables.counting.census import Census
from municipop_tables.counting.tally import Tally
from municipop_tables.places.kinds import AREA, SUBTOTAL
from municipop_tables.tidy import Floats

_MOST_AREAS_SEARCHED = 20_000  # among more, sums agree by chance
_SMALLEST_TOTAL = 1000


def set_aside(tally: Tally, censuses: list[Census]) -> None:
    if all(x.ours for x in tally.pieces):
        return
    found = find_unmarked_totals(tally, censuses)
    tally.places.loc[found, "kind"] = SUBTOTAL
    for census in censuses:
        census.present[found] = False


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

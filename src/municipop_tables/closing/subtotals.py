"""Rows that bear a place's name but are the sum of other rows, at any depth.

What the table says of its hierarchy is used first: levels, parents and codes. The rest is told from
the sums alone. Those also agree by chance, so each pattern comes with the odds of that.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.counting.census import Census
from municipop_tables.counting.tally import Tally
from municipop_tables.errors import InputError, some
from municipop_tables.places.kinds import AREA, SUBTOTAL, TOTAL
from municipop_tables.tidy import Floats
from municipop_tables.vocabulary import municipalities

_MOST_IN_OUTLINE = 20_000
_SURE, _WORTH_A_WORD = 0.003, 0.2  # the odds of a pattern among true areas
SMALLEST_TOTAL = 1000
CURE = "Keep only the rows of the smallest areas, or start the others' names with Total"


class Pattern(NamedTuple):
    totals: list[int]  # positions in the list searched
    chance: float
    complete: bool = True  # every row is a total, or is under one
    outline: bool = False


def set_aside(tally: Tally, censuses: list[Census]) -> None:
    """Give such rows the kind SUBTOTAL; warn or refuse where they cannot be told for sure."""
    order = pd.unique(np.concatenate(tally.lookups))
    areas = tally.places.iloc[order[tally.are(AREA)[order]]]
    if len(areas) < 3:
        return
    people = np.nan_to_num([census.totals for census in censuses]).T
    stated = people[tally.are(TOTAL)]

    def add_up_to_a_total(rows: pd.DataFrame) -> bool:
        return bool(_equal(stated, people[rows.index].sum(axis=0)).any())

    official = municipalities.are_codes(areas["area"]).all()
    for search in () if official or add_up_to_a_total(areas) else (_by_level, _by_parent, _by_code):
        areas = areas.drop(search(areas, people))
    searches = [_whole] if official else [_whole, _layers, _outlines]
    while len(areas) > 2 and not add_up_to_a_total(areas):
        own = people[areas.index]
        found = [x for search in searches if (x := search(own)).totals]
        vouched = [x for x in found if add_up_to_a_total(areas.drop(areas.index[x.totals]))]
        if not (sure := vouched or [x for x in found if _is_sure(x, own)]):
            if not official:
                _doubt(tally.origin, areas, own, found)
            break
        totals = areas.index[sure[0].totals]
        if not vouched and not sure[0].complete and len(totals) * _odds(own) > _WORTH_A_WORD / 4:
            raise InputError(
                f"{tally.origin}: rows such as {some(areas['name'][totals], 3)} are the sums of "
                f"others, but not all such rows can be told from the areas. {CURE}."
            )
        areas = areas.drop(totals)
        searches = searches[: 2 if sure[0].outline else 3]  # a second outline would be chance
    totals = tally.are(AREA) & ~tally.places.index.isin(areas.index)
    tally.places.loc[totals, "kind"] = SUBTOTAL
    for census in censuses:
        census.present[totals] = False


def _equal(one: Floats, other: Floats, slack: float = 0.5) -> np.ndarray:
    """In every year, and not merely because there is nobody."""
    return np.asarray((np.abs(one - other) <= slack).all(axis=-1) & (one > 0).any(axis=-1))


def _by_level(areas: pd.DataFrame, people: Floats) -> pd.Index:
    """Of the levels that each hold everybody, all but the one with the most rows."""
    levels = pd.DataFrame(people[areas.index], areas.index).groupby(areas["level"])
    sums, sizes = levels.sum(), levels.size()
    finest = sizes.idxmax()
    whole = _equal(sums.to_numpy(), sums.loc[finest].to_numpy(), 2) & (sizes < sizes[finest])
    return areas.index[areas["level"].isin(sums.index[whole])]


def _by_parent(areas: pd.DataFrame, people: Floats) -> list[int]:
    """Rows that bear the name or the code of others' region or parent, and are their sum."""
    own = pd.DataFrame(people[areas.index], areas.index)
    found: set[int] = set()
    for column in (x for x in ("region", "parent", "province") if (areas[x] != "").any()):
        for label in (areas["area"], areas["name"]):
            heads = label[label.isin(areas[column].unique())]
            members = (label != areas[column]) & ~(areas.index.isin(found) & (column == "province"))
            sums = own[members].groupby(areas[column]).sum().reindex(heads).to_numpy()
            found |= set(heads.index[_equal(people[heads.index], sums, 2)])
    return sorted(found)


def _by_code(areas: pd.DataFrame, people: Floats) -> list[int]:
    """Rows whose code starts the codes of their parts, as PT1 does PT11."""
    codes, tried = areas["area"], 0
    found: list[int] = []
    lengths = codes.str.len()
    for length in sorted(lengths.unique())[-2::-1] if lengths.nunique() < 8 else ():
        parts = codes[(lengths > length) & ~codes.index.isin(found)]
        sums = pd.DataFrame(people[parts.index], parts.index).groupby(parts.str[:length]).sum()
        heads = codes[(lengths == length) & codes.isin(sums.index)]
        found += heads.index[_equal(people[heads.index], sums.loc[heads].to_numpy(), 2)].tolist()
        tried += len(heads)
    return found if len(found) > max(1, tried / 2) else []


def _unit(people: Floats) -> int:
    """What the counts are rounded to."""
    return max(int(np.gcd.reduce(np.rint(people).astype(np.int64).ravel())), 1)


def _odds(people: Floats) -> float:
    """Of one row being the sum of its neighbours by chance. Years are far from independent."""
    sizes = people.max(axis=1)
    years = 0.1 if (people != people[:, :1]).any() and people.all(axis=0).sum() > 1 else 1
    return years * _unit(people) / float(np.median(sizes[sizes > 0])) if sizes.any() else 1


def _is_sure(pattern: Pattern, people: Floats) -> bool:
    parts = len(people) - len(pattern.totals)
    plain = pattern.complete and parts > len(pattern.totals) and people.max() >= SMALLEST_TOTAL
    return pattern.chance < _SURE or (plain and parts >= (5 if _unit(people) % 10 == 0 else 2))


def _whole(people: Floats) -> Pattern:
    """One row, anywhere, that is the sum of all the others."""
    halves = np.flatnonzero(_equal(2 * people, people.sum(axis=0)))
    return Pattern(halves.tolist() * (len(halves) == 1), 2 * _unit(people) / max(people.max(), 1))


def _outlines(people: Floats) -> Pattern:
    """The likeliest of totals above their parts, and totals below them."""
    odds, rows = _odds(people), len(people)
    found = [Pattern([], 1, complete=False)]
    # Totals that were rounded on their own miss their parts by a little.
    for width in (x for x in (1, 5) if rows <= _MOST_IN_OUTLINE and (x == 1 or x * odds < _SURE)):
        slack = 0.5 if width == 1 else width * _unit(people) / 2
        below = _outline(people[::-1], slack, width * odds)
        found.append(_outline(people, slack, width * odds))
        found.append(below._replace(totals=[rows - 1 - x for x in below.totals]))
    return min(found, key=lambda x: (not x.totals, not x.complete, x.chance))._replace(outline=True)


def _layers(people: Floats) -> Pattern:
    """Lists that each hold everybody, as on a sheet of regions and a sheet of districts."""
    running = people.cumsum(axis=0)
    for layers in range(6, 1, -1):
        due = np.outer(np.arange(1, layers + 1) / layers, running[-1])
        ends = np.searchsorted(running.sum(axis=1), due.sum(axis=1) - 0.5).clip(max=len(people) - 1)
        *others, finest = sorted(np.split(np.arange(len(people)), ends[:-1] + 1), key=len)
        if _equal(running[ends], due).all() and len(finest) >= 1.5 * len(others[-1]):
            by_size = len(set(np.sign(np.diff(people[:, -1]))) - {0}) == 1  # so its halves differ
            chance = (2 * _odds(people)) ** (layers - 1) * (len(people) if by_size else 1)
            return Pattern(np.concatenate(others).tolist(), chance, not by_size)
    return Pattern([], 1)


def _outline(people: Floats, slack: float, odds: float) -> Pattern:
    """Totals that are each followed by their parts, found from the last row up."""
    count, sizes = len(people), people.sum(axis=1).tolist()
    raw = np.vstack([np.zeros(people.shape[1]), people[::-1].cumsum(axis=0)])  # of the last rows
    raw_sizes = raw.sum(axis=1).tolist()
    # The rows that are under no total so far, and the people of all areas from each one down.
    tops, below, below_sizes = [count], [raw[0]], [0.0]
    ends: dict[int, int] = {}  # each total's first row that is not under it

    def start_of_parts(
        row: int, running: Floats | list[Floats], sums: list[float], top: int
    ) -> int:
        first = bisect_left(sums, sums[top] - sizes[row] - slack * people.shape[1], 0, top)
        least = sizes[row] - slack * people.shape[1]
        near = (x for x in range(first, min(first + 3, top)) if sums[top] - sums[x] >= least)
        return next((x for x in near if _equal(people[row], running[top] - running[x], slack)), -1)

    for row in range(count - 1, -1, -1):
        added = people[row]
        depth = start_of_parts(row, below, below_sizes, len(tops) - 1)
        if depth < 0 and ends:  # one of its parts may have been taken for a total by chance
            end = count - start_of_parts(row, raw, raw_sizes, count - row - 1)
            if end <= count and end in tops:
                depth = tops.index(end)
                ends = {x: y for x, y in ends.items() if x >= end}
                below[-1] = below[depth] + added
        if depth >= 0:
            ends[row], added = tops[depth], below[-1] - below[depth]
            del tops[depth + 1 :], below[depth + 1 :], below_sizes[depth + 1 :]
        tops.append(row)
        below.append(below[-1] + added)
        below_sizes.append(below_sizes[-1] + (sizes[row] if depth < 0 else float(added.sum())))
    # Twins prove nothing, nor do areas far smaller than the odds were worked out for.
    least = max(float(np.median([x for x in sizes if x] or [0])) / 4, 40 * slack)
    telling = sum(sizes[x] > least and np.count_nonzero(sizes[x:y]) > 2 for x, y in ends.items())
    alone = sum(row not in ends for row in tops[1:])
    logarithm = telling * math.log(2 * count * odds) - math.lgamma(telling + 1)
    if alone < count / 5:  # chance does not cover most of a table
        logarithm = min(logarithm, telling * math.log(3 * odds) + math.log(2))
    return Pattern(sorted(ends) if telling else [], math.exp(min(logarithm, 0)), alone == 0)


def _doubt(origin: str, areas: pd.DataFrame, people: Floats, found: list[Pattern]) -> None:
    """Say what looks like a total and is counted all the same."""
    largest, whole = int(people.sum(axis=1).argmax()), people.sum(axis=0)
    times, name = whole.sum() / max(people[largest].sum(), 1), areas["name"].iat[largest]
    telling = people.max() >= SMALLEST_TOTAL * _unit(people)
    if (
        _equal(round(times) * people[largest], whole)
        and 2 < times < min(len(people) / 2, 7)
        and telling
    ):
        raise InputError(
            f"{origin}: the rows add up to exactly {times:.0f} times {name}, so they seem to "
            f"count everybody at several levels. {CURE}."
        )
    large = len(people) > 4 and people.max() >= SMALLEST_TOTAL
    likely = [x.totals for x in found if x.chance < _WORTH_A_WORD or (x.complete and large)]
    if likely or (large and abs(times - 2) < 0.01):
        rows = likely[0] if likely else [largest]
        named = some(f"{areas['name'].iat[x]} ({people[x].max():,.0f})" for x in rows)
        journal.warn(
            f"{origin}: {named}: counted as an area, but {'' if likely else 'nearly '}the sum of "
            "other rows. If it is their total, remove it."
        )
    elif areas["level"].nunique() > 1:
        journal.warn(
            f"{origin}: rows of the levels {some(areas['level'].unique())} are all counted as "
            "areas. If some contain others, remove them."
        )

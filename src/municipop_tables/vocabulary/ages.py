"""Age labels as spans of months."""

import re
from typing import NamedTuple

from municipop_tables.vocabulary.words import is_unknown, words_of

YEAR = 12
OPEN = 200 * YEAR
BARE = -1  # a number alone: a single year or the start of a group, as its neighbours will show
_OLDEST = 130
_UNITS = r"\b(anos?|years?|yrs?|y|mes|meses|months?)\b"
_FILLER = r"\b(de|of|idades?|ages?|aged|old|faixa|etaria|grupo|completos?|than|que|from)\b"
_AND_OVER = r"(ou |e |and |or )?(mais|mas|\+|over|more|older|above|up|plus|acima)"


class Span(NamedTuple):
    """From ``start`` months of age up to, but not including, ``end``."""

    start: int
    end: int

    def __str__(self) -> str:
        if self in (ALL, UNKNOWN):
            return "all ages" if self == ALL else "unknown age"
        unit = YEAR if self.start % YEAR == 0 and (self.end % YEAR == 0 or self.end == BARE) else 1
        first, last = self.start // unit, self.end // unit - 1
        text = f"{first}+" if self.end == OPEN else f"{first}-{last}" if last > first else first
        return f"{text}{'' if unit == YEAR else ' months'}"


ALL = Span(0, OPEN)
UNKNOWN = Span(OPEN, OPEN)


def span_of(label: str) -> Span | None:
    if re.match(r"[-−]\d|\d+[.,]\d*[1-9]|\d{4}-\d\d-|\d+/", label):  # negative, fraction or date
        return None
    text = " ".join(words_of(label))
    if is_unknown(text) or text == "999":
        return UNKNOWN
    unit = 1 if re.search(r"\b(mes|meses|months?)\b", text) else YEAR
    core = " ".join(re.sub(f"{_UNITS}|{_FILLER}", " ", text).split())
    if re.fullmatch(r"(total|totais|all|tod[oa]s)( as| geral)?", core):
        return ALL
    numbers = [int(number[:9]) for number in re.findall(r"\d+", core)]
    if not numbers or numbers[0] > _OLDEST:
        return None
    shape, start = re.sub(r"\d+", "N", core), numbers[0] * unit
    if shape == "N":
        return Span(start, start + unit if re.search(_UNITS, text) else BARE)
    if re.fullmatch(r"(menos|menor|menores|under|less|below|lt|<) N", shape) and start:
        return Span(0, start)
    if re.fullmatch(r"(ate|up to) N|N (ou menos|and under)", shape):
        return Span(0, start + unit)
    if re.fullmatch(rf"N {_AND_OVER}|(mais|acima|over|ge|>|≥|\+) N", shape):
        return Span(start, OPEN)
    if re.fullmatch(r"N (a |to |e |and |ate )?N", shape) and numbers[0] <= numbers[1]:
        return Span(start, OPEN if numbers[1] >= 120 else (numbers[1] + 1) * unit)
    return None


def spans_of(labels: list[str], packed: bool = False) -> list[Span | None]:
    """Read a table's labels together. ``packed`` is DATASUS's 2024 for 20-24 and 8099 for 80+."""
    if packed:
        labels = [_unpacked(label) for label in labels]
    return without_overlap([span_of(label) if label else ALL for label in labels])


def without_overlap(spans: list[Span | None]) -> list[Span | None]:
    """In 0-5, 5-10, 10-15 each upper bound belongs to the next group."""
    six_years = {x for x in spans if x and x.end - x.start == 6 * YEAR}
    if len(six_years) > 2 and all(x.start % (5 * YEAR) == 0 for x in six_years):
        return [Span(x.start, x.end - YEAR) if x and x in six_years else x for x in spans]
    return spans


def _unpacked(label: str) -> str:
    if not re.fullmatch(r"\d{1,4}", label):
        return "unknown" if label.upper() == "I000" else label
    first, last = divmod(int(label), 100)
    return f"{first}+" if last == 99 else f"{first}-{last}"


def settle_bare(spans: list[Span]) -> list[Span]:
    """Give each bare number of one census its width; the highest is the open group."""
    bare = sorted({x.start for x in spans if x.end == BARE})
    if not bare:
        return spans
    width = next(
        x * YEAR for x in (10, 5, 1) if all(y % (x * YEAR) == 0 or y == YEAR for y in bare)
    )
    if bare[-1] <= YEAR:
        width = YEAR
    ends = {start: start - start % width + width for start in bare}
    if YEAR in bare:
        ends[0] = YEAR
    if not any(x.end != BARE and x.start >= bare[-1] and x not in (ALL, UNKNOWN) for x in spans):
        ends[bare[-1]] = OPEN
    return [Span(x.start, ends[x.start]) if x.end == BARE else x for x in spans]

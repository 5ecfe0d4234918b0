"""What the header says of each column: labels of some kind, or counts of certain people."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from municipop_tables.tidy import COUNTED, MEASURES
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.ages import UNKNOWN, Span, span_of, without_overlap
from municipop_tables.vocabulary.municipalities import larger_area, split_state
from municipop_tables.vocabulary.words import Role, fold, role_of, words_of

# Further columns of our own results, which are passed on as they are.
CARRIED = tuple(x for x in MEASURES if x not in COUNTED)
# What `columns` can name, beside the counts.
NAMEABLE = {
    "area": Role("chosen"),
    "name": Role("name"),
    "state": Role("place", words.STATE),
    "region": Role("chosen region"),
    **{kind: Role(kind) for kind in ("year", "sex", "age")},
}
Named = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Meaning:
    """Whom a column counts. ``rest`` holds the labels that were not understood in full."""

    measure: str | None = None
    year: int | None = None
    sex: int | None = None
    age: Span | None = None
    total: bool = False
    rest: tuple[str, ...] = ()

    @property
    def understood(self) -> bool:
        return replace(self, rest=()) != Meaning()

    @property
    def plain(self) -> bool:
        return self.understood and not self.rest

    def __or__(self, below: "Meaning") -> "Meaning":
        return Meaning(
            below.measure or self.measure,
            below.year or self.year,
            self.sex if below.sex is None else below.sex,
            below.age or self.age,
            self.total or below.total,
            self.rest + below.rest,
        )


@dataclass
class Heading:
    place: int
    labels: list[str]  # from the top, with merged cells filled in
    role: Role | None = None
    meaning: Meaning = Meaning()
    chosen: str = ""  # the role that the user gave it

    def __str__(self) -> str:
        labels = [x for x in self.labels if " x " not in x and (self.role or not role_of(x))]
        return " / ".join(dict.fromkeys(labels)) or f"column {self.place + 1}"


@lru_cache(maxsize=1 << 12)
def meaning_of(label: str, m_is: int | None = None) -> Meaning:
    """Understand ``2010``, ``Homens``, ``0 a 4 anos``, ``pop_2010`` or ``M_0_4``."""
    if label.lower() in CARRIED:
        return Meaning(label.lower())
    found = words_of(re.sub(r"^([12])[.,](\d{3})$", r"\1\2", label))
    outside = words_of(label.partition("(")[0]) or found
    years = {int(x) for x in outside if len(x) == 4 and x.isdecimal() and int(x) in words.YEARS}
    year = years.pop() if len(years) == 1 else None
    letters = {} if m_is is None else {"m": m_is, "h": words.MALE, "f": words.FEMALE}
    known = words.SEX_WORDS | letters
    sexes = {known[word] for word in found if word in known}
    measure = None
    if words.POPULATION.intersection(found):
        measure = "population"
    elif words.HOUSEHOLDS.intersection(found):
        measure = "households"
    spent = {*known, *words.POPULATION, *words.HOUSEHOLDS, *words.NEUTRAL, *words.ANY_COUNT}
    left = [word for word in found if word not in spent and word != str(year)]
    age = None
    if any(word.isdecimal() for word in left) or words.is_unknown(" ".join(left)):
        age = span_of(" ".join(left) if any(x in spent for x in found) or year else label)
    sex = sexes.pop() if len(sexes) == 1 else None
    if age == UNKNOWN and "sexo" in found:
        age, sex, left = None, words.UNKNOWN_SEX, []
    unexplained = age is None and set(left) - {"de", "e", "and", "as", "idades", "ages"}
    total = bool(words.ANY_COUNT.intersection(found))
    return Meaning(measure, year, sex, age, total, (label,) if unexplained else ())


def read_header(header: list[list[str]], named: Named) -> list[Heading]:
    every = {word for cells in header for cell in cells for word in words_of(cell)}
    m_is = None
    if "m" in every and ("h" in every) != ("f" in every):
        m_is = words.FEMALE if "h" in every else words.MALE
    headings = []
    for place, labels in enumerate(_merged(header)):
        own = [cells[place] for cells in header if cells[place]]
        heading = Heading(place, labels, _role(own, m_is))
        for label in labels if own and heading.role is None else ():
            if not role_of(label) and " x " not in label:  # SIDRA lists the rows below so
                heading.meaning |= meaning_of(label, m_is)
        headings.append(_as_named(heading, own, named))
    homes = [x for x in headings if x.meaning.measure == "households"]
    if any("dwellings" not in words_of(str(x)) for x in homes):
        for heading in (x for x in homes if str(x).lower() == "dwellings" and not x.chosen):
            heading.meaning = Meaning("dwellings")  # alone, the word stands for households
    meanings = [x.meaning for x in headings]
    if {x.age for x in meanings} <= {None, UNKNOWN} and any(x.sex is not None for x in meanings):
        for heading in (x for x in headings if x.meaning.age and x.meaning.sex is None):
            heading.meaning = replace(heading.meaning, age=None, sex=words.UNKNOWN_SEX)
    for heading, age in zip(
        headings, without_overlap([x.meaning.age for x in headings]), strict=True
    ):
        heading.meaning = replace(heading.meaning, age=age)
    return headings


def _merged(header: list[list[str]]) -> list[list[str]]:
    """Each column's labels. A merged cell reaches right until a new label starts above it."""
    columns: list[list[str]] = []
    for place in range(len(header[0])):
        labels, fresh = [], place == 0
        for row, cells in enumerate(header):
            left = columns[-1][row] if columns else ""
            fresh = fresh or cells[place] not in ("", left)
            merged = not cells[place] and not fresh and any(x[place] for x in header[row + 1 :])
            labels.append(left if merged else cells[place])
        columns.append(labels)
    return [[label for label in labels if label] for labels in columns]


def _role(labels: list[str], m_is: int | None) -> Role | None:
    """SIDRA writes ``Ano`` over ``2010``, so the lowest label that says anything decides."""
    for label in reversed(labels):
        if role := role_of(label):
            return role
        meaning = meaning_of(label, m_is)
        specific = meaning.year or meaning.sex is not None or meaning.age or fold(label) == "total"
        part = words.SUBGROUPS.intersection(words_of(label))
        if specific or part or meaning.measure or split_state(label)[1] or larger_area(label):
            return None
    return None


def _as_named(heading: Heading, own: list[str], named: Named) -> Heading:
    answers = {fold(text) for text in (*own, str(heading))} | {f"#{heading.place + 1}"}
    for role, headers in named.items():
        if any((x if x.startswith("#") else fold(x)) in answers for x in headers):
            if role in NAMEABLE:
                return replace(heading, role=NAMEABLE[role], chosen=role)
            meaning = replace(heading.meaning, measure=role, rest=())
            return replace(heading, role=None, meaning=meaning, chosen=role)
    return heading

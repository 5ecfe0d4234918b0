"""Printed tables list sexes, ages or urban and rural under each place, all in one column."""

import numpy as np

from municipop_tables.opening.grid import Column, last_marked, of_texts
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.ages import BARE, OPEN, span_of
from municipop_tables.vocabulary.municipalities import MOST_NAMES

IDENTITY = ("code", "name")


def split_stub(labels: dict[str, Column]) -> np.ndarray | bool:
    """Give each kind of label a column of its own, and mark the rows that head others."""
    column = labels.get("name") or labels.get("code")
    if column is None or column.all_typed or len(column.typed) > MOST_NAMES:
        return False
    texts = [words.fold(text) for text in column.texts]
    kinds = {
        key: np.array(x)[column.codes] for key, x in _kinds(texts).items() if key not in labels
    }
    if not kinds:
        return False
    totals = np.array([text == "total" for text in texts])[column.codes]
    places = column.filled[column.codes] & ~np.logical_or.reduce([*kinds.values()])
    if totals.sum() < max(2, places.sum() / 4):  # a grand total, then, and not each place's own
        totals[:] = False
    places &= ~totals
    if not places.any() or min(x.sum() for x in kinds.values()) < places.sum() / 2:
        return False
    for key, rows in kinds.items():
        # A kind with no more rows than this one is above it or beside it, and so ends its label.
        ends = (
            places
            | totals
            | np.logical_or.reduce([x for x in kinds.values() if x.sum() <= rows.sum()])
        )
        source = last_marked(ends)
        codes = np.where(rows[source], column.codes[source], len(texts))
        labels[key] = of_texts(codes, [*column.texts, "Total"]).take(slice(None))
    for key in (key for key in (*IDENTITY, "state") if key in labels):
        labels[key] = labels[key].take(last_marked(places))
    under = column.filled[column.codes] & ~places
    return np.append(under[1:], False) & ~totals & ~kinds.get("age", np.False_)


def _kinds(texts: list[str]) -> dict[str, list[bool]]:
    """The entries of each classification that is there in full."""
    found = {}
    if len({words.SEX_WORDS[x] for x in texts if x in words.SEX_WORDS}) == 2:
        found["sex"] = [x in words.SEX_WORDS for x in texts]
    if "rural" in texts and words.URBAN.intersection(texts):
        found["category"] = [x == "rural" or x in words.URBAN for x in texts]
    spans = [span_of(x) if " " in x and any(map(str.isdigit, x)) else None for x in texts]
    ages = [bool(x and x.end != BARE) for x in spans]
    if sum(ages) > 2 and any(x and x.end == OPEN for x in spans):
        found["age"] = ages
    return found


def sexes_among_ages(labels: dict[str, Column]) -> None:
    """Homens with its total, then its ages, and then Mulheres likewise."""
    column = labels["age"]
    is_sex = np.array([words.fold(text) in words.SEX_WORDS for text in column.texts[:1000]])
    if len(is_sex) == len(column.texts) and is_sex.any():
        starts = (is_sex | (column.texts.str.lower() == "total"))[column.codes]
        sexes = of_texts(column.codes[last_marked(starts)], column.texts.where(is_sex, "Total"))
        labels["sex"] = sexes.take(slice(None))
        labels["age"] = of_texts(column.codes, column.texts.where(~is_sex, "Total"))

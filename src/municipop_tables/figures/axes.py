"""Each row's year, sex and age, and its category in any further classification."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from municipop_tables.errors import InputError, or_give, some
from municipop_tables.layout.blocks import NoTable
from municipop_tables.layout.body import IDENTITY, Body
from municipop_tables.layout.captions import measure_of
from municipop_tables.opening.grid import Column, of_texts
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.ages import ALL, BARE, OPEN, YEAR, Span, span_of, spans_of

NO_YEAR, ALL_YEARS = 0, 1
_EXPONENT = re.compile(r"[0-9](\.[0-9]+)?[eE]\+?0?[0-3]")
_CURES = {
    "year": "is not a year. Write it in four digits",
    "sex": "is not a sex. Write male or female (or Homens or Mulheres)",
    "age": "is not an age. Write it as 5, 5-9 or 80+, in cells formatted as text",
}
_ONE_SEX = (["M"], ["m"], ["H"], ["h"], ["F"], ["f"], ["1"], ["2"])
_EVERYONE = {"year": ALL_YEARS, "sex": words.BOTH, "age": ALL}


class Axis(NamedTuple):
    """Row ``r`` has the label ``labels[codes[r]]``; a single code serves all rows."""

    labels: Sequence[Any]
    codes: Any = 0


def row_axes(body: Body, packed_ages: bool, where: Callable[[int], str]) -> dict[str, Axis]:
    """Those of year, sex and age that the rows give."""
    readers: dict[str, Callable[[list[str]], list[Any]]] = {
        "year": lambda texts: [ALL_YEARS if words.is_total(x) else words.year_of(x) for x in texts],
        # A table of one sex may use a sign that only the other tables can explain.
        "sex": lambda texts: texts if texts in _ONE_SEX else words.sexes_of(texts),
        "age": lambda texts: spans_of(texts, packed_ages),
    }
    stubs = [
        body.labels[key] for key in (*IDENTITY, "state", "region", "year") if key in body.labels
    ]
    axes = {}
    for kind in (kind for kind in readers if kind in body.labels):
        column = body.labels[kind]
        texts = [f"{float(x):g}" if _EXPONENT.fullmatch(x) else x for x in column.texts]
        meanings = readers[kind](texts)
        for entry in (entry for entry, meaning in enumerate(meanings) if meaning is None):
            row, *others = np.flatnonzero(column.codes == entry)[:2].tolist()
            # A spreadsheet's row of totals adds up the years and the ages too.
            if others or not any(words.is_total(stub.at(row)) for stub in stubs):
                raise InputError(
                    f"{where(row)}: {texts[entry]!r} {_CURES[kind]}"
                    f"{or_give('columns', {kind: 'HEADER'})}."
                )
            meanings[entry] = _EVERYONE[kind]
        axes[kind] = Axis(meanings, column.codes)
    if "bands" in body.labels:
        axes["age"] = _bands(axes["age"], body.labels["bands"])
    return axes


def _bands(bounds: Axis, labels: Column) -> Axis:
    """From their labels; or from their lower bounds, if a spreadsheet has made dates of those."""
    spans = [span_of(label) for label in labels.texts]
    if all(spans):
        whole = [Span(x.start, x.start + YEAR) if x.end == BARE else x for x in spans if x]
        starts = [np.array([x.start for x in each]) for each in (whole, bounds.labels)]
        if (starts[0][labels.codes] == starts[1][bounds.codes]).all():
            return Axis(whole, labels.codes)
    lower = sorted({x.start for x in bounds.labels})
    ends = dict(zip(lower, [*lower[1:], OPEN], strict=True))
    return Axis(
        [x if x == ALL else Span(x.start, ends[x.start]) for x in bounds.labels], bounds.codes
    )


def keep_totals(body: Body, where: Callable[[int], str]) -> None:
    """Of a further classification that has Total rows, only those are needed, and the urban."""
    for key in [key for key in body.labels if key.startswith("category")]:
        column = body.labels[key]
        totals = np.array([words.is_total(text) for text in column.texts], dtype=bool)
        urban = np.array([words.fold(text) in words.URBAN for text in column.texts], dtype=bool)
        if urban.any() and not urban.all():
            marks = np.where(urban, "alone" if totals.any() else "as well", "")
            body.labels["urban"] = of_texts(column.codes, marks)
        if totals.any():
            _refuse_without_total(body, totals[column.codes], where)
            body.aside += column.texts[~totals & ~urban].tolist()
            body.keep((totals | urban)[column.codes])
            del body.labels[key]


def _refuse_without_total(body: Body, totals: np.ndarray, where: Callable[[int], str]) -> None:
    whose = np.zeros(len(totals), dtype=np.int64)
    for column in (body.labels[key] for key in (*IDENTITY, "state", "year") if key in body.labels):
        whose = whose * len(column.typed) + column.codes
    if (lost := ~np.isin(whose, whose[totals])).any():
        raise InputError(
            f"{where(int(lost.argmax()))}: this area has no row for the category Total, as others "
            "have. Add it, or remove all the rows of that category."
        )


def parts(body: Body, stated: str) -> Axis:
    """Each row's categories in the classifications that have no Total rows."""
    part = Axis([stated])
    for column in (x for key, x in body.labels.items() if key.startswith("category")):
        names = [f"{x} {y}".strip() for x in part.labels for y in column.texts]
        part = Axis(names, part.codes * len(column.texts) + column.codes.astype(np.int32))
    return part


def keep_counts(body: Body, origin: str) -> dict[str, np.ndarray]:
    """Where a column names each row's variable: the rows of each measure."""
    if (column := body.labels.get("variable")) is None:
        return {}
    counted = np.array([measure_of(text) is not None for text in column.texts])
    if not counted.any():
        raise not_a_count(origin, some(map(repr, column.texts)))
    body.aside += column.texts[~counted].tolist()
    body.keep(counted[column.codes])
    column = body.labels["variable"]
    measures = np.array([measure_of(text) for text in column.texts])
    return {str(measure): (measures == measure)[column.codes] for measure in np.unique(measures)}


def not_a_count(origin: str, variable: str) -> NoTable:
    return NoTable(
        f"{origin}: {variable} is not a count of people or households. Export the variable "
        "População residente."
    )

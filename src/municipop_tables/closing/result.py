"""Laying the censuses out as one tidy table, and saying what was understood."""

from typing import Any

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.counting import groups
from municipop_tables.counting.census import Census, in_bands, of_whole_area
from municipop_tables.counting.tally import Tally
from municipop_tables.errors import some
from municipop_tables.request import Request
from municipop_tables.tidy import OF_WHOLE_AREA, SEXES, Floats
from municipop_tables.vocabulary import municipalities
from municipop_tables.vocabulary.ages import ALL, YEAR
from municipop_tables.vocabulary.words import BOTH, FEMALE, MALE


def lay_out(
    tally: Tally, censuses: list[Census], others: list[Tally], request: Request
) -> pd.DataFrame:
    """Rows by area, year, sex and age. A census that lacks sex or age leaves it blank."""
    places = tally.places
    shapes = [census.counts.shape[:2] for census in censuses]
    widths = [sexes * ages for sexes, ages in shapes]
    present = np.repeat(np.array([x.present for x in censuses]).T, widths, axis=1)
    rows_of_place = present.sum(axis=1)

    def of_cells(values: list[Any], dtype: type) -> np.ndarray:
        return np.broadcast_to(np.concatenate(values).astype(dtype), present.shape)[present]

    def of_counts(arrays: list[Floats]) -> np.ndarray:
        whole = all(
            (x == np.rint(x))[..., y.present].all() for x, y in zip(arrays, censuses, strict=True)
        )
        values = np.empty(present.shape, np.int64 if whole else float)
        with np.errstate(invalid="ignore"):  # the places that are not present may hold anything
            np.concatenate(
                [x.reshape(-1, len(places)).T for x in arrays], axis=1, out=values, casting="unsafe"
            )
        return values.ravel() if present.all() else values[present]

    table: dict[str, object] = {}
    kept = rows_of_place > 0
    for column in ("area", "name", "region") if (places["area"][kept] != "").any() else ():
        texts = places[column][kept]
        if (texts != "").any():
            labels = pd.Categorical(texts.mask(texts == ""))
            codes = np.repeat(labels.codes, rows_of_place[kept])
            table[column] = pd.Categorical.from_codes(codes, dtype=labels.dtype, validate=False)
    table["year"] = of_cells([np.repeat([x.year for x in censuses], widths)], np.int32)
    if any(sexes > 1 for sexes, _ in shapes):
        codes = of_cells([np.repeat([0, 1] if x > 1 else [-1], y) for x, y in shapes], np.int8)
        table["sex"] = pd.Categorical.from_codes(codes, SEXES, validate=False)
    if spans := sorted({span for census in censuses for span in census.ages} - {ALL}):
        each = [
            [-1 if x == ALL else spans.index(x) for x in y.ages] * len(y.counts) for y in censuses
        ]
        codes = of_cells(each, np.int16)
        age = np.array([span.start // YEAR for span in spans], dtype=np.int32)[codes]
        table["age"] = pd.arrays.IntegerArray(age, codes < 0) if (codes < 0).any() else age
        if in_bands(tally, request):
            table["ages"] = pd.Categorical.from_codes(codes, [*map(str, spans)], validate=False)
    table[tally.measure] = of_counts([census.counts for census in censuses])
    for other in others:
        arrays = [_beside(other, census) for census in censuses]
        given = any(
            ~np.isnan(x[..., y.present]).all() for x, y in zip(arrays, censuses, strict=True)
        )
        if given and (other.measure != "urban" or _plainly_urban(other, arrays, censuses)):
            table[other.measure] = of_counts(arrays)
    read = (strip.measure for piece in tally.pieces for strip in piece.strips)
    if unused := [measure for measure in dict.fromkeys(read) if measure not in table]:
        journal.note(f"Set aside from {tally.origin}: the figures of {some(unused)}.")
    header = tally.pieces[0].block.header[-1]
    if tally.pieces[0].ours and table.keys() <= set(header):
        table = {key: table[key] for key in header if key in table}
    return pd.DataFrame(table, copy=False)


def _beside(other: Tally, census: Census) -> Floats:
    """A further column for the rows of one census; NaN where it is not given."""
    shape, nowhere = census.counts.shape, np.full(len(other.places), np.nan)
    if census.year not in other.labels["year"]:
        return np.broadcast_to(nowhere, shape)
    index = other.labels["year"].index(census.year)
    if other.measure in OF_WHOLE_AREA:
        return np.broadcast_to(of_whole_area(other, index), shape)
    known = other.known(index)
    cells = [(x, y) for x in ((MALE, FEMALE) if shape[0] > 1 else (BOTH,)) for y in census.ages]
    if other.measure == "urban":
        return np.reshape([groups.of_sex(known, *cell, nowhere) for cell in cells], shape)
    if all(span in known.get(sex, ()) for sex, span in cells):
        return np.reshape([known[sex][span] for sex, span in cells], shape)
    return np.broadcast_to(nowhere, shape)  # it cannot be added up as people are


def _plainly_urban(other: Tally, arrays: list[Floats], censuses: list[Census]) -> bool:
    """A part of the people, as opposed to a flag or a percentage."""
    pairs = [
        (x[..., y.present], y.counts[..., y.present]) for x, y in zip(arrays, censuses, strict=True)
    ]
    most = max(np.nansum(urban, axis=(0, 1)).max() for urban, _ in pairs)
    usual = np.median(pairs[-1][1].sum(axis=(0, 1)))
    fits = not any((urban > 1.001 * people + 2).any() for urban, people in pairs)
    return all(x.ours for x in other.pieces) or (fits and most > (100 if usual > 200 else 1))


def summarise(tally: Tally, censuses: list[Census]) -> None:
    places, origin = tally.places, tally.origin
    counted = np.logical_or.reduce([census.present for census in censuses])
    areas = places["area"][counted]
    official = municipalities.are_codes(areas)
    brazilian = official.mean() > 0.5
    kind = ("municipality", "municipalities") if brazilian else ("area", "areas")
    what = f"{len(areas):,} {kind[len(areas) > 1]}"
    if (areas == "").all():
        what = places["name"][counted].iloc[0] or "one area"
    shown = censuses if len(censuses) < 4 else [censuses[0], censuses[-1]]
    sizes = [f"{x.counts[..., x.present].sum():,.0f} {tally.unit} in {x.year}" for x in shown]
    details = "; ".join(dict.fromkeys(map(str, censuses)))
    years = f"{len(censuses)} years, from " if len(shown) < len(censuses) else ""
    journal.note(
        f"Read {origin}: {what}, {details}; {years}{(' to ' if years else ', ').join(sizes)}."
    )
    partly = counted & ~np.logical_and.reduce([census.present for census in censuses])
    if partly.any():
        so = ", and are taken not to have existed then" * (tally.unit in ("people", "households"))
        journal.note(
            f"{origin}: {partly.sum():,} of the areas ({some(places['name'][partly], 3)}) have no "
            f"counts in some years{so}."
        )
    if brazilian and not official.all():
        strangers = (tally.describe(x, 0) for x in np.flatnonzero(counted)[~official])
        journal.warn(
            f"{origin}: not in the register of municipalities, and kept as given: "
            f"{some(strangers, 4)}. They may be extinct or new; if they are mistyped, correct them."
        )

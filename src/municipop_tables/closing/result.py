"""Laying the censuses out as one tidy table, and saying what was understood."""

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.counting.census import Census
from municipop_tables.counting.groups import add
from municipop_tables.counting.tally import Tally
from municipop_tables.errors import InputError, some
from municipop_tables.places.kinds import AREA, LARGER, TOTAL, UNKNOWN
from municipop_tables.tidy import AGE_WIDTH, SEXES, Floats
from municipop_tables.vocabulary import municipalities
from municipop_tables.vocabulary.ages import ALL, BARE, YEAR
from municipop_tables.vocabulary.numerals import BLANK, DASH, WITHHELD
from municipop_tables.vocabulary.words import BOTH


def lay_out(tally: Tally, censuses: list[Census], others: list[Tally]) -> pd.DataFrame:
    """Rows by area, year, sex and age. A census that lacks sex or age leaves it blank."""
    places = tally.places
    shapes = [census.counts.shape[:2] for census in censuses]
    widths = [sexes * ages for sexes, ages in shapes]
    present = np.repeat(np.array([x.present for x in censuses]).T, widths, axis=1)
    rows_of_place = present.sum(axis=1)

    def of_cells(values: list[np.ndarray], dtype: type) -> np.ndarray:
        return np.broadcast_to(np.concatenate(values).astype(dtype), present.shape)[present]

    def of_counts(arrays: list[Floats]) -> np.ndarray:
        values = np.concatenate([x.reshape(-1, len(places)) for x in arrays]).T[present]
        whole = np.isfinite(values).all() and (values == np.rint(values)).all()
        return values.astype(np.int64) if whole else values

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
    if any(ages > 1 for _, ages in shapes):
        ages = [np.tile(np.arange(y) * AGE_WIDTH if y > 1 else [-1], x) for x, y in shapes]
        age = of_cells(ages, np.int32)
        table["age"] = pd.arrays.IntegerArray(age, age < 0) if (age < 0).any() else age
    table[tally.measure] = of_counts([census.counts for census in censuses])
    for other in others:
        arrays = [_beside(other, census) for census in censuses]
        if not all(
            np.isnan(x[..., y.present]).all() for x, y in zip(arrays, censuses, strict=True)
        ):
            table[other.measure] = of_counts(arrays)
    return pd.DataFrame(table, copy=False)


def _beside(other: Tally, census: Census) -> Floats:
    """A further column for the rows of one census; NaN where it is not given."""
    result = np.full(census.counts.shape, np.nan)
    if census.year not in other.labels["year"]:
        return result
    index = other.labels["year"].index(census.year)
    if other.measure == "households":
        return np.broadcast_to(_households(other, index), result.shape)
    cells, sexes, ages = _cells(other, index), other.labels["sex"], other.labels["age"]
    rows, groups, _ = census.counts.shape
    for sex, age in zip(*np.nonzero(~np.isnan(cells).all(axis=-1)), strict=True):
        group, within = divmod(ages[age].start, AGE_WIDTH * YEAR)
        same_sex = (sexes[sex] == BOTH) == (rows == 1) and sexes[sex] <= BOTH
        same_age = ages[age] == ALL if groups == 1 else ages[age].end == BARE
        if within or not same_sex or not same_age or group >= groups:
            return np.full(result.shape, np.nan)  # it cannot be added up as people are
        result[sexes[sex] % BOTH, group] = cells[sex, age]
    return result


def _cells(tally: Tally, index: int) -> Floats:
    raw = tally.counts[index]
    raw = np.where(raw == DASH, 0, np.where(raw > BLANK, raw, np.nan))
    return raw[0] if tally.labels["part"][0] == "" else add(*raw)


def household_census(tally: Tally, index: int) -> Census | None:
    totals = _households(tally, index)
    is_area = (tally.places["kind"] == AREA).to_numpy()
    signs = tally.counts[index]
    if (withheld := is_area & np.isnan(totals) & (signs == WITHHELD).any(axis=(0, 1, 2))).any():
        raise InputError(
            f"{tally.where(index, int(withheld.argmax()))}: the count is withheld (X). Replace it "
            "with an estimate."
        )
    present = is_area & ~np.isnan(totals)
    year = tally.labels["year"][index]
    return Census(year, totals[None, None], present, totals) if present.any() else None


def _households(tally: Tally, index: int) -> Floats:
    """An area's households: its total, the one count that its rows repeat, or their sum."""
    cells, sexes, ages = _cells(tally, index), tally.labels["sex"], tally.labels["age"]
    rows = cells.reshape(-1, cells.shape[-1])
    highest, lowest = np.fmax.reduce(rows), np.fmin.reduce(rows)
    found = np.where(highest == lowest, highest, add(*rows))
    if BOTH in sexes and ALL in ages:
        stated = cells[sexes.index(BOTH), ages.index(ALL)]
        return np.where(np.isnan(stated), found, stated)
    return found


def require_one_shape(censuses: list[Census], origin: str) -> None:
    """A control's years are interpolated, so they must have the same sexes and ages."""
    for census in censuses[1:]:
        if census.counts.shape != censuses[0].counts.shape:
            raise InputError(
                f"{origin}: {census.year} has {_detail(census)}, but {censuses[0].year} has "
                f"{_detail(censuses[0])}. Give every year the same sexes and ages, and check that "
                "the file is not cut short."
            )


def _detail(census: Census) -> str:
    sexes, ages = census.counts.shape[:2]
    found = ["sex"] * (sexes > 1) + [f"ages to {(ages - 1) * AGE_WIDTH}+"] * (ages > 1)
    return " and ".join(found) or "totals only"


def summarise(tally: Tally, censuses: list[Census], ignored: list[str]) -> None:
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
    unit = "people" if tally.measure == "population" else tally.measure
    sizes = [f"{x.counts[..., x.present].sum():,.0f} {unit} in {x.year}" for x in shown]
    details = "; ".join(dict.fromkeys(map(_detail, censuses)))
    years = f"{len(censuses)} years, from " if len(shown) < len(censuses) else ""
    journal.note(
        f"Read {origin}: {what}, {details}; {years}{(' to ' if years else ', ').join(sizes)}."
    )

    aside = []
    if len(larger := places["name"][places["kind"].isin([LARGER, TOTAL])]):
        aside.append(f"the totals of larger areas ({some(larger.unique(), 3)}), used as checks")
    never = (places["kind"] == AREA).to_numpy() & ~counted
    if never.any():
        aside.append(f"{some(places['name'][never], 5)}, with no counts")
    if ignored:
        aside.append(f"the column{'s' * (len(ignored) > 1)} {some(ignored, 5)}")
    if aside:
        journal.note(f"Set aside from {origin}: {'; '.join(aside)}.")
    partly = counted & ~np.logical_and.reduce([census.present for census in censuses])
    if partly.any():
        journal.note(
            f"{origin}: {partly.sum():,} of the areas ({some(places['name'][partly], 3)}) have no "
            "counts in some years, and are taken not to have existed then."
        )
    unknown = (places["kind"] == UNKNOWN).to_numpy()
    if people := sum(np.nansum(census.totals[unknown]) for census in censuses):
        journal.warn(
            f"{origin}: set aside {people:,.0f} {unit} whose area is unknown "
            f"({some(places['area'][unknown], 3)})."
        )
    if brazilian and not official.all():
        strangers = places[counted][~official]
        labels = (
            x if x == y else f"{x} {y}"
            for x, y in zip(strangers["area"], strangers["name"], strict=True)
        )
        journal.warn(
            f"{origin}: not in the register of municipalities, and kept as given: "
            f"{some(labels, 4)}. They may be extinct or new; if they are mistyped, correct them."
        )

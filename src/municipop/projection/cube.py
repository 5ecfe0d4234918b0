"""Between tidy tables and the (area, sex, age) arrays that the methods work on."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from municipop.methods.arrays import Floats
from municipop_tables.tidy import AGE_WIDTH, SEXES


class Cube(NamedTuple):
    """One census. An axis that it does not distinguish has length one."""

    areas: pd.Index
    counts: Floats

    def select(self, wanted: np.ndarray) -> "Cube":
        return Cube(self.areas[wanted], self.counts[wanted])

    def totals(self) -> pd.Series:
        people = self.counts.sum(axis=(1, 2))
        return pd.Series(people, index=self.areas.rename("area"), name="population")


def to_cube(table: pd.DataFrame, key: str = "area", width: int = AGE_WIDTH) -> Cube:
    """Add up a valid tidy table by ``key``, sex and age; keys come out sorted."""
    rows, labels = pd.factorize(table[key])
    labels = pd.Index(np.asarray(labels))
    order = labels.argsort()
    cell = np.argsort(order)[rows]
    shape = [len(labels), 1, 1]
    if "sex" in table:
        shape[1] = len(SEXES)
        cell = cell * shape[1] + (table["sex"] == SEXES[1]).to_numpy()
    if "age" in table:
        groups = table["age"].to_numpy(dtype=np.int64) // width
        shape[2] = groups.max() + 1
        cell = cell * shape[2] + groups
    people = table["population"].to_numpy(dtype=float)
    counts = np.bincount(cell, weights=people, minlength=int(np.prod(shape)))
    return Cube(labels[order], counts.reshape(shape).astype(float))


def batches(path: np.ndarray, cells: int = 1 << 15) -> list[slice]:
    """Slices of the first axis, each of about as many cells as the processor's cache holds."""
    step = max(1, cells // path[0].size)
    return [slice(start, start + step) for start in range(0, len(path), step)]


def coarsen(counts: np.ndarray, sexes: int, ages: int) -> np.ndarray:
    """Keep at most this many sexes and age groups (the last two axes); the last group is open."""
    if sexes < counts.shape[-2]:
        counts = counts.sum(axis=-2, keepdims=True)
    if ages < counts.shape[-1]:
        oldest = counts[..., ages - 1 :].sum(axis=-1, keepdims=True)
        counts = np.concatenate([counts[..., : ages - 1], oldest], axis=-1)
    return counts


def to_tidy(
    names: pd.Series, years: np.ndarray, bands: Sequence[int] | None = None, **columns: np.ndarray
) -> pd.DataFrame:
    """Lay (area, year, sex, age) arrays out as a tidy table; ``names`` is indexed by area.

    ``bands`` are the lower bounds of the ages, unless these are five-year groups.
    """
    shape = next(iter(columns.values())).shape

    def along(axis: int, values: np.ndarray) -> np.ndarray:
        lying = np.reshape(values, [-1 if each == axis else 1 for each in range(len(shape))])
        return np.broadcast_to(lying, shape).flatten()

    def text(axis: int, labels: pd.Categorical) -> pd.Categorical:
        return pd.Categorical.from_codes(
            along(axis, labels.codes), dtype=labels.dtype, validate=False
        )

    table = {
        "area": text(0, pd.Categorical(names.index)),
        "name": text(0, pd.Categorical(names)),
        "year": along(1, np.asarray(years, dtype=np.int32)),
    }
    if shape[2] > 1:
        table["sex"] = text(2, pd.Categorical(SEXES, categories=SEXES))
    if shape[3] > 1 or bands:
        table["age"] = along(3, np.array(bands or np.arange(shape[3]) * AGE_WIDTH, dtype=np.int32))
    table |= {name: values.reshape(-1) for name, values in columns.items()}
    if bands:
        labels = [f"{a}-{b - 1}" if b > a + 1 else str(a) for a, b in pairwise(bands)]
        labels.append(f"{bands[-1]}+")
        table["ages"] = text(3, pd.Categorical(labels, categories=labels))
    return pd.DataFrame(table, copy=False)

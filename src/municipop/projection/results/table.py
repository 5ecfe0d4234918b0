"""Laying the larger areas' results out as one tidy table, by area or summed to groups."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from municipop.errors import option, some
from municipop.methods.arrays import Floats, Integers, group_sums, ratio
from municipop.methods.intervals import width_of_sum
from municipop.projection.cube import batches
from municipop.projection.inputs import Inputs
from municipop.projection.results import intervals
from municipop.projection.results.intervals import Interval
from municipop_tables import journal

# Positions of areas and of groups, shares, and the number of groups.
Pieces = tuple[Integers, Integers, Floats, int]
HUGE = 1 << 25  # rows, from which the bounds are kept in half the memory


@dataclass(frozen=True)
class Layout:
    """The rows of a result: the areas of each larger area in turn, or groups of them.

    ``pieces`` has a row for each ``area`` in a ``group``, with the group's ``name`` and the
    ``share`` of the area that belongs to it.
    """

    larger_areas: list[Inputs]
    pieces: pd.DataFrame | None = None

    @property
    def names(self) -> pd.Series:
        if self.pieces is None:
            return pd.concat([inputs.areas["name"] for inputs in self.larger_areas])
        return self.pieces.groupby("group")["name"].first().rename_axis("area")

    @property
    def whole(self) -> np.ndarray:
        """Which rows are made of whole larger areas, and so of nothing but controls."""
        sizes = np.array([len(x.areas) for x in self.larger_areas])
        if self.pieces is None:
            return np.repeat(sizes == 1, sizes)
        held = [self._sums(self._pieces_of(x), np.ones(len(x.areas))) for x in self.larger_areas]
        parts = np.array(held) / sizes[:, None]
        return (parts % 1 == 0).all(axis=0) & parts.any(axis=0)

    def join(self, parts: Sequence[Integers]) -> Integers:
        """Each larger area's (year, area, sex, age), as one array of (row, year, sex, age)."""
        if self.pieces is None:
            first = parts[0]
            joined = np.empty((len(self.names), len(first), *first.shape[2:]), first.dtype)
            return np.concatenate([x.swapaxes(0, 1) for x in parts], out=joined)
        pairs = zip(self.larger_areas, parts, strict=True)
        sums = sum(self._share_out(self._pieces_of(x), part.swapaxes(0, 1)) for x, part in pairs)
        return np.asarray(sums).astype(np.int64)

    def _share_out(self, pieces: Pieces, people: Integers) -> Floats:
        """As :meth:`_sums`, in whole people: each group in turn takes its part of what is left.

        Running totals over sexes and ages are rounded, so finer ages add up to coarser ones.
        """
        areas, groups, shares, count = pieces
        if (shares == 1).all():
            return self._sums(pieces, people)
        left, unclaimed = people.reshape(*people.shape[:2], -1).cumsum(2), np.ones(len(people))
        turns = pd.Series(groups).groupby(areas).rank().to_numpy()
        sums = np.zeros((count, *left.shape[1:]))
        for now in (turns == turn for turn in np.unique(turns)):
            rows, part = areas[now], ratio(shares[now], unclaimed[areas[now]]).round(9).clip(0, 1)
            exact = left[rows] * part[:, None, None]
            # The fraction that one area leaves over passes to the next area of its group.
            totals = pd.DataFrame(exact[..., -1])
            carried = (totals.groupby(groups[now]).cumsum() - totals + 0.5).round(6) % 1
            taken = np.floor(exact + carried.to_numpy()[..., None]).astype(np.int64)
            left[rows] -= taken
            unclaimed[rows] -= shares[now]
            np.add.at(sums, groups[now], taken)
        return np.diff(sums, prepend=0).reshape(count, *people.shape[1:])

    def bounds(
        self, years: Integers, parts: Sequence[Integers], people: Integers, asked: Interval
    ) -> tuple[Integers, Integers]:
        """The interval of ``people``, which is ``parts`` joined, rounded outward."""
        narrow = people.size > HUGE and people.max() < 1 << 26
        low, high = (np.empty(people.shape, np.int32 if narrow else np.int64) for _ in range(2))
        if self.pieces is not None:
            # An area that is alone in its larger area has a warning of its own.
            exact = self.whole & (self.pieces.groupby("group").size() > 1)
            if exact.any() and not asked.state_error:
                journal.warn(
                    f"The interval of {some(self.names[exact])} has no width, since it is a "
                    "whole control. That does not make it certain. "
                    f"Add {option('state_error', True)}."
                )
            below, above = self._reach_of_groups(years, parts, asked)
            low[...], high[...] = np.floor(np.maximum(people - below, 0)), np.ceil(people + above)
            return low, high
        start = 0
        for inputs, part in zip(self.larger_areas, parts, strict=True):
            rows = slice(start, start := start + part.shape[1])
            for position, width in enumerate(intervals.widths(inputs, years, part, asked)):
                year, control = years[position], part[position].sum(0).astype(float)
                for batch in batches(width):
                    cells = part[position, batch].astype(float)
                    below, above = intervals.ends(inputs, year, cells, width[batch], control, asked)
                    low[rows][batch, position] = np.floor(below)
                    high[rows][batch, position] = np.ceil(above)
        return low, high

    def _reach_of_groups(
        self, years: Integers, parts: Sequence[Integers], asked: Interval
    ) -> Floats:
        """How far each group may lie below and above. Larger areas are taken to err apart."""
        squares = np.zeros((2, len(self.names), len(years), *parts[0].shape[2:]))
        for inputs, part in zip(self.larger_areas, parts, strict=True):
            pieces = self._pieces_of(inputs)
            together = intervals.spread(inputs, asked.method)["together"]
            for position, width in enumerate(intervals.widths(inputs, years, part, asked)):
                cells = part[position].astype(float)
                sums, added = (self._sums(pieces, x) for x in (cells, cells * width))
                squared = self._sums(pieces, (cells * width) ** 2, power=2)
                width = width_of_sum(added, squared, sums, together)
                ends = intervals.ends(inputs, years[position], sums, width, cells.sum(0), asked)
                squares[:, :, position] += (np.stack(ends) - sums) ** 2
        return np.sqrt(squares).round(4)

    def _pieces_of(self, inputs: Inputs) -> Pieces:
        assert self.pieces is not None
        areas, groups = inputs.areas.index.get_indexer(self.pieces["area"]), self.names.index
        rows = np.flatnonzero(areas >= 0)
        rows = rows[np.argsort(areas[rows], kind="stable")]  # rounding must not follow the file
        ours = self.pieces.iloc[rows]
        return areas[rows], groups.get_indexer(ours["group"]), ours["share"].to_numpy(), len(groups)

    @staticmethod
    def _sums(pieces: Pieces, values: np.ndarray, power: int = 1) -> Floats:
        areas, groups, shares, count = pieces
        sums = np.zeros((count, *values.shape[1:]))
        if len(areas):
            sums[: groups.max() + 1] = group_sums((values[areas].T * shares**power).T, groups)
        return sums

"""A simulated state whose true growth factors are known.

Its people age one year at a time, in single years of age, under rates that never change. The code
shares nothing with ``methods``, so it can serve as their test. ``python -m municipop.simulate DIR``
writes the files of ``data/example``.
"""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]

SEXES = ("male", "female")
GROUPS = np.arange(0, 85, 5)  # the last is open
AGES = np.arange(101)  # nobody lives beyond the last
RUN_IN = 15  # years before the first census, in which each area's pyramid takes its own shape
BATCH = 500  # areas simulated at once

SURVIVAL = np.exp(-0.0008 - np.array([1.5, 1.0]) * 3e-5 * np.exp(0.092 * AGES[:, None]))
SEX_AT_BIRTH = np.array([1.05, 1.0]) / 2.05
MOTHERHOOD = np.exp(-(((AGES - 28) / 9) ** 2)) * ((AGES >= 15) & (AGES < 50))
FERTILITY = 1.95 * MOTHERHOOD / MOTHERHOOD.sum()
# An area's yearly gain at each age is a mix of three shapes: everyone, the young, the retired.
MOVERS = np.stack(
    [np.ones(len(AGES)), np.exp(-(((AGES - 22) / 11) ** 2)), np.exp(-(((AGES - 62) / 14) ** 2))], 1
)


@dataclass(frozen=True)
class SimulatedState:
    """Populations are (area, sex, age), men first, on 1 July, in five-year groups to 80+."""

    areas: pd.DataFrame  # by code: name, region
    counts: dict[int, Floats]  # the two censuses
    truth: dict[int, Floats]  # what the censuses would count without noise, and any years asked for
    control_years: NDArray[np.int64]
    control_counts: Floats  # (year, sex, age): the sum of the true areas
    factors: Floats  # true K: one for each group but the last, the final one for 75+
    birth_counts: dict[int, Floats]  # by area, in the twelve months to 1 July
    household_counts: dict[int, Floats]  # by area, at each census

    def census(self) -> pd.DataFrame:
        """Both censuses as a tidy table, with each area's region."""
        return self._tidy(self.counts, "population", GROUPS)

    def true_population(self) -> pd.DataFrame:
        return self._tidy(self.truth, "population", GROUPS).drop(columns="region")

    def control(self) -> pd.DataFrame:
        cells = pd.MultiIndex.from_product(
            [self.control_years, SEXES, GROUPS], names=["year", "sex", "age"]
        )
        return pd.DataFrame({"population": self.control_counts.ravel()}, cells).reset_index()

    def true_factors(self) -> pd.DataFrame:
        """K of the cohort that starts a five-year step in the group ``age``."""
        table = self._tidy({0: self.factors}, "factor", GROUPS[:-1])
        return table.drop(columns=["year", "region"])

    def births(self) -> pd.DataFrame:
        """Each area's true births, from five years before the later census."""
        births = pd.DataFrame(self.birth_counts, self.areas.index).rename_axis(columns="year")
        return births.stack().rename("births").reset_index()

    def households(self) -> pd.DataFrame:
        """Each area's people and households at both censuses."""
        tables = [
            self.areas.assign(
                year=year, population=count.sum(axis=(1, 2)), households=self.household_counts[year]
            )
            for year, count in self.counts.items()
        ]
        return pd.concat(tables).reset_index()

    def _tidy(self, arrays: dict[int, Floats], column: str, ages: NDArray) -> pd.DataFrame:
        shape = (len(arrays), len(self.areas), len(SEXES), len(ages))
        year, area, sex, age = np.indices(shape, dtype=np.int32).reshape(4, -1)
        labels = self.areas.reset_index().astype("category")
        return pd.DataFrame(
            {name: values.array.take(area) for name, values in labels.items()}
            | {
                "year": np.array(list(arrays))[year],
                "sex": pd.Categorical.from_codes(sex, SEXES),
                "age": ages[age],
                column: np.stack(list(arrays.values())).ravel(),
            },
            copy=False,
        )


def simulate(
    areas: int = 40,
    *,
    censuses: tuple[int, int] = (2010, 2022),
    horizon: int = 2050,
    noise: bool = True,
    median_size: float = 6000,
    regions: int = 4,
    truth_years: Iterable[int] = (),
    seed: int = 2014,
) -> SimulatedState:
    """Simulate a state from before its first census to ``horizon``.

    With ``noise``, each census cell is a Poisson draw around the truth, and the control, births
    and households are whole numbers. Without it nothing is rounded.
    """
    random = np.random.default_rng(seed)
    region = np.arange(areas) * min(regions, areas) // areas
    size = median_size * random.lognormal(0, 1.1, areas)
    pull = 0.005 * (np.linspace(-1, 1, region.max() + 1)[region] + random.normal(size=areas))
    gains = np.stack([pull, pull + random.normal(0, 0.006, areas), random.normal(0, 0.003, areas)])
    fertility = random.lognormal(0, 0.08, areas)

    earlier, later = censuses
    years = np.arange(min(earlier, later - 5) - RUN_IN, max(horizon, later) + 1)
    kept = sorted({*censuses, *truth_years})
    truth = {year: np.empty((areas, 2, len(GROUPS))) for year in {*kept, later - 5}}
    births = {int(year): np.empty(areas) for year in years[years > later - 5]}
    control = np.zeros((len(years), 2, len(GROUPS)))
    for start in range(0, areas, BATCH):
        batch = slice(start, start + BATCH)
        history = _live(size[batch], gains[:, batch], fertility[batch])
        for row, (year, people) in enumerate(zip(years.tolist(), history, strict=False)):
            control[row] += _in_groups(people.sum(axis=2))
            if year in truth:
                truth[year][batch] = _in_groups(people)
            if year in births:
                births[year][batch] = people[0].sum(axis=0)

    counts = {
        year: random.poisson(truth[year]).astype(float) if noise else truth[year]
        for year in censuses
    }
    household_size = random.uniform(3.1, 3.9, areas)
    shrinkage = random.normal(0.012, 0.002 * noise, areas)
    households = {
        year: count.sum(axis=(1, 2)) / (household_size * np.exp(-shrinkage * (year - earlier)))
        for year, count in counts.items()
    }
    whole = np.rint if noise else np.asarray
    return SimulatedState(
        areas=_labels(region),
        counts=counts,
        truth={year: truth[year] for year in kept},
        control_years=years[years >= earlier],
        control_counts=whole(control[years >= earlier]),
        factors=_factors(truth[later - 5], truth[later]),
        birth_counts={year: whole(born) for year, born in births.items()},
        household_counts={year: whole(count) for year, count in households.items()},
    )


def _live(size: Floats, gains: Floats, fertility: Floats) -> Iterator[Floats]:
    """Yield the population, as (age, sex, area), year after year."""
    pyramid = SEX_AT_BIRTH * SURVIVAL.cumprod(axis=0) * np.exp(-0.011 * AGES[:, None])
    people = (pyramid / pyramid.sum())[:, :, None] * size
    staying = SURVIVAL[:-1, :, None] * np.exp(MOVERS @ gains)[:-1, None, :]
    while True:
        yield people
        older = np.empty_like(people)
        np.multiply(people[:-1], staying, out=older[1:])
        older[0] = SEX_AT_BIRTH[:, None] * fertility * (FERTILITY[1:] @ older[1:, 1])
        people = older


def _in_groups(people: Floats) -> Floats:
    return np.add.reduceat(people, GROUPS, axis=0).T


def _factors(before: Floats, after: Floats) -> Floats:
    """How each cohort's share of the state changed in five years: the definition of K."""
    cohorts = np.add.reduceat(before, np.arange(len(GROUPS) - 1), axis=2)
    growth = after[..., 1:] / cohorts
    return growth / (after[..., 1:].sum(axis=0) / cohorts.sum(axis=0))


def _labels(region: NDArray) -> pd.DataFrame:
    numbers = pd.Index(np.arange(len(region)) + 1).astype(str).str.zfill(len(str(len(region))))
    return pd.DataFrame(
        {"name": "Simulated " + numbers, "region": [f"Simulated region {r + 1}" for r in region]},
        index=("SIM" + numbers).rename("area"),
    )


def write_example(folder: Path) -> None:
    """Write the default simulated state as the CSV files of ``data/example``."""
    state = simulate()
    folder.mkdir(parents=True, exist_ok=True)
    for stem in ("census", "control", "births", "households", "true_factors"):
        getattr(state, stem)().to_csv(
            folder / f"{stem}.csv",
            index=False,
            float_format="%.5f" if stem == "true_factors" else "%.0f",
            lineterminator="\n",
        )


if __name__ == "__main__":
    write_example(Path(sys.argv[1]))

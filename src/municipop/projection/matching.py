"""Giving two censuses the same areas, and them and the control the same sexes and ages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from municipop.errors import InputError, option, some
from municipop.projection.crosswalk import split_off
from municipop.projection.cube import Cube, coarsen
from municipop.projection.inputs import Extras, Inputs
from municipop_tables import journal

# Control over census. Undercounts stay well inside; another place or unit falls outside.
USUAL_COVERAGE, POSSIBLE_COVERAGE = (0.85, 1.15), (0.5, 2.0)


@dataclass(frozen=True)
class Loaded:
    """One larger area's tables as they were read, before they are known to fit together."""

    label: str
    areas: pd.DataFrame  # those of the later census
    years: tuple[int, int]
    dates: tuple[float, float]
    earlier: Cube
    later: Cube
    control: Cube  # a row a year
    census_name: str
    control_name: str
    parents: Mapping[str, Sequence[str]]  # of areas known to be new
    extras: Extras


def match(loaded: Loaded) -> Inputs:
    """Bring the three tables to what they share, and check that they belong together."""
    label, years, earlier = loaded.label, loaded.years, _on_later_areas(loaded)
    for census, year in zip((earlier, loaded.later), years, strict=True):
        if not census.counts.any():
            raise InputError(
                f"{label}: the census of {year} counts nobody. Check its population column."
            )
    tables = (earlier.counts, loaded.later.counts, loaded.control.counts)
    sexes, ages = tables[1].shape[1:]
    if ages > 1:
        ages = min(x.shape[2] for x in tables if x.shape[2] > 1)
    first, second, path = (coarsen(table, sexes, ages) for table in tables)
    path_years, name = loaded.control.areas.to_numpy(dtype=np.int64), loaded.control_name
    if len(empty := path_years[~path.any(axis=(1, 2))]):
        raise InputError(f"{name} has nobody in {some(empty)}. Correct or remove those rows.")
    lead = path_years[0] - years[1]
    coverage = path[np.abs(path_years - years[1]).argmin()].sum() / second.sum()
    mismatch = f"{name} is {coverage:.2f} times the {years[1]} census of {label}."
    if not POSSIBLE_COVERAGE[0] < coverage < POSSIBLE_COVERAGE[1] and lead <= 10:
        raise InputError(f"{mismatch} Give both for the same territory, in people, not thousands.")
    if not USUAL_COVERAGE[0] < coverage < USUAL_COVERAGE[1]:
        journal.warn(f"{mismatch} Check that they cover the same territory.")
    if lead > 0:
        journal.warn(
            f"{name} starts after the census of {years[1]}, so that census is taken as "
            "complete. Start the control in the census year to correct for undercount."
        )
        start = coarsen(second.sum(axis=0, keepdims=True), *path.shape[1:])
        path, path_years = np.concatenate([start, path]), np.append(years[1], path_years)
    return Inputs(
        label,
        loaded.areas,
        years,
        loaded.dates,
        first,
        second,
        path_years,
        path,
        name,
        loaded.extras,
    )


def _on_later_areas(loaded: Loaded) -> Cube:
    """The earlier census on the later one's areas, or a refusal that names those unmatched."""
    earlier, later, years = loaded.earlier, loaded.later, loaded.years
    if earlier.areas.equals(later.areas):
        return earlier
    for area, parents in loaded.parents.items():
        is_new = area in later.areas and area not in earlier.areas
        if is_new and all(x in earlier.areas and x in later.areas for x in parents):
            earlier = split_off(earlier, area, parents, later.totals())
            journal.warn(
                f"{area} is new in {years[1]}. It takes from {some(parents)} the share of their "
                f"{years[0]} people that it has in {years[1]}. {option('crosswalk')} can say "
                "otherwise."
            )
    unmatched = [
        f"only in {year}: {some(areas, most=20)}"
        for year, census, other in ((years[0], earlier, later), (years[1], later, earlier))
        if len(areas := census.areas.difference(other.areas))
    ]
    if unmatched:
        raise InputError(
            f"{loaded.census_name}: the censuses have different areas ({'; '.join(unmatched)}). "
            f"Correct the codes, or give {option('crosswalk')} a file with the columns from, to "
            "and share."
        )
    return earlier

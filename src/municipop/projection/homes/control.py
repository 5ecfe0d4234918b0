"""A given total of households for the larger area, which its areas must add up to."""

import numpy as np
import pandas as pd

from municipop.errors import InputError, option, some
from municipop.methods.arrays import Floats, Integers
from municipop.methods.closure import close
from municipop.methods.interpolation import between_years
from municipop.projection.inputs import Inputs
from municipop_tables import journal

# The given total over the method's own. Another definition of a household may stray this far.
USUAL_SCALE, POSSIBLE_SCALE = (0.85, 1.15), (0.5, 2.0)


def covered(larger_areas: list[Inputs], years: Integers, asked: bool) -> Integers:
    """The years that every total reaches. Others are refused if the user asked for them."""
    homes = [inputs.extras.homes for inputs in larger_areas]
    if not (totals := [x.control for x in homes if x and x.control is not None]):
        return years
    first, last = max(x.index[0] for x in totals), min(x.index[-1] for x in totals)
    inside = (years >= first) & (years <= last)
    span = f"{totals[0].name} has households from {first} to {last}"
    if not inside.any() or (asked and not inside.all()):
        raise InputError(
            f"{span}, not for {some(years[~inside])}. Extend it, or change {option('years')}."
        )
    if not inside.all():
        journal.note(f"{span}, so the result keeps to those years.")
    return years[inside]


def close_households(homes: Floats, people: Floats, years: Integers, total: pd.Series) -> Floats:
    """Scale households, as (year, area), to the total; between its years it is interpolated."""
    wanted = np.rint(
        between_years(total.index.to_numpy(float), total.to_numpy(), years.astype(float))
    )
    if len(between := np.setdiff1d(years, total.index)):
        journal.warn(f"{total.name} has no figures for {some(between)}, so they are interpolated.")
    scale = wanted / homes.sum(axis=1)
    worst = np.abs(np.log(scale)).argmax()
    mismatch = (
        f"{total.name} is {scale[worst]:.2f} times the method's households in {years[worst]}."
    )
    if (
        not POSSIBLE_SCALE[0] < scale[worst] < POSSIBLE_SCALE[1]
        or (wanted > people.sum(axis=1)).any()
    ):
        raise InputError(
            f"{mismatch} Give occupied households of the same territory, in units, not thousands."
        )
    if not USUAL_SCALE[0] < scale[worst] < USUAL_SCALE[1]:
        journal.warn(f"{mismatch} Check that it counts occupied households of the same territory.")
    closed = close(homes.T, wanted).T
    # Where people already live alone there is no room for more households: the rest take them.
    while (closed > people + 1e-6).any():
        full = closed >= people
        rest = close(np.where(full, 0, homes).T, wanted - (people * full).sum(axis=1)).T
        closed = np.where(full, people, rest)
    return closed

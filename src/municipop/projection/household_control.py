"""A given total of households for the larger area, which its areas must add up to."""

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.errors import InputError, some
from municipop.methods.arrays import Floats, Integers
from municipop.methods.closure import close
from municipop.methods.interpolation import between_years
from municipop.projection.inputs import Inputs
from municipop.projection.options import TableLike
from municipop_tables import journal

# The given total over the method's own. Another definition of a household may stray this far.
USUAL_SCALE, POSSIBLE_SCALE = (0.85, 1.15), (0.5, 2.0)


def read_totals(source: TableLike, gathered: list[Inputs]) -> list[pd.Series]:
    """Each larger area's households by year, named after the file."""
    from municipop_tables.read import read_columns

    rows = read_columns(source, {"year": "number", "households": "number"}, {"state": "text"})
    origin = rows.attrs.get("origin", "--household-control")
    by_state = "state" in rows and gathered[0].state is not None
    if len(gathered) > 1 and not by_state:
        raise InputError(f"{origin} has no column `state`. Add it, or run one state at a time.")
    if by_state:
        rows["state"] = rows["state"].str.strip().str.upper().replace(bundled.STATE_OF_CODE)
    faults = {
        "the year is not a whole number. Write it as 2030": rows["year"] % 1 != 0,
        "households must be above zero. Correct or remove the row": ~(rows["households"] > 0),
        "this year is repeated. Give one total a year, for the whole larger area": rows.duplicated(
            ["state", "year"] if by_state else "year"
        ),
    }
    for fault, wrong in faults.items():
        if wrong.any():
            raise InputError(f"{origin}, row {wrong.idxmax()}: {fault}.")
    totals = []
    for inputs in gathered:
        own = rows[rows["state"] == inputs.state] if by_state else rows
        if own.empty:
            cure = f"Add rows with {inputs.state} under `state`." if by_state else "Add them."
            raise InputError(f"{origin} has no households for {inputs.label}. {cure}")
        series = pd.Series(own["households"].to_numpy(float), own["year"].to_numpy(int))
        totals.append(series.sort_index().rename(origin))
    return totals


def covered(totals: list[pd.Series], years: Integers, asked: bool) -> Integers:
    """The years that every total reaches. Others are refused if the user asked for them."""
    first, last = max(x.index[0] for x in totals), min(x.index[-1] for x in totals)
    inside = (years >= first) & (years <= last)
    span = f"{totals[0].name} has households from {first} to {last}"
    if not inside.any() or (asked and not inside.all()):
        raise InputError(f"{span}, not for {some(years[~inside])}. Extend it, or change --years.")
    if not inside.all():
        journal.note(f"{span}, so the result keeps to those years.")
    return years[inside]


def close_households(homes: Floats, people: Floats, years: Integers, total: pd.Series) -> Floats:
    """Scale households, as (year, area), to the total; between its years it is interpolated."""
    wanted = np.rint(
        between_years(total.index.to_numpy(float), total.to_numpy(), years.astype(float))
    )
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

"""Holding a projection to totals that the user gives."""

import numpy as np

from municipop.errors import InputError
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.blend import rake
from municipop.methods.closure import close
from municipop.projection.catalogue import run
from municipop.projection.inputs import Inputs, Options
from municipop_tables import journal

USUAL_MISMATCH = 0.01  # between the given totals and the control
OTHER_UNITS = 10  # this many times apart, the two cannot count the same thing


def fit_to_totals(
    inputs: Inputs, method: str, years: Integers, options: Options, path: Floats
) -> Floats:
    """Rake each year to its given totals. Other years carry the same correction, in part or whole.

    The correction grows from nothing at the census, and stays as it is after the last year given.
    """
    given = inputs.extras.totals
    if given is None:
        return path
    knots, totals = given.columns.to_numpy(np.int64), given.to_numpy(float).T
    own = run(inputs, method, knots, options).sum(axis=(2, 3))
    corrections = ratio(totals, own, empty=1.0)
    scale = totals.sum(axis=1) / own.sum(axis=1)
    if (wrong := (scale < 1 / OTHER_UNITS) | (scale > OTHER_UNITS)).any():
        raise InputError(
            f"{inputs.label}: the totals given for {knots[wrong][0]} are {scale[wrong][0]:.3g} "
            "times the control. Give both for the same territory, in people, not thousands."
        )
    mismatch = np.abs(scale - 1)
    if mismatch.max() > USUAL_MISMATCH:
        journal.warn(
            f"{inputs.label}: the totals given for {knots[mismatch.argmax()]} differ from the "
            f"control by {mismatch.max():.1%}. They are kept, and its sexes and ages are scaled."
        )
    if len(np.setdiff1d(years, knots)):
        journal.note("In years with no given totals, the areas move on from them by the method.")
    if knots[0] > inputs.census_years[1]:
        knots = np.append(inputs.census_years[1], knots)
        corrections = np.vstack([np.ones(len(given)), corrections])
    for people, year in zip(path, years, strict=True):
        cells, table = people.sum(axis=0).ravel(), people.reshape(len(people), -1)
        parts = [np.interp(year, knots, one) for one in np.eye(len(knots))]
        rows = (
            given[year].to_numpy(float) if year in given else table.sum(1) * (parts @ corrections)
        )
        # An area that the method leaves empty takes the larger area's pyramid.
        table = rake(
            np.where(table.any(axis=1)[:, None], table, cells), rows, close(cells, rows.sum())
        )
        people[...] = table.reshape(people.shape)
    return path

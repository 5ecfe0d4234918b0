"""From a closed projection to whole people, at the level of detail asked for."""

import numpy as np

from municipop.errors import InputError, option
from municipop.methods.arrays import Floats, Integers
from municipop.methods.closure import close, keep_totals, whole_people, whole_people_in_turn
from municipop.projection.cube import coarsen
from municipop.projection.inputs import Inputs


def in_whole_people(inputs: Inputs, years: Integers, path: Floats) -> Integers:
    """Round a projection so that every cell of the control, and any given total, is met exactly."""
    given = inputs.extras.totals
    if given is None:
        control = np.rint(coarsen(inputs.control_at(years + 0.5), *path.shape[2:]))
    else:
        sums = path.sum(axis=1)
        control = whole_people(sums.reshape(len(years), -1).T).T.reshape(sums.shape)
    closed = np.empty((*path.shape[2:], path.shape[1], len(years)))  # (sex, age, area, year)
    for position, (people, cells) in enumerate(zip(path, control, strict=True)):
        if cells.shape != people.shape[1:]:
            # Sexes or ages that the control lacks are rounded first, to add up to what it has.
            lacking = [axis for axis in (0, 1) if cells.shape[axis] == 1]
            sums = np.moveaxis(people.sum(axis=0), lacking, range(len(lacking)))
            flat = sums.reshape(-1, cells.size)
            rounded = whole_people(close(flat, cells.ravel())).reshape(sums.shape)
            cells = np.moveaxis(rounded, range(len(lacking)), lacking)
        closed[..., position] = np.moveaxis(close(people, cells), 0, -1)
    # One sex after the other, so that each keeps its own total; and the oldest first, since their
    # cells are the emptiest and leave the least room to make amends.
    whole = whole_people_in_turn(closed.reshape(-1, *closed.shape[2:])[::-1])[::-1]
    for position, year in enumerate(years):
        if given is not None and year in given:
            whole[..., position] = keep_totals(whole[..., position].T, given[year].to_numpy()).T
    return whole.reshape(closed.shape).transpose(3, 2, 0, 1)


def at_level(inputs: Inputs, people: Integers, by: str | None, method: str) -> Integers:
    """Add up what is finer than ``by``, or refuse a level that the projection lacks."""
    if by in ("sex", "age"):
        require(inputs, people, by, method, option("by", by))
    return coarsen(people, 1 if by == "total" else 2, people.shape[3] if by in (None, "age") else 1)


def require(inputs: Inputs, people: Integers, level: str, method: str, asked: str) -> None:
    """Refuse the option ``asked`` if the projection does not tell sexes, or ages, apart."""
    axis = 1 if level == "sex" else 2
    if people.shape[axis + 1] == 1:
        raise InputError(
            f"{asked}: {method} gives no {level} from these data. Leave it out, or use "
            f"{option('method', 'blend')}."
            if inputs.later.shape[axis] > 1
            else f"{asked}: the later census of {inputs.label} has no {level}. Leave it out."
        )

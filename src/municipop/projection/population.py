"""From censuses and a control to a tidy projection in whole people."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from municipop.errors import InputError, some
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.closure import close, whole_people, whole_people_in_turn
from municipop.projection.cube import LEVELS, coarsen, to_tidy
from municipop.projection.gather import DEFAULT_REVISION, gather
from municipop.projection.inputs import Inputs
from municipop.projection.intervals import whole_bounds
from municipop.projection.options import Options, TableLike
from municipop.projection.record import as_paths, record
from municipop_tables import journal

# Each is a module of this package with OPTIONS and run(inputs, years, options).
METHODS = ("blend", "aibi", "projpeq", "duchesne", "gonzaga2014", "cedeplar")
METHODS_OF_TOTALS = ("aibi", "projpeq")
DEFAULT_HORIZON = 2050
_NO_OPTIONS = Options()


def project(
    census: TableLike | Sequence[TableLike] | None = None,
    control: TableLike | None = None,
    *,
    state: str | None = None,
    censuses: Sequence[int] | None = None,
    revision: int = DEFAULT_REVISION,
    method: str = "blend",
    years: Iterable[int] | None = None,
    by: str | None = None,
    interval: int | None = None,
    crosswalk: TableLike | None = None,
    census_dates: Sequence[str | date] | None = None,
    reading: Mapping[str, Any] | None = None,
    prior: str | None = None,
    fertility_index: bool | None = None,
    births: TableLike | None = None,
    form: str | None = None,
    nested: bool | None = None,
    scenario: TableLike | None = None,
) -> pd.DataFrame:
    r"""Project small areas so that they add up to the projection of their larger area.

    Parameters
    ----------
    census
        Two censuses of your own areas: a frame, a file or a list of them.
    control
        The projection of the larger area.
    state
        An abbreviation, several separated by commas, or ``"all"``. Pinned sources then supply
        whatever ``census`` and ``control`` do not.
    censuses
        The two census years. Default: 2010 and 2022, or the latest two with your own.
    revision
        IBGE's projection to use as each state's control: 2013, 2018 or 2024.
    method
        ``blend``, ``aibi``, ``projpeq``, ``duchesne``, ``gonzaga2014`` or ``cedeplar``.
    years
        Default: each year after the later census, up to 2050 or the control's end.
    by
        ``total``, ``sex`` or ``age``. Default: the finest that the method and the data allow.
    interval
        A percentage, such as 80. Adds the columns ``low`` and ``high``.
    crosswalk
        Boundary changes between the censuses, in the columns ``from``, ``to`` and ``share``.
    census_dates
        Both reference dates, as ``"2010-08-01"``. Default: the day of Brazil's census in
        that year, if the areas are its municipalities and it had one; otherwise 1 July.
    reading
        Options of :func:`read_table` for the census files, where its guesses fail.
    prior, fertility_index, births
        For the cohort methods: the areas that smoothing draws on (``none``, ``state``, ``region``
        or ``neighbours``); whether areas keep their own fertility; births by area and year.
    form, nested, scenario
        For AiBi and ProjPeq: the ``stable`` or the ``paper`` form; AiBi through regions;
        ProjPeq's rates and attractiveness by region and year.

    Returns
    -------
    pandas.DataFrame
        A tidy table of whole people on 1 July. ``attrs["record"]`` says how it was made.

    Raises
    ------
    InputError
        With the file, the place and the cure.

    Notes
    -----
    Every method yields shares :math:`s_i(t)` of the control :math:`R(t)`, by sex and age where it
    has them, so that

    .. math:: N_i(t) = s_i(t) R(t), \qquad \sum_i N_i(t) = R(t).

    Examples
    --------
    >>> census = pd.DataFrame({"area": ["Hill", "Port"] * 2, "year": [2010, 2010, 2020, 2020],
    ...                        "population": [400, 600, 420, 780]})
    >>> control = pd.DataFrame({"year": [2010, 2020, 2030], "population": [1000, 1200, 1300]})
    >>> project(census, control, method="aibi", form="paper", years=[2030])
       area  name  year  population
    0  Hill  Hill  2030         430
    1  Port  Port  2030         870
    """
    options = Options(prior, fertility_index, births, form, nested, scenario)
    check_choices(method, options, by, interval)
    sources: dict[str, Any] = {
        "crosswalk": crosswalk,
        "census_dates": census_dates,
        "reading": reading,
    }
    with journal.keep() as said:
        gathered = gather(
            census,
            control,
            state=state,
            censuses=censuses,
            revision=revision,
            totals_only=method in METHODS_OF_TOTALS and by in (None, "total"),
            **sources,
        )
        wanted = choose_years(gathered[0], years, intercensal=method == "aibi")
        table = tabulate(gathered, method, wanted, options, by, interval)
    files = {"crosswalk": crosswalk, "births": births, "scenario": scenario}
    parameters = {
        "state": state,
        "censuses": gathered[0].census_years,
        "revision": gathered[0].revision,
        "years": wanted,
        "by": LEVELS[2 if "age" in table else 1 if "sex" in table else 0],
        "interval": interval,
        **sources,
        **options.given(),
        **{name: as_paths(file) for name, file in files.items() if file is not None},
    }
    table.attrs["record"] = record(method, parameters, said)
    return table


def check_choices(
    method: str, options: Options = _NO_OPTIONS, by: str | None = None, interval: int | None = None
) -> None:
    if method not in METHODS:
        raise InputError(f"--method {method!r} is unknown. Use one of {some(METHODS)}.")
    if by not in (None, *LEVELS):
        raise InputError(f"--by {by!r} is unknown. Use one of {some(LEVELS)}.")
    if interval is not None and not 50 <= interval <= 95:
        raise InputError(f"--interval {interval}: give a percentage from 50 to 95, such as 80.")
    for name in options.given():
        if name not in _module(method).OPTIONS:
            takers = [other for other in METHODS if name in _module(other).OPTIONS]
            raise InputError(
                f"--{name.replace('_', '-')} does not apply to {method}. "
                f"Leave it out, or set --method to {' or '.join(takers)}."
            )


def choose_years(
    inputs: Inputs, years: Iterable[int] | None, intercensal: bool = False
) -> Integers:
    """The years to project, sorted; those that the data cannot reach are refused."""
    base, last = inputs.census_years[1], int(inputs.control_years[-1])
    control = f"IBGE's {inputs.revision} revision" if inputs.revision else "The control"
    if years is None:
        if last <= base:
            raise InputError(f"{control} ends in {last}. Give one that runs beyond {base}.")
        return np.arange(base + 1, default_horizon(base, last) + 1)
    wanted = np.unique(np.fromiter(years, dtype=np.int64))
    first = max(inputs.census_years[0], int(inputs.control_years[0])) if intercensal else base
    if not len(wanted):
        raise InputError("--years is empty. Name at least one year.")
    if wanted[-1] > last:
        raise InputError(f"--years {wanted[-1]}: {control} ends in {last}. Ask for no later year.")
    if wanted[0] < first:
        raise InputError(
            f"--years {wanted[0]}: these censuses and this control give no year before {first}. "
            "Ask for later years, or use --method aibi with a control that covers those between."
        )
    return wanted


def default_horizon(base: int, last: int) -> int:
    """The last year projected from the census of ``base``, with a control that ends in ``last``."""
    return min(last, DEFAULT_HORIZON) if base < DEFAULT_HORIZON else last


def run(
    inputs: Inputs, method: str, years: Iterable[int], options: Options = _NO_OPTIONS
) -> Floats:
    """One larger area's projection as (year, area, sex, age): closed, but not rounded."""
    wanted = np.fromiter(years, dtype=np.int64)
    path = _module(method).run(inputs, wanted, options)
    sums = path.sum(axis=1)
    control = coarsen(inputs.control_at(wanted + 0.5), *sums.shape[1:])
    path *= ratio(control, coarsen(sums, *control.shape[1:]))[:, None]
    return path


def in_whole_people(inputs: Inputs, years: Integers, path: Floats) -> Integers:
    """Round a projection so that every cell of the control is met to the person."""
    control = np.rint(coarsen(inputs.control_at(years + 0.5), *path.shape[2:]))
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
    whole = whole_people_in_turn(closed.reshape(-1, *closed.shape[2:])[::-1])
    return whole[::-1].reshape(closed.shape).transpose(3, 2, 0, 1)


def tabulate(
    gathered: list[Inputs],
    method: str,
    years: Integers,
    options: Options = _NO_OPTIONS,
    by: str | None = None,
    interval: int | None = None,
) -> pd.DataFrame:
    """Project each larger area and lay all of them out in one tidy table."""
    with journal.abridged(len(gathered)):
        people = [
            _at_level(in_whole_people(x, years, run(x, method, years, options)), by, method, x)
            for x in gathered
        ]
        # Intervals cannot be added up, so the detail that all share is settled first.
        sexes, ages = (min(x.shape[axis] for x in people) for axis in (2, 3))
        people = [coarsen(x, sexes, ages) for x in people]
        parts = {"population": people}
        if interval is not None:
            ends = (
                whole_bounds(inputs, method, years, cells, interval)
                for inputs, cells in zip(gathered, people, strict=True)
            )
            parts["low"], parts["high"] = map(list, zip(*ends, strict=True))
    whole = {name: _by_area(arrays) for name, arrays in parts.items()}
    return to_tidy(pd.concat([inputs.areas["name"] for inputs in gathered]), years, **whole)


def _by_area(parts: list[Integers]) -> Integers:
    """Join (year, area, ...) arrays as (area, year, ...), emptying the list to free its memory."""
    first = parts[0]
    joined = np.empty((sum(x.shape[1] for x in parts), len(first), *first.shape[2:]), first.dtype)
    np.concatenate([x.swapaxes(0, 1) for x in parts], out=joined)
    parts.clear()
    return joined


def _at_level(people: Integers, by: str | None, method: str, inputs: Inputs) -> Integers:
    sexes, ages = people.shape[2:]
    if (by == "sex" and sexes == 1) or (by == "age" and ages == 1):
        in_census = inputs.later.shape[1 if by == "sex" else 2] > 1
        raise InputError(
            f"--by {by}: {method} gives no {by} from these data. "
            "Use --by total or --method duchesne."
            if in_census
            else f"--by {by}: the later census of {inputs.label} has no {by}. Use --by total."
        )
    return coarsen(people, 1 if by == "total" else sexes, ages if by in (None, "age") else 1)


def _module(method: str) -> Any:
    return import_module(f"municipop.projection.{method}")

"""From a projection of people to households, their size and their electricity connections."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from municipop.errors import InputError
from municipop.methods.arrays import Floats, Integers, ratio
from municipop.methods.closure import whole_people
from municipop.methods.households import size_path
from municipop.projection import electricity
from municipop.projection.cube import to_tidy
from municipop.projection.gather import DEFAULT_REVISION, gather
from municipop.projection.household_control import close_households, covered, read_totals
from municipop.projection.household_counts import Tables, census_sizes
from municipop.projection.household_lines import choose_lines
from municipop.projection.inputs import Inputs
from municipop.projection.options import Options, TableLike
from municipop.projection.population import check_choices, tabulate
from municipop.projection.record import as_paths, record
from municipop.projection.reference_date import at_reference_date, by_area_and_year, reachable_years
from municipop_tables import journal


def project_households(
    census: TableLike | Sequence[TableLike] | None = None,
    control: TableLike | None = None,
    *,
    state: str | None = None,
    censuses: Sequence[int] | None = None,
    revision: int = DEFAULT_REVISION,
    method: str = "blend",
    years: Iterable[int] | None = None,
    interval: int | None = None,
    crosswalk: TableLike | None = None,
    census_dates: Sequence[str | date] | None = None,
    reading: Mapping[str, Any] | None = None,
    households: Tables | None = None,
    household_control: TableLike | None = None,
    coverage: TableLike | None = None,
    year_end: bool = False,
    population: pd.DataFrame | None = None,
    **options: Any,
) -> pd.DataFrame:
    r"""Project each area's people, households, household size and electricity connections.

    Parameters
    ----------
    census, control, state, censuses, revision, method, years, crosswalk, census_dates, reading
        As for :func:`project`.
    interval
        A percentage, such as 80. Adds ``low`` and ``high``, which bound the population alone.
    households
        Occupied households by ``area`` and ``year``, at the later census or at both. Default:
        the census's ``households`` column, then, with ``state``, the pinned counts.
    household_control
        The larger area's ``households`` by ``year`` (and ``state``), for the areas to add up to.
    coverage
        By ``area``: ``coverage`` in percent, its ``year``, and the ``target_year`` of universal
        service. Default, with ``state``: ANEEL's targets, which have all passed.
    year_end
        Refer to 31 December, not 1 July.
    population
        A result of :func:`project` on the same censuses and control, to use instead of making one.
    **options
        The population method's, as for :func:`project`: ``prior``, ``fertility_index``,
        ``births``, ``form``, ``nested`` and ``scenario``.

    Returns
    -------
    pandas.DataFrame
        ``area``, ``name``, ``year``, ``population``, ``households``, ``household_size`` and, where
        coverage is known, ``connections``. ``attrs["record"]`` says how it was made.

    Raises
    ------
    InputError
        With the file, the place and the cure.

    Notes
    -----
    Households :math:`H_i` grow along a line in the population's growth rate :math:`r_i`, and a
    share :math:`u_i` of them is connected:

    .. math:: H_i(t+1) = H_i(t) \, [1 + \alpha + \beta r_i(t)], \qquad C_i(t) = u_i(t) H_i(t).

    The line is fitted by region to two counts. With one count, the Legal Amazon's line for
    2010-2022 is borrowed, under a warning. The change in household size then slows as the size
    nears two people. People whom the census missed are given households of the size that it found.

    Examples
    --------
    >>> census = pd.DataFrame({"area": ["Hill", "Port"] * 2, "year": [2010, 2010, 2020, 2020],
    ...                        "population": [400, 600, 420, 780]})
    >>> control = pd.DataFrame({"year": [2010, 2020, 2030], "population": [1000, 1200, 1300]})
    >>> counts = pd.DataFrame({"area": ["Hill", "Port"], "year": 2020, "households": [105, 260]})
    >>> project_households(census, control, households=counts, years=[2030],
    ...                    method="aibi", form="paper")
       area  name  year  population  households  household_size
    0  Hill  Hill  2030         430         125           3.440
    1  Port  Port  2030         870         317           2.744
    """
    chosen = Options(**options)
    check_choices(method, chosen, interval=interval)
    if population is not None and (chosen.given() or interval is not None):
        raise InputError("`population` is already made. Give the method's options to `project`.")
    sources: dict[str, Any] = {
        "crosswalk": crosswalk,
        "census_dates": census_dates,
        "reading": reading,
        "households": households,
    }
    with journal.keep() as said:
        gathered = gather(
            census, control, state=state, censuses=censuses, revision=revision, **sources
        )
        plan = None if coverage is None else electricity.read_coverage(coverage, gathered)
        wanted = reachable_years(gathered[0], years, year_end, population)
        totals: Sequence[pd.Series | None] = [None] * len(gathered)
        if household_control is not None:
            totals = given = read_totals(household_control, gathered)
            wanted = covered(given, wanted, asked=years is not None)
        made = {} if population is None else population.attrs.get("record", {})
        if population is None:
            # The recursion runs through every year, whichever of them are wanted.
            first = min(wanted[0], gathered[0].census_years[1] + (not year_end))
            every = np.arange(first, wanted[-1] + year_end + 1)
            population = tabulate(gathered, method, every, chosen, "total", interval)
        else:
            method = made.get("method", "given")
            said.sources.update(made.get("sources", {}))
            said.warnings.extend(x for x in made.get("warnings", ()) if x not in said.warnings)
        people = by_area_and_year(population)
        with journal.abridged(len(gathered)):
            parts = [
                tabulate_households(inputs, people, wanted, year_end, total, plan)
                for inputs, total in zip(gathered, totals, strict=True)
            ]
    table = pd.concat(parts, ignore_index=True).astype({"area": "category", "name": "category"})
    files = {
        "households": households,
        "household_control": household_control,
        "coverage": coverage,
        "crosswalk": crosswalk,
        "births": chosen.births,
        "scenario": chosen.scenario,
    }
    parameters = {
        **{name: x for name, x in made.get("parameters", {}).items() if name != "by"},
        "state": state,
        "censuses": gathered[0].census_years,
        "revision": gathered[0].revision,
        "years": wanted,
        "reference_date": "31 December" if year_end else "1 July",
        **({} if interval is None else {"interval": interval}),
        **sources,
        **chosen.given(),
        **{name: as_paths(file) for name, file in files.items() if file is not None},
    }
    table.attrs = {"record": record(method, parameters, said)}
    return table


def tabulate_households(
    inputs: Inputs,
    people: pd.DataFrame,
    years: Integers,
    year_end: bool = False,
    total: pd.Series | None = None,
    plan: pd.DataFrame | None = None,
    connections: bool = True,
) -> pd.DataFrame:
    """One larger area's table, from its ``people`` on 1 July (areas by column name and year)."""
    path_years, columns = at_reference_date(inputs, people, year_end)
    dates = path_years.astype(float) + (1.0 if year_end else 0.5)
    rows = np.searchsorted(path_years, years)
    sizes = _sizes(inputs, dates, columns["population"])[rows]
    columns = {name: values[rows] for name, values in columns.items()}
    residents = columns["population"]
    homes = residents / sizes
    if total is not None:
        homes = close_households(homes, residents, years, total)
    # With a given total the sum is what must hold; without one, that everyone has a home.
    whole = np.maximum(np.rint(homes), residents > 0) if total is None else whole_people(homes.T).T
    columns["households"] = whole.astype(np.int64)
    columns["household_size"] = ratio(residents, whole, empty=np.nan).round(3)
    if connections and (served := electricity.coverage_at(inputs, dates[rows], plan)) is not None:
        columns["connections"] = np.rint(served * whole).astype(np.int64)
    cubes = {name: values.T[:, :, None, None] for name, values in columns.items()}
    return to_tidy(inputs.areas["name"], years, **cubes)


def _sizes(inputs: Inputs, dates: Floats, people: Integers) -> Floats:
    """People per household as (date, area); up to the census's date, the census's own."""
    counted = census_sizes(inputs)
    lines = choose_lines(inputs, counted)
    ahead = dates > inputs.dates[1]
    sizes = np.tile(counted["later"].to_numpy(), (len(dates), 1))
    sizes[ahead] = size_path(
        counted["later"].to_numpy(),
        np.vstack([inputs.adjusted_totals()[1], people[ahead]]),
        np.diff(dates[ahead], prepend=inputs.dates[1]),
        *lines[["intercept", "slope", "size"]].to_numpy().T,
    )
    return sizes

"""A run, from top to bottom: load, match, project, round, lay out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from municipop.data.loading import load_all
from municipop.data.loading.groups import read_groups
from municipop.errors import option
from municipop.methods.arrays import Integers, ratio
from municipop.projection.catalogue import METHODS, run
from municipop.projection.cube import coarsen, to_tidy
from municipop.projection.homes import reference_date
from municipop.projection.homes.control import covered
from municipop.projection.homes.path import homes_of
from municipop.projection.inputs import Inputs
from municipop.projection.matching import match
from municipop.projection.results.given_totals import fit_to_totals
from municipop.projection.results.intervals import Interval, household_bounds
from municipop.projection.results.rounding import at_level, in_whole_people, require
from municipop.projection.results.single_ages import in_bands
from municipop.projection.results.table import Layout
from municipop.projection.results.urban import urban_people
from municipop.projection.years import choose_years
from municipop.record import record
from municipop.request import HouseholdRequest, PopulationRequest, Request, takes
from municipop_tables import journal


@takes(PopulationRequest)
def project(request: PopulationRequest) -> pd.DataFrame:
    r"""Project small areas so that they add up to the projection of their larger area.

    Parameters
    ----------
    {options}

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
    method, by, bands = request.method, request.by, request.bands
    with journal.keep() as said:
        larger_areas = [match(loaded) for loaded in load_all(request)]
        layout = Layout(larger_areas, read_groups(request, larger_areas))
        years = choose_years(larger_areas, request.years, METHODS[method].interpolates)
        with journal.abridged(len(larger_areas)):
            parts = []
            for inputs in larger_areas:
                people = _people(inputs, years, request)
                if bands:
                    require(inputs, people, "age", method, option("ages"))
                    if by == "sex":
                        require(inputs, people, by, method, option("by", by))
                    people = in_bands(inputs, years, people, bands)
                    parts.append(coarsen(people, 1 if by == "total" else 2, len(bands)))
                else:
                    parts.append(at_level(inputs, people, by, method))
                del people
            # Intervals cannot be added up, so the detail that all share is settled first.
            parts = [coarsen(x, *np.min([x.shape[2:] for x in parts], axis=0)) for x in parts]
            columns = _with_bounds(layout, years, parts, request, bands)
            if request.urban:
                columns["urban"] = _urban(layout, years + 0.5, parts)
    names, parameters = layout.names, _parameters(request, larger_areas[0], years)
    del parts, layout, larger_areas, inputs  # the table needs their memory
    table = to_tidy(names, years, bands, **columns)
    detail = "age" if "age" in table else "sex" if "sex" in table else "total"
    table.attrs["record"] = record(method, parameters | {"by": detail}, said)
    return table


@takes(HouseholdRequest)
def project_households(request: HouseholdRequest) -> pd.DataFrame:
    r"""Project each area's people, households, dwellings and electricity connections.

    Parameters
    ----------
    {options}

    Returns
    -------
    pandas.DataFrame
        ``area``, ``name``, ``year``, ``population``, ``households`` and ``household_size``, which
        leaves out people in collective dwellings. Where they are known, also ``connections`` and
        ``dwellings``. ``interval`` adds ``households_low`` and ``households_high``.
        ``attrs["record"]`` says how it was made.

    Raises
    ------
    InputError
        With the file, the place and the cure.

    Notes
    -----
    Households :math:`H_i` follow the ages through headship rates :math:`h_x`, or grow along a
    line in the population's growth rate :math:`r_i`. A share :math:`u_i` of them is connected.

    .. math:: H_i(t) \propto \sum_x h_x N_{i,x}(t), \qquad \text{or} \qquad
        H_i(t+1) = H_i(t) \, [1 + \alpha + \beta r_i(t)]

    People whom the census missed are given households of the size that it found.

    Examples
    --------
    >>> census = pd.DataFrame({"area": ["Hill", "Port"] * 2, "year": [2010, 2010, 2020, 2020],
    ...                        "population": [400, 600, 420, 780]})
    >>> control = pd.DataFrame({"year": [2010, 2020, 2030], "population": [1000, 1200, 1300]})
    >>> counts = pd.DataFrame({"area": ["Hill", "Port"], "year": 2020, "households": [105, 260]})
    >>> project_households(census, control, households=counts, years=[2020])
       area  name  year  population  households  household_size
    0  Hill  Hill  2020         420         105             4.0
    1  Port  Port  2020         780         260             3.0
    """
    given, year_end = request.population, request.year_end
    made = {} if given is None else given.attrs.get("record", {})
    method = request.method if given is None else made.get("method", "given")
    rule = str(request.household_method)
    with journal.keep() as said:
        larger_areas = [match(loaded) for loaded in load_all(request)]
        layout = Layout(larger_areas, read_groups(request, larger_areas))
        years = reference_date.reachable_years(larger_areas, request.years, year_end, given)
        years = covered(larger_areas, years, asked=request.years is not None)
        with journal.abridged(len(larger_areas)):
            if given is None:
                # The line's recursion runs through every year, whichever of them are wanted.
                first = min(years[0], larger_areas[0].census_years[1] + (not year_end))
                every = np.arange(first, years[-1] + year_end + 1)
                parts = [_people(inputs, every, request) for inputs in larger_areas]
                columns = _with_bounds(layout, every, [coarsen(x, 1, 1) for x in parts], request)
            else:
                every, parts, columns = reference_date.from_table(layout, given, rule == "headship")
                if request.method not in (method, Request.method):
                    journal.warn("`method` is not used: `population` is already made.")
                said.sources.update(made.get("sources", {}))
                said.warnings.extend(x for x in made.get("warnings", ()) if x not in said.warnings)
            if year_end:
                every, parts, columns = reference_date.at_year_end(layout, every, parts, columns)
            dates, rows = every + (1.0 if year_end else 0.5), np.searchsorted(every, years)
            columns = {name: values[:, rows] for name, values in columns.items()}

            homes = [
                homes_of(inputs, rule, dates, people, rows, years)
                for inputs, people in zip(larger_areas, parts, strict=True)
            ]
            found = {
                name: layout.join([x[name][..., None, None] for x in homes])
                for name in homes[0]
                if all(name in x for x in homes)
            }
            columns["households"] = found.pop("households")
            sizes = ratio(found.pop("residents"), columns["households"], empty=np.nan)
            columns["household_size"] = sizes.round(3)
            columns |= {"connections": found.pop("connections")} if "connections" in found else {}
            if "low" in columns:
                level = request.interval or made.get("parameters", {}).get("interval", 80)
                columns |= household_bounds(
                    larger_areas[0], rule, level, dates[rows], columns, layout.whole
                )
            columns |= found
            if request.urban:
                totals = [coarsen(x[rows], 1, 1) for x in parts]
                columns["urban"] = _urban(layout, dates[rows], totals)
    table = to_tidy(layout.names, years, None, **columns)
    parameters = {name: x for name, x in made.get("parameters", {}).items() if name != "by"}
    parameters |= _parameters(request, larger_areas[0], years)
    parameters["reference_date"] = "31 December" if year_end else "1 July"
    table.attrs["record"] = record(method, parameters, said)
    return table


def _people(inputs: Inputs, years: Integers, request: Request) -> Integers:
    """The method, closed to the control or to given totals, in whole people."""
    path = run(inputs, request.method, years, request.options)
    path = fit_to_totals(inputs, request.method, years, request.options, path)
    return in_whole_people(inputs, years, path)


def _with_bounds(
    layout: Layout,
    years: Integers,
    parts: list[Integers],
    request: Request,
    bands: Sequence[int] | None = None,
) -> dict[str, np.ndarray]:
    columns = {"population": layout.join(parts)}
    if request.interval is not None:
        asked = Interval(request.method, request.interval, request.state_error, bands)
        columns["low"], columns["high"] = layout.bounds(years, parts, columns["population"], asked)
    return columns


def _urban(layout: Layout, dates: np.ndarray, parts: list[Integers]) -> Integers:
    pairs = zip(layout.larger_areas, parts, strict=True)
    urban = layout.join([urban_people(inputs, dates, people) for inputs, people in pairs])
    return np.minimum(urban, layout.join(parts))  # a group's two sums are rounded apart


def _parameters(request: Request, inputs: Inputs, years: Integers) -> dict[str, object]:
    revision = request.revision if request.control is None else None
    settled = {"censuses": inputs.census_years, "revision": revision, "years": years}
    return {"state": request.state} | request.parameters() | settled

"""The first step of a run: users' files and Brazil's sources, in the projection's terms."""

from dataclasses import replace

import pandas as pd

from municipop.data import bundled
from municipop.data import censuses as pinned
from municipop.data.loading import series
from municipop.data.loading.areas import NEWER, are_municipalities, missing_municipalities
from municipop.data.loading.censuses import Censuses, read_censuses
from municipop.data.loading.control import Control, is_whole_state, read_controls
from municipop.data.loading.extras import Supplier
from municipop.errors import InputError, option, some
from municipop.projection.catalogue import METHODS
from municipop.projection.crosswalk import split_off
from municipop.projection.cube import Cube
from municipop.projection.inputs import Inputs
from municipop.projection.matching import Loaded, match
from municipop.request import DEFAULT_REVISION, PopulationRequest, Request, takes
from municipop_tables import journal


@takes(Request)
def load(request: Request) -> Inputs:
    """Load one larger area as the arrays that the formulas take, just as ``project`` would.

    The arguments are those of :func:`municipop.project`, for one state or for your own areas.

    Examples
    --------
    >>> from municipop.data import EXAMPLE
    >>> simulated = load(EXAMPLE / "census.csv", EXAMPLE / "control.csv")
    >>> simulated.later.shape, simulated.gap
    ((40, 2, 17), 12.0)
    """
    if request.state is not None:
        bundled.state_name(request.state)  # refuses several
    return match(load_all(request)[0])


def load_all(request: Request) -> list[Loaded]:
    """The tables of each larger area: one for each state named, or one for the user's areas."""
    _check(request)
    # A method of totals does not read the sexes and ages of files, so any age groups will do.
    plain = isinstance(request, PopulationRequest) and request.by in (None, "total")
    by = "total" if plain and not (METHODS[request.method].by_age or request.bands) else None
    states = [] if request.state is None else bundled.parse_states(request.state)
    censuses = read_censuses(request, by)
    given = None if request.totals is None else series.read_totals(request, censuses)
    if given is not None:
        censuses = _with_new_municipalities(censuses, given, states)

    if states:
        parts = [_state(censuses, state) for state in states]
        meant: list[str | None] = list(states)
    else:
        parts = [(censuses.name, censuses.earlier, censuses.later)]
        # IBGE's workbooks hold every state; the codes say which is meant.
        areas = censuses.later.areas
        codes = areas.str[:2].unique() if are_municipalities(areas) else []
        meant = [bundled.STATE_OF_CODE.get(codes[0]) if len(codes) == 1 else None]
    everywhere = parts[0][2].areas.append([later.areas for _, _, later in parts[1:]])
    totals = None if given is None else series.totals_by_year(given, everywhere)
    supplier, loaded = Supplier(request, censuses, everywhere, totals), []
    with journal.abridged(len(parts)):
        controls = read_controls(request, meant, by, censuses.years[1])
        for (label, earlier, later), state, control in zip(parts, meant, controls, strict=True):
            _require_every_municipality(request, censuses, later.areas, state, control)
            if request.control is not None and censuses.years[0] not in censuses.own_totals:
                # With a control for some of a state, the pinned census keeps to those areas.
                earlier = earlier.select(earlier.areas.isin(later.areas))
            described = censuses.areas.loc[later.areas.rename("area")] if states else censuses.areas
            extras = supplier.extras(described, label, state if states else None, control)
            tables = earlier, later, control.people, censuses.name, control.name
            loaded.append(
                Loaded(label, described, censuses.years, censuses.dates, *tables, NEWER, extras)
            )
    return loaded


def _check(request: Request) -> None:
    if request.state is None and (request.census is None or request.control is None):
        raise InputError(
            f"Say what to project: {option('state', 'RN')}, or both {option('census')} and "
            f"{option('control')}."
        )
    files = (request.census, request.totals, getattr(request, "households", None))
    if request.reading and all(file is None for file in files):
        name = next(iter(request.reading))
        cure = (
            f"For the years to project, use {option('years')}."
            if name == "year"
            else "Leave it out."
        )
        raise InputError(f"{option(name)} describes a census file, and none was given. {cure}")
    if request.control is not None and request.revision != DEFAULT_REVISION:
        unused = option("revision", request.revision)
        journal.warn(f"{unused} is not used: {option('control')} takes its place.")


def _state(censuses: Censuses, state: str) -> tuple[str, Cube, Cube]:
    areas, name = censuses.later.areas, bundled.STATES[state][1]
    if censuses.own_totals and len(strangers := areas[~areas.str.fullmatch(r"\d{7}")]):
        raise InputError(
            f"{censuses.name}: {some(strangers)} are not IBGE codes. For your own areas, give "
            f"{option('control')} and no {option('state')}."
        )
    earlier, later = (
        pinned.within(cube, [state], None if year in censuses.own_totals else year)
        for cube, year in zip((censuses.earlier, censuses.later), censuses.years, strict=True)
    )
    if not len(later.areas):
        raise InputError(
            f"{censuses.name} has no municipality of {name} in {censuses.years[1]}. Check "
            f"{option('state')}."
        )
    return name, earlier, later


def _require_every_municipality(
    request: Request, censuses: Censuses, areas: pd.Index, state: str | None, control: Control
) -> None:
    """A state's control would hand the people of a missing municipality to the others."""
    year = censuses.years[1]
    if year not in censuses.own_totals or not are_municipalities(areas):
        return
    if year < 2010 and request.control is not None:  # the register cannot speak for those years
        return
    counted = censuses.own_totals[year]
    present = areas[counted.reindex(areas, fill_value=1) > 0].append(censuses.dissolved)
    if not (missing := missing_municipalities(present[present.str[:2].isin(areas.str[:2])], year)):
        return
    lacks = f"{censuses.name} lacks {some(missing, 20)} in {year}"
    if request.control is None or (state and is_whole_state(control.people, state)):
        raise InputError(
            f"{lacks}, and {control.name} is for the whole state: their people would go to the "
            f"others. Add them, or give {option('control')} for your areas alone. If one was "
            f"merged into another, say so with {option('crosswalk')}."
        )
    (journal.warn if len(missing) < len(areas) else journal.note)(
        f"{lacks}. The result is right only if {control.name} leaves them out too."
    )


def _with_new_municipalities(
    censuses: Censuses, given: pd.DataFrame, states: list[str]
) -> Censuses:
    """Split from its parents a municipality that has a given total and is in no census."""
    totals = given.groupby("area")["population"].last()
    for area, parents in NEWER.items():
        family, earlier, later = [area, *parents], censuses.earlier, censuses.later
        in_run = not states or bundled.STATE_OF_CODE[area[:2]] in states
        in_censuses = all(x in earlier.areas and x in later.areas for x in parents)
        if in_run and in_censuses and area not in later.areas and set(family) <= set(totals.index):
            earlier, later = (split_off(x, area, parents, totals) for x in (earlier, later))
            areas = censuses.areas.reindex(later.areas.rename("area"))
            areas.loc[area] = areas.loc[parents[0]]
            names = given["name"][given["area"] == area] if "name" in given else [area]
            areas.loc[area, "name"] = name = str(list(names)[0])
            censuses = replace(censuses, earlier=earlier, later=later, areas=areas)
            journal.warn(
                f"{name} ({area}) has a total but is in no census. It is given the sexes and ages "
                f"of its parents, {some(areas['name'][parents])}."
            )
    return censuses

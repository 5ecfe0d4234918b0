"""What one build of the book is made from, checked before anything runs."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from municipop import __version__
from municipop.data import bundled, sources
from municipop.errors import InputError, some
from municipop.projection.gather import DEFAULT_CENSUSES, DEFAULT_REVISION, gather
from municipop.projection.household_counts import census_sizes
from municipop.projection.population import DEFAULT_HORIZON, default_horizon
from municipop_tables import journal

CENSUSES_BY_AGE = (2000, 2010, 2022)
LAST_YEAR = {2013: 2030, 2018: 2060, 2024: 2070}  # of each revision


def _today() -> date:
    if epoch := os.environ.get("SOURCE_DATE_EPOCH"):
        return datetime.fromtimestamp(int(epoch), UTC).date()
    return date.today()


@dataclass(frozen=True)
class Edition:
    """With no states, it is a report on the areas of the user's own files."""

    states: tuple[str, ...] = tuple(bundled.STATES)
    censuses: tuple[int, ...] = DEFAULT_CENSUSES
    revision: int = DEFAULT_REVISION
    horizon: int = DEFAULT_HORIZON
    census: tuple[Path, ...] = ()
    control: Path | None = None
    crosswalk: Path | None = None
    households: tuple[Path, ...] = ()
    census_dates: Sequence[str] | None = None
    reading: Mapping[str, Any] | None = None
    built: date = field(default_factory=_today)

    @property
    def is_report(self) -> bool:
        return bool(self.census) and not self.states

    @property
    def files(self) -> list[Path]:
        return [x for x in (*self.census, self.control, self.crosswalk, *self.households) if x]

    def parameters(self) -> dict[str, Any]:
        """For papermill."""
        return {
            "censuses": list(self.censuses),
            "revision": self.revision,
            "horizon": self.horizon,
            "census": [str(path) for path in self.census],
            "control": self.control and str(self.control),
            "crosswalk": self.crosswalk and str(self.crosswalk),
            "households": [str(path) for path in self.households],
            "census_dates": self.census_dates,
            "reading": self.reading,
        }

    def national(self) -> "Edition":
        """The edition for the national chapter, which files on a few states cannot serve."""
        if not self.files or len(self.states) == len(bundled.STATES):
            return self
        return Edition(built=self.built)

    def stamp(self) -> list[str]:
        """The version, date, censuses and control, as every page shows them."""
        return [
            f"Version {__version__}",
            f"built {self.built.isoformat()}",
            f"censuses of {self.censuses[0]} and {self.censuses[1]}",
            "own control" if self.control else f"IBGE's {self.revision} revision",
        ]


def choose(
    states: str | None = None,
    censuses: Sequence[int] | None = None,
    revision: int = DEFAULT_REVISION,
    horizon: int | None = None,
    census: Sequence[Path] = (),
    control: Path | None = None,
    crosswalk: Path | None = None,
    households: Sequence[Path] = (),
    census_dates: Sequence[str] | None = None,
    reading: Mapping[str, Any] | None = None,
) -> Edition:
    """Turn the options of ``build`` into an edition, or refuse them."""
    if revision not in LAST_YEAR:
        raise InputError(f"--revision {revision}: choose among {some(LAST_YEAR)}.")
    if censuses is not None and (len(censuses) != 2 or censuses[0] >= censuses[1]):
        raise InputError("--censuses takes two years, the earlier first, as 2010,2022.")
    if census and states is None and control is None:
        raise InputError(
            "--census needs --control, for a report on your own areas, "
            "or --states, to feed a new census to those states' pages."
        )
    if control and states is None and not census:
        raise InputError(
            "--control needs --states, naming the state that it projects, or --census."
        )
    chosen = (
        ()
        if census and states is None
        else tuple(bundled.parse_states("all" if states is None else states))
    )
    if not census and (unknown := set(censuses or ()) - set(CENSUSES_BY_AGE)):
        raise InputError(
            f"--censuses: the state pages need ages, and no census of {min(unknown)} by age is "
            f"pinned. Choose two of {some(CENSUSES_BY_AGE)}, or give yours with --census FILE."
        )
    years, last = tuple(censuses or DEFAULT_CENSUSES), LAST_YEAR[revision]
    given = Edition(
        chosen,
        years,
        revision,
        census=tuple(census),
        control=control,
        crosswalk=crosswalk,
        households=tuple(households),
        census_dates=census_dates,
        reading=reading,
    )
    usual = (years, revision, census_dates) == (DEFAULT_CENSUSES, DEFAULT_REVISION, None)
    if given.files or reading or not (usual or sources.missing()):
        years, last = _span(given, censuses)
    if horizon is None:
        horizon = default_horizon(years[1], last)
    if not years[1] < horizon <= last:
        raise InputError(
            f"--horizon {horizon}: choose a year after the census of {years[1]} and no later than "
            f"{last}, where {control or f'the {revision} revision'} ends."
        )
    # The notebooks run in folders of their own.
    return replace(
        given,
        censuses=years,
        horizon=horizon,
        census=tuple(path.resolve() for path in census),
        control=control and control.resolve(),
        crosswalk=crosswalk and crosswalk.resolve(),
        households=tuple(path.resolve() for path in households),
    )


def _span(given: Edition, censuses: Sequence[int] | None) -> tuple[tuple[int, ...], int]:
    """Read the inputs as the notebooks will; gives the census years and the control's last."""
    with journal.keep(quiet=True):
        areas = gather(
            given.census or None,
            given.control,
            state=",".join(given.states) or None,
            censuses=censuses,
            revision=given.revision,
            crosswalk=given.crosswalk,
            households=given.households or None,
            census_dates=given.census_dates,
            reading=given.reading,
        )
        for inputs in areas if given.households else ():
            census_sizes(inputs)  # a page would only leave out households that it cannot use
    return tuple(areas[0].census_years), min(int(inputs.control_years[-1]) for inputs in areas)

"""What one build of the book is made from: checked before anything runs, then told to the press."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from functools import partial
from pathlib import Path
from typing import Any

from municipop import __version__
from municipop.cli import reference
from municipop.data import bundled, geometry, sources
from municipop.data.loading import load_all
from municipop.data.loading.censuses import DEFAULT_CENSUSES
from municipop.errors import InputError, SourceUnavailable, some
from municipop.projection.matching import match
from municipop.projection.years import DEFAULT_HORIZON, default_horizon
from municipop.request import DEFAULT_REVISION, HouseholdRequest, Request
from municipop_press import files, notebooks
from municipop_press.catalogue import Catalogue
from municipop_press.edition import Edition, Shortage
from municipop_tables import journal

CENSUSES_BY_AGE = (2000, 2010, 2022)
PACKAGES = [Path(__file__).parents[2] / f"municipop{x}" for x in ("", "_press", "_tables")]
PDF = "projecting-brazils-municipalities.pdf"
LAST_YEAR = {2013: 2030, 2018: 2060, 2024: 2070}  # of each revision


def _today() -> date:
    if epoch := os.environ.get("SOURCE_DATE_EPOCH"):
        return datetime.fromtimestamp(int(epoch), UTC).date()
    return date.today()


@dataclass(frozen=True)
class Choices:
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
    mapped: tuple[str, ...] = ()  # the states that a report's map draws
    names: tuple[str, ...] = ()  # of the areas in the user's files
    built: date = field(default_factory=_today)

    @property
    def is_report(self) -> bool:
        return bool(self.census) and not self.states

    @property
    def files(self) -> list[Path]:
        return [x for x in (*self.census, self.control, self.crosswalk, *self.households) if x]

    def needs(self) -> list[str]:
        """The pinned sources. Whatever its states, the book has chapters that map all Brazil."""
        outlines = [geometry.outline_file(state) for state in self.mapped]
        return outlines if self.is_report else list(sources.manifest().index)

    def parameters(self) -> dict[str, Any]:
        return {
            "states": bundled.by_name(self.states),
            "censuses": self.censuses,
            "revision": self.revision,
            "horizon": self.horizon,
            "census": self.census,
            "control": self.control,
            "crosswalk": self.crosswalk,
            "households": self.households,
            "census_dates": self.census_dates,
            "reading": self.reading,
        }

    def basis(self, say: Callable[..., str]) -> list[str]:
        return [
            say(
                "censuses of {first} and {second}", first=self.censuses[0], second=self.censuses[1]
            ),
            say("own control")
            if self.control
            else say("IBGE's {year} revision", year=self.revision),
        ]


def edition_of(chosen: Choices, root: Path = bundled.ROOT, language: str = "en") -> Edition:
    say = Catalogue(root, language).say
    parameters, notes = _offers(chosen, root, say)
    absent = sources.missing()
    cure = say("To execute it, run `municipop fetch` and build again.")
    shortage = Shortage(len(absent) == len(sources.manifest()), SourceUnavailable.__name__, cure)
    titles = {state: name for state, (_, name) in bundled.STATES.items()}
    places = bundled.register()[["name", "mesoregion_name", "microregion_name"]]
    return Edition(
        root=root,
        version=__version__,
        built=chosen.built,
        dated=bool(os.environ.get("SOURCE_DATE_EPOCH")),
        basis=chosen.basis(say),
        key=_ground(),
        environment=kernel_environment(),
        shortage=shortage if absent else None,
        template="state",
        copies=bundled.by_name(chosen.states),
        titles=titles,
        parameters=parameters,
        notes=notes,
        blocks={name: partial(block, chosen, say) for name, block in reference.BLOCKS.items()},
        report="report" if chosen.is_report else None,
        title=say("Small-area population projections") if chosen.is_report else None,
        subtitle=say(
            "A report made with municipop"
            if chosen.is_report
            else "Methods for small areas: reproduced,\ntested against the census and run anew"
        ),
        pdf=PDF,
        language=language,
        packages=PACKAGES,
        names={*titles, *titles.values(), *map(str, places.to_numpy().ravel())},
        users_names=chosen.names,
    )


def _offers(
    chosen: Choices, root: Path, say: Callable[..., str]
) -> tuple[dict[str, dict[str, Any]], dict[str, str]]:
    """The parameters for each notebook, and a note for those that cannot take the user's files."""
    pinned = Choices(chosen.states)
    parameters, notes = {}, {}
    for script in root.glob("notebooks/*.py"):
        declared = notebooks.defaults(notebooks.read(script))
        # A paper's chapter keeps its own state, and files on a few states cannot serve Brazil.
        served = "state" not in declared and len(chosen.states) == len(bundled.STATES)
        if script.stem in ("state", "report", "lookup") or served or not chosen.files:
            parameters[script.stem] = chosen.parameters()
            continue
        parameters[script.stem] = {"states": pinned.parameters()["states"]}
        if "censuses" in declared and "state" not in declared:
            notes[script.stem] = say(
                "The files given to this build cover only some states, so this chapter rests on "
                "the {censuses} and {control}.",
                **dict(zip(("censuses", "control"), pinned.basis(say), strict=True)),
            )
    return parameters, notes


def kernel_environment() -> dict[str, str]:
    """A notebook runs in a folder of its own, and never downloads, so it shows no progress bar."""
    names = filter(os.environ.get, ("MUNICIPOP_SOURCES", "MUNICIPOP_CACHE"))
    folders = {name: str(Path(os.environ[name]).expanduser().resolve()) for name in names}
    return folders | {"MUNICIPOP_OFFLINE": "1"}


def _ground() -> str:
    """All that a result depends on, but for its notebook and parameters."""
    code = [
        {name: x for name, x in files.digests(package, "*.py").items() if "_bundle/" not in name}
        for package in PACKAGES
    ]
    present = sources.manifest()["sha256"].drop(sources.missing())
    sources.fetch(present.index)  # refuses one that is not what the manifest says
    libraries = reference.versions(reference.COMPUTING_LIBRARIES)
    return files.fingerprint(code, files.digests(bundled.DATA), present.to_dict(), libraries)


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
) -> Choices:
    """Check the options of ``build``, and settle those that were left open."""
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
    given = Choices(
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
        given, last = _read(given, censuses)
        years = given.censuses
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


def _read(given: Choices, censuses: Sequence[int] | None) -> tuple[Choices, int]:
    """Read the inputs as the notebooks will. Adds what they tell; gives the control's last year."""
    with journal.keep(quiet=True):
        shared: dict[str, Any] = {
            "state": ",".join(given.states) or None,
            "censuses": censuses,
            "revision": given.revision,
            "crosswalk": given.crosswalk,
            "census_dates": given.census_dates,
            "reading": given.reading,
        }
        # Households are read too, since a page would only leave out those that it cannot use.
        kind = (
            partial(HouseholdRequest, households=given.households) if given.households else Request
        )
        areas = [match(x) for x in load_all(kind(given.census or None, given.control, **shared))]
    states = bundled.register()["state"].reindex(areas[0].areas.index)
    last = min(int(inputs.control_years[-1]) for inputs in areas)
    mapped = () if states.hasnans else tuple(states.unique())
    names = {str(x) for inputs in areas if given.files for x in inputs.areas["name"]}
    years = tuple(areas[0].census_years)
    return replace(given, censuses=years, mapped=mapped, names=tuple(sorted(names))), last

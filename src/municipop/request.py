"""The options of a run, defined and checked once for ``project`` and ``project_households``."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeAlias, TypeVar

import pandas as pd

from municipop.errors import InputError, option, some
from municipop.methods.ages import OLDEST
from municipop.projection.catalogue import METHODS
from municipop.projection.cohorts.smoothing import PRIORS
from municipop.projection.homes.path import HOUSEHOLD_METHODS
from municipop.projection.inputs import Options
from municipop_tables import journal
from municipop_tables.tidy import LEVELS

TableLike: TypeAlias = pd.DataFrame | str | Path
Tables: TypeAlias = TableLike | Sequence[TableLike]
DEFAULT_REVISION = 2024
_SIDE_FILES = ["totals", "group", "crosswalk", "births", "scenario"]
_SIDE_FILES += ["headship", "coverage", "household_control"]
# The options that are not files, though they may be text.
_WORDS = ("state", "method", "by", "prior", "form", "household_method", "census_dates", "reading")


@dataclass
class Request:
    """
    census
        Two censuses of your own areas: a frame, a file or a list of them.
    control
        The projection of the larger area.
    state
        A name or an abbreviation, several separated by commas, or ``"all"``. Pinned sources then
        supply whatever ``census`` and ``control`` do not.
    censuses
        The two census years. Default: 2010 and 2022, or the latest two with your own.
    revision
        IBGE's projection to use as each state's control: 2013, 2018 or 2024.
    method
        One of {methods}.
    years
        Default: each year after the later census, up to 2050 or the control's end.
    interval
        A percentage, such as 80. Adds the columns ``low`` and ``high``.
    state_error
        Widen the interval by the past errors of IBGE's projections of the states.
    as_of
        For the blend: use births, deaths, turnout and your own indicators up to this year.
        Without it, nothing after the later census is used.
    indicator
        Series by area and year, as ``{"turnout": file}``. Births, deaths and turnout extend the
        pinned ones. Any other name is fitted on the years between the censuses.
    totals
        Each area's total in some years, to be kept exactly. They are then the default years.
    group
        Sum to ``"region"`` (your census's regions, or IBGE's immediate ones), ``"intermediate"``,
        ``"microregion"``, ``"mesoregion"`` or ``"state"``; or to the groups of a table with the
        columns ``area``, ``group`` and, optionally, ``share``.
    urban
        Add the column ``urban``: how many of each total are urban.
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
    """

    census: Tables | None = None
    control: TableLike | None = None
    _: KW_ONLY
    state: str | None = None
    censuses: Sequence[int] | None = None
    revision: int = DEFAULT_REVISION
    method: str = "blend"
    years: Iterable[int] | None = None
    interval: int | None = None
    state_error: bool = False
    as_of: int | None = None
    indicator: Mapping[str, Tables] | None = None
    totals: TableLike | None = None
    group: TableLike | None = None
    urban: bool = False
    crosswalk: TableLike | None = None
    census_dates: Sequence[str | date] | None = None
    reading: Mapping[str, Any] | None = None
    prior: str | None = None
    fertility_index: bool | None = None
    births: TableLike | None = None
    form: str | None = None
    nested: bool | None = None
    scenario: TableLike | None = None
    bands: list[int] | None = field(init=False, default=None)  # the lower bounds of `ages`

    def __post_init__(self) -> None:
        self._choose(method=METHODS, prior=PRIORS, form=("stable", "paper"))
        if self.state is not None:
            states = _listed(self.state)
            self.state = "all" if "all" in map(str.lower, states) else ",".join(states)
        for name in ("years", "censuses", "as_of", "revision"):
            if (given := getattr(self, name)) is not None:
                years, one = _whole_numbers(given), name in ("as_of", "revision")
                if years is None or (one and len(years) != 1):
                    example = option(name, 2024 if one else [2010, 2022])
                    raise InputError(f"{option(name, given)}: write it as in {example}.")
                setattr(self, name, years[0] if one else years)
        for name in _SIDE_FILES:
            if hasattr(self, name):
                setattr(self, name, named(getattr(self, name), option(name)))
        if self.indicator is not None and not isinstance(self.indicator, Mapping):
            example = option("indicator", {"turnout": "voters.csv"})
            raise InputError(f"Give each series with its name, as in {example}.")
        self.indicator = self.indicator or None
        if isinstance(self.interval, str):
            text = self.interval.strip().removesuffix("%").strip()
            self.interval = int(text) if text.isdecimal() else self.interval
        if self.interval is not None and (
            isinstance(self.interval, str) or not 50 <= self.interval <= 95
        ):
            asked = option("interval", self.interval)
            raise InputError(f"{asked}: give a percentage from 50 to 95, such as 80.")
        for name in sorted({name for method in METHODS.values() for name in method.options}):
            if getattr(self, name) is not None and name not in METHODS[self.method].options:
                takers = " or ".join(key for key, x in METHODS.items() if name in x.options)
                raise InputError(
                    f"{option(name)} does not apply to {self.method}. Leave it out, or set "
                    f"{option('method')} to {takers}."
                )
        if self.state_error and self.interval is None:
            raise InputError(
                f"{option('state_error')} widens an interval. Add {option('interval', 80)}."
            )
        if self.indicator and self.as_of is None:
            raise InputError(
                f"{option('indicator')} needs {option('as_of')}: the last year of it to use."
            )

    def _choose(self, **choices: Iterable[str]) -> None:
        """Accept these options in any letter case, and refuse what is not among their choices."""
        for name, allowed in choices.items():
            if (given := getattr(self, name)) is not None or name == "method":
                if str(given).strip().lower() not in allowed:
                    raise InputError(
                        f"{option(name, given)} is unknown. Use one of {some(allowed)}."
                    )
                setattr(self, name, given.strip().lower())

    @property
    def options(self) -> Options:
        return Options(self.prior, self.fertility_index, self.form, self.nested)

    def parameters(self) -> dict[str, Any]:
        """What was asked, for the record. Text that names a file becomes a path."""

        def as_paths(files: Any) -> Any:
            if isinstance(files, Mapping):
                return {name: as_paths(file) for name, file in files.items()}
            if isinstance(files, list | tuple):
                return [as_paths(file) for file in files]
            return Path(files) if isinstance(files, str) else files

        return {
            name: value if name in _WORDS else as_paths(value)
            for name, default in ((x.name, x.default) for x in fields(self) if x.init)
            if (value := getattr(self, name)) is not default
            and name not in ("census", "control", "method", "population", "revision")
        }


@dataclass(kw_only=True)
class PopulationRequest(Request):
    """
    by
        ``total``, ``sex`` or ``age``. Default: the finest that the method and the data allow.
    ages
        ``"single"`` for single years to 90 and over, or the lower bounds of bands, as
        ``[0, 6, 15, 60]``. With ``by="total"`` the sexes are added together.
    """

    by: str | None = None
    ages: str | Sequence[int] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._choose(by=LEVELS)
        if self.urban and (self.by in ("sex", "age") or self.ages is not None):
            other = option("ages") if self.ages is not None else option("by", self.by)
            raise InputError(
                f"{option('urban')} splits totals alone, since the trend is known only for them. "
                f"Leave it out, or {other}."
            )
        self.by = "total" if self.urban else self.by
        if self.ages is not None:
            self.bands = _lower_bounds(self.ages)
        if self.totals is not None and not METHODS[self.method].by_age:
            raise InputError(
                f"With {option('totals')} only sexes and ages are left to project, and "
                f"{self.method} gives none. Use {option('method', 'blend')}."
            )


@dataclass(kw_only=True)
class HouseholdRequest(Request):
    """
    households
        Occupied households by ``area`` and ``year``, at the later census or at both. Default:
        the census's ``households`` column, then, with ``state``, the pinned counts.
    household_method
        ``line``, the default, or ``headship``, by which households follow the ages.
    headship
        Your own share of people who head a household: ``age``, ``rate`` and, optionally, ``sex``.
    household_control
        The larger area's ``households`` by ``year`` (and ``state``), for the areas to add up to.
    coverage
        By ``area``: ``coverage`` in percent, its ``year``, and the ``target_year`` of universal
        service. Default, with ``state``: ANEEL's targets, which have all passed.
    year_end
        Refer to 31 December, not 1 July.
    population
        A result of :func:`project` on the same censuses and control, to use instead of making one.
    """

    households: Tables | None = None
    household_method: str | None = None
    headship: TableLike | None = None
    household_control: TableLike | None = None
    coverage: TableLike | None = None
    year_end: bool = False
    population: pd.DataFrame | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._choose(household_method=HOUSEHOLD_METHODS)
        if self.headship is not None and self.household_method == "line":
            raise InputError(
                f"{option('headship')} does not apply to {option('household_method', 'line')}. "
                "Leave one of them out."
            )
        own_rates = None if self.headship is None else "headship"
        self.household_method = self.household_method or own_rates or HOUSEHOLD_METHODS[0]
        of_people = (*METHODS[self.method].options, "interval", "totals")
        if self.population is not None and any(getattr(self, x) is not None for x in of_people):
            raise InputError(
                "`population` is already made. Give the method's options to `project`."
            )
        if self.population is not None and not isinstance(self.population, pd.DataFrame):
            raise InputError("`population` takes a frame. Open a stored result with `read_table`.")


def named(table: Any, name: str) -> Any:
    """Give a frame a name, so that a message says which of several is at fault."""
    if isinstance(table, pd.DataFrame):
        table = table.copy(deep=False)
        table.attrs = {"origin": f"the table {name}"} | table.attrs
    return table


def _listed(given: Any) -> list[str]:
    """The items of a list, of text with commas, or of a single value."""
    if isinstance(given, str):
        return given.split(",")
    return [str(x) for x in (given if isinstance(given, Iterable) else [given])]


def _whole_numbers(given: Any) -> list[int] | None:
    words = [word.strip().removesuffix(".0") for word in _listed(given)]
    return [int(word) for word in words] if all(x.isdecimal() for x in words) else None


def _lower_bounds(ages: str | Sequence[int]) -> list[int]:
    if isinstance(ages, str) and ages.strip().lower() == "single":
        return list(range(OLDEST + 1))
    bounds = _whole_numbers(ages)
    if not bounds or bounds != sorted(set(bounds)) or bounds[-1] > OLDEST:
        raise InputError(
            f"{option('ages', ages)}: give 'single', or the first age of each band in rising "
            f"order, none above {OLDEST}, as in {option('ages', [0, 6, 15, 60])}."
        )
    if bounds[0]:
        journal.note(f"A band for those under {bounds[0]} is added, so that everyone is counted.")
    return [0] * bool(bounds[0]) + bounds


Asked = TypeVar("Asked", bound=Request)
Result = TypeVar("Result")
Keywords = ParamSpec("Keywords")


def takes(
    kind: Callable[Keywords, Asked],
) -> Callable[[Callable[[Asked], Result]], Callable[Keywords, Result]]:
    """Let a function of one request be called with its fields, and document them."""

    def decorate(function: Callable[[Asked], Result]) -> Callable[Keywords, Result]:
        @wraps(function)
        def call(*arguments: Keywords.args, **keywords: Keywords.kwargs) -> Result:
            return function(kind(*arguments, **keywords))

        texts = dict.fromkeys(inspect.cleandoc(x.__doc__ or "") for x in (Request, kind))
        listing = "\n".join(texts).replace("{methods}", ", ".join(f"``{x}``" for x in METHODS))
        call.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("{options}", listing)
        returns = inspect.signature(function).return_annotation
        vars(call)["__signature__"] = inspect.signature(kind).replace(return_annotation=returns)
        return call

    return decorate

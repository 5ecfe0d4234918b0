"""IBGE's population clock for Brazil and the states: its calendar, its tables and any instant."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone

import numpy as np
import pandas as pd

from municipop.data.bundled import DATA, STATES, parse_states, published
from municipop.data.censuses import CENSUS_DATES
from municipop.data.revisions import REVISIONS, revision_totals
from municipop.errors import InputError, SourceUnavailable, option, some
from municipop.methods.arrays import Floats
from municipop.methods.clock import (
    MINUTES_A_DAY,
    SECONDS_A_DAY,
    Cubic,
    equivalent_rate,
    fifteenth,
    fit_cubic,
    within_month,
)
from municipop_tables import journal
from municipop_tables.files import sha256

# The note names no time zone. A fixed offset gives every day the 86,400 seconds that it assumes.
BRASILIA = timezone(timedelta(hours=-3))
FACTOR_B = 200_000_000
NOTE_REVISION, NOTE_WINDOW = 2018, (2010, 2030)
FEWEST_YEARS = 5
POOR_FIT_PERCENT = 0.5

Instant = str | date | datetime
Window = tuple[int, int]


@dataclass(frozen=True)
class Clock:
    """One place's curve, fitted to its population on each 1 July of a window."""

    state: str
    revision: int
    projected: pd.Series  # by year
    curve: Cubic

    @property
    def name(self) -> str:
        return "Brazil" if self.state == "BR" else STATES[self.state][1]

    @property
    def window(self) -> Window:
        return int(self.projected.index[0]), int(self.projected.index[-1])

    @property
    def worst_miss_percent(self) -> float:
        return float(self.annual()["difference_percent"].abs().max())

    def covers(self, moment: datetime) -> bool:
        start, end = (datetime(year, 7, 1, tzinfo=BRASILIA) for year in self.window)
        return start <= moment <= end

    def at(self, instant: Instant | None = None) -> float:
        """The population at an instant, unrounded."""
        moment = read_instant(instant)
        if not self.covers(moment):
            first, last = self.window
            raise InputError(
                f"{moment.isoformat(timespec='seconds')} is outside the fit, which runs from "
                f"1 July {first} to the start of 1 July {last}, Brasília time. A cubic cannot be "
                "trusted beyond its data. Choose a date inside, or other years with "
                f"{option('window')}."
            )
        start = datetime(moment.year, moment.month, 1, tzinfo=BRASILIA)
        end = (start + timedelta(days=31)).replace(day=1)
        this, following = self.curve(decimal_years(pd.DatetimeIndex([start, end])))
        return float(within_month(this, following, (moment - start) / (end - start)))

    def annual(self) -> pd.DataFrame:
        """The fit beside the projection on each 1 July, as in the note's first Table 6."""
        dates = self.projected.index.to_numpy() + 0.5
        table = pd.DataFrame({"fitted": self.curve(dates), "projected": self.projected})
        table["difference_percent"] = 100 * (table["fitted"] / table["projected"] - 1)
        fitted, projected = (100 * table[column].pct_change() for column in ("fitted", "projected"))
        return table.assign(
            fitted_growth_percent=fitted,
            projected_growth_percent=projected,
            growth_difference_percent=100 * (fitted / projected - 1),
        )

    def monthly(self) -> pd.DataFrame:
        """The 1st of each month, unrounded, with the rates of the month that ends there."""
        first, last = self.window
        dates = pd.date_range(f"{first}-07-01", f"{last}-07-01", freq="MS", name="date")
        people = pd.Series(self.curve(decimal_years(dates)), index=dates)
        monthly = people.pct_change()
        daily = equivalent_rate(monthly, dates.to_series().diff().dt.days)
        return pd.DataFrame(
            {
                "population": people,
                "monthly_percent": 100 * monthly,
                "daily_percent": 100 * daily,
                "per_minute_percent": 100 * equivalent_rate(daily, MINUTES_A_DAY),
                "per_second_percent": 100 * equivalent_rate(daily, SECONDS_A_DAY),
            }
        )

    def table(self) -> pd.DataFrame:
        """The 1st and the 15th in whole people. A 15th has the rates of its own month."""
        firsts = self.monthly()
        starts, ends = firsts.iloc[:-1], firsts.iloc[1:]
        people = fifteenth(
            starts["population"].to_numpy(),
            ends["population"].to_numpy(),
            starts.index.days_in_month,
        )
        middles = ends.assign(population=people).set_axis(starts.index + pd.Timedelta(days=14))
        table = pd.concat([firsts, middles]).sort_index().reset_index()
        table.insert(0, "state", self.state)
        return table.assign(
            date=table["date"].dt.strftime("%Y-%m-%d"),
            population=table["population"].round().astype(np.int64),
        )


def population_at(
    instant: Instant | None = None,
    state: str = "BR",
    *,
    revision: int = 2024,
    window: Window | None = None,
) -> int:
    r"""The population of Brazil or a state at an instant, by the method of IBGE's clock.

    Parameters
    ----------
    instant : str, date or datetime, optional
        Text is in ISO form, such as ``"2026-01-15T12:00:00"``. With no time zone it is read as
        Brasília time (UTC−3), for every state. A date means its first moment. Default: now.
    state : str
        ``"BR"`` for Brazil, or a state such as ``"RN"``. Several states are added up.
    revision : int
        IBGE's projection: 2013, 2018 or 2024. Brazil on the 2018 revision, within 2010-2030,
        needs no download.
    window : (int, int), optional
        The first and last year to fit. Default: twenty years from the census behind the
        revision, so 2010-2030 for 2013 and 2018, and 2022-2042 for 2024.

    Returns
    -------
    int
        Whole people.

    Raises
    ------
    InputError
        If the instant is outside the window, which runs from 1 July to 1 July.

    Notes
    -----
    A least-squares cubic through the projection gives the population :math:`R_k` on the 1st of
    each month. When a fraction :math:`f` of the month has passed,

    .. math:: R = R_k \, (R_{k+1} / R_k)^f

    This assumes smooth growth with no seasons. It interpolates a projection, and is no more
    accurate than that projection.

    Examples
    --------
    >>> population_at("2020-01-01", revision=2018)
    210930193
    """
    moment = read_instant(instant)
    return sum(round(fit_clock(place, revision, window).at(moment)) for place in places(state))


def fit_clock(state: str = "BR", revision: int = 2024, window: Window | None = None) -> Clock:
    """Fit the clock of ``"BR"`` or of one state. The arguments are those of ``population_at``."""
    state, *others = places(state)
    if others:
        raise InputError("A clock is fitted to one place. Name one state, or BR.")
    if revision not in REVISIONS:
        raise InputError(f"There is no revision of {revision}. Choose from {some(REVISIONS)}.")
    first, last = window or default_window(revision)
    if last - first + 1 < FEWEST_YEARS:
        raise InputError(
            f"The window {first}-{last} is too short: the cubic needs {FEWEST_YEARS} years or "
            "more. Give the earlier year first, as in 2022-2042."
        )
    totals = _totals(state, revision, first, last)
    if first < totals.index.min() or last > totals.index.max():
        raise InputError(
            f"The window {first}-{last} goes beyond the {revision} revision. Choose years from "
            f"{totals.index.min()} to {totals.index.max()}, or another revision."
        )
    projected = totals.loc[first:last].rename_axis("year")
    clock = Clock(state, revision, projected, fit_cubic(projected.index + 0.5, projected, FACTOR_B))
    if (miss := clock.worst_miss_percent) > POOR_FIT_PERCENT:
        journal.warn(
            f"{clock.name}: the cubic for {first}-{last} misses IBGE's projection by up to "
            f"{miss:.1f}%. A shorter window will follow it more closely."
        )
    return clock


def default_window(revision: int) -> Window:
    """Twenty years from the last census before the revision, as in the note."""
    start = max(year for year in CENSUS_DATES if year <= revision)
    return start, start + 20


def places(state: str) -> list[str]:
    """Read ``BR``, a state, several states or ``all``."""
    return ["BR"] if state.strip().upper() in ("BR", "BRAZIL", "BRASIL") else parse_states(state)


def decimal_years(firsts: pd.DatetimeIndex) -> Floats:
    """The note's time scale for the 1st of a month: every month is a twelfth of a year."""
    return (firsts.year + (firsts.month - 1) / 12).to_numpy()


def read_instant(instant: Instant | None) -> datetime:
    """An instant in Brasília time. None is now."""
    if instant is None:
        return datetime.now(BRASILIA)
    try:
        moment = datetime.fromisoformat(str(instant).strip())
        return moment.astimezone(BRASILIA) if moment.tzinfo else moment.replace(tzinfo=BRASILIA)
    except (ValueError, OverflowError):
        raise InputError(
            f"Cannot read the instant {str(instant)!r}. Write it as 2026-01-15 or "
            "2026-01-15T12:00:00 in Brasília time, or add a zone: 2026-01-15T15:00:00Z."
        ) from None


def _totals(state: str, revision: int, first: int, last: int) -> pd.Series:
    in_note = NOTE_WINDOW[0] <= first and last <= NOTE_WINDOW[1]
    if state == "BR" and revision == NOTE_REVISION and in_note:
        stem = "ibge2019_table2_annual"
        journal.used(f"{stem}.csv", sha256(DATA / "published" / f"{stem}.csv"))
        table = published(stem)
        return table["population"].set_axis(table["decimal_year"].astype(int))
    try:
        return revision_totals(revision)[state]
    except SourceUnavailable as error:
        raise SourceUnavailable(
            f"{error} Brazil's clock for 2010-2030 runs without it, with "
            f"{option('revision', 2018)}."
        ) from None

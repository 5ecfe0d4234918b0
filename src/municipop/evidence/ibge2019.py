"""IBGE's note on the population clock (2019), redone table by table."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from municipop.data.bundled import published
from municipop.data.revisions import revision_totals
from municipop.errors import SourceUnavailable
from municipop.evidence.rows import Check, Erratum, Outcome, claim, compare
from municipop.methods.clock import SECONDS_A_DAY, equivalent_rate
from municipop.projection.clock import NOTE_REVISION, NOTE_WINDOW, Clock, decimal_years, fit_clock
from municipop_tables import journal

PAPER = "ibge2019"
# The window whose R² is the one printed for Brazil.
LONGER_WINDOW = (2010, 2040)


def note_clock(state: str = "BR", window: tuple[int, int] = NOTE_WINDOW) -> Clock:
    """A clock set as in the note."""
    with journal.keep(quiet=True):
        return fit_clock(state, NOTE_REVISION, window)


def printed(stem: str) -> pd.DataFrame:
    """One of the note's tables, indexed by its first column (a date or a state)."""
    table = published(f"{PAPER}_{stem}")
    if "date" in table:
        table["date"] = pd.to_datetime(table["date"])
    return table.set_index(table.columns[0])


def cubics() -> pd.DataFrame:
    """Factors, coefficients, R² and worst miss of Brazil and every state, by the note's names."""
    rows = {}
    for state in printed("table4_cubic").index:
        clock = note_clock(state)
        rows[state] = {
            **vars(clock.curve.factors),
            **dict(zip("dcba", clock.curve.gamma, strict=True)),
            "r_squared": clock.curve.r_squared,
            "worst_miss_percent": clock.worst_miss_percent,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def brazil() -> pd.DataFrame:
    """Every column that the note prints for Brazil, on the 1st of each month."""
    clock = note_clock()
    annual = clock.annual().drop(columns="fitted")
    annual.index = pd.to_datetime([f"{year}-07-01" for year in annual.index])
    table = clock.monthly().rename(columns={"population": "fitted"}).join(annual)
    dates, factors = decimal_years(table.index), clock.curve.factors
    return table.assign(
        decimal_year=dates,
        x_star=factors.x_star(dates),
        y_star=factors.y_star(table["projected"]),
        monthly_growth_percent=table["monthly_percent"],
    )


def _against(ours: pd.DataFrame, stem: str, decimals: dict[str, int], note: str) -> Outcome:
    theirs = printed(stem)[list(decimals)]
    return compare(ours.loc[theirs.index, theirs.columns], theirs, list(decimals.values()), note)


def table2() -> Outcome:
    note = "The transformed variables. The table's populations are the input to Brazil's fit."
    return _against(brazil(), "table2_annual", {"decimal_year": 4, "x_star": 4, "y_star": 4}, note)


def table2_populations() -> Outcome:
    ours = revision_totals(NOTE_REVISION).loc[slice(*NOTE_WINDOW), "BR"]
    note = "Table 2's populations against the workbook of the 2018 revision."
    return compare(ours, printed("table2_annual")["population"], 0, note)


def factors() -> Outcome:
    note = "Factor C for Brazil and the 27 states. A and B are the note's choices."
    return _against(cubics(), "tables1_3_factors", {"C": 0}, note)


def table4() -> Outcome:
    ours, theirs = cubics(), printed("table4_cubic")
    equal = int((ours[theirs.columns].sub(theirs).abs() <= 0.50001e-10).to_numpy().sum())
    note = (
        f"{equal} of {theirs.size} cells are equal to ten decimals. Brazil's R² is printed as "
        f"{theirs.at['BR', 'r_squared']:.10f}; we get {ours.at['BR', 'r_squared']:.10f}."
    )
    return _against(ours, "table4_cubic", dict.fromkeys(theirs.columns, 10), note)


def table5() -> Outcome:
    decimals = {
        "decimal_year": 4,
        "fitted": 0,
        "difference_percent": 6,
        "monthly_growth_percent": 6,
    }
    note = "Brazil on the 1st of each month. A rate belongs to the month that ends on its date."
    return _against(brazil(), "table5_monthly", decimals, note)


def table6_fit() -> Outcome:
    percentages = printed("table6_annual_fit").filter(like="percent").columns
    decimals = {"fitted": 0, **dict.fromkeys(percentages, 6)}
    note = "The cubic beside the projection on each 1 July, in people and in growth."
    return _against(brazil(), "table6_annual_fit", decimals, note)


def table6_rates() -> Outcome:
    percentages = printed("table6_rates").filter(like="percent").columns
    decimals = {"fitted": 0, **dict.fromkeys(percentages, 9)}
    return _against(brazil(), "table6_rates", decimals, "Rates by month, day, minute and second.")


def shorter_window_fits_better() -> Outcome:
    short, whole = (note_clock(window=(2010, last)).worst_miss_percent for last in (2030, 2060))
    return claim(
        short < whole,
        f"The note prefers twenty years to fifty. Brazil's worst miss is {short:.3f}% on "
        f"2010-2030 and {whole:.3f}% on 2010-2060.",
    )


def _graph(shows: str, source: Callable[[], Outcome]) -> Outcome:
    return claim(
        source().status == "exact",
        f"{shows}. Our copy lacks the image, so the plotted values are checked against the tables.",
    )


_GRAPHS = [
    (
        "Projected and fitted populations, with a 90% band for which no values are printed",
        table6_fit,
    ),
    ("The cubic on the transformed variables", table2),
    ("Yearly growth, projected and fitted", table6_fit),
    ("Relative difference between the populations", table6_fit),
    ("Relative difference between the growth rates", table6_fit),
]
CHECKS = [
    Check("ibge2019_tables1_3_factors", PAPER, factors),
    Check("ibge2019_table2_annual", PAPER, table2),
    Check("ibge2019_table4_cubic", PAPER, table4),
    Check("ibge2019_table5_monthly", PAPER, table5),
    Check("ibge2019_table6_annual_fit", PAPER, table6_fit),
    Check("ibge2019_table6_rates", PAPER, table6_rates),
    *(
        Check(f"ibge2019_graph{number}", PAPER, partial(_graph, *graph))
        for number, graph in enumerate(_GRAPHS, start=1)
    ),
    Check("ibge2019_claim_revision_2018", PAPER, table2_populations),
    Check("ibge2019_claim_shorter_window", PAPER, shorter_window_fits_better),
]


def printed_coefficients_miss() -> float:
    """The most people by which Table 4's rounded coefficients miss Table 5's months."""
    factors, months = note_clock().curve.factors, printed("table5_monthly")
    coefficients = printed("table4_cubic").loc["BR", list("abcd")].to_numpy(dtype=float)
    y_star = np.polyval(coefficients, factors.x_star(decimal_years(months.index)))
    return float((factors.people(y_star) - months["fitted"]).abs().max())


def errata() -> list[Erratum]:
    r_squared = f"{printed('table4_cubic').at['BR', 'r_squared']:.10f}"
    why = "The fit that gives the printed coefficients, and every month of Table 5, has this R²."
    with suppress(SourceUnavailable):
        longer = note_clock(window=LONGER_WINDOW).curve.r_squared
        why += (
            f" A fit to 2010-2040 has {longer:.10f}, so the figure may be left from such a trial."
        )
    first = printed("table6_rates").iloc[0]
    per_second = 100 * equivalent_rate(first["daily_percent"] / 100, SECONDS_A_DAY)
    return [
        Erratum(
            PAPER, "Table 4, Brazil's R²", r_squared, f"{note_clock().curve.r_squared:.10f}", why
        ),
        Erratum(
            PAPER,
            "Formula for the rate per second",
            "An exponent of 1 / (H/M × 1/S), in our copy",
            "1 / (H × M × S) = 1/86,400",
            f"This turns the first daily rate, {first['daily_percent']:.9f}%, into "
            f"{per_second:.9f}%. The table prints {first['per_second_percent']:.9f}%.",
        ),
        Erratum(
            PAPER,
            "Equation of the cubic",
            "In population Y and year X",
            "In the transformed Y* and X*",
            "Table 4's coefficients give Table 5's populations, to within "
            f"{printed_coefficients_miss():.0f} people, only on the transformed variables.",
        ),
        Erratum(
            PAPER,
            "Numbers of the tables",
            "The monthly table is headed 1, and two tables are numbered 6",
            "The monthly table is Table 5; the table of rates would be Table 7",
            "The text calls the monthly table Table 5, and Table 1 holds the factors.",
        ),
    ]

"""Households and universal service in Eletrobrás (2007) and Pessanha et al. (2007)."""

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.evidence.amazonas import appendix_b
from municipop.evidence.rows import Check, Erratum, Outcome, claim, compare, error_percent, given
from municipop.methods.closure import close
from municipop.methods.connections import BANDS, target_year
from municipop.methods.households import recursion
from municipop.projection.electricity import atlas_coverage
from municipop.projection.gather import gather
from municipop.projection.household_counts import census_sizes
from municipop.projection.household_lines import STORED_CENSUSES, fit_lines, growth_rates

PAPER = "eletrobras2007"
APPENDIX_C = "eletrobras2007_appendix_c_households"
TABLE_1 = "eletrobras2007_table1_regressions"
ANEEL = "pessanha2007_table1_universal_service"
BARCELOS = "1300409"
INPUTS_NOTE = "Appendix C's first column and its yearly sums are inputs."


def appendix_c() -> pd.DataFrame:
    """Appendix C: a row a municipality and a column for each 31 December."""
    return bundled.published(APPENDIX_C).pivot(index="area", columns="year", values="households")


def printed_lines() -> pd.DataFrame:
    """Each municipality's ``mesoregion``, with its ``slope`` and ``intercept`` from Table 1."""
    regions = bundled.published(APPENDIX_C).groupby("area")[["mesoregion"]].first()
    return regions.join(bundled.published(TABLE_1).set_index("mesoregion"), on="mesoregion")


def reproduced(closed: bool = True) -> pd.DataFrame:
    """Appendix C from its second year on: Appendix B and Table 1, run from its first column."""
    printed, lines = appendix_c(), printed_lines()
    first, rest = printed.iloc[:, 0], printed.iloc[:, 1:]
    path = recursion(first, appendix_b().to_numpy().T, lines["intercept"], lines["slope"]).T
    return pd.DataFrame(close(path, rest.sum()) if closed else path, rest.index, rest.columns)


def errors(closed: bool = True) -> pd.DataFrame:
    """Our households less Appendix C's, in percent of the latter."""
    return 100 * (reproduced(closed) / appendix_c().iloc[:, 1:] - 1)


def printed_sizes() -> pd.DataFrame:
    """People per household: Appendix B over Appendix C."""
    return appendix_b() / appendix_c()


def refitted_lines() -> pd.DataFrame:
    """The four mesoregions' lines for 2010-2022, by name."""
    (amazonas,) = gather(state="AM", censuses=STORED_CENSUSES)
    rates = growth_rates(amazonas, census_sizes(amazonas))
    lines = fit_lines(rates.assign(region=printed_lines()["mesoregion"]))
    return lines.reindex(bundled.published(TABLE_1)["mesoregion"])


def twelve_years_on() -> pd.DataFrame:
    """Households in 2022: as counted, and foreseen from 2010 with the true population given."""
    (amazonas,) = gather(state="AM", censuses=STORED_CENSUSES)
    sizes, lines = census_sizes(amazonas), printed_lines()
    people = np.array([x.sum(axis=(1, 2)) for x in (amazonas.earlier, amazonas.later)])
    start = people[0] / sizes["earlier"]
    return pd.DataFrame(
        {
            "counted": people[1] / sizes["later"],
            "constant size": people[1] / sizes["earlier"],
            "Table 1": recursion(start, people, lines["intercept"], lines["slope"], amazonas.gap)[
                0
            ],
        }
    )


def universal_service() -> pd.DataFrame:
    """Municipalities of Amazonas by target year: ``printed``, and ``ours`` by the assumed bands."""
    targets = pd.Series(target_year(atlas_coverage(appendix_c().index, 2000)))
    printed = bundled.published(ANEEL).set_index("target_year")["municipalities"]
    both = pd.DataFrame({"printed": printed, "ours": targets.value_counts()})
    return both.reindex(sorted(BANDS)).fillna(0).astype(int)


def _appendix_c() -> Outcome:
    return compare(
        reproduced(),
        appendix_c().iloc[:, 1:],
        0,
        "Equation (13) on Appendix B and Table 1, with each year scaled to the state's households. "
        "The report does not state that step; without it the median error is "
        f"{errors(closed=False).abs().stack().median():.1f}%. {INPUTS_NOTE}",
    )


def _table_1() -> Outcome:
    return given(
        2 * len(bundled.published(TABLE_1)),
        "It cannot be refitted: no source here counts households in 1991 or 2000. Appendix C "
        "follows from it.",
    )


def _regressions() -> Outcome:
    lines = refitted_lines()  # a line whose slope is not significant comes back blank
    return claim(
        bool(lines["slope"].notna().all()),
        "The report finds a significant line in each mesoregion for 1991-2000. We can test only "
        f"2010-2022, where {lines['slope'].count()} of {len(lines)} are significant at 5%, with R² "
        f"from {lines['r_squared'].min():.2f} to {lines['r_squared'].max():.2f}.",
    )


def _most_draw_nearer(first: pd.Series, last: pd.Series) -> bool:
    """Whether most distances from the state shrink, and their median too."""
    return bool((last < first).mean() > 0.5 and last.median() < first.median())


def _growth_converges() -> Outcome:
    homes = appendix_c()
    distance = 100 * (homes.T.pct_change().T - homes.sum().pct_change()).abs()
    first, last = distance.iloc[:, 1], distance.iloc[:, -1]
    return claim(
        _most_draw_nearer(first, last),
        "The report says that the growth rates of households approach the state's. In Appendix C, "
        f"{(last < first).sum()} of {len(last)} do from {first.name} to {last.name}; the median "
        f"distance falls from {first.median():.2f} to {last.median():.2f} points.",
    )


def _sizes_fall() -> Outcome:
    sizes = printed_sizes()
    falling = (sizes.T.diff().iloc[1:] < 0).all()
    return claim(
        bool(falling.all()),
        f"The report says that people per household fall. They do so every year in {falling.sum()} "
        f"of {len(falling)} municipalities, dividing Appendix B by Appendix C.",
    )


def _sizes_converge() -> Outcome:
    distance = (printed_sizes() - appendix_b().sum() / appendix_c().sum()).abs()
    first, last = distance.iloc[:, 0], distance.iloc[:, -1]
    return claim(
        _most_draw_nearer(first, last),
        "The report says that people per household approach the state's figure. "
        f"{(last < first).sum()} of {len(last)} do, slowly: the median distance goes from "
        f"{first.median():.2f} people in {first.name} to {last.median():.2f} in {last.name}.",
    )


def _aneel() -> Outcome:
    counts = universal_service().query("printed > 0")
    return compare(
        counts["ours"],
        counts["printed"],
        0,
        f"We count {', '.join(map(str, counts['ours']))} municipalities, against the printed "
        f"{', '.join(map(str, counts['printed']))}. Our bands are assumed, not verified against "
        "the resolution, and the Atlas gives coverage of people, not of households.",
    )


CHECKS = [
    Check(TABLE_1, PAPER, _table_1),
    Check(APPENDIX_C, PAPER, _appendix_c),
    Check("eletrobras2007_figure6_regressions", PAPER, _regressions),
    Check("eletrobras2007_figure7_growth_converges", PAPER, _growth_converges),
    Check("eletrobras2007_figures8_11_sizes_fall", PAPER, _sizes_fall),
    Check("eletrobras2007_figures8_11_sizes_converge", PAPER, _sizes_converge),
    Check(ANEEL, "pessanha2007", _aneel),
]


def errata() -> list[Erratum]:
    """Slips in the report's account of households, as printed in our copy."""
    printed, ours = appendix_c().loc[BARCELOS], reproduced().loc[BARCELOS]
    gains = ", ".join(f"{gain:.0f}" for gain in printed.diff().loc[2007:2010])
    others = errors().drop(BARCELOS).abs().max(axis=None)
    return [
        Erratum(
            PAPER,
            "Equation (13), in both papers",
            "The recursion alone",
            "The recursion, then each year scaled to the state's households",
            "The median difference from Appendix C is "
            f"{errors(closed=False).abs().stack().median():.1f}% without the step and "
            f"{errors().abs().stack().median():.3f}% with it.",
        ),
        Erratum(
            PAPER,
            "Appendix C, Barcelos in 2008",
            f"{printed[2008]:,}",
            f"Probably {ours[2008]:,.0f}",
            f"The printed yearly gains from 2007 run {gains}. The cell is "
            f"{error_percent(ours[2008], printed[2008]):.2f}% from our value; no other "
            f"municipality has one beyond {others:.3f}%. It may be a fault of our scan.",
        ),
    ]

"""The population of Amazonas in Eletrobrás (2007) and Pessanha et al. (2007), redone."""

from functools import partial

import numpy as np
import pandas as pd

from municipop import bundled
from municipop.brazil.censuses import CENSUS_DATES, census_totals
from municipop.evidence.rows import Check, Erratum, Outcome, claim, compare, given
from municipop.methods import aibi, projpeq
from municipop.methods.arrays import Floats, Integers, group_sums

PAPER = "eletrobras2007"
APPENDIX_A = "eletrobras2007_appendix_a_census"
APPENDIX_B = "eletrobras2007_appendix_b_population"
BOX_1 = "eletrobras2007_box1_aibi"
SANTA_ISABEL, NOVO_AIRAO, URUCURITUBA, MANAUS = "1303601", "1303205", "1304401", "1302603"
OUTLIERS = [NOVO_AIRAO, SANTA_ISABEL, URUCURITUBA]  # as the report names them
GAP = CENSUS_DATES[2000] - CENSUS_DATES[1991]
CONTROL_NOTE = "The state's totals are an input: Appendix B's own column sums."


def censuses() -> pd.DataFrame:
    """Appendix A's totals: a row a municipality, with the columns 1991 and 2000."""
    counts = bundled.published(APPENDIX_A).pivot(index="area", columns="year", values="population")
    return counts.astype(float)


def appendix_b(mended: bool = True) -> pd.DataFrame:
    """Appendix B: a row a municipality and a column for each 31 December.

    A number cut short in print is blank or, if ``mended``, the middle of what its digits allow.
    """
    rows = bundled.published(APPENDIX_B)
    if mended:
        scale = 10.0 ** (3 - rows["printed"].str.split(".").str[-1].str.len())
        leading = rows["printed"].str.replace(".", "").astype(float)
        rows["population"] = rows["population"].fillna(leading * scale + (scale - 1) / 2)
    return rows.pivot(index="area", columns="year", values="population")


def control() -> pd.Series:
    """Amazonas on each 31 December. The report does not print it, so we add up Appendix B."""
    return appendix_b().sum()


def microregions() -> tuple[Integers, pd.Index]:
    """Each municipality's microregion, numbered from zero, and the microregions' names."""
    return pd.factorize(bundled.register().loc[censuses().index, "microregion_name"], sort=True)


def box_1() -> pd.DataFrame:
    """Box 1's coefficients, beside ``our_a`` and ``our_b`` from the same counts."""
    a, b = aibi.coefficients(*_counts())
    ours = pd.DataFrame({"our_a": a, "our_b": b}, index=censuses().index)
    return bundled.published(BOX_1).set_index("area").join(ours)


def by_aibi() -> pd.DataFrame:
    """The papers' AiBi, laid out like Appendix B."""
    return _like_appendix_b(aibi.project(*_counts(), control()))


def by_projpeq(falling: bool = False) -> pd.DataFrame:
    """ProjPeq, laid out like Appendix B.

    The report's scenarios are unpublished, so every microregion gets one natural increase: the
    state's growth rate of 1991-2000, either for good or ``falling`` with the state's later growth.
    Until 2006, the state grows geometrically.
    """
    regions, totals = microregions()[0], control()
    earlier, later = (group_sums(count, regions) for count in _counts())
    dates = np.append(CENSUS_DATES[2000], np.arange(2001, totals.index[-1] + 2))
    known = np.append(dates[0], totals.index + 1), np.log(np.append(later.sum(), totals))
    logs, steps = np.interp(dates, *known), np.diff(dates)
    past = np.log(later.sum() / earlier.sum()) / GAP
    c = (np.diff(logs) / steps)[:, None] if falling else past
    d = projpeq.crowding(earlier, later, past, GAP)
    by_region, _ = projpeq.recursion(later, c, d, np.exp(logs[1:]), steps)
    population = aibi.project(*_counts(), by_region, regions)
    return _like_appendix_b(population[-len(totals) :])


def within_printed_microregions() -> pd.DataFrame:
    """ProjPeq's last stage alone: AiBi on Appendix B's own sums for the microregions."""
    regions = microregions()[0]
    by_region = group_sums(appendix_b().to_numpy(), regions).T
    return _like_appendix_b(aibi.project(*_counts(), by_region, regions))


def growth_percent(population: pd.DataFrame) -> pd.DataFrame:
    """Growth over the year that ends at each column."""
    return 100 * population.T.pct_change().T.iloc[:, 1:]


def round_trip(c: float = 0.025) -> pd.DataFrame:
    """Fit d on 1991 and 2000, then run from 1991: a true solution gives back the count of 2000."""
    from scipy.integrate import solve_ivp

    regions, names = microregions()
    earlier, later = (group_sums(count, regions) for count in _counts())
    start, end = earlier.sum(), later.sum()
    d = projpeq.crowding(earlier, later, c, GAP)
    numerical = solve_ivp(
        lambda t, people: (c - d * start * (end / start) ** (t / GAP)) * people,
        (0, GAP),
        earlier,
        rtol=1e-10,
    )
    printed_d = (c + np.log(later / earlier)) / ((end - start) / GAP * np.log(end / start))
    return pd.DataFrame(
        {
            "census": later,
            "numerical": numerical.y[:, -1],
            "derived": earlier * projpeq.growth_factor(c, d, start, end, GAP),
            "printed": earlier * np.exp(c * GAP - printed_d * np.log(end / start) * (end - start)),
        },
        index=names,
    )


def _counts() -> tuple[Floats, Floats]:
    counts = censuses()
    return counts[1991].to_numpy(), counts[2000].to_numpy()


def _like_appendix_b(population: Floats) -> pd.DataFrame:
    return pd.DataFrame(population.T, index=censuses().index, columns=control().index)


def _appendix_a() -> Outcome:
    rows = bundled.published(APPENDIX_A)
    sums = rows.groupby("year")["population"].sum()
    faults = int((rows["urban"] + rows["rural"] != rows["population"]).sum())
    return given(
        3 * len(rows),
        f"Census counts. They add up to {sums[1991]:,} in 1991 and {sums[2000]:,} in 2000; urban "
        f"and rural miss the total in {faults} of {len(rows)} rows.",
    )


def _appendix_a_against_ibge() -> Outcome:
    printed = censuses()
    official = pd.DataFrame({year: census_totals(year) for year in printed}).loc[printed.index]
    return compare(official, printed, 0, "Appendix A's totals against IBGE's own table of them.")


def _box_1() -> Outcome:
    box = box_1()
    return compare(
        box[["our_a", "our_b"]],
        box[["a", "b"]],
        [[4, 0], [4, 1]],
        "The printed coefficients do not quite follow from the counts printed beside them.",
    )


def _appendix_b() -> Outcome:
    printed = appendix_b(mended=False)
    return compare(
        by_projpeq(),
        printed,
        0,
        "The report's scenarios are unpublished, so this is ProjPeq with one constant natural "
        "increase for all microregions, the closer of two readings tried. "
        f"{printed.isna().sum(axis=None)} cells cut short are skipped. {CONTROL_NOTE}",
    )


def _emptying() -> Outcome:
    path = by_aibi().loc[SANTA_ISABEL]
    count = censuses().loc[SANTA_ISABEL, 2000]
    return claim(
        path.is_monotonic_decreasing and path.iloc[-1] < count / 10,
        f"AiBi takes Santa Isabel do Rio Negro from {count:,.0f} people in 2000 to "
        f"{path.iloc[-1]:,.0f} in 2020. {CONTROL_NOTE}",
    )


def _agreement() -> Outcome:
    gaps = (by_aibi()[2020] / appendix_b()[2020] - 1).abs().sort_values(ascending=False)
    return claim(
        sorted(gaps.index[:3]) == OUTLIERS,
        "The report says that AiBi and ProjPeq are close but for three municipalities. In 2020 "
        f"those differ by {gaps[OUTLIERS].min():.0%} or more, and the rest by a median of "
        f"{gaps.drop(OUTLIERS).median():.1%} and at most {gaps.drop(OUTLIERS).max():.0%}. "
        + CONTROL_NOTE,
    )


def distance_from_state(population: pd.DataFrame) -> pd.DataFrame:
    """How far each municipality's growth rate lies from the state's, in percentage points."""
    return (growth_percent(population) - 100 * control().pct_change().iloc[1:]).abs()


def _convergence(method: str) -> Outcome:
    population = by_aibi().drop(OUTLIERS) if method == "AiBi" else appendix_b()
    distance = distance_from_state(population)
    first, last = distance.iloc[:, 0], distance.iloc[:, -1]
    which = "the report's three exceptions aside" if method == "AiBi" else "as in Appendix B"
    return claim(
        (last < first).mean() > 0.5 and last.median() < first.median(),
        f"The report says that growth rates under {method} approach the state's. From 2007 to "
        f"2020, {(last < first).sum()} of {len(last)} do ({which}); the median distance falls "
        f"from {first.median():.2f} to {last.median():.2f} points. {CONTROL_NOTE}",
    )


def _equations() -> Outcome:
    trip = round_trip()
    miss = (trip[["printed", "derived"]].div(trip["numerical"], axis=0) - 1).abs()
    return claim(
        miss["printed"].max() < 1e-6,
        "Equations (6) and (8), the report's (8) and (10), as printed in our copy, miss a "
        f"numerical solution of the system by a median of {miss['printed'].median():.0%} over "
        f"{len(trip)} microregions. Ours come within "
        f"{(trip['derived'] - trip['numerical']).abs().max():.1f} people of it.",
    )


CHECKS = [
    Check(APPENDIX_A, PAPER, _appendix_a),
    Check("eletrobras2007_appendix_a_against_ibge", PAPER, _appendix_a_against_ibge),
    Check(BOX_1, PAPER, _box_1),
    Check(APPENDIX_B, PAPER, _appendix_b),
    Check("eletrobras2007_figure3_emptying", PAPER, _emptying),
    Check("eletrobras2007_figure4_methods_agree", PAPER, _agreement),
    Check("eletrobras2007_figure5_aibi_converges", PAPER, partial(_convergence, "AiBi")),
    Check("eletrobras2007_figure5_projpeq_converges", PAPER, partial(_convergence, "ProjPeq")),
    Check("pessanha2007_projpeq_equations", "pessanha2007", _equations),
]


def errata() -> list[Erratum]:
    """Slips in the two papers' accounts of population, as printed in our copies."""
    manaus, cut = round_trip().loc["Manaus"], appendix_b(mended=False).isna().sum(axis=None)
    box = [
        Erratum(
            PAPER,
            f"Box 1, {row['name']}",
            f"a = {row['a']:g}, b = {row['b']:,g}",
            f"a = {row['our_a']:.6f}, b = {row['our_b']:,.1f}",
            "Equations (4) and (5) on the counts in the box, which agree with Appendix A.",
        )
        for _, row in box_1().iterrows()
    ]
    return [
        *box,
        Erratum(
            PAPER,
            "Equation (8); (6) in Pessanha et al.",
            "d · ln(P(t)/P(0)) · (P(t) − P(0))",
            "d · (t − t0) · (P(t) − P(0)) / ln(P(t)/P(0))",
            "The integral of a geometric P is the time elapsed times its logarithmic mean. The "
            "corrected form agrees with a numerical solution of equation (7).",
        ),
        Erratum(
            PAPER,
            "Equation (10); (8) in Pessanha et al.",
            "[c + ln(p(t*)/p(t0))] / [(P(t*) − P(t0)) / (t* − t0) · ln(P(t*)/P(t0))]",
            "[c − ln(p(t*)/p(t0)) / (t* − t0)] / [(P(t*) − P(t0)) / ln(P(t*)/P(t0))]",
            "Fitted on 1991 and 2000 and run from 1991, the printed equations give the "
            f"microregion of Manaus {manaus['printed']:,.0f} people in 2000. The corrected ones "
            f"give back the census, {manaus['derived']:,.0f}.",
        ),
        Erratum(
            PAPER,
            "Equation (11); (9) in Pessanha et al.",
            "exp(c + d · ln(P(t)/P(0)) · (P(t) − P(0))) − 1",
            "exp(c − d · (P(t+1) − P(t)) / ln(P(t+1)/P(t))) − 1",
            "It is the corrected equation (8) over the year from t to t + 1. The sign of d is "
            "that of equation (7).",
        ),
        Erratum(
            PAPER,
            "Appendix B",
            f"{cut} numbers lack their last digits",
            "The middle of the range that the remaining digits allow",
            "Manaus in 2020 reads 2.182., for example. We leave these cells out of comparisons.",
        ),
        Erratum(
            PAPER,
            "Section 2.3 and Appendices A and B",
            "Uricurituba; Itanduba",
            "Urucurituba; Iranduba",
            "IBGE's register of municipalities. The second may be a fault of our scan.",
        ),
    ]

"""The ledger's rows on population in Eletrobrás (2007) and Pessanha et al. (2007)."""

from functools import partial

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.data.censuses import census_totals
from municipop.evidence.amazonas import (
    APPENDIX_A,
    APPENDIX_B,
    BOX_1,
    OUTLIERS,
    SANTA_ISABEL,
    appendix_b,
    box_1,
    by_aibi,
    by_projpeq,
    censuses,
    distance_from_state,
    round_trip,
    spread_within_microregions,
    within_printed_microregions,
)
from municipop.evidence.rows import Check, Erratum, Outcome, claim, compare, given

PAPER = "eletrobras2007"
CONTROL_NOTE = "The state's totals are an input: Appendix B's own column sums."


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
    excess = (printed - official).round().stack()
    names = bundled.register()["name"]
    misses = [f"{names[area]} in {year} by {x:+,.0f}" for (area, year), x in excess.items() if x]
    return compare(
        official,
        printed,
        0,
        f"Appendix A's totals equal IBGE's own table, but for {' and '.join(misses)}.",
    )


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


def _last_stage() -> Outcome:
    return compare(
        within_printed_microregions(),
        appendix_b(mended=False),
        0,
        "Pessanha et al. divide each microregion by AiBi. We do so, taking Appendix B's sums for "
        "the microregions as inputs. The appendix treats some otherwise: in Rio Negro all "
        f"municipalities grow alike, to within {spread_within_microregions(2020)['Rio Negro']:.2%} "
        "in 2020.",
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
        f"{len(trip)} microregions. The corrected ones miss it by less than "
        f"{np.ceil(1e6 * miss['derived'].max()) / 1e6:.4%}.",
    )


CHECKS = [
    Check(APPENDIX_A, PAPER, _appendix_a),
    Check("eletrobras2007_appendix_a_against_ibge", PAPER, _appendix_a_against_ibge),
    Check(BOX_1, PAPER, _box_1),
    Check(APPENDIX_B, PAPER, _appendix_b),
    Check("eletrobras2007_appendix_b_last_stage", PAPER, _last_stage),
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

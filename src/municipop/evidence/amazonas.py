"""Amazonas as Eletrobrás (2007) prints it, and AiBi and ProjPeq on those figures."""

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.data.censuses import CENSUS_DATES
from municipop.methods import aibi, projpeq
from municipop.methods.arrays import Floats, Integers, group_sums

APPENDIX_A = "eletrobras2007_appendix_a_census"
APPENDIX_B = "eletrobras2007_appendix_b_population"
BOX_1 = "eletrobras2007_box1_aibi"
SANTA_ISABEL, NOVO_AIRAO, URUCURITUBA, MANAUS = "1303601", "1303205", "1304401", "1302603"
OUTLIERS = [NOVO_AIRAO, SANTA_ISABEL, URUCURITUBA]  # as the report names them
GAP = CENSUS_DATES[2000] - CENSUS_DATES[1991]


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


def distance_from_state(population: pd.DataFrame) -> pd.DataFrame:
    """How far each municipality's growth rate lies from the state's, in percentage points."""
    return (growth_percent(population) - 100 * control().pct_change().iloc[1:]).abs()


def spread_within_microregions(year: int) -> pd.Series:
    """By what part each microregion's fastest municipality outgrows its slowest, in Appendix B."""
    regions, names = microregions()
    growth = (appendix_b()[year] / censuses()[2000]).groupby(names[regions])
    return growth.max() / growth.min() - 1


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

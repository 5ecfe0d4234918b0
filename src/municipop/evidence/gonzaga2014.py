"""Gonzaga, Freire and Morales (2014), redone: the annex, Table 2 and Figure 1."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from municipop.data.bundled import published
from municipop.errors import SourceUnavailable
from municipop.evidence.rows import Check, Erratum, Outcome, claim, compare, error_percent, given
from municipop.methods.arrays import Floats, ratio
from municipop.projection.cohort import project_ages
from municipop.projection.cube import SEXES
from municipop.projection.gather import gather
from municipop.projection.gonzaga2014 import SETTINGS, as_in_paper, on_arrival
from municipop.projection.inputs import Inputs
from municipop_tables import journal

PAPER = "gonzaga2014"
STATE = "24"
BASE, YEARS = 2010, np.array([2015, 2020, 2025, 2030])
JUNDIA, VARZEA = "2406155", "2414704"
RATE_SLACK = 0.01  # percentage points; rounding to whole people moves a rate by less


def annex(state: bool = False) -> pd.DataFrame:
    """The annex as printed: a row for each area and sex, men first, and a column for each year."""
    people = published(f"{PAPER}_annex_population")
    table = people.pivot(index=["area", "sex"], columns="year", values="population")
    table["rate"] = published(f"{PAPER}_annex_growth").set_index(["area", "sex"])["growth_percent"]
    areas = [STATE] if state else sorted(set(people["area"]) - {STATE})
    return table.reindex(pd.MultiIndex.from_product([areas, SEXES], names=["area", "sex"]))


def yearly_growth(start: Any, end: Any) -> Any:
    """Geometric growth from 2010 to 2030, in percent a year, as the annex gives it."""
    return 100 * ((end / start) ** (1 / (YEARS[-1] - BASE)) - 1)


def misprinted() -> pd.DataFrame:
    """The annex's rows that disagree with their own rate, with the 2010 figure that it implies."""
    table = annex()
    implied = table[YEARS[-1]] / (1 + table["rate"] / 100) ** (YEARS[-1] - BASE)
    wrong = (yearly_growth(table[BASE], table[YEARS[-1]]) - table["rate"]).abs() > RATE_SLACK
    return table.assign(implied=implied)[wrong]


@cache
def paper_inputs() -> Inputs:
    """Rio Grande do Norte's censuses and control as the paper had them. Shared: do not modify."""
    with journal.keep(quiet=True):
        return as_in_paper(gather(state="RN", censuses=(2000, 2010), revision=2013)[0])


def projected(inputs: Inputs | None = None, **changes: Any) -> Floats:
    """Our run as (year, area, sex, age), with any ``changes`` to our reading of the paper."""
    with journal.keep(quiet=True):
        return project_ages(inputs or paper_inputs(), YEARS, replace(SETTINGS, **changes))


def projected_unsplit(**changes: Any) -> Floats:
    """A run that reads Várzea's loss of Jundiá as emigration, and gives Jundiá the same K."""
    inputs = paper_inputs()
    child, parent = inputs.areas.index.get_indexer([JUNDIA, VARZEA])
    earlier = inputs.earlier.copy()
    earlier[parent] += earlier[child]
    earlier[child] = 0

    def inherit(factors: Floats, inputs: Inputs) -> Floats:
        revised = on_arrival(factors, inputs)
        revised[child] = revised[parent]
        return revised

    unsplit = replace(inputs, earlier=earlier)
    return projected(unsplit, pool_families=False, revise=inherit, **changes)


def child_factors() -> pd.DataFrame:
    """What the annex's 2010 column multiplies the census's children by: least squares, by sex."""
    import statsmodels.api as sm

    census, rows = paper_inputs().later, {}
    printed = annex()[BASE].mask(annex().index.isin(misprinted().index)).to_numpy().reshape(-1, 2)
    for position, sex in enumerate(SEXES):
        added = printed[:, position] - census[:, position].sum(axis=1)
        fit = sm.OLS(added, census[:, position, :2], missing="drop").fit()
        rows[sex] = {"0-4": 1 + fit.params[0], "5-9": 1 + fit.params[1], "residual": fit.scale**0.5}
    return pd.DataFrame(rows).T


@cache
def base_population() -> Floats:
    """The 2010 census with the annex's extra children: the start of every growth rate."""
    people = paper_inputs().later.copy()
    people[..., :2] *= child_factors()[["0-4", "5-9"]].to_numpy()
    return people


def as_annex(people: Floats) -> pd.DataFrame:
    """A run laid out like :func:`annex`."""
    totals = np.concatenate([base_population()[None], people]).sum(axis=-1)
    table = pd.DataFrame(totals.reshape(len(totals), -1).T, annex().index, [BASE, *YEARS])
    return table.assign(rate=yearly_growth(table[BASE], table[YEARS[-1]]))


def errors(people: Floats) -> Floats:
    """A run's absolute differences from the annex, in percent, as (year, area and sex)."""
    return error_percent(people.sum(axis=-1).reshape(len(YEARS), -1), annex()[YEARS].to_numpy().T)


def statistics(people: Floats) -> pd.Series:
    """Table 2's statistics of a run's growth rates, by statistic and sex."""
    rates = as_annex(people)["rate"].unstack()[list(SEXES)]
    table = rates.agg(["mean", "std", "var", "min", "max", "count"])
    return table.rename({"std": "sd", "var": "variance"}).rename_axis("statistic").stack()


def table2(factors: str) -> pd.Series:
    """Table 2 as printed, for ``raw`` or ``smoothed`` factors."""
    table = published(f"{PAPER}_table2_growth_statistics")
    return table[table["factors"] == factors].set_index(["statistic", "sex"])["value"]


def age_shares(people: Floats) -> Floats:
    """Figure 1's curves: each (area, sex, age) as a percentage of its area."""
    return 100 * ratio(people, people.sum(axis=(1, 2), keepdims=True))


def age_spread(people: Floats) -> float:
    """The standard deviation between areas of an age group's share, averaged over the groups."""
    return float(age_shares(people).std(axis=0).mean())


def _annex_population() -> Outcome:
    people = projected()
    missed = errors(people)
    note = (
        f"The projected cells. Median {np.median(missed[-1]):.2f}% in 2030; "
        f"{(missed <= 1).mean():.1%} of all within 1%. It was our guide to the unstated steps."
    )
    return compare(people.sum(axis=-1).reshape(missed.shape), annex()[YEARS].T, 0, note)


def _annex_base() -> Outcome:
    note = (
        "The column headed as the census is the census with more children. Four factors are "
        f"fitted to it, which leave {child_factors()['residual'].max():.1f} people of residual."
    )
    return given(len(annex()), note)


def _annex_state() -> Outcome:
    ours = paper_inputs().control_at(YEARS + 0.5).sum(axis=-1)
    return compare(ours.T, annex(state=True)[YEARS], 0, "The state's row is IBGE's 2013 revision.")


def _annex_growth() -> Outcome:
    ours, printed = as_annex(projected())["rate"], annex()["rate"]
    apart = (ours - printed).abs()
    note = (
        f"Apart by a median of {apart.median():.3f} and at most {apart.max():.2f} percentage "
        "points a year. Rates near zero make that large in percent."
    )
    return compare(ours, printed, 3, note)


def _table2() -> Outcome:
    printed = pd.concat({factors: table2(factors) for factors in ("raw", "smoothed")})
    runs = {"raw": projected_unsplit(prior="none"), "smoothed": projected()}
    ours = pd.concat({factors: statistics(people) for factors, people in runs.items()})
    note = (
        f"At most {(ours - printed).abs().max():.2f} apart, in the table's own units; means near "
        "zero make that large in percent. The raw run reads Várzea's loss of Jundiá as emigration."
    )
    return compare(ours.reindex(printed.index), printed, 4, note)


def _figure1() -> Outcome:
    raw, smoothed = (age_spread(projected(prior=prior)[-1]) for prior in ("none", "state"))
    note = (
        f"Smoothing narrows the age structures of 2030: a group's share varies by {smoothed:.2f} "
        f"points between municipalities, against {raw:.2f}. Our copy lacks the picture."
    )
    return claim(smoothed < raw, note)


def _extremes() -> Outcome:
    names, ends = paper_inputs().areas["name"], set()
    for prior in ("none", "state"):
        rates = as_annex(projected(prior=prior))["rate"].unstack()
        ends |= set(zip(names[rates.idxmax()], names[rates.idxmin()], strict=True))
    found = "; ".join(f"{top} grows fastest and {end} shrinks fastest" for top, end in sorted(ends))
    return claim(ends == {("Parnamirim", "Severiano Melo")}, f"{found}, smoothed or not.")


def _age_extremes() -> Outcome:
    rates = yearly_growth(base_population(), projected(prior="none")[-1])
    note = f"Without smoothing, ours run from {rates.min():.1f}% to {rates.max():.1f}% a year."
    return claim(rates.max() > 9 and rates.min() < -10, note)


CHECKS = [
    Check(f"{PAPER}_annex_population", PAPER, _annex_population),
    Check("Annex: the 2010 column", PAPER, _annex_base),
    Check("Annex: the state's row", PAPER, _annex_state),
    Check(f"{PAPER}_annex_growth", PAPER, _annex_growth),
    Check(f"{PAPER}_table2_growth_statistics", PAPER, _table2),
    Check("Figure 1: age structures", PAPER, _figure1),
    Check("Claim: the extreme municipalities", PAPER, _extremes),
    Check("Claim: age groups change by over +9% and −10% a year", PAPER, _age_extremes),
]


def errata() -> list[Erratum]:
    names = published(f"{PAPER}_annex_growth").groupby("area")["name"].first()
    short = (annex().groupby("sex").sum() - annex(state=True).loc[STATE]).loc["female"]
    children = "The column exceeds the census's count of the state."
    prior = shift = "This reading fits the annex better."
    with suppress(SourceUnavailable):
        factors = child_factors()[["0-4", "5-9"]].to_numpy()
        children = f"Ages 0-9 are multiplied by {factors.min():.3f} to {factors.max():.3f}."
        runs = projected(), projected(prior="region"), projected(revise=None)
        ours, *others = (np.median(errors(people)[-1]) for people in runs)
        prior, shift = (f"Median difference in 2030: {ours:.2f}%, not {x:.2f}%." for x in others)
    found = [
        (
            "Equation (5)",
            "The municipal term times the state's",
            "The municipal term divided by the state's",
            "Equation (4) is a ratio: an area that changes as its state does must have K = 1.",
        ),
        ("Equation (2)", "K of the group left", "The annex fits K of the group entered", shift),
        ("Section 2.3", "Smoothing within each mesoregion", "Within the whole state", prior),
        ("Annex, first column", "Censo 2010", "The census, with more children", children),
        *(
            (
                f"Annex, {names[area]}, {'women' if sex == 'female' else 'men'}, 2010",
                f"{row[BASE]:,.0f}",
                f"About {row['implied']:,.0f}",
                f"The row's own rate, {row['rate']}%, and its 2030 figure. The women's column "
                f"misses the state's by {short[BASE]:+.0f}.",
            )
            for (area, sex), row in misprinted().iterrows()
        ),
        (
            "Annex, Antônio Martins, women, 2015 and 2020",
            "3,424 and 3,465",
            "3,465 and 3,424",
            f"The women's columns miss the state's by {short[2015]:+.0f} and {short[2020]:+.0f}.",
        ),
        (
            "Annex, heading",
            "Tabela 2",
            "Tabela 1",
            "Section 3 has a Table 2, and calls this Table 1.",
        ),
    ]
    return [Erratum(PAPER, *entry) for entry in found]

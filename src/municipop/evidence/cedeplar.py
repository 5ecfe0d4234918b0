"""Cedeplar's chapter on municipal projections: its claims and its annexes, checked."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from municipop.data.bundled import MAJOR_REGIONS, STATES, published
from municipop.evidence.rows import Check, Erratum, Outcome, claim, compare, given
from municipop.projection.cube import SEXES, coarsen
from municipop.projection.gather import gather
from municipop.projection.inputs import Inputs
from municipop.projection.population import run
from municipop_tables import journal

PAPER = "cedeplar"
BASE, END = 2010, 2030
SMALL, HUGE = 10_000, 5_000_000
GROWING = ("North", "Centre-West", "SP", "RJ", "PI", "MA")  # where the chapter finds growth


def annex_population() -> pd.DataFrame:
    """Annex 2.3 in thousands: Brazil and the states by year."""
    table = published(f"{PAPER}_annex23_population")
    wide = table.pivot(index="state", columns="year", values="population_thousands")
    return wide.loc[["BR", *STATES]]


def annex_growth() -> pd.DataFrame:
    """Annex 2.3's printed rates, beside two ways of computing them from its populations."""
    table, people = published(f"{PAPER}_annex23_growth"), annex_population().stack()
    start, end = (
        people[pd.MultiIndex.from_frame(table[["state", x]])].to_numpy() for x in ("start", "end")
    )
    years = table["end"] - table["start"]
    return table.assign(
        exponential=100 * np.log(end / start) / years,
        geometric=100 * ((end / start) ** (1 / years) - 1),
    )


@cache
def paper_inputs() -> list[Inputs]:
    """Each state's censuses of 2000 and 2010, and IBGE's 2013 revision. Shared: do not modify."""
    with journal.keep(quiet=True):
        return gather(state="all", censuses=(2000, BASE), revision=2013)


@cache
def municipalities() -> pd.DataFrame:
    """Every municipality's count in 2010, and our run. Shared: do not modify.

    The run takes its ages from IBGE's 2013 revision, and is then scaled to the chapter's own state
    totals for 2030. ``start`` is the census raised to the revision; ``growth`` is exponential, in
    percent a year from ``start`` to ``end``.
    """
    parts, totals = [], 1000 * annex_population()[END]
    for inputs in paper_inputs():
        with journal.keep(quiet=True):
            start, end = run(inputs, "cedeplar", [BASE, END]).sum(axis=(2, 3))
        columns = {"census": inputs.later.sum(axis=(1, 2)), "start": start}
        end *= totals[inputs.state] / end.sum()
        parts.append(inputs.areas[["name"]].assign(state=inputs.state, **columns, end=end))
    table = pd.concat(parts)
    return table.assign(
        region=table.index.str[0].map(MAJOR_REGIONS),
        growth=100 * np.log(table["end"] / table["start"]) / (END - BASE),
    )


def shrinking() -> pd.Series:
    """The share of municipalities that shrink, in Brazil, each major region and each state."""
    table = municipalities()
    shrinks = table["growth"] < 0
    shares = [shrinks.groupby(table[column]).mean() for column in ("region", "state")]
    return pd.concat([pd.Series({"Brazil": shrinks.mean()}), *shares])


def migration() -> pd.DataFrame:
    """Annex 2.2's rates by state, sex and age, with the people of 2010 that they apply to."""
    rates = published(f"{PAPER}_annex22_net_migration").set_index(["state", "sex", "age"])
    people = np.stack([coarsen(x.later.sum(axis=0), 2, 17) for x in paper_inputs()])
    cells = pd.MultiIndex.from_product([STATES, SEXES, range(0, 85, 5)], names=rates.index.names)
    # The annex gives 85-89 the rate of 80-84, so that rate serves for the open group.
    table = rates.reindex(cells).assign(people=people.ravel())
    return table.assign(net=table["rate"] * table["people"] / 1000)


def _annex22() -> Outcome:
    rates = published(f"{PAPER}_annex22_net_migration")["rate"]
    note = (
        "An input to the state projections, from census microdata that we lack. It states no "
        f"unit; rates from {rates.min():.0f} to {rates.max():.0f} can only be per thousand."
    )
    return given(len(rates), note)


def _migration_balances() -> Outcome:
    net = migration()["net"]
    gains, losses = net[net > 0].sum(), -net[net < 0].sum()
    note = (
        "Moves between states should cancel, here to within a tenth. Applied to the 2010 census, "
        f"the rates give {gains / 1e6:.2f} million net arrivals and {losses / 1e6:.2f} million "
        "net departures."
    )
    return claim(abs(gains / losses - 1) < 0.1, note)


def _annex23_population() -> Outcome:
    table = annex_population()
    summed = table.drop("BR").sum()
    note = (
        "The states are an input to our run. Only Brazil's row can be checked: their sum is "
        f"within {(summed - table.loc['BR']).abs().max()} thousand of it."
    )
    return compare(summed, table.loc["BR"], 0, note)


def _annex23_growth() -> Outcome:
    table = annex_growth()
    worst = table[["exponential", "geometric"]].sub(table["growth_percent"], axis=0).abs().max()
    note = (
        f"From the printed thousands. Exponential rates are at most {worst['exponential']:.2f} "
        f"points off, geometric ones {worst['geometric']:.2f}; a rate near zero makes that large."
    )
    return compare(table["exponential"], table["growth_percent"], 2, note)


def _smallest() -> Outcome:
    two = municipalities().nsmallest(2, "census")
    found = " and ".join(f"{row.name} {row.census:.0f}" for row in two.itertuples())
    holds = (
        set(two["name"]) == {"Borá", "Serra da Saudade"} and two["census"].between(800, 850).all()
    )
    return claim(bool(holds), f"The census counts {found}, the two smallest.")


def _small(column: str) -> Outcome:
    small = municipalities()[column] < SMALL
    note = f"{small.sum():,} of {len(small):,} municipalities, or {small.mean():.1%}."
    return claim(abs(small.mean() - 0.45) < 0.01, note)


def _huge() -> Outcome:
    table = municipalities()
    found = [set(table["name"][table[column] > HUGE]) for column in ("census", "end")]
    third = table.nlargest(3, "end").iloc[-1]
    note = f"The next in {END} is {third['name']}, with {third['end'] / 1e6:.1f} million."
    return claim(all(names == {"São Paulo", "Rio de Janeiro"} for names in found), note)


def _slow() -> Outcome:
    share = municipalities()["growth"].between(-1, 1).mean()
    return claim(share > 0.5, f"{share:.0%} of municipalities do.")


def _decline_everywhere() -> Outcome:
    count = (shrinking()[list(STATES)] > 0).sum()
    note = f"{count} of {len(STATES)} have a municipality that shrinks."
    return claim(count > 0.75 * len(STATES), note)


def _south() -> Outcome:
    shares = shrinking()[list(MAJOR_REGIONS.values())]
    others = shares.drop("South").max()
    note = f"{shares['South']:.0%} of its municipalities shrink; elsewhere at most {others:.0%}."
    return claim(shares["South"] > others, note)


def _stand_out(places: tuple[str, ...], by_shrinking: bool) -> Outcome:
    """A place stands out when its share of shrinking municipalities is on that side of Brazil's."""
    shares = shrinking()
    listed = ", ".join(f"{place} {shares[place]:.0%}" for place in places)
    above = shares[list(places)] > shares["Brazil"]
    note = f"Municipalities that shrink: {listed}; Brazil {shares['Brazil']:.0%}."
    return claim(bool((above == by_shrinking).all()), note)


CLAIMS: dict[str, Callable[[], Outcome]] = {
    "Borá and Serra da Saudade have just over 800 people": _smallest,
    "45% of municipalities are under 10,000 in 2010": partial(_small, "census"),
    "45% are still under 10,000 in 2030": partial(_small, "end"),
    "only São Paulo and Rio de Janeiro exceed five million": _huge,
    "most grow at between −1% and 1% a year": _slow,
    "nearly every state has municipalities in decline": _decline_everywhere,
    "decline concentrates in the South": _south,
    "Minas Gerais and Bahia stand out for low growth": partial(_stand_out, ("MG", "BA"), True),
    "Ceará stands out for low growth": partial(_stand_out, ("CE",), True),
    "two regions and four states stand out for growth": partial(_stand_out, GROWING, False),
}
CHECKS = [
    Check(f"{PAPER}_annex22_net_migration", PAPER, _annex22),
    Check("Annex 2.2: migration balances", PAPER, _migration_balances),
    Check(f"{PAPER}_annex23_population", PAPER, _annex23_population),
    Check(f"{PAPER}_annex23_growth", PAPER, _annex23_growth),
    *(Check(f"Claim: {words}", PAPER, check) for words, check in CLAIMS.items()),
]


def errata() -> list[Erratum]:
    brazil = annex_population().at["BR", 2015]
    same = "An area that changes as its state does must have K = 1."
    found = [
        (
            "K over five years",
            "The area's later share, over its earlier count",
            "Its later share, over its earlier share",
            f"The state's earlier count is missing. {same}",
        ),
        (
            "K from ten-year censuses",
            "The municipal term times the state's",
            "The municipal term divided by the state's",
            same,
        ),
        (
            "K from ten-year censuses, indices",
            "Ages x and x + 5, both to x + 10, in five years",
            "Ages x − 5 to x + 5, and x to x + 10, in ten years",
            "A cohort is ten years older at the next census, as in Gonzaga et al.'s equation (5).",
        ),
        (
            "Annex 2.2",
            "No unit",
            "Per thousand",
            "In percent, some states would lose most of their young adults in five years.",
        ),
        ("Annex 2.3, heading", "Millions", "Thousands", f"Brazil has {brazil:,} in 2015."),
    ]
    return [Erratum(PAPER, *entry) for entry in found]

"""Estimating from series observed after the census, on a simulated state whose truth is known."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from municipop import InputError, project
from municipop.data import indicator, simulate

YEARS = [2010, 2014, 2018, 2022, 2026, 2030, 2034]
STATE = simulate(truth_years=YEARS)
TRUTH = STATE.true_population().groupby(["area", "year"], observed=True)["population"].sum()
SERIES = (TRUTH * 0.3).round().rename("value").reset_index().astype({"area": str})
ELECTION = Path(__file__).parents[5] / "shared/user-files/tse_detalhe_votacao_munzona_2024.csv"


def run(as_of=None, years=(2030,), interval=None, **series):
    options = {"as_of": as_of, "indicator": series, "years": years, "interval": interval}
    return project(STATE.census(), STATE.control(), by="total", **options)


def error(table):
    return np.abs(table["population"].to_numpy() / TRUTH.xs(2030, level="year").to_numpy() - 1)


def warnings(table):
    return " ".join(table.attrs["record"]["warnings"])


@settings(max_examples=6)
@given(st.integers(2026, 2033), st.integers(0, 999))
def test_nothing_after_the_year_is_used(as_of, seed):
    whole = {"pupils": SERIES, "turnout": SERIES, "births": STATE.births()}
    random, spoilt = np.random.default_rng(seed), {}
    for name, rows in whole.items():
        noise = np.where(rows["year"] > as_of, random.integers(0, 50, len(rows)), 1)
        column = rows.columns[-1]
        spoilt[name] = rows.assign(**{column: rows[column] * noise}).sample(
            frac=1, random_state=seed
        )
    pd.testing.assert_frame_equal(
        run(as_of, interval=80, **spoilt), run(as_of, interval=80, **whole)
    )


def test_a_series_that_follows_the_people_all_but_finds_them():
    plain, informed = run(interval=80), run(2030, interval=80, customers=SERIES)
    assert error(informed).mean() < error(plain).mean() / 3  # the census itself is noisy
    assert (informed["high"] - informed["low"]).sum() < 0.7 * (plain["high"] - plain["low"]).sum()
    assert informed["population"].sum() == plain["population"].sum()


def test_a_series_of_noise_is_all_but_ignored_and_says_so():
    noise = SERIES.assign(value=np.random.default_rng(1).integers(900, 1100, len(SERIES)))
    table = run(2030, lottery=noise)
    assert table["population"].to_numpy() == pytest.approx(run()["population"], rel=0.02)
    assert "lottery explained" in warnings(table)


@pytest.mark.parametrize("name", ["births", "turnout"])
def test_more_of_a_known_series_means_more_people(name):
    rows = STATE.births().rename(columns={"births": "value"}) if name == "births" else SERIES
    boom = (rows["area"] == "SIM02") & (rows["year"] > 2022)
    more = rows.assign(value=rows["value"].mask(boom, rows["value"] * 1.3))
    assert (
        run(2030, **{name: more})["population"][1]
        > 1.02 * run(2030, **{name: rows})["population"][1]
    )


@pytest.mark.parametrize("name", ["births", "turnout", "pupils"])
def test_an_absurd_jump_is_set_aside_and_named(name):
    rows = STATE.births().rename(columns={"births": "value"}) if name == "births" else SERIES
    typo = (rows["area"] == "SIM02") & (rows["year"] == 2030)
    table = run(2030, **{name: rows.assign(value=rows["value"].mask(typo, rows["value"] * 100))})
    assert "jumps beyond belief in Simulated 02," in warnings(table)
    sound = run(2030, **{name: rows})["population"]
    assert table["population"].to_numpy() == pytest.approx(sound, rel=0.08)


@pytest.mark.parametrize(
    ("series", "reason"),
    [
        ({"pupils": SERIES.query("year > 2015")}, "within 2 years of both censuses"),
        ({"pupils": SERIES.query("area < 'SIM04'")}, "a fit needs 8"),
        ({"turnout": SERIES.query("year == 2030")}, "an election within 2 years"),
        ({"pupils": SERIES.replace("SIM01", "SIM99")}, "no area SIM99"),
        ({"pupils": [SERIES, SERIES]}, "repeats figures"),
    ],
)
def test_a_series_that_cannot_serve_is_refused(series, reason):
    with pytest.raises(InputError, match=reason):
        run(2030, **series)


@pytest.mark.sources
def test_a_new_election_joins_the_pinned_ones():
    voters = indicator("turnout")[2022].rename("value").reset_index().assign(year=2026)
    voters.loc[voters["area"] == "2402006", "value"] *= 1.2
    common = {"state": "RN", "years": [2030], "by": "total", "as_of": 2026}
    before, after = (
        project(indicator=x, **common).set_index("area") for x in (None, {"turnout": voters})
    )
    assert after.at["2402006", "population"] > 1.04 * before.at["2402006", "population"]


@pytest.mark.sources
@pytest.mark.skipif(not ELECTION.is_file(), reason="needs the electoral court's file")
def test_the_courts_file_as_it_comes():
    table = project(state="MT", years=[2030], as_of=2024, indicator={"turnout": ELECTION})
    assert "municipal election" in warnings(table)

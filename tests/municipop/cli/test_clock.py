import json
from datetime import UTC, date, datetime, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from municipop import InputError, population_at
from municipop.clock import fit_clock
from municipop.data.bundled import published

# Table 5 of the note.
JANUARY, FEBRUARY = 219_705_107, 219_813_118
NOTE = ("clock", "--revision", "2018")


@pytest.fixture(scope="module")
def brazil():
    return fit_clock("BR", 2018)


def test_the_last_line_is_digits_alone_and_needs_no_sources(cli, no_sources):
    status, out, err = cli(*NOTE, "--at", "2026-01-01T00:00:00")
    assert (status, out) == (0, f"{JANUARY}\n")
    assert "Brasília time" in err and "2010-2030" in err


def test_an_absent_source_is_refused_with_the_way_round(cli, no_sources):
    status, out, err = cli("clock")
    assert (status, out) == (1, "")
    assert "municipop fetch" in err and "--revision 2018" in err


def test_an_instant_follows_the_printed_rate():
    # The daily rate printed on 1 February is January's.
    expected = JANUARY * (1 + 0.001585493 / 100) ** 14.5
    assert population_at("2026-01-15T12:00:00", revision=2018) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    "instant",
    [
        "2026-02-01",
        "2026-02-01 00:00",
        "2026-02-01T03:00:00Z",
        "2026-01-31T22:00:00-05:00",
        date(2026, 2, 1),
        datetime(2026, 2, 1, 3, tzinfo=UTC),
        pd.Timestamp("2026-02-01"),
    ],
)
def test_every_way_to_name_one_instant(instant):
    assert population_at(instant, revision=2018) == FEBRUARY


def test_the_default_instant_is_now(monkeypatch, cli):
    class Frozen(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(2026, 1, 1, 3, tzinfo=UTC).astimezone(tz)

    monkeypatch.setattr("municipop.clock.datetime", Frozen)
    assert cli(*NOTE)[1] == f"{JANUARY}\n"


def test_both_ends_of_the_window_are_inside(brazil):
    assert round(brazil.at("2010-07-01")) == 194_875_052
    assert round(brazil.at("2030-07-01")) == 224_824_619
    for outside in ("2010-06-30T23:59:59", "2030-07-01T00:00:01"):
        with pytest.raises(InputError, match="outside the fit"):
            brazil.at(outside)


@given(year=st.integers(2011, 2029), month=st.integers(1, 12))
def test_the_clock_does_not_jump_between_months(brazil, year, month):
    midnight = datetime(year, month, 1)
    assert 0 < brazil.at(midnight) - brazil.at(midnight - timedelta(seconds=1)) < 0.1


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--at", "2031-01-01"], "outside the fit"),
        (["--at", "15/01/2026"], "2026-01-15T12:00:00"),
        (["--at", "2026-02-30"], "Cannot read the instant"),
        (["--at", "0001-01-01T00:00:00Z"], "Cannot read the instant"),
        (["--window", "2020"], "--window"),
        (["--window", "2020-2023"], "too short"),
        (["--window", "2030-2010"], "earlier year first"),
        (["--state", "XX"], "not a state"),
        (["--revision", "1900"], "2013, 2018, 2024"),
        pytest.param(["--window", "2005-2030"], "2010 to 2060", marks=pytest.mark.sources),
    ],
)
def test_a_refusal_names_the_cure_and_leaves_the_output(cli, tmp_path, arguments, said):
    out = tmp_path / "table.csv"
    out.write_text("before")
    command = ["clock"] if "--revision" in arguments else NOTE
    status, printed, err = cli(*command, *arguments, "--out", out)
    assert (status, printed, out.read_text()) == (1, "", "before")
    assert said in err


def test_the_table_of_the_1st_and_15th(cli, tmp_path):
    out = tmp_path / "table.csv"
    assert cli(*NOTE, "--at", "2026-01-01", "--out", out)[:2] == (0, f"{JANUARY}\n")
    table = pd.read_csv(out, index_col="date")
    printed = published("ibge2019_table6_rates").set_index("date")
    assert len(table) == 241 + 240 and table.index.is_monotonic_increasing
    assert table.loc[printed.index, "population"].tolist() == printed["fitted"].tolist()
    for rate in printed.filter(like="percent"):
        assert table.loc[printed.index, rate].tolist() == pytest.approx(printed[rate], abs=5.1e-10)
    middle = table.loc["2026-01-15"]
    assert middle["population"] == pytest.approx(JANUARY + (FEBRUARY - JANUARY) * 14 / 31, abs=1)
    assert middle["daily_percent"] == table.at["2026-02-01", "daily_percent"]
    record = json.loads(out.with_name("table.csv.json").read_text())
    assert record["parameters"]["window"] == [2010, 2030] and record["sources"]


def test_a_table_of_past_years_does_not_ask_about_today(cli, tmp_path):
    out = tmp_path / "table.parquet"
    assert cli(*NOTE, "--window", "2010-2015", "--out", out)[:2] == (0, "")
    assert pd.read_parquet(out)["date"].iloc[[0, -1]].tolist() == ["2010-07-01", "2015-07-01"]


@pytest.mark.sources
def test_the_default_is_the_2024_revision(cli):
    assert int(cli("clock", "--at", "2024-07-01")[1]) == pytest.approx(212_583_750, rel=2e-4)


@pytest.mark.sources
def test_a_state_on_the_2013_revision():
    assert population_at("2030-07-01", "rn", revision=2013) == pytest.approx(3_847_580, rel=1e-3)


@pytest.mark.sources
def test_the_states_add_up_to_brazil(cli):
    _, out, err = cli(*NOTE, "--state", "all", "--at", "2026-01-01")
    *states, total = out.splitlines()
    assert len(states) == 27 and int(total) == pytest.approx(JANUARY, abs=14)
    assert err.count("Warning") == 1 and "Roraima" in err


@pytest.mark.sources
def test_a_shrinking_state_runs_backwards():
    assert population_at("2040-01-02", "RS") < population_at("2040-01-01", "RS")

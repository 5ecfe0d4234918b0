"""Scenario files for ProjPeq: what they do, and how bad ones are refused."""

import numpy as np
import pandas as pd
import pytest

from municipop import InputError, project
from municipop.data import bundled

STILL = {"Dam": (1_000_000, 1_000_000), "Rest": (9_000_000, 9_000_000)}
HEADER = "region,year,birth_rate,death_rate,attractiveness\n"


@pytest.fixture
def scenario(tmp_path):
    def write(rows, header=HEADER):
        path = tmp_path / "plan.csv"
        path.write_text(header + rows.replace(" / ", "\n") + "\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def gain(tables, scenario):
    """By year, the logarithm of how far the dam's region has outgrown the rest since 2020."""

    def run(rows, counts=STILL):
        result = project(*tables(counts, 10_000_000), method="projpeq", scenario=scenario(rows))
        people = result.pivot(index="year", columns="area", values="population")
        return np.log(people["Dam"] / people["Rest"] * counts["Rest"][1] / counts["Dam"][1])

    return run


def test_attractiveness_starts_in_its_year_and_stays(gain):
    path = gain("Dam,2030,,,10")
    assert path[[2030, 2031, 2050]].tolist() == pytest.approx([0, 0.01, 0.2], abs=1e-5)


def test_a_boom_adds_the_area_under_its_curve(gain):
    # Half a year's worth on the way up, four years at 30 per 1,000, and half on the way down.
    path = gain("Dam,2032,,,0 / Dam,2026,,,0 / Dam,2027,,,30 / Dam,2031,,,30")
    assert path[[2026, 2027, 2032, 2050]].tolist() == pytest.approx(
        [0, 0.015, 0.15, 0.15], abs=1e-5
    )


def test_births_and_deaths_act_through_natural_increase(gain):
    path = gain("Dam,2010,7,7, / Dam,2029,7,7, / Dam,2030,20,5,")
    assert path[2029] == pytest.approx(0, abs=1e-5)
    assert path[2050] - path[2030] == pytest.approx(20 * np.log(1.015), abs=1e-5)


def test_a_boom_between_the_censuses_is_not_carried_forward(gain):
    dam = 1_000_000 * np.exp(0.2)
    counts = {"Dam": (1_000_000, dam), "Rest": (9_000_000, 10_000_000 - dam)}
    rest = 100 * np.log(counts["Rest"][1] / 9_000_000)
    rows = f"Dam,2010,,,40 / Dam,2020,,,0 / Rest,2010,,,{2 * rest} / Rest,2020,,,0"
    assert gain(rows, counts)[2050] == pytest.approx(0, abs=1e-4)


def test_rates_for_the_future_alone_draw_a_warning(gain, caplog):
    gain("Dam,2030,20,5,")
    assert "Add each region's rates for 2010" in caplog.text


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Dam,2030,,,", "gives no values"),
        ("Dam,2030,,,5 / Lake,2030,,,5", r"row 3: 'Lake' is not a region.*Dam, Rest"),
        ("Dam,2030,,,5 / Dam,2030,,,6", "row 3: region Dam already has a row for 2030"),
        ("Dam,30,,,5", "row 2"),
        ("Dam,2030,-1,,", "row 2"),
        ("Dam,2030,,180,", "row 2: death_rate is 180.*per 1,000"),
        ("Dam,2030,0.015,,", "row 2: birth_rate.*rate per person"),
        ("Dam,2030,,,many", "row 2"),
        ("Dam,2030,,,inf", "row 2"),
        ("Dam,,,,5", "row 2"),
        ("Dam,2030.5,,,5", "row 2"),
        (",2030,,,5", "row 2"),
    ],
)
def test_bad_rows_are_named(gain, rows, message):
    with pytest.raises(InputError, match=f"plan.csv.*{message}"):
        gain(rows)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("region,attractiveness\n", "Dam,5", "year"),
        ("region,year,birth_rate,atractiveness\n", "Dam,2030,12,5", "atractiveness"),
    ],
)
def test_bad_headers_are_named(tables, scenario, header, rows, message):
    with pytest.raises(InputError, match=f"plan.csv.*{message}"):
        project(*tables(STILL, 10_000_000), method="projpeq", scenario=scenario(rows, header))


def test_the_example_runs_from_the_command_line(cli, tmp_path):
    results = []
    for extra in ([], ["--scenario", bundled.EXAMPLE / "scenario.csv"]):
        status, _, said = cli(
            *("project", "--method", "projpeq", "--years", 2050, "--out", tmp_path / "out.csv"),
            *("--census", bundled.EXAMPLE / "census.csv"),
            *("--control", bundled.EXAMPLE / "control.csv", *extra),
        )
        assert status == 0, said
        results.append(pd.read_csv(tmp_path / "out.csv", index_col="area")["population"])
    regions = pd.read_csv(bundled.EXAMPLE / "census.csv").groupby("area")["region"].first()
    change = (results[1] - results[0]).groupby(regions).sum()
    assert change.sum() == 0
    assert change["Simulated region 1"] > 0 > change["Simulated region 2"]


@pytest.mark.sources
def test_one_file_serves_several_states(caplog):
    road = pd.DataFrame({"region": [13013], "year": [2030], "attractiveness": [10]})
    given = {"state": "AC,AM", "method": "projpeq", "years": [2040]}
    trend, paved = (project(scenario=x, **given).set_index("area") for x in (None, road))
    change = (paved["population"] - trend["population"]).groupby(bundled.register()["microregion"])
    assert [code for code, people in change.sum().items() if people > 0] == ["13013"]
    assert not change.sum().filter(regex="^12").any()
    assert "names no region of Acre" in caplog.text


@pytest.mark.sources
@pytest.mark.parametrize("region", ["madeira", "Humaitá", "1301704", "Nowhere"])
def test_a_name_or_a_municipality_is_pointed_to_its_microregion(scenario, region):
    with pytest.raises(InputError, match=r"row 2.*code: .*13013 \(Madeira, AM\)"):
        project(state="AM", method="projpeq", scenario=scenario(f"{region},2030,,,10"))

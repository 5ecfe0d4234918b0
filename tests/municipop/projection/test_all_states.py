"""What holds for every method on all of Brazil, from the censuses of 2010 and 2022."""

import pandas as pd
import pytest

from municipop import InputError, load_census, project
from municipop.data import bundled, revisions, sources
from municipop.data.censuses import census_totals

pytestmark = pytest.mark.sources


@pytest.mark.parametrize("method", ["aibi", "projpeq", "duchesne", "cedeplar", "blend"])
def test_states_close_and_municipalities_stay_plausible(method):
    result = project(state="all", method=method, years=[2025, 2050])
    result["state"] = result["area"].map(bundled.register()["state"]).astype(str)
    keys = [key for key in ("state", "year", "sex", "age") if key in result]
    control = revisions.all_states(2024).query("year in (2025, 2050) and state != 'BR'")
    control = control.assign(age=control["age"].clip(upper=80))
    ours, theirs = (x.groupby(keys)["population"].sum().to_dict() for x in (result, control))
    assert ours == theirs

    totals = result.groupby(["area", "year"])["population"].sum().unstack()
    change = totals.div(census_totals(2022), axis=0)
    assert len(change) == 5570
    assert change[2025].between(0.75, 1.6).all()
    assert change[2050].between(0.05, 20).all()


def test_a_year_beyond_the_revision_is_refused():
    assert len(project(state="DF", years=[2070], by="total")) == 1
    with pytest.raises(InputError, match="2024 revision ends in 2070"):
        project(state="DF", years=[2071])


def test_a_state_is_the_same_alone_as_among_all():
    alone = project(state="SE", years=[2040], by="total")
    among = project(state="all", years=[2040], by="total")
    assert (
        alone["population"].tolist() == among["population"][among["area"].str[:2] == "28"].tolist()
    )


def test_the_record_names_what_was_read():
    record = project(state="AP", method="duchesne", years=[2030]).attrs["record"]
    assert (record["method"], record["parameters"]["censuses"]) == ("duchesne", [2010, 2022])
    name = "census2022_sex_age_sidra9514.xlsx"
    assert record["sources"][name] == sources.manifest().at[name, "sha256"]
    assert "projection_rev2013.xls" not in record["sources"]


def test_a_made_up_later_census_may_count_boa_esperanca_do_norte(caplog):
    later = load_census(2022, "MT").astype({"area": str, "name": str}).assign(year=2030)
    new = later.query("area == '5106240'").assign(area="5101837", name="Boa Esperança do Norte")
    result = project(pd.concat([later, new]), state="MT", years=[2035], by="total")
    assert result.attrs["record"]["parameters"]["censuses"] == [2022, 2030]
    assert len(result) == 142
    assert result["population"].sum() == revisions.revision_totals(2024).at[2035, "MT"]
    assert "5101837 is new in 2030" in caplog.text


def test_a_note_that_many_states_share_is_said_once(cli, tmp_path):
    options = ("--method", "cedeplar", "--years", 2030, "--out", tmp_path / "result.csv")
    _, _, said = cli("project", "--state", "RO,AM,PA", *options)
    assert said.count("growth is pulled in") == 1
    assert "Likewise in 2 more of the states" in said

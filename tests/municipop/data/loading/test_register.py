"""A census of Brazilian municipalities is held against the register."""

from pathlib import Path

import pandas as pd
import pytest

from municipop import InputError, load_census, load_revision, project

SHORT = Path(__file__).with_name("02_missing_municipality.csv")
pytestmark = pytest.mark.sources


def test_a_missing_municipality_is_refused_and_adding_it_is_the_cure():
    with pytest.raises(InputError, match=r"lacks Laranjal do Jari \(1600279\).*Add them"):
        project(SHORT, state="AP", years=[2030])
    rows = {"area": "1600279", "year": [2010, 2022], "population": [39_900, 35_100]}
    table = project([SHORT, pd.DataFrame(rows)], state="AP", years=[2030])
    assert (len(table), table["population"].sum()) == (16, 821_698)


@pytest.mark.parametrize("state", ["AP", None])
def test_the_states_own_figures_in_a_file_are_no_way_round(state):
    with pytest.raises(InputError, match="is for the whole state"):
        project(SHORT, load_revision(2024, "AP"), state=state, years=[2030])


def test_a_control_for_just_those_areas_is_fine():
    control = pd.DataFrame({"year": [2022, 2030], "population": [698_600, 760_000]})
    table = project(SHORT, control, years=[2030])
    assert table["population"].sum() == 760_000
    assert "Laranjal do Jari" in " ".join(table.attrs["record"]["warnings"])


@pytest.mark.parametrize("left_as", [None, 0])
def test_one_new_census_without_mossoro_is_refused(left_as):
    census = load_census(2022, "RN")
    mossoro = census["name"] == "Mossoró"
    census = (
        census[~mossoro]
        if left_as is None
        else census.assign(population=census["population"].mask(mossoro, 0))
    )
    with pytest.raises(InputError, match="lacks Mossoró"):
        project(census, state="RN", years=[2030])


def test_a_census_of_2010_is_not_asked_for_later_municipalities():
    census = load_census(2010, "PA")
    assert len(project(census, state="PA", revision=2013, years=[2020], by="total")) == 143

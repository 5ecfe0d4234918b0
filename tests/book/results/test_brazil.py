import pandas as pd
import pytest

import municipop

pytestmark = [pytest.mark.sources, pytest.mark.filterwarnings("error")]


def test_the_nation_is_the_states_pages_together(show):
    nation = show("brazil", horizon=2026)
    state = show("state", state="RR", horizon=2026).names["areas"][["start", "end", "low", "high"]]
    assert (nation.names["towns"].loc[state.index, state.columns] == state).all(axis=None)
    assert nation.names["nation"][2024] == 212_583_750  # IBGE's own figure
    assert len(pd.read_csv("downloads/brazil_2022_2026.csv")) == 3 * 5570


def test_a_later_census_of_totals_leaves_out_ages_and_households(show):
    counted = municipop.data.census_totals(2022) * 1.05
    counted.round().reset_index().assign(year=2030).to_csv("made_up.csv", index=False)
    page = show("brazil", censuses=[2022, 2030], census=["made_up.csv"], horizon=2033)
    assert "says nothing of ageing" in page.text and "no count of households" in page.text
    assert list(page.names["ends"]) == ["Blend", "AiBi", "ProjPeq"]
    assert "Indicators used" not in page.text

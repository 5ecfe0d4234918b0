"""The chapter on flat states, as a reader would change it."""

import pytest

from municipop.paths import ROOT
from municipop.projection.totals.aibi import MOST_STRETCH


@pytest.mark.sources
def test_another_state_and_other_years(run_chapter):
    then = """
by_project = project(state="AL", method="aibi", years=[2070]).set_index("name")["population"]
agrees = np.allclose(stable.iloc[-1], by_project[stable.columns], rtol=0, atol=1)
print(inputs.label, your_years[0], horizon, agrees)
"""
    said = run_chapter("flat_states", then=then, state="DF", censuses=[2000, 2010], revision=2013)
    assert said == "Distrito Federal 2011 2030 True"


def test_the_limit_that_the_text_states_is_the_one_in_force():
    text = (ROOT / "notebooks" / "flat_states.py").read_text(encoding="utf-8")
    assert f"multiplied more than {MOST_STRETCH:g}" in text

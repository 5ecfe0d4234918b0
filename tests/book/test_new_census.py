"""The chapter on the census of 2022, on a reader's town."""

import pytest


@pytest.mark.sources
def test_a_town_whose_border_moved(run_chapter):
    then = "print(*repairs['2010'].round().astype(int).iloc[:2], apart < 0.01)"
    said = run_chapter("new_census", then=then, state="Maranhão", town="Brejo de Areia")
    assert said == "5577 10590 True"  # IBGE's counts on the old borders and on the new

import pytest


@pytest.mark.sources
def test_the_steps_give_the_package_s_totals_for_another_town_and_year(run_chapter):
    edits = {'town = "Severiano Melo"': 'town = "Caicó"', "known_to = 2018": "known_to = 2015"}
    then = 'print(election, abs(by_steps - informed["population"]).max() < 1.5, len(moved))'
    assert run_chapter("symptoms", edits, then, state="AC", as_of=2024) == "2014 True 22"

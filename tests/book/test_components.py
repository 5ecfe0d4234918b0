"""The chapter on the control, with the changes that it invites."""

import pytest


@pytest.mark.sources
def test_a_scenario_reaches_the_municipalities(run_chapter):
    then = """
assert name == "Mossoró"
assert by_town.sum() == control.query("year == 2052")["population"].sum()
stayed = scenario[2052][:, 6:12] > people_in(revision, 2052)[:, 6:12]
print(effect.at["0-14", "Change"] < -0.1, stayed.all())
"""
    changes = {"fertility_times": 0.8, "migration_times": 0, "town": "mossoro"}
    # Fewer children are born, and the young adults who would have left stay.
    assert run_chapter("components", then=then, **changes) == "True True"

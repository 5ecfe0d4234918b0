import pytest


@pytest.mark.sources
def test_the_steps_give_the_package_s_cells_for_a_town_chosen_by_name(run_chapter):
    then = "print(name, abs(by_steps - by_package).max() < 2, held.any())"
    shown = run_chapter("blend", then=then, state="MG", year=2047, municipality="vicosa")
    assert shown == "Viçosa True True"

import json

import pytest


@pytest.mark.sources
def test_the_steps_give_the_packages_households_in_a_state_with_a_new_municipality(run_chapter):
    found = run_chapter(
        "headship",
        edits={"year = 2050": "year = 2035"},
        then='print(found.to_json(orient="values"))',
        state="MS",
    )
    steps, package, _ = zip(*json.loads(found), strict=True)
    assert len(steps) == 79
    assert steps == pytest.approx(package, abs=1.1)

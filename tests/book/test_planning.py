import json

import pytest


@pytest.mark.sources
def test_another_town_and_other_shares(run_chapter):
    found = run_chapter(
        "planning",
        edits={"[0.85, 0.2]": "[1, 0]"},
        then="""import json
with plots.messages():
    alone = project_households(state="AM", years=[2035], year_end=True).set_index("name")
print(json.dumps([
    name, region, int(served.at[2035, "households"]), int(alone.at["Tefé", "households"]),
    by_steps[code], by_package[code],
]))""",
        state="PB",
        town="patos",
    )
    name, region, system, tefe, by_steps, by_package = json.loads(found)
    assert (name, region) == ("Patos", "Patos")
    assert system == tefe
    assert by_steps == pytest.approx(by_package, abs=1e-4)

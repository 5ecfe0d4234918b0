import pytest


def test_the_new_town_keeps_the_part_that_the_reader_gives_it(run_chapter):
    found = run_chapter(
        "next_census",
        edits={"part = 0.3": "part = 0.6"},
        then="""first = new[new["year"] == 2030].set_index("area")["population"]
print(first["SIM41"] / (first["SIM41"] + first[largest]))""",
    )
    assert float(found) == pytest.approx(0.6, abs=0.005)

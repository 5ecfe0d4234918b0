"""The Duchesne chapter, as a reader changes it."""

import pytest

EDITS = {'town = "Simulated 09"': 'town = "simulated 31"', "year = 2030": "year = 2039"}


def test_the_steps_land_on_project_after_edits_and_without_sources(
    run_chapter, monkeypatch, tmp_path
):
    monkeypatch.setenv("MUNICIPOP_SOURCES", "")
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "empty"))
    then = "print(row, year, abs(ours - theirs).max() < 1, real)"
    assert run_chapter("duchesne", EDITS, then) == "30 2039 True None"


@pytest.mark.sources
def test_the_steps_land_on_project_in_a_real_state_with_no_prison_to_hold(run_chapter):
    then = "print(real.areas.index[place], lopsided.any(), abs(by_hand - end).max() < 2)"
    shown = run_chapter("duchesne", then=then, state="Roraima", municipality="boa vista")
    assert shown == "1400100 False True"

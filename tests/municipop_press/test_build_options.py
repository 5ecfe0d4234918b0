"""What ``municipop build`` refuses, before it executes anything."""

import pytest
from filelock import FileLock

from municipop.data import bundled
from municipop_press import output
from municipop_press.errors import PressError

EXAMPLE = ["--census", bundled.EXAMPLE / "census.csv", "--control", bundled.EXAMPLE / "control.csv"]


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        (["--states", "XX"], "not a state"),
        (["--revision", "2020"], "2013, 2018, 2024"),
        (["--censuses", "2022,2010"], "the earlier first"),
        (["--censuses", "1991,2000"], "need ages"),
        (["--horizon", "2071"], "no later than 2070"),
        (["--horizon", "2020"], "after the census of 2022"),
        (["--census", bundled.EXAMPLE / "census.csv"], "needs --control"),
        (["--control", bundled.EXAMPLE / "control.csv"], "needs --states"),
        (["--census", "absent.csv", "--control", bundled.EXAMPLE / "control.csv"], "absent.csv"),
        ([*EXAMPLE, "--census-dates", "2010-08-01"], "a date in each census year"),
        ([*EXAMPLE, "--column", "area=Zona"], "no column 'Zona'"),
        (
            [*EXAMPLE, "--households", bundled.EXAMPLE / "control.csv"],
            "control.csv has no column of",
        ),
    ],
)
def test_bad_options_are_refused(cli, tmp_path, options, cure):
    status, _, said = cli("build", *options, "--out", tmp_path / "out")
    assert status == 1 and cure in said
    assert not (tmp_path / "out").exists()


def test_a_folder_of_other_things_is_never_replaced(tiny):
    tiny.contents()
    (tiny.out / "html").mkdir()
    (tiny.out / "html/thesis.html").write_text("mine")
    with pytest.raises(PressError, match="not written by this command"):
        tiny.build()
    assert (tiny.out / "html/thesis.html").read_text() == "mine"


def test_the_books_sources_are_no_place_for_its_output(tiny):
    tiny.contents()
    tiny.out = tiny.root / "book" / "out"
    with pytest.raises(PressError, match="among the book's own sources"):
        tiny.build()


def test_two_builds_cannot_share_a_folder(tiny):
    tiny.contents()
    with FileLock(tiny.out / output.WORK / "lock"), pytest.raises(PressError, match="Another"):
        tiny.build()

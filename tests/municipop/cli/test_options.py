import pandas as pd
import pytest

from municipop.data import EXAMPLE
from municipop.projection.catalogue import METHODS

FILES = ["--census", EXAMPLE / "census.csv", "--control", EXAMPLE / "control.csv"]


@pytest.fixture
def project(cli, tmp_path):
    """Gives the table, or None after a refusal, and what was said."""

    def run(*arguments):
        status, _, said = cli("project", *arguments, "--out", tmp_path / "x.csv")
        return (None if status else pd.read_csv(tmp_path / "x.csv")), said

    return run


@pytest.mark.sources
def test_repeated_states_are_joined_and_names_will_do(project):
    table, _ = project(*["--state", "Roraima", "--state=amapa", "--years", "2030", "--by", "Total"])
    assert (len(table), table["population"].sum()) == (31, 1_674_537)


def test_repeated_years_are_joined_and_any_case_will_do(project):
    table, _ = project(
        *FILES, *["--years", "2030", "--years", "2040", "--method", "AiBi", "--interval", "80%"]
    )
    assert set(table["year"]) == {2030, 2040} and "low" in table


@pytest.mark.parametrize(
    "twice",
    [
        "--method aibi --method blend",
        "--control other.csv",
        "--interval 80 --interval=90",
        "--method duchesne --fertility-index --no-fertility-index",
    ],
)
def test_any_other_option_given_two_ways_is_refused(project, twice):
    table, said = project(*FILES, *twice.split())
    assert table is None and "is given twice" in said


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--state-error", "Add --interval 80"),
        ("--indicator births=x.csv", "--indicator needs --as-of"),
        ("--indicator births --as-of 2025", "Write it as turnout=FILE"),
        ("--as-of 2025", "Give yours with --indicator"),
        ("--as-of 2020", "before the census of 2022"),
        ("--as-of 2025 --method aibi", "set --method to blend"),
        ("--urban --ages single", "splits totals alone"),
        ("--urban", "Add a column `urban`"),
        ("--ages 0,15,6", "rising order"),
        ("--ages 0,95", "none above 90"),
        ("--ages single --method aibi", "aibi gives no age"),
        ("--group microregion", "no such regions"),
        ("--interval wide", "give a percentage"),
    ],
)
def test_options_that_cannot_hold_are_refused_with_the_reason(project, options, reason):
    table, said = project(*FILES, *options.split())
    assert table is None and reason in said


def test_an_interpolated_year_of_the_control_is_mentioned(project, tmp_path):
    pd.read_csv(FILES[3]).query("year % 5 == 0").to_csv(tmp_path / "sparse.csv", index=False)
    _, said = project(*FILES[:3], tmp_path / "sparse.csv", "--years", "2030,2032")
    assert "no figures for 2032, so they are interpolated" in said


def test_help_comes_in_groups_and_lists_what_applies(cli):
    people, homes = (" ".join(cli(x, "--help")[1].split()) for x in ("project", "households"))
    assert "What to project:" in people and ", ".join(METHODS) in people
    assert "--ages" in people and "--coverage" not in people
    assert "--coverage" in homes and "--ages" not in homes and "--by" not in homes


def test_a_side_file_is_not_overwritten(cli, tmp_path):
    for option, value in (("--group", "{}"), ("--totals", "{}"), ("--indicator", "births={}")):
        own = tmp_path / "own.csv"
        assert "overwritten" in cli("project", *FILES, option, value.format(own), "--out", own)[2]

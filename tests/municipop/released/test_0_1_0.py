"""What was written against release 0.1.0, or stored by it, still works.

That release made the files in ``0.1.0/``: its results on the simulated state and on four real
ones, and the list of its functions and flags.
"""

import inspect
import pkgutil
from pathlib import Path

import pandas as pd
import pytest
import typer

import municipop
from municipop.cli import app
from municipop.data import EXAMPLE

STORED = Path(__file__).with_name("0.1.0")
INTERFACE = [line.split() for line in (STORED / "interface.txt").read_text().splitlines()]
FILES = ["--census", EXAMPLE / "census.csv", "--control", EXAMPLE / "control.csv"]


def as_written(name):
    return pd.read_csv(STORED / name, dtype={"area": str})


def test_every_function_and_flag_keeps_its_place_and_its_arguments():
    commands = typer.main.get_command(app).commands
    for name, *old in INTERFACE:
        if name in commands:
            flags = {x for p in commands[name].params for x in (*p.opts, *p.secondary_opts)}
            assert flags >= set(old), name
            continue
        now = inspect.signature(pkgutil.resolve_name(name)).parameters
        positional = [x for x, p in now.items() if p.kind == p.POSITIONAL_OR_KEYWORD and x in old]
        assert positional == old[: len(positional)] and set(now) >= set(old), name
        assert all(p.default is not p.empty for x, p in now.items() if x not in old), name


def test_a_program(tmp_path):
    census = municipop.read_table(EXAMPLE / "census.csv", role="census")
    control = str(EXAMPLE / "control.csv")
    people = municipop.project(census, control, method="cedeplar", years=[2030], interval=80)
    municipop.write_table(people, tmp_path / "people.csv")
    assert (tmp_path / "people.csv").read_bytes() == (STORED / "people.csv").read_bytes()
    assert municipop.population_at("2020-01-01", revision=2018) == 210_930_193
    with pytest.raises(municipop.InputError):
        municipop.read_table(tmp_path / "absent.csv")


def test_a_command_line(cli, tmp_path):
    options = ["--method", "aibi", "--years", "2030,2040", "--interval", "80", "--by", "total"]
    homes = ["--households", EXAMPLE / "households.csv", "--out", tmp_path / "homes.csv"]
    assert cli("households", *FILES, *homes, *options)[0] == 0
    old, new = as_written("homes.csv"), pd.read_csv(tmp_path / "homes.csv")
    pd.testing.assert_frame_equal(new.iloc[:, : old.shape[1]], old, check_dtype=False)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize("stem", ["people", "homes"])
def test_a_stored_result_opens_whole(stem, suffix):
    table, expected = municipop.read_table(STORED / f"{stem}.{suffix}"), as_written(f"{stem}.csv")
    assert list(table) == list(expected)
    assert table.to_numpy().tolist() == expected.to_numpy().tolist()
    assert table.attrs["record"]["version"] == "0.1.0"


@pytest.mark.sources
@pytest.mark.parametrize("method", as_written("states_2050.csv").columns[1:])
def test_the_papers_methods_give_the_same_people(method):
    table = municipop.project(state="AC,RR,RN,DF", method=method, years=[2050], by="total")
    expected = as_written("states_2050.csv")[method].tolist()
    assert table["population"].tolist() == pytest.approx(expected, abs=1)

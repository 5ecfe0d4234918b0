import json
import shutil

import pandas as pd
import pytest

from municipop.data.bundled import EXAMPLE

OWN = ["households", "--census", EXAMPLE / "census.csv", "--control", EXAMPLE / "control.csv"]
COUNTS = ["--households", EXAMPLE / "households.csv"]


def test_every_side_file_at_once(cli, tmp_path):
    total, coverage, out = (tmp_path / name for name in ("total.csv", "luz.csv", "out.csv"))
    counts = pd.read_csv(EXAMPLE / "households.csv").query("year == 2022")
    wanted = int(counts["households"].sum() * 1.2)
    total.write_text(f"Year;Households\n2030;{wanted}\n")
    coverage.write_text("area;coverage\n" + "".join(f"{x};87,5\n" for x in counts["area"]))
    status, stdout, _ = cli(
        *OWN, *COUNTS, "--household-control", total, "--coverage", coverage, "--year-end",
        "--method", "duchesne", "--prior", "none", "--by", "total", "--out", out,
    )  # fmt: skip
    table = pd.read_csv(out)
    assert (status, stdout) == (0, "")
    assert " ".join(table) == "area name year population households household_size connections"
    assert table["households"].sum() == wanted
    assert table["connections"].to_numpy() == pytest.approx(0.875 * table["households"], abs=0.5)
    record = json.loads((tmp_path / "out.csv.json").read_text())
    assert {"households.csv", "total.csv", "luz.csv"} <= set(record["sources"])
    assert record["parameters"]["households"] == ["households.csv"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "Give --households a file"),
        ([*COUNTS, "--by", "age"], "no sex or age"),
        ([*COUNTS, "--years", "2015"], "2015"),
    ],
)
def test_a_refusal_leaves_the_output_alone(cli, tmp_path, options, words):
    out = tmp_path / "out.csv"
    out.write_text("kept")
    status, _, stderr = cli(*OWN, *options, "--out", out)
    assert status == 1
    assert words in stderr
    assert out.read_text() == "kept"


def test_an_input_is_never_overwritten(cli, tmp_path):
    counts = shutil.copy(EXAMPLE / "households.csv", tmp_path)
    status, _, stderr = cli(*OWN, "--households", counts, "--out", counts)
    assert status == 1
    assert "also an input" in stderr

"""What a build asks to have downloaded."""

import pandas as pd
import pytest

from municipop import SourceUnavailable
from municipop.cli import edition
from municipop.cli.build import fetch_sources
from municipop.data import sources
from municipop_tables import journal


def test_the_book_of_one_state_still_maps_all_brazil():
    assert sum(x.startswith("boundaries_") for x in edition.choose("RN").needs()) == 27


@pytest.mark.parametrize(
    ("areas", "needs"),
    [
        (["2408102", "2402006", "2507507"], ["boundaries_pb.json", "boundaries_rn.json"]),
        (["North", "Centre", "South"], []),
    ],
)
def test_a_report_needs_only_the_outlines_of_its_map(tmp_path, areas, needs):
    census, control = tmp_path / "census.csv", tmp_path / "control.csv"
    counts = {
        "area": areas * 2,
        "year": [2010] * 3 + [2022] * 3,
        "population": range(100, 700, 100),
    }
    pd.DataFrame(counts).to_csv(census, index=False)
    control.write_text("year,population\n2022,1500\n2030,1600\n")
    assert sorted(edition.choose(census=[census], control=control).needs()) == needs


def test_a_build_warns_once_of_what_cannot_be_had_and_goes_on(monkeypatch):
    def unreachable(names):
        raise SourceUnavailable(f"{len(names)} sources failed.")

    monkeypatch.setattr(sources, "offline", lambda: False)
    monkeypatch.setattr(sources, "fetch", unreachable)
    with journal.keep(quiet=True) as said:
        fetch_sources(["a.csv", "b.csv"])
    assert said.warnings == ["2 sources failed."]

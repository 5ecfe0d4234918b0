"""The cache of parsed tables."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from municipop import InputError
from municipop.data.cache import cached


@pytest.fixture
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("MUNICIPOP_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def counts():
    return pd.DataFrame({"population": [3, 4]})


@pytest.mark.parametrize("damage", [lambda x: x[:40], lambda x: x[:30] + b"\xff" + x[31:]])
def test_a_damaged_table_rebuilds_itself(cache, damage):
    builds = []

    def build():
        builds.append(1)
        return counts()

    cached("counts", [], build)
    cached("counts", [], build)
    assert len(builds) == 1
    (stored,) = cache.rglob("*.parquet")
    stored.write_bytes(damage(stored.read_bytes()))
    assert cached("counts", [], build)["population"].sum() == 7
    assert len(builds) == 2


def test_changing_a_table_leaves_the_next_one_whole(cache):
    table = cached("counts", [], counts)
    table.loc[0, "population"] = 99
    assert cached("counts", [], counts)["population"].tolist() == [3, 4]


@pytest.mark.parametrize("obstacle", ["folder", "lock", "parquet"])
def test_a_cache_that_cannot_be_written_names_its_setting(cache, monkeypatch, obstacle):
    if obstacle == "folder":
        cache.touch()
    else:
        cached("counts", [], counts)
        (stored,) = cache.rglob("*.parquet")
        stored.unlink()
        stored.with_suffix(f".{obstacle}").unlink(missing_ok=True)
        stored.with_suffix(f".{obstacle}").mkdir()
    with pytest.raises(InputError, match="Set MUNICIPOP_CACHE"):
        cached("counts", [], counts)
    monkeypatch.setenv("MUNICIPOP_CACHE", str(cache.with_name("another")))
    assert len(cached("counts", [], counts)) == 2


def test_a_fault_in_reading_is_not_blamed_on_the_cache(cache):
    with pytest.raises(FileNotFoundError):
        cached("counts", [], lambda: pd.read_csv(cache / "absent.csv"))


def test_two_processes_fill_the_cache_once(tmp_path):
    script = tmp_path / "fill.py"
    script.write_text(
        "import time, pandas\n"
        "from municipop.data.cache import cached\n"
        "def build():\n"
        "    print('built')\n"
        "    time.sleep(1)\n"
        "    return pandas.DataFrame({'population': [3, 4]})\n"
        "print(cached('slow', [], build)['population'].sum())\n"
    )
    environment = os.environ | {"MUNICIPOP_CACHE": str(tmp_path / "cache")}
    both = [
        subprocess.Popen(
            [sys.executable, script], env=environment, stdout=subprocess.PIPE, text=True
        )
        for _ in range(2)
    ]
    assert sorted(process.communicate()[0] for process in both) == ["7\n", "built\n7\n"]

"""The cost of building the book, and of building it again."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Row, cost, job, municipop

CHECKOUT = Path(__file__).resolve().parents[1]
EDITED = "duchesne"  # a chapter that feeds the ledger would have that executed too


def notebooks(folder: Path) -> Iterator[Row]:
    count, ours = cost(job("notebook_stage", folder / "stage")).output.split()[-2:]
    empty = float(cost(job("empty_notebooks", count, folder)).output.split()[-1])
    yield Row(
        f"Notebook stage of a full build ({count} notebooks)",
        "At most 3 times as many empty notebooks that import pandas and matplotlib",
        f"{float(ours) / empty:.1f} times ({float(ours):.0f} s against {empty:.0f} s)",
        float(ours) / empty <= 3,
    )


def rebuild(folder: Path) -> Iterator[Row]:
    out = folder / "book"
    full, again = (cost(municipop("build", "--out", out)) for _ in range(2))
    yield Row(
        "`build` again, with nothing changed",
        "At most 15% of a full build",
        f"{again.seconds / full.seconds:.1%} ({again.seconds:.1f} s against {full.seconds:.0f} s)",
        again.seconds / full.seconds <= 0.15,
    )
    copy = folder / "copy"
    for part in ("book", "data", "notebooks"):
        shutil.copytree(CHECKOUT / part, copy / part)
    for part in ("_config.yml", "_toc.yml"):
        shutil.copy(CHECKOUT / part, copy)
    with (copy / "notebooks" / f"{EDITED}.py").open("a", encoding="utf-8") as chapter:
        chapter.write("\n# %%\n1 + 1\n")
    edited = cost(job("build", copy, out))
    share = edited.seconds / full.seconds
    executed = edited.output.rpartition("executed:")[2].split()
    yield Row(
        "`build --no-pdf` after editing one chapter",
        "Executes that chapter alone, in at most 15% of a full build",
        f"{len(executed)} executed; {share:.1%} "
        f"({edited.seconds:.0f} s against {full.seconds:.0f} s)",
        executed == [EDITED] and share <= 0.15,
    )

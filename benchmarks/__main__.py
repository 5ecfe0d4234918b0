"""Run the benchmarks, and print the table that book/reference/performance.md shows."""

import argparse
import os
import platform
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import builds, projections

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        projections.brazil,
        projections.single_ages,
        projections.informed,
        projections.first_run,
        projections.popro,
        projections.scaling,
        projections.tracts,
        builds.notebooks,
        builds.rebuild,
        projections.start,
    )
}


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; default: all")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - BENCHMARKS.keys():
        parser.error(f"there is no benchmark called {min(unknown)}")
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    print(
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, "
        f"Python {platform.python_version()}\n"
    )
    print("| Work | Target | Measured | Met |\n|---|---|---|---|")
    missed = 0
    for name in names:
        with TemporaryDirectory() as folder:
            for row in BENCHMARKS[name](Path(folder)):
                verdict = "Yes" if row.met else "No"
                print(f"| {row.work} | {row.target} | {row.measured} | {verdict} |", flush=True)
                missed += not row.met
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())

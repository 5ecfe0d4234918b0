"""The cost of projecting: all of Brazil, simulated areas, and starting up."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from benchmarks.measure import Command, Row, cost, job, municipop, python, side_by_side

STEPS = "2027,2032,2037,2042,2047,2052"


def brazil(folder: Path) -> Iterator[Row]:
    options = ("--state", "all", "--years", "2023-2050", "--by", "age")
    ours, plain = side_by_side(
        municipop("project", *options, "--out", folder / "brazil.parquet"),
        job("write_plain_table", folder / "plain.parquet"),
    )
    ratio = ours.seconds / plain.seconds
    yield Row(
        "All of Brazil by sex and age, 2023 to 2050, to Parquet (5.3 million rows)",
        "At most 3 times importing pandas and writing a table that size; under 1.5 GB",
        f"{ratio:.1f} times ({ours.seconds:.1f} s against {plain.seconds:.1f} s); "
        f"{ours.gigabytes:.2f} GB",
        ratio <= 3 and ours.gigabytes < 1.5,
    )


def single_ages(folder: Path) -> Iterator[Row]:
    options = ("--state", "all", "--ages", "single", "--out", folder / "single.parquet")
    ours, plain = side_by_side(
        municipop("project", *options),
        job("write_plain_table", folder / "plain.parquet", 91),
        repeats=3,
    )
    ratio = ours.seconds / plain.seconds
    yield Row(
        "All of Brazil by single age, to Parquet (28 million rows)",
        "At most 2 times importing pandas and writing a table that size; under 3 GB",
        f"{ratio:.1f} times ({ours.seconds:.1f} s against {plain.seconds:.1f} s); "
        f"{ours.gigabytes:.1f} GB",
        ratio <= 2 and ours.gigabytes < 3,
    )


def informed(folder: Path) -> Iterator[Row]:
    options = ("--state", "all", "--as-of", 2025, "--interval", 80)
    ours, plain = side_by_side(
        municipop("project", *options, "--out", folder / "informed.parquet"),
        job("write_plain_table", folder / "plain.parquet", 17, "low", "high"),
    )
    ratio = ours.seconds / plain.seconds
    yield Row(
        "All of Brazil by sex and age with `--as-of` and `--interval`",
        "At most 2 times importing pandas and writing a table that size",
        f"{ratio:.1f} times ({ours.seconds:.1f} s against {plain.seconds:.1f} s)",
        ratio <= 2,
    )


def first_run(folder: Path) -> Iterator[Row]:
    pinned, cache = folder / "sources", folder / "cache"
    cost(municipop("fetch", "--to", pinned))
    settings = ["env", f"MUNICIPOP_SOURCES={pinned}", f"MUNICIPOP_CACHE={cache}"]
    run = [*settings, *municipop("project", "--state", "all", "--out", folder / "all.parquet")]
    _, first, warm = side_by_side(["rm", "-rf", cache], run, run)
    ratio = first.seconds / warm.seconds
    yield Row(
        "`project --state all` with an empty cache and the sources on disk",
        "At most 4 times a warm run",
        f"{ratio:.1f} times ({first.seconds:.1f} s against {warm.seconds:.1f} s); "
        f"{first.cpu_seconds / warm.cpu_seconds:.1f} times the processor's time",
        ratio <= 4,
    )


def popro(folder: Path) -> Iterator[Row]:
    if not find_spec("popro"):
        raise SystemExit("This comparison needs popro. Install it with: pip install popro")
    ours, theirs = (
        float(cost(command).output.split()[-1])
        for command in (job("our_seconds_per_cell"), job("popro_seconds_per_cell", folder))
    )
    yield Row(
        "Time per projected cell, beside `popro`",
        "At least 10,000 times faster",
        f"{round(theirs / ours, -2):,.0f} times "
        f"({ours * 1e6:.2f} µs against {theirs * 1e3:.1f} ms)",
        theirs / ours >= 10_000,
    )


def scaling(folder: Path) -> Iterator[Row]:
    small, large = side_by_side(*(_simulated(n, 6000, folder) for n in (5570, 55_700)), repeats=3)
    time, memory = large.seconds / small.seconds, large.gigabytes / small.gigabytes
    yield Row(
        "55,700 simulated areas against 5,570, reading the CSV files included",
        "At most 12 times the time and the memory",
        f"{time:.1f} times the time ({large.seconds:.1f} s); "
        f"{memory:.1f} times the memory ({large.gigabytes:.1f} GB)",
        max(time, memory) <= 12,
    )


def tracts(folder: Path) -> Iterator[Row]:
    command = _simulated(450_000, 300, folder)
    spent, with_interval = cost(command), cost([*command, "--interval", 80])
    yield Row(
        "450,000 simulated tracts by sex and age, six five-year steps",
        "Under 8 GB",
        f"{spent.gigabytes:.1f} GB ({spent.seconds:.0f} s)",
        spent.gigabytes < 8,
    )
    yield Row(
        "The same with `--interval`",
        "Under 4 GB",
        f"{with_interval.gigabytes:.1f} GB ({with_interval.seconds:.0f} s)",
        with_interval.gigabytes < 4,
    )


def start(folder: Path) -> Iterator[Row]:
    ours, pandas = side_by_side(municipop("--help"), python("-c", "import pandas"), repeats=9)
    yield Row(
        "`municipop --help`",
        "Faster than importing pandas",
        f"{ours.seconds / pandas.seconds:.2f} times ({ours.seconds:.2f} s)",
        ours.seconds < pandas.seconds,
    )


def _simulated(areas: int, median_size: int, folder: Path) -> Command:
    """Write simulated files, and give the command that projects them."""
    files = folder / str(areas)
    cost(job("write_simulated", areas, median_size, files))
    tables = ("--census", files / "census.csv", "--control", files / "control.csv")
    return municipop("project", *tables, "--years", STEPS, "--out", files / "result.parquet")

"""Timing a process and reading its peak memory. Needs Linux or macOS.

This process stays small, and leaves all real work to its children: a child's peak memory starts
from its parent's.
"""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from statistics import median
from tempfile import TemporaryFile

Command = list[object]


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    output: str = ""
    cpu_seconds: float = 0


@dataclass(frozen=True)
class Row:
    work: str
    target: str
    measured: str
    met: bool


def python(*arguments: object) -> Command:
    return [sys.executable, *arguments]


def municipop(*arguments: object) -> Command:
    return python("-m", "municipop", *arguments)


def job(name: str, *arguments: object) -> Command:
    """A function of ``benchmarks.jobs``, in a process of its own."""
    return python("-m", "benchmarks.jobs", name, *arguments)


def cost(command: Command) -> Cost:
    with TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen([str(x) for x in command], stdout=output, stderr=output)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        said = output.read()
    if status:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{said}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, usage.ru_maxrss * unit / 1e9, said, usage.ru_utime + usage.ru_stime)


def side_by_side(*commands: Command, repeats: int = 5) -> list[Cost]:
    """Median costs. After a warm-up the commands take turns, so that noise falls on all alike."""
    rounds = [[cost(command) for command in commands] for _ in range(repeats + 1)][1:]
    return [
        Cost(
            median(x.seconds for x in runs),
            median(x.gigabytes for x in runs),
            cpu_seconds=median(x.cpu_seconds for x in runs),
        )
        for runs in zip(*rounds, strict=True)
    ]

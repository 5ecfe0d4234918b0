"""The figures of the state pages and the report.

Their margins are fixed: an automatic layout draws everything twice, 27 times a build.
"""

import textwrap
from collections.abc import Mapping
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from municipop.methods.arrays import Floats, Integers
from municipop.plots.pyramids import pyramid
from municipop.plots.style import BLUE, GREEN, GREY, INK, METHOD_COLOURS, METHOD_NAMES, RED, WIDTH

DASHES = {"aibi": (4, 1.5), "projpeq": (1.2, 1.2), "gonzaga2014": (4, 1.5, 1, 1.5)}


class Place(NamedTuple):
    """One panel of :func:`methods_figure`."""

    role: str
    name: str
    censuses: Floats
    low: Integers
    high: Integers
    paths: Mapping[str, Floats]


def ages_figure(years: Integers, people: Integers, groups: Mapping[str, Integers]) -> Figure:
    """Pyramids for the first and last of ``years``, beside the paths of two age groups."""
    by_sex = people.shape[1] == 2
    figure, axes = _panels(1 + by_sex, 2.6, left=0.08, bottom=0.16, top=0.9, wspace=0.28)
    if by_sex:
        labels = (str(years[-1]), str(years[0]))
        pyramid(people[-1], people[0], labels=labels, title="Sex and age", ax=axes[0])
    for (label, path), colour, dashes in zip(
        groups.items(), (GREEN, RED), ("-", "--"), strict=True
    ):
        axes[-1].plot(years, path, dashes, color=colour, label=label)
    top = 1.2 * max(path.max() for path in groups.values()) or 1
    axes[-1].set_ylim(0, top)
    axes[-1].set_title("People in two age groups", y=1)
    axes[-1].legend(loc="upper center", ncols=2, fontsize=8, borderpad=0, borderaxespad=0.1)
    _years_and_people(axes[-1], 5)
    return figure


def methods_figure(
    census_years: tuple[int, int], years: Integers, places: list[Place], interval: int
) -> Figure:
    """Each method's path for a few places, over the blend's interval."""
    figure, axes = _panels(len(places), 2.9, left=0.075, bottom=0.24, top=0.86, wspace=0.36)
    for ax, place in zip(axes, places, strict=True):
        ax.plot(
            census_years, place.censuses, "o", color=INK, ms=3.5, label="Census, scaled", zorder=4
        )
        band = f"{interval}% interval"
        ax.fill_between(years, place.low, place.high, color=GREY, alpha=0.25, lw=0, label=band)
        for method, path in place.paths.items():
            width, layer = (2, 3) if method == "blend" else (1.2, 2)
            (line,) = ax.plot(years, path, color=METHOD_COLOURS[method], lw=width, zorder=layer)
            line.set(dashes=DASHES.get(method, ()), label=METHOD_NAMES[method])
        ax.set_title("\n".join(filter(None, [place.role, drawable(place.name)])), fontsize=9, y=1)
        _years_and_people(ax, 3)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="lower center", ncols=4, fontsize=8)
    return figure


def total_figure(
    census_years: tuple[int, int], counts: Floats, years: Integers, people: Floats
) -> Figure:
    """A control's path, and the two censuses."""
    figure, (ax,) = _panels(1, 2.3, left=0.09, bottom=0.12, top=0.95)
    ax.plot(years, people, color=BLUE, label="Projection")
    ax.plot(census_years, counts, "o", color=INK, ms=4, label="Census, as counted")
    ax.legend(fontsize=8)
    _years_and_people(ax, 8)
    return figure


def sizes_figure(
    sizes: Integers, growth: Floats, overall: float, labels: tuple[str, str]
) -> Figure:
    """Growth against size, for areas that have no map."""
    figure, (ax,) = _panels(1, 2.9, left=0.1, bottom=0.16, top=0.96)
    faint = float(np.clip(30 / np.sqrt(len(sizes)), 0.05, 0.8))
    ax.plot(sizes, growth, "o", color=BLUE, ms=max(6 * faint, 1.5), alpha=faint, mew=0)
    ax.axhline(0, color=GREY, lw=0.8)
    ax.axhline(overall, color=INK, lw=1, dashes=(4, 2), label="All areas together")
    ax.set(xscale="log", xlabel=labels[0], ylabel=labels[1])
    decades = np.ptp(np.log10(sizes))
    ticks = LogLocator(subs=(1,) if decades > 3 else (1, 2, 5)) if decades > 1 else MaxNLocator(5)
    ax.xaxis.set(major_locator=ticks, minor_locator=NullLocator())
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.legend(fontsize=8)
    return figure


def drawable(name: str, width: int = 26) -> str:
    """A name on one short line; nothing if the font would draw it as empty boxes."""
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    line = textwrap.fill(" ".join(name.split()), width, max_lines=1, placeholder="…")
    return line if all(font.get_char_index(ord(letter)) for letter in line) else ""


def short(people: float, _: object = None) -> str:
    """An axis label for a number of people.

    >>> short(950), short(12_500), short(3_250_000)
    ('950', '12.5k', '3.25M')
    """
    unit, suffix = (1e6, "M") if people >= 1e6 else (1e3, "k") if people >= 1e3 else (1, "")
    return f"{people / unit:.5g}{suffix}"


def _panels(count: int, height: float, **margins: float) -> tuple[Figure, list[Axes]]:
    figure = plt.figure(figsize=(WIDTH, height), layout="none")
    grid = figure.subplots(1, count, squeeze=False, gridspec_kw={"right": 0.975, **margins})
    for ax in grid[0]:
        # Labels and titles that are told where to go spare matplotlib measuring every tick.
        box = ax.get_position()
        ax.xaxis.set_label_coords(0.5, -0.25 / (box.height * height))
        ax.yaxis.set_label_coords(-0.42 / (box.width * WIDTH), 0.5)
    return figure, list(grid[0])


def _years_and_people(ax: Axes, most_years: int) -> None:
    ax.xaxis.set_major_locator(MaxNLocator(most_years, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter("{x:.0f}")
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 2.5, 5, 10]))
    ax.yaxis.set_major_formatter(short)

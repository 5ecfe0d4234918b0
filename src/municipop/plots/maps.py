"""Maps of a figure by municipality, drawn with matplotlib alone."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from municipop.data import bundled
from municipop.data.geometry import outlines
from municipop.methods.arrays import Floats
from municipop.plots.style import INK, WIDTH

GROWTH_BREAKS = (-2, -1, -0.5, 0, 0.5, 1, 2)  # percent a year
NO_DATA = "#BDBDBD"
COAST = -34.7  # the mainland's eastern edge; ocean islands beyond it would leave a map half empty


def choropleth(
    values: pd.Series,
    label: str,
    breaks: Sequence[float] = GROWTH_BREAKS,
    *,
    centre: float | None = 0,
    ax: Axes | None = None,
    legend: str | None = "right",
    names: pd.Series | None = None,
    words: Sequence[str] | None = None,
) -> Figure:
    """Colour municipalities by class. The map shows every state that ``values`` touches.

    ``values`` is indexed by IBGE code. Classes are red below ``centre`` and blue above it; with
    no centre they run from light to dark. ``legend`` is "right", "below", "inside" (the empty
    corner of a map of Brazil) or None. ``names``, indexed by code, are written on the map.
    ``words`` replace the legend's numbers, from the lowest class to the highest.
    """
    values = values.set_axis(values.index.astype(str))
    states = [bundled.STATE_OF_CODE[code] for code in sorted(set(values.index.str[:2]))]
    by_state = [_near_the_coast(outlines(state)) for state in states]
    shapes = {area: rings for state in by_state for area, rings in state.items()}
    points = np.concatenate([ring for rings in shapes.values() for ring in rings])
    (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
    aspect = 1 / np.cos(np.radians((south + north) / 2))
    if ax is None:
        ax = _axes(aspect * (north - south) / (east - west), len(states) > 1, legend)

    known = values.reindex(list(shapes)).to_numpy(dtype=float)
    classes = np.where(np.isnan(known), len(breaks) + 1, np.digitize(known, breaks))
    colours = [*_colours(breaks, centre), NO_DATA]
    for number in np.unique(classes):
        # One path a class draws far faster than one a municipality.
        members = [x for x, found in zip(shapes.values(), classes, strict=True) if found == number]
        edge = (
            {"ec": "white", "lw": 0.3} if len(states) == 1 else {"ec": colours[number], "lw": 0.1}
        )
        path = _path([ring for rings in members for ring in rings])
        ax.add_artist(PathPatch(path, fc=colours[number], joinstyle="round", **edge))
    borders = np.concatenate([_border(state) for state in by_state])
    ax.add_artist(PathPatch(_segments(borders), fill=False, ec=INK, lw=0.35, capstyle="round"))
    for area, name in ({} if names is None else names).items():
        if area in shapes:
            _write(ax, str(name), max(shapes[str(area)], key=len))

    margin = 0.01 * (east - west)
    ax.set(xlim=(west - margin, east + margin), ylim=(south - margin, north + margin))
    ax.set_aspect(aspect)
    ax.set_axis_off()
    if legend:
        blank = ["no data"] if np.isnan(known).any() else []
        _legend(ax, label, [*(words or class_names(breaks)), *blank], colours, legend)
    return ax.get_figure(root=True)  # type: ignore[return-value]


def class_names(breaks: Sequence[float]) -> list[str]:
    """Words for the classes that ``breaks`` divide; a break belongs to the class above it.

    >>> class_names([-1, 0.5])
    ['under −1', '−1 to 0.5', '0.5 or more']
    """
    edges = [f"{edge:,g}".replace("-", "−") for edge in breaks]
    between = [f"{low} to {high}" for low, high in pairwise(edges)]
    return [f"under {edges[0]}", *between, f"{edges[-1]} or more"]


def _axes(tall: float, national: bool, legend: str | None) -> Axes:
    """With fixed margins, since an automatic layout would draw the map twice."""
    wide = 0.72 if legend == "right" else 1.0
    below = 0.9 if legend == "below" else 0.0
    height = below + np.clip(wide * WIDTH * tall, 2.0, 6.2 if national else 3.6)
    figure = plt.figure(figsize=(WIDTH, height), layout="none")
    return figure.add_axes((0.0, below / height, wide - 0.02, 1 - below / height))


def _colours(breaks: Sequence[float], centre: float | None) -> list[str]:
    """From ColorBrewer's scales that are safe for colour-blind readers."""
    if centre is None:
        shades = mpl.colormaps["YlGnBu"](np.linspace(0.08, 0.92, len(breaks) + 1))
    else:
        bounds = np.array([-np.inf, *breaks, np.inf])
        below, above = (bounds[1:] <= centre).sum(), (bounds[:-1] >= centre).sum()
        astride = len(breaks) + 1 - below - above
        steps = np.linspace(0.17 if astride else 0.09, 0.43, max(below, above))
        places = [*(0.5 - steps[:below][::-1]), *[0.5] * astride, *(0.5 + steps[:above])]
        shades = mpl.colormaps["RdBu"](places)
    return [mpl.colors.to_hex(shade) for shade in shades]


def _near_the_coast(shapes: dict[str, list[Floats]]) -> dict[str, list[Floats]]:
    """Leave out ocean islands, but draw Fernando de Noronha, which is nothing else, offshore."""
    kept = {}
    for area, rings in shapes.items():
        island = (rings[0] - rings[0].mean(axis=0)) * 2 + (COAST + 0.15, -7.3)
        kept[area] = [ring for ring in rings if ring[0, 0] < COAST] or [island]
    return kept


def _path(rings: list[Floats]) -> Path:
    points = np.concatenate(rings)
    codes = np.full(len(points), Path.LINETO)
    codes[np.cumsum([0, *map(len, rings[:-1])])] = Path.MOVETO
    return Path(points, codes)


def _border(shapes: dict[str, list[Floats]]) -> Floats:
    """The sides that no two municipalities share, as (side, end, coordinate)."""
    rings = [ring for rings in shapes.values() for ring in rings]
    sides = np.stack(
        [np.concatenate([x[:-1] for x in rings]), np.concatenate([x[1:] for x in rings])], axis=1
    )
    middles = sides.sum(axis=1) @ np.array([1, 1j])
    _, first, uses = np.unique(middles, return_index=True, return_counts=True)
    return sides[first[uses == 1]]


def _segments(sides: Floats) -> Path:
    return Path(sides.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(sides)))


def _write(ax: Axes, name: str, ring: Floats) -> None:
    x, y = ring.mean(axis=0)
    ax.plot(x, y, "o", color=INK, markersize=2.5, markeredgecolor="white", markeredgewidth=0.4)
    halo = [withStroke(linewidth=1.8, foreground="white")]
    offset: dict[str, Any] = {"xytext": (0, 3), "textcoords": "offset points"}
    ax.annotate(name, (x, y), ha="center", path_effects=halo, **offset)


def _legend(ax: Axes, title: str, words: list[str], colours: list[str], place: str) -> None:
    handles = [Patch(fc=colour, label=text) for text, colour in zip(words, colours, strict=False)]
    where: dict[str, dict[str, Any]] = {
        "right": {"loc": "center left", "bbox_to_anchor": (1.02, 0.5), "reverse": True},
        "inside": {"loc": "lower left", "reverse": True},
        "below": {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 3},
    }
    spacing: dict[str, Any] = {"labelspacing": 0.25, "handlelength": 1.2, "columnspacing": 1.0}
    ax.legend(handles=handles, title=title, alignment="left", **spacing, **where[place])

"""Population pyramids: one as bars, and another over it as an outline."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from municipop.methods.arrays import Floats, ratio
from municipop.plots.style import BLUE, GREY, INK, ORANGE, WIDTH
from municipop.projection.cube import AGE_WIDTH, coarsen


def pyramid(
    bars: Floats,
    outline: Floats | None = None,
    *,
    labels: tuple[str, str] | None = None,
    title: str = "",
    percent: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw people by (sex, age), men first and on the left; the last age group is open.

    ``labels`` name the bars and the outline in a legend. With ``percent``, each pyramid is
    scaled to its own total, so that shapes compare and sizes do not.
    """
    ax = ax or plt.subplots(figsize=(WIDTH * 0.6, 3.2))[1]
    given = [np.asarray(x, dtype=float) for x in (bars, outline) if x is not None]
    ages = min(x.shape[1] for x in given)
    shapes = [coarsen(100 * ratio(x, x.sum()) if percent else x, 2, ages) for x in given]
    edges = np.arange(ages + 1) * AGE_WIDTH
    # A staircase draws far faster than a bar for each age group.
    heights = np.repeat(edges, 2)[1:-1]
    for sex, (side, colour) in enumerate(zip((-1, 1), (BLUE, ORANGE), strict=True)):
        widths = [side * np.repeat(shape[sex], 2) for shape in shapes]
        ax.fill_betweenx(heights, widths[0], color=colour, alpha=0.6, linewidth=0)
        lines = [ax.plot([0, *x, 0], [0, *heights, edges[-1]], INK, lw=1)[0] for x in widths[1:]]
    if labels:
        handles = [Patch(color=GREY, alpha=0.6, linewidth=0), *lines]
        # One line of room is left above the oldest group, which can be the widest.
        spacing = {"borderpad": 0, "borderaxespad": 0.1, "handlelength": 1.2, "columnspacing": 1}
        ax.legend(handles, labels[: len(handles)], loc="upper center", ncols=2, **spacing)
    reach = 1.05 * max(shape.max() for shape in shapes) or 1
    ax.set(xlim=(-reach, reach), ylim=(0, edges[-1] * (1.12 if labels else 1.01)))
    ax.set_title(title, y=1)
    ax.xaxis.set_major_locator(MaxNLocator(5, symmetric=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(lambda value, _: f"{abs(value):,.10g}")
    ticks = edges[-2::-4][::-1]
    ax.set_yticks(ticks, [*map(str, ticks[:-1]), f"{ticks[-1]}+"])
    # On two lines, to fit half a figure.
    ax.set_xlabel("← men | women →\n% of people" if percent else "← men | women →\npeople")
    ax.set_ylabel("Age")
    return ax.get_figure(root=True)  # type: ignore[return-value]

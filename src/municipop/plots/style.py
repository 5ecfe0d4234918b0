"""The book's look: a colour-blind-safe palette (Okabe and Ito's) and quiet axes."""

from itertools import cycle

from municipop.projection.catalogue import METHODS

BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY, INK = "#CC79A7", "#56B4E9", "#9A9A9A", "#262626"
COLOURS = dict(zip(METHODS, cycle([INK, ORANGE, GREEN, BLUE, SKY, PURPLE])))
COLOURS |= {"male": BLUE, "female": ORANGE, "constant_share": GREY, "ibge_estimates": RED}
WIDTH = 5.2  # inches: the most at which text of 9 points is legible on a phone
THOUSANDS = "{x:,.0f}"  # for Axis.set_major_formatter


def use_style() -> None:
    import matplotlib as mpl
    from matplotlib.rcsetup import cycler

    mpl.rcParams.update(
        {
            "axes.axisbelow": True,
            "axes.edgecolor": GREY,
            "axes.grid": True,
            "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]),
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlelocation": "left",
            "axes.titlesize": 10,
            "figure.constrained_layout.use": True,
            "figure.figsize": (WIDTH, 3.0),
            "font.size": 9,
            "grid.color": "#EBEBEB",
            "legend.frameon": False,
            "lines.linewidth": 1.6,
            # A place called "$x$" is a name, not a formula.
            "text.parse_math": False,
        }
    )

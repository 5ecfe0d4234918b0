"""Numbers as the pages say them."""

from collections.abc import Sequence

import numpy as np

from municipop_press.myst import plain

SAME = 0.005  # a relative change smaller than this is called no change


def about(number: float) -> str:
    """Three significant figures, which is more than a projection knows.

    >>> about(87), about(12_345), about(999_700), about(46_649_132)
    ('87', '12,300', '1.00 million', '46.6 million')
    """
    rounded = float(f"{number:.3g}")
    if rounded < 1e6:
        return f"{rounded:,.0f}"
    return f"{rounded / 1e6:,.{max(8 - int(np.log10(rounded)), 0)}f} million"


def percent(share: float) -> str:
    """The size of a share, with a decimal only where it matters.

    >>> percent(0.039), percent(-0.254), percent(0.0002), percent(0), percent(0.998)
    ('3.9%', '25%', 'under 0.1%', '0%', '99.8%')
    """
    size = 100 * abs(share)
    if 0 < size < 0.05:
        return "under 0.1%"
    return f"{size:,.{1 if 0 < size < 9.95 or 99.5 <= size < 99.95 else 0}f}%"


def compared(after: float, before: float) -> str:
    """Words that a year completes.

    >>> compared(90, 100), compared(1002, 1000), compared(250, 100)
    ('10% fewer than in', 'about as many as in', '2.5 times as many as in')
    """
    if abs(after - before) <= SAME * before:
        return "about as many as in"
    if not before:
        return "up from none in"
    if after >= 2 * before:
        return f"{after / before:,.1f} times as many as in"
    return f"{percent(after / before - 1)} {'more' if after > before else 'fewer'} than in"


def part_of(count: int, total: int, plural: str = "") -> str:
    """
    >>> part_of(0, 15), part_of(3, 15, "areas"), part_of(15, 15), part_of(2, 2, "areas")
    ('none of the 15', '3 of the 15 areas', 'all 15', 'both areas')
    """
    if count == total:
        return f"{'both' if total == 2 else f'all {total:,}'} {plural}".strip()
    return f"{f'{count:,}' if count else 'none'} of the {total:,} {plural}".strip()


def joined(parts: Sequence[str]) -> str:
    """
    >>> joined(["a"]), joined(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def named(names: Sequence[str], most: int = 4) -> str:
    """Names from a data file, as Markdown; a long list is cut short."""
    if len(names) > most + 1:
        return joined([*map(plain, names[:most]), f"{len(names) - most:,} others"])
    return joined([plain(name) for name in names])

"""Numbers and lists as prose writes them."""

from collections.abc import Iterable
from typing import SupportsFloat

LOCALE = "en_GB"
MINUS, MISSING = "\N{MINUS SIGN}", "\N{EN DASH}"


def number(x: SupportsFloat, decimals: int = 0, sign: bool = False) -> str:
    """Write a number for a sentence, with thousands separators and a true minus sign.

    Parameters
    ----------
    x : float
        The number. One that is missing is written as a dash.
    decimals : int
        Digits after the point. With -2, the number is rounded to hundreds.
    sign : bool
        Whether a positive number gets a plus sign.

    Examples
    --------
    >>> number(59653), number(-0.26, 1), number(59653, -2, sign=True), number(-0.04, 1)
    ('59,653', '−0.3', '+59,700', '0.0')
    """
    from babel.numbers import format_decimal

    if (rounded := round(float(x), decimals)) != rounded:
        return MISSING
    digits = format_decimal(abs(rounded), f"#,##0.{'0' * decimals}".rstrip("."), LOCALE)
    return (MINUS if rounded < 0 else "+" if sign and rounded else "") + digits


def percent(fraction: SupportsFloat, decimals: int = 0, sign: bool = False) -> str:
    """Write a fraction as a percentage, in the manner of :func:`number`.

    Examples
    --------
    >>> percent(0.057, 1), percent(-0.25), percent(0.1, sign=True)
    ('5.7%', '−25%', '+10%')
    """
    digits = number(100 * float(fraction), decimals, sign)
    return digits if digits == MISSING else f"{digits}%"


def listing(names: Iterable[object], most: int | None = None) -> str:
    """Join names for a sentence. Beyond the first ``most``, two or more are only counted.

    Examples
    --------
    >>> listing(["Natal", "Mossoró", "Caicó"]), listing("abcde", most=2), listing([])
    ('Natal, Mossoró and Caicó', 'a, b and 3 others', 'none')
    """
    from babel.lists import format_list

    items = [str(name) for name in names]
    if most is not None and len(items) > most + 1:
        items[most:] = [f"{len(items) - most:,} others"]
    return format_list(items, locale=LOCALE) or "none"

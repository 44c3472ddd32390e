"""Numbers as people read them, on a page or in a terminal."""

import math
from numbers import Integral, Real
from typing import Any

MISSING = "–"


def format_value(value: Any, digits: int = 4) -> str:
    """A table's cell: `digits` significant figures, but whole numbers in full and years without a comma."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return MISSING
    if type(value).__name__ in ("bool", "bool_"):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    if math.isnan(number):
        return MISSING
    if isinstance(value, Integral) or 10**digits <= abs(number) < 1e12 or (number.is_integer() and abs(number) < 1e12):
        return f"{number:,.0f}" if abs(number) >= 10_000 else str(round(number))
    return f"{number:.{digits}g}"


def percent(fraction: float) -> str:
    """A share that is never rounded to none or to all."""
    if math.isnan(fraction):
        return MISSING
    if 0 < fraction < 0.001:
        return "<0.1 %"
    if 0.999 < fraction < 1 - 1e-12:
        return ">99.9 %"
    return f"{100 * fraction:.{1 if 0 < fraction < 0.1 or 0.99 < fraction < 1 - 1e-12 else 0}f} %"


def counted(number: int, noun: str) -> str:
    """For example "1 particle" and "2,000 particles"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def byte_size(count: float) -> str:
    unit, scale = next(((u, s) for u, s in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)) if count >= s), ("kB", 1e3))
    return f"{count / scale:,.{1 if count < 10 * scale else 0}f} {unit}"

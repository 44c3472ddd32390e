"""Long tables of nothing but numbers and commas, such as release points.

It spares a drift the import of pandas, whose parser is as quick. In a new process a million rows of three numbers take
0.20 s and 251 MB this way, and 0.35 s and 297 MB through pandas; NumPy's parser takes three times as long as this one.
Up to 15 digits are rounded correctly. Of numbers with 17, one in ten is off in its last bit.
"""

import numpy as np

from drifter.numerics.arrays import Bytes, Float64s
from drifter.numerics.jit import compiled

_NEWLINE, _PLUS, _COMMA, _MINUS, _POINT, _ZERO, _NINE, _E = b"\n+,-.09e"
_TENS = np.array([float(10**power) for power in range(23)])  # all exact, so up to 15 digits are rounded correctly


def read_numbers(body: bytes, width: int) -> Float64s | None:
    """As (columns, rows), or None if there is anything else in it: a space, a gap, a word or an empty line."""
    body = body.rstrip(b"\n") + b"\n"
    table = np.empty((width, body.count(b"\n")))
    return table if _parse(np.frombuffer(body, np.uint8), _TENS, table) else None


@compiled
def _parse(text: Bytes, tens: Float64s, table: Float64s) -> bool:
    at, (width, rows) = 0, table.shape
    for cell in range(width * rows):
        sign = -1.0 if text[at] == _MINUS else 1.0
        at += text[at] == _MINUS
        whole, power, digits, decimals = 0, 0, 0, False
        while _ZERO <= text[at] <= _NINE or (text[at] == _POINT and not decimals):
            if text[at] == _POINT:
                decimals = True
            elif whole < 10**17:
                whole, power, digits = 10 * whole + (text[at] - _ZERO), power - decimals, digits + 1
            else:
                power += not decimals
            at += 1
        if digits and text[at] == _E and text[at + 1] in (_PLUS, _MINUS):
            way, exponent, at = 1 if text[at + 1] == _PLUS else -1, 0, at + 2
            digits = _ZERO <= text[at] <= _NINE
            while _ZERO <= text[at] <= _NINE and exponent < 1000:
                exponent, at = 10 * exponent + (text[at] - _ZERO), at + 1
            power += way * exponent
        row, column = divmod(cell, width)
        if not digits or abs(power) >= tens.size or text[at] != (_NEWLINE if column == width - 1 else _COMMA):
            return False
        table[column, row], at = sign * (whole / tens[-power] if power < 0 else whole * tens[power]), at + 1
    return True

"""Where a grid's rows and columns lie in a variable, and reading just those of a window."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from drifter.numerics.arrays import Int64s
from drifter.ocean.files.variable import Selection
from drifter.ocean.model import Window

Reader = Callable[[Sequence[str], Selection], np.ndarray]


class Placement(NamedTuple):
    """The file's index for each row and column. That covers reversed axes, a seam, halos and missing outer faces."""

    y: str
    x: str
    rows: Int64s
    columns: Int64s
    faces: Literal["", "x", "y"] = ""
    """The axis along which the values lie on faces, with one more entry and face i before centre i."""

    def read(self, read: Reader, window: Window, leading: Sequence[str] = ()) -> np.ndarray:
        """The window's values as (*leading, rows, columns)."""
        rows = self.rows[window.rows.start : window.rows.stop + (self.faces == "y")]
        columns = self.columns[window.columns.start : window.columns.stop + (self.faces == "x")]
        out = None
        for row_block, row_runs in _blocks(rows.astype(np.int64).tobytes()):
            for column_block, column_runs in _blocks(columns.astype(np.int64).tobytes()):
                block = read((*leading, self.y, self.x), {self.y: row_block, self.x: column_block})
                for to_rows, from_rows in row_runs:
                    for to_columns, from_columns in column_runs:
                        part = block[..., from_rows, from_columns]
                        if part.shape[-2:] == (len(rows), len(columns)):
                            return part
                        if out is None:
                            out = np.empty((*block.shape[:-2], len(rows), len(columns)), block.dtype)
                        out[..., to_rows, to_columns] = part
        assert out is not None
        return out


@lru_cache(maxsize=256)  # every record of every field asks for the same window
def _blocks(packed: bytes) -> list[tuple[slice, list[tuple[slice, slice]]]]:
    """Slices of the file that hold some indices; for each, which parts of it go where."""
    indices, blocks = np.frombuffer(packed, np.int64), []
    if (np.diff(indices) == 1).all():
        return [(slice(int(indices[0]), int(indices[-1]) + 1), [(slice(0, len(indices)),) * 2])]
    for start, stop in pairwise([0, *np.flatnonzero(np.abs(np.diff(indices)) > 1) + 1, len(indices)]):
        part = indices[start:stop]
        low, steps = int(part.min()), np.diff(part)
        turns = np.append(False, steps[1:] * steps[:-1] < 0)[: len(steps)]
        runs = []
        for first, last in pairwise([0, *np.flatnonzero((steps == 0) | turns) + 1, len(part)]):
            a, b = int(part[first]) - low, int(part[last - 1]) - low
            runs.append(
                (slice(start + first, start + last), slice(a, b + 1) if b >= a else slice(a, b - 1 if b else None, -1))
            )
        blocks.append((slice(low, int(part.max()) + 1), runs))
    return blocks

"""Which part of a large grid to load."""

import numpy as np

from drifter.engine.grids.structured.tiles import Box
from drifter.numerics.arrays import Float64s
from drifter.ocean.model import StructuredGrid


def whole(grid: StructuredGrid) -> Box:
    """A periodic grid gets its first column again after the last."""
    return Box(0, 0, grid.shape[0], grid.shape[1] + grid.periodic)


def around(grid: StructuredGrid, x: Float64s, y: Float64s) -> Box:
    """The smallest box that holds the positions' squares; on a periodic grid it may cross the seam."""
    row, column = int(y.min()), int(x.min())
    rows, columns = int(y.max()) - row + 2, int(x.max()) - column + 2
    period = grid.shape[1]
    if grid.periodic and columns > period // 2:
        taken = np.flatnonzero(np.bincount(x.astype(np.int64) % period))
        gaps = np.diff(taken, prepend=taken[-1] - period)
        column, columns = int(taken[gaps.argmax()]), period - int(gaps.max()) + 2
    return Box(row, column, rows, columns)


def grown(grid: StructuredGrid, box: Box, more_rows: int, more_columns: int) -> Box:
    rows, columns = grid.shape
    row = max(box.row - more_rows, 0)
    height = min(box.row + box.rows + more_rows, rows) - row
    if not grid.periodic:
        column = max(box.column - more_columns, 0)
        return Box(row, column, height, min(box.column + box.columns + more_columns, columns) - column)
    width = box.columns + 2 * more_columns
    return (
        Box(row, 0, height, columns + 1)
        if width >= columns
        else Box(row, (box.column - more_columns) % columns, height, width)
    )


def holds(grid: StructuredGrid, outer: Box, inner: Box) -> bool:
    if inner.row < outer.row or inner.row + inner.rows > outer.row + outer.rows:
        return False
    offset = (inner.column - outer.column) % grid.shape[1] if grid.periodic else inner.column - outer.column
    return outer.columns == whole(grid).columns or (offset >= 0 and offset + inner.columns <= outer.columns)

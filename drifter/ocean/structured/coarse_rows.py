"""More rows for a very coarse grid on longitude and latitude.

The engine takes a cell's width as linear between two rows, which is out by up to Δφ²/8: 1.5 % if they are 20° apart.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial

import numpy as np

from drifter.numerics.arrays import Float32s
from drifter.ocean.model import Field, Ocean, StructuredGrid, Window
from drifter.ocean.structured.fields import GridField, filled_down

_TALLEST = 2.5  # degrees, at which widths are good to 0.03 %


def refined(ocean: Ocean) -> Ocean:
    """The same fields and the same coast, on rows that are close enough."""
    grid = ocean.grid
    if not isinstance(grid, StructuredGrid) or grid.lat.ndim > 1 or grid.staggered:
        return ocean
    parts = int(np.ceil(np.diff(grid.lat).max() / _TALLEST - 1e-3)) | 1  # odd, so that the coast stays halfway
    if parts == 1:
        return ocean
    ocean.assumptions.append(f"Rows over {_TALLEST}° apart are each split into {parts}, to keep distances true.")

    def between(read: Callable[[Window], Float32s], window: Window) -> Float32s:
        """From (levels, rows, columns) on the files' rows."""
        rows = np.arange(window.rows.start, window.rows.stop) / parts
        first, last = int(rows[0]), int(np.ceil(rows[-1]))
        around = Window(slice(first, last + 1), window.columns, window.levels)
        values = filled_down(np.where(grid.floor(around) > 0, read(around), np.float32(np.nan)))
        nearest = np.round(rows).astype(int)
        near, far = values[:, nearest - first], values[:, nearest + np.sign(rows - nearest).astype(int) - first]
        both = np.isfinite(near) & np.isfinite(far)
        change = np.subtract(far, near, out=np.zeros_like(near), where=both)
        return near + change * np.abs(rows - nearest).astype(np.float32)[:, None]

    def floor(window: Window) -> Float32s:
        return between(lambda part: grid.floor(part)[None], window)[0]

    def field(name: str) -> Field:
        coarse = ocean.fields[name]
        assert isinstance(coarse, GridField)
        return replace(coarse, reader=lambda index, window: between(partial(coarse.read, index), window)).from_surface()

    count = len(grid.lat)
    lat = np.interp(np.arange((count - 1) * parts + 1) / parts, np.arange(count), grid.lat)
    return replace(ocean, grid=replace(grid, lat=lat, floor=floor), fields=_Changed(ocean.fields, field))


class _Changed(Mapping[str, Field]):
    def __init__(self, fields: Mapping[str, Field], make: Callable[[str], Field]) -> None:
        self._fields, self._make = fields, cache(make)

    def __getitem__(self, name: str) -> Field:
        return self._make(name)

    def __contains__(self, name: object) -> bool:
        return name in self._fields

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

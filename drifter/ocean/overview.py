"""A whole ocean at a glance: its floor and its surface current at evenly spread points."""

import math
from typing import NamedTuple

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.ocean.model import Ocean, StructuredGrid, Window
from drifter.ocean.structured.horizontal_grid import HorizontalGrid, midway

_SIDE = 400  # points
_STRIP = 300_000  # cells read at a time


class Overview(NamedTuple):
    """Arrays of (rows, columns), or of a mesh's nodes."""

    lon: Float64s
    lat: Float64s
    floor: Float64s
    east: Float64s
    north: Float64s
    time: float | None
    """None for steady currents."""


def overview(ocean: Ocean) -> Overview:
    """At the first record."""
    grid, u, v = ocean.grid, ocean.fields["u"], ocean.fields["v"]
    time = first if math.isfinite(first := u.span()[0]) else None
    if not isinstance(grid, StructuredGrid):
        east, north = (field.read(0, Window(slice(0, 1), slice(0, grid.lon.size)))[0, 0] for field in (u, v))
        return Overview(grid.lon, grid.lat, grid.floor.astype(float), east, north, time)
    height, width = grid.shape
    plane = HorizontalGrid.of(grid)
    every = math.ceil(max(grid.shape) / _SIDE) if min(grid.shape) > _SIDE // 4 else 1
    rows, strips = max(_STRIP // (width * every), 1) * every, []
    for start in range(0, height, rows):
        window = Window(slice(start, min(start + rows, height)), slice(0, width))
        along = [field.read(0, window)[0] for field in (u, v)]
        if grid.staggered:
            along = [midway(values, axis) for values, axis in zip(along, "xy", strict=True)]
        floor = grid.floor(window)
        current = np.einsum("aji,adji->dji", along, plane.axes(window)) if plane.turned else np.array(along)
        strips.append(
            np.array([*plane.positions(window), floor, *np.where(floor > 0, current, np.nan)])[:, ::every, ::every]
        )
    lon, lat, floor, east, north = np.concatenate(strips, axis=1)
    return Overview(lon, lat, floor, east, north, time)

"""Fields computed from the currents: their deformation, and the vertical velocity that continuity implies."""

from dataclasses import replace
from functools import partial

import numpy as np

from drifter.numerics.arrays import Float32s
from drifter.ocean.model import ALL_LEVELS, Levels, Window
from drifter.ocean.structured.fields import Floor, GridField, filled_down
from drifter.ocean.structured.horizontal_grid import HorizontalGrid, difference, either_side, midway
from drifter.ocean.structured.vertical import Vertical
from drifter.ocean.structured.window_memory import remembered


def deformation(u: GridField, v: GridField, plane: HorizontalGrid, floor: Floor, staggered: bool) -> GridField:
    """Δx Δy √(u_x² + ½(u_y + v_x)² + v_y²) in m²/s (Smagorinsky 1963). The coast is free-slip: land adds no shear."""

    sizes = remembered(lambda window: plane.sizes(window).astype(np.float32))

    def slopes(field: GridField, index: int, window: Window, axis: str) -> tuple[Float32s, Float32s]:
        """The change over one cell in x, and in y."""
        values = filled_down(plane.padded(partial(field.read, index), window, 1))
        before, after = either_side(values, axis) if staggered else (values, values)
        centred = np.where(plane.padded(floor, window, 1) > 0, (before + after) / 2, np.nan)
        along = {"x": difference(centred, -1), "y": difference(centred, -2)}
        if staggered:
            along[axis] = (after - before)[:, 1:-1, 1:-1]
        return along["x"], along["y"]

    def read(index: int, window: Window) -> Float32s:
        width, height = sizes(window)
        (u_x, u_y), (v_x, v_y) = slopes(u, index, window, "x"), slopes(v, u.index_in(v, index), window, "y")
        return np.sqrt((u_x * height) ** 2 + (u_y * width + v_x * height) ** 2 / 2 + (v_y * width) ** 2)

    return replace(u, reader=read, units="m²/s", origin="computed from u and v", partner=v).from_surface()


def w_from_continuity(u: GridField, v: GridField, plane: HorizontalGrid, floor: Floor, vertical: Vertical) -> GridField:
    """On the layers' edges of a C-grid, positive up, relative to the surface.

    Transports are summed from the surface down. What is left at the floor is the surface's own rise, which is taken
    out in proportion to depth. Where layers slope, the flow along them adds its vertical part.
    """
    layers = vertical.levels
    assert layers
    if (critical := layers.critical_depth) is None:
        edges = Levels(vertical.edges, np.zeros(len(vertical.edges)))
    else:
        offset, share = ((part[1:] + part[:-1]) / 2 for part in (layers.offset, layers.share))
        edges = Levels(np.array([0, *offset, critical]), np.array([0, *share, 1]), critical)
    offset, share = edges.offset[:, None, None], edges.share[:, None, None]
    padded_sizes = remembered(lambda window: plane.padded(plane.sizes, window, 1))

    def read(index: int, window: Window) -> Float32s:
        wanted, window = window.levels, window._replace(levels=ALL_LEVELS)
        bed = plane.padded(lambda part: np.nan_to_num(floor(part), posinf=1e6), window, 1).astype(float)
        sizes = padded_sizes(window)
        sea = np.where(bed > 0, bed, np.nan)
        depths = np.minimum(offset, bed) if critical is None else (offset + share * sea) * sea / (sea + critical)
        thickness = np.diff(depths, axis=0)
        outflow, sinking = 0.0, 0.0
        for axis, flow, across in (("x", u.read(index, window), 1), ("y", v.read(u.index_in(v, index), window), 0)):
            inner = np.s_[..., 1:-1, :] if axis == "x" else np.s_[..., 1:-1]
            flow, cells = np.nan_to_num(filled_down(flow)), thickness[inner]
            height = np.fmin(*either_side(cells, axis)) if critical is None else midway(cells, axis)
            before, after = either_side(np.nan_to_num(flow * height * midway(sizes[across][inner], axis)), axis)
            outflow = outflow + after - before
            if critical is not None:
                at_edges = np.concatenate([flow[:1], (flow[1:] + flow[:-1]) / 2, flow[-1:]])
                before, after = either_side(depths[inner], axis)
                sinking = sinking + midway(at_edges * (after - before) / midway(sizes[1 - across][inner], axis), axis)
        depths, bed = depths[:, 1:-1, 1:-1], bed[1:-1, 1:-1]
        up = np.cumsum(np.concatenate([np.zeros((1, *bed.shape)), outflow]), axis=0) / sizes[:, 1:-1, 1:-1].prod(axis=0)
        rise = np.where(depths[-1] >= bed * 0.999, up[-1], 0)  # unknown where the files stop above the floor
        w = up - rise * depths / np.maximum(bed, 1e-3) - np.nan_to_num(sinking)
        return np.nan_to_num(w[wanted]).astype(np.float32)

    return replace(u, reader=read, levels=edges, origin="computed from u and v by continuity", partner=v)

"""From a file's nodes and faces to triangles that know their neighbours."""

import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s, Int64s
from drifter.ocean.mesh.model import COAST, Mesh, signed_areas
from drifter.ocean.mesh.projection import Stereographic

_FLAT = 1e-6  # m²; a smaller triangle has its corners in a line


def build_mesh(lon: Float64s, lat: Float64s, floor: NDArray[np.floating], table: Int64s, source: str) -> Mesh:
    """`table` is (faces, 3 or 4) nodes counted from 0, in either direction. A triangle's fourth is negative."""
    remedy = "The mesh is damaged or was cut without renumbering its nodes. Use the model's own output."
    if not len(table) or table[:, :3].min() < 0 or table.max() >= lon.size:
        raise InputError(f"the faces of {source} name nodes that are not among its {lon.size}", remedy)
    if lacking := int((~(np.isfinite(lon + floor) & (np.abs(lat) <= 90))).sum()):
        raise InputError(f"{lacking} nodes of {source} have no position on Earth or no depth", remedy)
    plane = Stereographic.around(lon, lat)
    points = np.stack(plane.project(lon, lat), axis=-1)
    triangles, faces = _split(points, table)
    areas = signed_areas(points, triangles)
    triangles[areas < 0] = triangles[areas < 0, ::-1]
    kept = np.flatnonzero(np.abs(areas) > _FLAT)
    if len(kept) < 0.99 * len(areas):
        raise InputError(f"{len(areas) - len(kept)} of the {len(areas)} triangles of {source} have no area", remedy)
    kept = kept[_z_order(points[triangles[kept]].mean(axis=1))]
    linked = triangles[kept].astype(np.int32), faces[kept].astype(np.int32), _neighbours(triangles[kept], source)
    return Mesh(lon, lat, floor.astype(np.float32), plane, points, *linked, len(table))


def _split(points: Float64s, table: Int64s) -> tuple[Int64s, Int64s]:
    """Cut each quadrilateral from its first corner to its third, unless that diagonal runs outside it."""
    faces = np.arange(len(table))
    if table.shape[1] == 3:
        return table.copy(), faces
    table, quads = table.copy(), faces[table[:, 3] >= 0]
    halves = signed_areas(points, table[quads, :3]), signed_areas(points, table[quads][:, [0, 2, 3]])
    dented = quads[halves[0] * halves[1] <= 1e-3 * (halves[0] + halves[1]) ** 2]
    table[dented] = np.roll(table[dented], 1, axis=1)
    return np.concatenate([table[:, :3], table[quads][:, [0, 2, 3]]]), np.concatenate([faces, quads])


def _z_order(points: Float64s) -> Int64s:
    """An order in which points that are close in the list are close on the plane."""
    low = points.min(axis=0)
    bits = ((points - low) / max((points - low).max(), 1.0) * (2**31 - 1)).astype(np.int64)
    for shift in (16, 8, 4, 2, 1):  # spread the bits out, with a zero between each two
        bits = (bits | bits << shift) & (2**64 - 1) // (2**shift + 1)
    return np.argsort(bits[:, 0] | bits[:, 1] << 1, kind="stable")


def _neighbours(triangles: Int64s, source: str) -> NDArray[np.int32]:
    start, end = triangles[:, [1, 2, 0]].ravel(), triangles[:, [2, 0, 1]].ravel()
    edges = np.minimum(start, end) << 32 | np.maximum(start, end)
    order = np.argsort(edges, kind="stable")
    shared = np.flatnonzero(np.diff(edges[order]) == 0)
    one, other = order[shared], order[shared + 1]
    if folded := int((start[one] == start[other]).sum() + (np.diff(shared) == 1).sum()):
        raise InputError(
            f"the faces of {source} overlap along {folded} edges",
            "The face table is damaged, or the nodes' positions are stored too coarsely for the smallest faces.",
            "Give the mesh at full precision as ocean.grid.",
        )
    neighbours = np.full(edges.size, COAST, np.int32)
    neighbours[one], neighbours[other] = other // 3, one // 3
    return neighbours.reshape(-1, 3)

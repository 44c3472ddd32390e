"""From values on faces to values on nodes."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drifter.numerics.arrays import Float32s
from drifter.ocean.mesh.model import Mesh


class FacesToNodes:
    """Inside the mesh a node's value is that of the plane fitted to the faces round it, so a linear field is kept.

    On the rim, or beside a face with no value, a plane would extrapolate, and the mean by inverse distance is used.
    """

    def __init__(self, mesh: Mesh, face_count: int) -> None:
        self._mesh, self._shape = mesh, (mesh.lon.size, face_count)

    @cached_property
    def _weights(self) -> tuple[Any, Any]:
        from scipy import sparse

        mesh, (node_count, face_count) = self._mesh, self._shape
        pairs = np.unique(mesh.triangles.astype(np.int64) * face_count + mesh.faces[:, None])
        node, face = np.divmod(pairs, face_count)

        def at_nodes(values: np.ndarray) -> np.ndarray:
            return np.bincount(node, values, node_count)[node]

        x, y = (np.bincount(face, part)[face] / np.bincount(face)[face] - part for part in mesh.points[node].T)
        mean = 1 / np.hypot(x, y)
        mean /= at_nodes(mean)
        off_x, off_y = at_nodes(mean * x), at_nodes(mean * y)
        x, y = x - off_x, y - off_y
        xx, xy, yy = at_nodes(mean * x * x), at_nodes(mean * x * y), at_nodes(mean * y * y)
        cells, sides = np.nonzero(mesh.neighbours < 0)
        inner = ~np.isin(node, mesh.triangles[cells, (sides + 1) % 3]) & (xx * yy - xy * xy > 1e-6 * xx * yy)
        tilt = (off_x * yy - off_y * xy) * x + (off_y * xx - off_x * xy) * y
        fitted = mean * (1 - np.divide(tilt, xx * yy - xy * xy, out=np.zeros_like(tilt), where=inner))
        fitted = np.where(at_nodes(fitted < 0) > 0, mean, fitted)  # so that no node lies outside its faces' range

        def matrix(weights: NDArray[np.float64]) -> Any:
            return sparse.csr_array((weights.astype(np.float32), (node, face)), self._shape)

        return matrix(fitted), matrix(mean)

    def __call__(self, values: Float32s) -> Float32s:
        """From (levels, faces) to (levels, nodes). A node is NaN only if all its faces are."""
        fitted, mean = self._weights
        found = fitted @ values.T
        if (holes := np.isnan(found)).any():
            known = np.isfinite(values.T)
            with np.errstate(invalid="ignore"):
                found[holes] = ((mean @ np.where(known, values.T, 0)) / (mean @ known))[holes]
        return found.T

"""Fields on the nodes of a mesh."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from drifter.numerics.arrays import Float32s
from drifter.numerics.threads import Task
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.mesh.faces_to_nodes import FacesToNodes
from drifter.ocean.mesh.model import Mesh, MeshLevels
from drifter.ocean.model import ALL_LEVELS, Field, Levels, Records, Window
from drifter.ocean.structured.fields import filled_down
from drifter.physics.earth import RADIUS, east_and_north, unit_vectors

RecordReader = Callable[[int, int | None], Float32s]
"""From a record's index, and how many levels from the surface are wanted, or None for all, to (levels, nodes)."""


@dataclass(frozen=True, eq=False)
class MeshField(Field):
    series: RecordSeries
    """Gives the times."""
    levels: Levels | MeshLevels | None
    reader: RecordReader
    units: str = ""
    origin: str = ""
    """Where it comes from, for `inspect`."""

    def records(self, start: float, end: float) -> Records:
        return self.series.timeline.records(start, end)

    def span(self) -> tuple[float, float]:
        return self.series.timeline.span()

    def read(self, index: int, window: Window) -> Float32s:
        return self.reader(index, window.levels.stop)[window.levels if self.levels else ALL_LEVELS, None]

    def values(self, index: int) -> Float32s:
        return self.reader(index, None)

    def then(self, change: Callable[[Float32s, int], Float32s]) -> "MeshField":
        return replace(self, reader=lambda index, levels: change(self.reader(index, levels), index))

    def index_in(self, other: "MeshField", index: int) -> int:
        """The record of `other` that is nearest in time to one of this field's."""
        times, others = self.series.timeline.times, other.series.timeline.times
        return int(np.abs(others - times[index]).argmin()) if times.size and others.size else 0


class Components:
    """Two fields that are read together, once for both, whichever threads ask for them."""

    def __init__(self, both: Callable[[int, int | None], tuple[Float32s, Float32s]]) -> None:
        self._both, self._lock = both, threading.Lock()
        self._waiting: dict[tuple[int, int, int | None], Task[tuple[Float32s, Float32s]]] = {}

    def take(self, component: int, index: int, levels: int | None = None) -> Float32s:
        with self._lock:
            if not (task := self._waiting.pop((component, index, levels), None)):
                task = Task(partial(self._both, index, levels))
                self._waiting = dict(list(self._waiting.items())[-1:]) | {(1 - component, index, levels): task}
        return task.result()[component]


def deformation(mesh: Mesh, u: MeshField, v: MeshField) -> MeshField:
    """A face's area times √(u_x² + ½(u_y + v_x)² + v_y²), in m²/s (Smagorinsky 1963)."""
    to_nodes, corners = FacesToNodes(mesh, int(mesh.faces.max()) + 1), mesh.triangles.T
    # Two sides of each triangle in metres east and north.
    first, *others = unit_vectors(mesh.lon, mesh.lat)[corners]
    axes = east_and_north(first)
    (ax, ay), (bx, by) = RADIUS * np.array(
        [[((to - first) * axis).sum(1) for axis in axes] for to in others], np.float32
    )

    def values(index: int, levels: int | None) -> Float32s:
        found, flow = [], (u.reader(index, levels), v.reader(u.index_in(v, index), levels))
        for level in zip(*map(filled_down, flow), strict=True):
            (ua, ub), (va, vb) = (part[corners[1:]] - part[corners[0]] for part in level)
            # Each slope is already multiplied by twice the triangle's area.
            u_x, u_y, v_x, v_y = ua * by - ub * ay, ub * ax - ua * bx, va * by - vb * ay, vb * ax - va * bx
            found.append(np.bincount(mesh.faces, np.sqrt(u_x**2 + (u_y + v_x) ** 2 / 2 + v_y**2) / 2))
        return to_nodes(np.array(found, np.float32))

    return replace(u, reader=values, units="m²/s", origin="computed from u and v")

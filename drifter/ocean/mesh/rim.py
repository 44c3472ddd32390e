"""Which edges of a mesh are open sea. Neither FVCOM nor SCHISM says so in its output."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from drifter.numerics.arrays import Float64s, Int64s
from drifter.ocean.mesh.model import OPEN, Mesh
from drifter.physics.earth import east_and_north, unit_vectors

Flags = NDArray[np.bool_]

# All assumed, and tried on a cut-out of each model.
_CROSSING = 0.15  # the share of the current that must cross an edge
_GAP = 3  # edges that may lie along the current in the middle of an open stretch
_LONG = 10  # edges in a stretch that is too long to be a headland
_SHOALING = 0.7  # a coast is shallower than this share of the water one node further in


class Rim:
    """The edges that have a triangle on one side only. Each runs from tail to head with the sea on its left."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self.cells, self._sides = np.nonzero(mesh.neighbours < 0)
        self._inner, self.tails, self.heads = (mesh.triangles[self.cells, (self._sides + n) % 3] for n in range(3))

    def open(self, which: Flags) -> None:
        self._mesh.neighbours[self.cells[which], self._sides[which]] = OPEN

    def nearest_is_open(self, x: Float64s, y: Float64s) -> Flags:
        """For points on the mesh's plane."""
        from scipy.spatial import KDTree

        middles = (self._mesh.points[self.tails] + self._mesh.points[self.heads]) / 2
        nearest = KDTree(middles).query(np.column_stack([x, y]))[1]
        return self._mesh.neighbours[self.cells, self._sides][nearest] == OPEN

    def between(self, boundaries: Iterable[Int64s]) -> Flags:
        """The edges that join two nodes of the same boundary."""
        found = np.zeros(self.cells.size, bool)
        for nodes in boundaries:
            found |= np.isin(self.tails, nodes) & np.isin(self.heads, nodes)
        return found

    def crossed(self, east: Float64s, north: Float64s, never_dry: Flags, usual_speed: float | None) -> Flags:
        """The stretches that the current crosses, given as (records, edges). An island's shore never is one.

        Currents on faces run exactly along a coast. Those on nodes are averages that seem to leak at every bend, so
        a stretch must then be long or its flow strong: `usual_speed` is the mesh's, and None for faces.
        """
        mesh = self._mesh
        tail, head = (unit_vectors(mesh.lon[nodes], mesh.lat[nodes]) for nodes in (self.tails, self.heads))
        along = (head - tail) / np.linalg.norm(head - tail, axis=1, keepdims=True)
        along_east, along_north = ((along * axis).sum(axis=1) for axis in east_and_north(tail))
        through, speed = np.abs(east * along_north - north * along_east).mean(0), np.hypot(east, north).mean(0)
        depth = (mesh.floor[self.tails] + mesh.floor[self.heads]) / 2
        found = np.zeros(self.cells.size, bool)
        for loop in self._outer_loops():
            for stretch in _stretches(loop, ((through > _CROSSING * speed) & never_dry)[loop]):
                flow = through[stretch].mean()
                found[stretch] = usual_speed is None or (
                    depth[stretch].sum() >= _SHOALING * mesh.floor[self._inner[stretch]].sum()
                    and (
                        (len(stretch) >= _LONG and flow > 0.1 * usual_speed)
                        or flow > 0.5 * max(usual_speed, speed[stretch].mean())
                    )
                )
        return found

    def _outer_loops(self) -> Iterator[Int64s]:
        following = np.empty(self.cells.size, np.int64)
        following[np.argsort(self.heads, kind="stable")] = np.argsort(self.tails, kind="stable")
        (x, y), (next_x, next_y) = self._mesh.points[self.tails].T, self._mesh.points[self.heads].T
        swept, waiting = x * next_y - y * next_x, dict(enumerate(following.tolist()))
        for edge in range(self.cells.size):
            loop = []
            while edge in waiting:
                loop.append(edge)
                edge = waiting.pop(edge)
            if loop and swept[loop].sum() > 0:
                yield np.array(loop)


def _stretches(loop: Int64s, marked: Flags) -> list[Int64s]:
    """The runs of marked edges round a loop, with short gaps filled."""
    places = np.flatnonzero(marked)
    ends = np.flatnonzero(np.diff(places, append=places[:1] + len(loop)) > _GAP + 1)
    if not ends.size:
        return [loop] if places.size else []
    firsts, lasts = places[(np.roll(ends, 1) + 1) % len(places)], places[ends]
    return [loop[np.arange(a, b + 1 + len(loop) * (b < a)) % len(loop)] for a, b in zip(firsts, lasts, strict=True)]

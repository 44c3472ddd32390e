"""What the engine asks of a grid. In the engine, structured grids and triangle meshes differ only behind this."""

from typing import Literal, NamedTuple, Protocol

import numpy as np

from drifter.engine.loops import Workspace
from drifter.engine.population import Position
from drifter.engine.sampling.frames import Frames
from drifter.engine.sampling.profile import Profile
from drifter.engine.sampling.record_pair import RecordPair, Tiling
from drifter.numerics.arrays import Bools, Float32s, Float64s, Int64s
from drifter.numerics.jit import compiled

CoastRule = Literal["slide", "shorten", "strand"]
Scheme = Literal["rk4", "rk2", "euler"]
SLIDE, SHORTEN, STRAND = range(3)
COASTS = {"slide": SLIDE, "shorten": SHORTEN, "strand": STRAND}

# For each stage of a scheme: when in the step it samples, which is also how far along the previous stage's velocity
# it looks, and its weight in the result.
STAGES = {
    "rk4": np.array([[0, 1 / 6], [0.5, 1 / 3], [0.5, 1 / 3], [1, 1 / 6]]),
    "rk2": np.array([[0, 0], [0.5, 1.0]]),
    "euler": np.array([[0, 1.0]]),
}

# Rows of the moves that kernels add up during a step: in the grid's own units, and in metres.
ALONG_X, ALONG_Y, EAST, NORTH, DOWN = range(5)


class SeaFloor(NamedTuple):
    """The sea floor at rest under some positions."""

    inside: Bools
    floor: Float64s
    """In m; NaN on land and outside, infinite if unknown."""


class Sampler(Protocol):
    """The ocean around some particles at one time. Slices count from the first of those particles."""

    floor: Float32s
    """From the surface of the moment to the sea floor, in m."""

    def sample(self, name: str) -> Float32s:
        """A field at each particle; `u` and `v` are east and north."""

    def profile(self, name: str, some: slice) -> Profile: ...

    def gradient(self, name: str) -> tuple[Float32s, Float32s]:
        """A field's change per metre east and north, along the grid's levels."""

    def zenith(self) -> Float32s:
        """Unit vectors from the Earth's centre, as (3, particles)."""

    def advect(self, some: slice, dt: float, scheme: Scheme, vertical: bool, moves: Float64s) -> None:
        """Add what the current does in `dt` to the rows ALONG_X, ALONG_Y and DOWN."""

    def move(self, moves: Float64s, in_metres: bool, state: Int64s, coast: CoastRule) -> None:
        """Apply the moves to the particles that have not ended, never through land, and set them back to zero.

        Rows EAST and NORTH are read only if `in_metres`. Sets LEFT_DOMAIN and STRANDED in `state`. The workspace's
        status counts the particles that went further than a cell, and tells of a move that is not finite.
        """


class Domain(Protocol):
    """A grid, and the part of it that is held."""

    def companions(self) -> set[str]:
        """Fields that the grid itself needs at every step, such as the elevation."""

    def extent(self) -> tuple[float, float, float, float]:
        """West, east, south and north, in degrees."""

    def find(self, lon: Float64s, lat: Float64s) -> tuple[Position, SeaFloor]: ...

    def deepest_layer(self, floor: Float64s) -> Float64s:
        """The depth at which the ocean model's deepest cell begins, over a floor of this depth."""

    def lon_lat(self, position: Position) -> tuple[Float64s, Float64s]: ...

    def sort_key(self, position: Position) -> Int64s:
        """Numbers that are close for particles that read the same memory."""

    def expect(self, position: Position) -> None:
        """Have the next `load` take in the surroundings of these particles. Any thread may call this."""

    def load(self, frames: Frames, start: float, end: float) -> None:
        """Hold what is expected, and what loops have missed, for a period that has no record inside it."""

    def sampler(self, position: Position, depth: Float64s, frames: Frames, workspace: Workspace) -> Sampler:
        """Locate particles. This also brings `depth` between the surface and the floor, in place."""

    def picture(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s, Float64s]:
        """Longitude, latitude and floor depth (NaN on land) on a coarse 2-D grid around these points, for maps."""

    def tiles_under(self, position: Position) -> Tiling:
        """For estimates. They are not those that `load` holds."""


def follow_tide(elevation: RecordPair, surface: Float32s) -> None:
    """Put both records of the elevation in the second and third of each node's four lanes."""
    _copy_tide(elevation.values, elevation.filled, surface.reshape(elevation.filled.size, -1))


@compiled
def _copy_tide(pair: Float32s, filled: Bools, surface: Float32s) -> None:
    for slot in np.flatnonzero(filled):
        lanes, both = surface[slot], pair[slot * surface.shape[1] :]
        for at in range(0, lanes.size, 4):
            lanes[at + 1], lanes[at + 2] = both[at], both[at + 1]

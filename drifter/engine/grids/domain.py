"""What the engine asks of a grid. Structured grids and triangle meshes differ behind this, and nowhere else."""

from typing import Literal, NamedTuple, Protocol

import numpy as np

from drifter.engine.sampling.frames import Frames
from drifter.engine.sampling.profile import Profile
from drifter.numerics.arrays import Bools, Float32s, Float64s, Int64s

Coast = Literal["slide", "shorten", "strand"]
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


class BeyondWindow(Exception):
    """A particle needed a part of the grid that is not loaded. The steps since the last pause must be taken again."""


class Position(NamedTuple):
    """Where particles are, in the grid's own terms."""

    x: Float64s
    y: Float64s
    cell: Int64s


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

    def move(self, moves: Float64s, in_metres: bool, state: Int64s, coast: Coast) -> int:
        """Apply the moves to the particles that have not ended, never through land, and set them back to zero.

        Rows EAST and NORTH are read only if `in_metres`. Sets LEFT_DOMAIN and STRANDED in `state`. Returns how many
        particles went further than a cell. Raises FloatingPointError if a move is not finite.
        """


class Domain(Protocol):
    """A grid, and the part of it that is loaded."""

    @property
    def partial(self) -> bool:
        """Only a window is loaded, so BeyondWindow may be raised."""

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

    def cover(self, position: Position, seconds: float, frames: Frames) -> None:
        """Have `frames` read what these particles are likely to reach in that time."""

    def widen(self) -> None:
        """After BeyondWindow: have the next `cover` take in more."""

    def load(self, frames: Frames) -> None:
        """Take what the grid itself needs from the pairs that `frames` now holds. Called before threads start."""

    def site(self, position: Position, depth: Float64s, frames: Frames, time: float) -> Sampler:
        """Locate particles. This also brings `depth` between the surface and the floor, in place."""

    def picture(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s, Float64s]:
        """Longitude, latitude and floor depth (NaN on land) on a coarse 2-D grid around these points, for maps."""

    def nodes_around(self, position: Position) -> int:
        """About how many points of each level are loaded for particles at these positions."""

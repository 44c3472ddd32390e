"""Some particles, as a kernel sees them."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from drifter.engine.api.water import read_only
from drifter.engine.grids.domain import DOWN, EAST, NORTH, Scheme
from drifter.engine.population import BORN, DEAD, DEPTH, ID, KEY, LARVA, SETTLED, STATE
from drifter.errors import suggestion
from drifter.numerics.arrays import Bools, Float32s, Float64s, Int64s
from drifter.numerics.random import keys_of, normals, uniforms
from drifter.physics.calendar import Calendar
from drifter.physics.earth import DAY

if TYPE_CHECKING:
    from drifter.engine.step_state import StepState

_DRAWS_A_STEP = 2**16


@dataclass
class KernelCall:
    """One call of a kernel: what it may write, and what it has drawn and been handed so far."""

    owned: set[str]
    stream: int
    draws: int = 0
    written: dict[str, Float64s] = field(default_factory=dict)


@lru_cache(maxsize=64)
def _day_of_year(calendar: Calendar, day: float) -> int:
    return int(calendar.date(day * DAY).dayofyr)


class Particles:
    """Arrays with one value for each particle, as they were at the start of the step.

    Particle variables are attributes. A kernel writes those that it declares, as in `particles.energy += gain`, and
    can read every other kernel's. Which particles come together, and in what order, changes from call to call.
    """

    __slots__ = ("_moment", "_some", "_turn")
    _moment: StepState
    _some: slice
    _turn: KernelCall

    def __init__(self, moment: StepState, some: slice, turn: KernelCall) -> None:
        object.__setattr__(self, "_moment", moment)
        object.__setattr__(self, "_some", some)
        object.__setattr__(self, "_turn", turn)

    def __len__(self) -> int:
        return self._some.stop - self._some.start

    def __getattr__(self, name: str) -> Float64s:
        moment = self._moment
        if name not in self._turn.owned:
            return self.at_start(name)
        row = moment.floats[moment.row[name]]
        if name not in moment.at_start:
            moment.at_start[name] = row.copy()
        return self._turn.written.setdefault(name, row[self._some])

    def __setattr__(self, name: str, values: ArrayLike) -> None:
        if name not in self._turn.owned:
            raise AttributeError(f"{name} cannot be set: declare it in `variables`, or use particles.move")
        getattr(self, name)[:] = values

    def at_start(self, name: str) -> Float64s:
        """A variable as it was before any kernel, this one included, wrote it in this step."""
        moment = self._moment
        if name not in moment.row:
            known = [*moment.row, *dir(Particles)]
            raise AttributeError(f"particles have no {name}. {suggestion(name, (k for k in known if '_' not in k[0]))}")
        if name in self._turn.owned and name not in moment.at_start:
            moment.at_start[name] = moment.floats[moment.row[name]].copy()
        return read_only(moment.at_start.get(name, moment.floats[moment.row[name]])[self._some])

    @property
    def id(self) -> Int64s:
        """Each particle's number, which is its trajectory in the output."""
        return read_only(self._moment.ints[ID, self._some])

    @property
    def lon(self) -> Float64s:
        """Degrees east."""
        return read_only(self._moment.lon_lat[0][self._some])

    @property
    def lat(self) -> Float64s:
        """Degrees north."""
        return read_only(self._moment.lon_lat[1][self._some])

    @property
    def zenith(self) -> Float32s:
        """Positions as unit vectors from the Earth's centre, (3, particles). Far cheaper than `lon` and `lat`."""
        return self._moment.zenith[:, self._some]

    @property
    def depth(self) -> Float64s:
        """Metres below the surface."""
        return read_only(self._moment.floats[DEPTH, self._some])

    @property
    def age(self) -> Float64s:
        """Seconds since release."""
        return (self._moment.tick - self._moment.ints[BORN, self._some]) / 1000

    @property
    def hatched(self) -> Bools:
        """False for eggs."""
        return np.arange(self._some.start, self._some.stop) >= self._moment.eggs

    @property
    def time(self) -> float:
        """Seconds since 1970 in the ocean's calendar; one number."""
        return self._moment.time

    @property
    def day_of_year(self) -> int:
        """1 January is day 1; one number."""
        return _day_of_year(self._moment.world.ocean.calendar, self.time // DAY)

    @property
    def hour(self) -> float:
        """The UTC hour with its fraction; one number."""
        return self.time % DAY / 3600

    def move(self, *, east: Any = None, north: Any = None, down: Any = None) -> None:
        """Add a displacement in metres. The sum of all kernels' is applied once, and never through land."""
        for direction, metres in (("east", east), ("north", north), ("down", down)):
            if metres is not None:
                so_far = self.displacement(direction)
                so_far += metres

    def displacement(self, direction: str) -> Float64s:
        """The array behind `move` for "east", "north" or "down", for a compiled kernel to add to."""
        moment, row = self._stepping(), {"east": EAST, "north": NORTH, "down": DOWN}[direction]
        moment.in_metres |= row != DOWN
        return self._turn.written.setdefault(f"the move {direction}", moment.moves[row, self._some])

    def move_with_current(self, scheme: Scheme = "rk4", vertical: bool = False) -> None:
        """Add what the current does in this step. It needs the fields `u` and `v`, and `w` if `vertical`."""
        moment = self._stepping()
        moment.site.advect(self._some, moment.dt, scheme, vertical, moment.moves)

    def hatch(self, which: ArrayLike) -> None:
        """Make larvae of the eggs where `which` is true, from the next step on."""
        self._advance(which, LARVA)

    def settle(self, which: ArrayLike) -> None:
        """End the particles where `which` is true, where they are, with the fate `settled`.

        They settle at the start of the step, so other kernels' deaths and growth in it do not reach them.
        """
        self._advance(which, SETTLED)
        if (places := np.flatnonzero(np.broadcast_to(which, len(self)))).size:
            self._moment.settled.append((self._some.start + places, self._turn.owned))

    def kill(self, which: ArrayLike) -> None:
        """End the particles where `which` is true, where they are, with the fate `dead`."""
        self._advance(which, DEAD)

    def _advance(self, which: ArrayLike, state: int) -> None:
        moment, mask = self._stepping(), np.asarray(which)
        if mask.dtype != bool:
            raise TypeError("give true or false for each particle")
        if np.count_nonzero(mask):
            states = moment.ints[STATE, self._some]
            np.maximum(states, state, out=states, where=mask)

    def _stepping(self) -> StepState:
        if not self._moment.dt:
            raise RuntimeError("particles can be moved, hatched or ended in `step`, not in `release`")
        return self._moment

    def uniform(self) -> Float64s:
        """A new random number between 0 and 1 for each particle.

        A draw depends on the seed, the particle, the time, the kernel's name and how many draws came before it in
        this call. So make the same draws in every call, whichever particles it has.
        """
        return uniforms(self._moment.ints[KEY, self._some], self._next_draw())

    def normal(self) -> Float64s:
        """As `uniform`, from the standard normal distribution."""
        return normals(self._moment.ints[KEY, self._some], self._next_draw())

    def random_keys(self) -> Int64s:
        """As `uniform`, but 64 random bits each: seeds for a compiled kernel's own draws."""
        return keys_of(self._moment.ints[KEY, self._some], self._next_draw())

    def _next_draw(self) -> int:
        self._turn.draws += 1
        return (self._turn.stream + round(self.time * 1000) * _DRAWS_A_STEP + self._turn.draws) % 2**63

"""Some particles, as a kernel sees them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drifter.engine.api.water import read_only
from drifter.engine.grids.domain import DOWN, EAST, NORTH, Scheme
from drifter.engine.loops import loop
from drifter.engine.population import BORN, DEAD, DEPTH, ID, KEY, LARVA, SETTLED, STATE
from drifter.engine.replay.placeholders import Placeholder
from drifter.engine.step_state import StepState
from drifter.errors import suggestion
from drifter.numerics.arrays import Bools, Float32s, Float64s, Int64s
from drifter.numerics.random import draw_keys, draw_normals, draw_uniforms
from drifter.physics.calendar import Calendar
from drifter.physics.earth import DAY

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

    __slots__ = ("_call", "_some", "_state")
    _state: StepState
    _some: slice
    _call: KernelCall

    def __init__(self, state: StepState, some: slice, call: KernelCall) -> None:
        object.__setattr__(self, "_state", state)
        object.__setattr__(self, "_some", some)
        object.__setattr__(self, "_call", call)

    def __len__(self) -> int:
        return len(self._state.ints[ID, self._some])

    def __getattr__(self, name: str) -> Float64s:
        if name not in self._call.owned:
            return self.at_start(name)
        self._state.remember(name)
        return self._call.written.setdefault(name, self._state.floats[self._state.row[name]][self._some])

    def __setattr__(self, name: str, values: ArrayLike) -> None:
        if name not in self._call.owned:
            raise AttributeError(f"{name} cannot be set: declare it in `variables`, or use particles.move")
        getattr(self, name)[:] = values

    def at_start(self, name: str) -> Float64s:
        """A variable as it was before any kernel, this one included, wrote it in this step."""
        state = self._state
        if name not in state.row:
            known = [*state.row, *dir(Particles)]
            raise AttributeError(f"particles have no {name}. {suggestion(name, (k for k in known if '_' not in k[0]))}")
        if name in self._call.owned:
            state.remember(name)
        return read_only(state.at_start.get(name, state.floats[state.row[name]])[self._some])

    @property
    def id(self) -> Int64s:
        """Each particle's number, which is its trajectory in the output."""
        return read_only(self._state.ints[ID, self._some])

    @property
    def lon(self) -> Float64s:
        """Degrees east."""
        return read_only(self._state.lon_lat[0][self._some])

    @property
    def lat(self) -> Float64s:
        """Degrees north."""
        return read_only(self._state.lon_lat[1][self._some])

    @property
    def zenith(self) -> Float32s:
        """Positions as unit vectors from the Earth's centre, (3, particles). Far cheaper than `lon` and `lat`."""
        return self._state.zenith[:, self._some]

    @property
    def depth(self) -> Float64s:
        """Metres below the surface."""
        return read_only(self._state.floats[DEPTH, self._some])

    @property
    def age(self) -> Float64s:
        """Seconds since release."""
        born = self._state.ints[BORN, self._some]
        _ages(self._state.workspace.at_time(self._state.context.clock.tick), born, ages := np.empty_like(born, float))
        return ages

    @property
    def hatched(self) -> Bools:
        """False for eggs."""
        hatched, eggs = self._state.workspace.empty(bool), self._state.eggs
        hatched[0:eggs].fill(False)
        hatched[eggs : self._state.count].fill(True)
        return hatched[self._some]

    @property
    def time(self) -> float:
        """Seconds since 1970 in the ocean's calendar; one number."""
        return self._state.time

    @property
    def day_of_year(self) -> int:
        """1 January is day 1; one number."""
        calendar = self._state.context.ocean.calendar
        return self._state.workspace.at_time(lambda time: _day_of_year(calendar, time // DAY))

    @property
    def hour(self) -> float:
        """The UTC hour with its fraction; one number."""
        return self._state.workspace.at_time(lambda time: time % DAY / 3600)

    def move(self, *, east: Any = None, north: Any = None, down: Any = None) -> None:
        """Add a displacement in metres. The sum of all kernels' is applied once, and never through land."""
        for direction, metres in (("east", east), ("north", north), ("down", down)):
            if metres is not None:
                so_far = self.displacement(direction)
                so_far += metres

    def displacement(self, direction: str) -> Float64s:
        """The array behind `move` for "east", "north" or "down", for a compiled kernel to add to."""
        state, row = self._stepping(), {"east": EAST, "north": NORTH, "down": DOWN}[direction]
        state.in_metres |= row != DOWN
        return self._call.written.setdefault(f"the move {direction}", state.moves[row, self._some])

    def move_with_current(self, scheme: Scheme = "rk4", vertical: bool = False) -> None:
        """Add what the current does in this step. It needs the fields `u` and `v`, and `w` if `vertical`."""
        state = self._stepping()
        state.sampler.advect(self._some, state.dt, scheme, vertical, state.moves)

    def hatch(self, which: ArrayLike) -> None:
        """Make larvae of the eggs where `which` is true, from the next step on."""
        self._advance(which, LARVA)

    def settle(self, which: ArrayLike) -> None:
        """End the particles where `which` is true, where they are, with the fate `settled`.

        They settle at the start of the step, so other kernels' deaths and growth in it do not reach them.
        """
        self._state.settled.append((self._some, self._advance(which, SETTLED), self._call.owned))

    def kill(self, which: ArrayLike) -> None:
        """End the particles where `which` is true, where they are, with the fate `dead`."""
        self._advance(which, DEAD)

    def _advance(self, which: ArrayLike, fate: int) -> Bools:
        states = self._stepping().ints[STATE, self._some]
        mask = which if isinstance(which, Placeholder) else np.broadcast_to(which, len(self)).copy()
        if mask.dtype != bool:
            raise TypeError("give true or false for each particle")
        _raise_states(mask, fate, states)  # type: ignore[arg-type]
        return mask  # type: ignore[return-value]

    def _stepping(self) -> StepState:
        if not self._state.dt:
            raise RuntimeError("particles can be moved, hatched or ended in `step`, not in `release`")
        return self._state

    def uniform(self) -> Float64s:
        """A new random number between 0 and 1 for each particle.

        A draw depends on the seed, the particle, the time, the kernel's name and how many draws came before it in
        this call. So make the same draws in every call, whichever particles it has.
        """
        return self._draw(_uniforms, np.float64)

    def normal(self) -> Float64s:
        """As `uniform`, from the standard normal distribution."""
        return self._draw(_normals, np.float64)

    def random_keys(self) -> Int64s:
        """As `uniform`, but 64 random bits each: seeds for a compiled kernel's own draws."""
        return self._draw(_keys, np.int64)

    def _draw(self, draws: Callable[..., None], dtype: type) -> Any:
        self._call.draws += 1
        keys, offset = self._state.ints[KEY, self._some], self._call.stream + self._call.draws
        counter = self._state.workspace.at_time(lambda time: (offset + round(time * 1000) * _DRAWS_A_STEP) % 2**63)
        drawn: Any = np.empty_like(keys, dtype)
        draws(keys, counter, drawn)
        return drawn


_uniforms, _normals, _keys = loop(draw_uniforms), loop(draw_normals), loop(draw_keys)


@loop
def _ages(tick: int, born: Int64s, ages: Float64s) -> None:
    for p in range(born.size):
        ages[p] = (tick - born[p]) / 1000


@loop
def _raise_states(which: Bools, fate: int, states: Int64s) -> None:
    for p in range(states.size):
        states[p] = max(states[p], fate * which[p])

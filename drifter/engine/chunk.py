"""Taking one chunk of particles through the steps of one leg. Chunks share nothing, so each has its own thread."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from drifter.engine.grids.domain import Position
from drifter.engine.plan import Plan
from drifter.engine.population import BORN, CELL, DEAD, DEPTH, ID, LARVA, SETTLED, STATE, Population, X, Y, regroup
from drifter.engine.sampling.frames import Frames
from drifter.engine.step_state import StepState
from drifter.errors import InputError
from drifter.numerics.arrays import Float32s, Float64s
from drifter.numerics.jit import compiled


@dataclass
class Leg:
    """What a chunk has to show for a leg. Records have one column for each particle, and rows as in `store.Layout`."""

    observations: list[Float64s] = field(default_factory=list)
    ends: list[Float64s] = field(default_factory=list)
    particle_steps: int = 0
    long_moves: int = 0


def exposure_row(name: str) -> str:
    return f"exposure to {name}"


@compiled
def _accumulate(total: Float64s, values: Float32s, seconds: float) -> None:
    for p in range(values.size):
        total[p] += values[p] * seconds


class Chunk:
    def __init__(self, plan: Plan, population: Population, frames: Frames, columns: slice) -> None:
        self._plan, self._population, self._frames, self._start = plan, population, frames, columns.start
        self._eggs_end, self._stop = regroup(population.ints, columns.start, columns.stop)
        self._moves = np.zeros((5, columns.stop - columns.start))
        self._leg = Leg()

    def advance(self, ticks: list[int], newcomers: bool, relieve: Callable[[slice, list[int]], bool]) -> Leg:
        """`relieve` is offered half the particles for the ticks that are left, and says whether it has taken them."""
        clock = self._plan.clock
        now = self._locate(ticks[0])
        if newcomers:
            self._observe(now, np.flatnonzero(now.ints[BORN] == now.tick))
        for done, tick in enumerate(ticks[1:]):
            if relieve(slice(middle := (self._start + self._stop) // 2, self._stop), ticks[done:]):
                self._eggs_end, self._stop = min(self._eggs_end, middle), middle
                now = self._locate(now.tick)
            seconds = (tick - now.tick) / 1000
            self._step(now, clock.direction * seconds)
            if self._stop == self._start:
                return self._leg
            now = self._locate(tick)
            for name in self._plan.exposure:
                _accumulate(now.floats[now.row[exposure_row(name)]], now.sample(name), seconds)
        if clock.observes(now.tick):
            age = now.tick - now.ints[BORN]
            self._observe(now, np.flatnonzero((age % clock.every == 0) | (age == clock.duration)))
            if (old := np.flatnonzero(age == clock.duration)).size:
                self._end(now.floats[:, old], np.zeros(old.size), np.full(old.size, now.time))
                now.ints[STATE, old] = DEAD  # recorded as drifting; this only has them forgotten
        return self._leg

    def _locate(self, tick: int) -> StepState:
        plan, columns = self._plan, slice(self._start, self._stop)
        now = StepState(
            plan.world, self._population, columns, self._eggs_end - self._start, tick, plan.clock.time(tick)
        )
        now.site, now.moves = plan.domain.site(now.position, now.floats[DEPTH], self._frames, now.time), self._moves
        return now

    def _step(self, now: StepState, dt: float) -> None:
        now.dt = dt
        for caller in self._plan.callers:
            caller.step(now)
        for settled, own in now.settled:  # at the start of the step, so before its growth and its risks
            now.ints[STATE, settled] = SETTLED
            for name in (now.at_start.keys() - own) & set(self._plan.observed):
                now.floats[now.row[name], settled] = now.at_start[name][settled]
        try:
            self._leg.long_moves += now.site.move(
                now.moves, now.in_metres, now.ints[STATE], self._plan.settings.drift.coast
            )
        except FloatingPointError:
            worst = np.nan_to_num(np.abs(now.moves[:, : now.count]), nan=np.inf).max(axis=0).argmax()
            when = self._plan.ocean.calendar.label(now.time)
            raise InputError(
                f"particle {now.ints[ID, worst]} was moved impossibly far at {when}",
                "Check the kernels' parameters, and the ocean's currents at that time.",
            ) from None
        self._leg.particle_steps += now.count
        stop = self._stop
        self._eggs_end, self._stop = regroup(self._population.ints, self._start, stop)
        if self._stop < stop:
            ended = self._population.floats[:, self._stop : stop]
            state = ended[STATE].view(np.int64)
            # A kernel ends a particle where it is; an edge or a shore ends it on its way.
            self._end(ended, state - SETTLED + 1, np.where(state <= DEAD, now.time, now.time + dt))

    def _positions(self, real: Float64s) -> tuple[Float64s, Float64s, Float64s]:
        x, y, cell = (np.ascontiguousarray(real[row]) for row in (X, Y, CELL))
        return *self._plan.domain.lon_lat(Position(x, y, cell.view(np.int64))), np.maximum(real[DEPTH], 0)

    def _observe(self, now: StepState, which: NDArray[np.intp]) -> None:
        if not which.size:
            return
        plan, real = self._plan, now.floats if which.size == now.count else now.floats.take(which, axis=1)
        whole = real.view(np.int64)
        number = np.searchsorted(plan.clock.ages, now.tick - whole[BORN])
        rows = [whole[ID], number, np.full(which.size, now.time), *self._positions(real)]
        rows += [whole[STATE] == LARVA] * plan.starts_as_eggs
        rows += [real[now.row[name]] for name in plan.observed]
        for name in plan.exposure:
            row = now.row[exposure_row(name)]
            seconds = (plan.clock.ages[number] - plan.clock.ages[number - 1]) / 1000
            rows.append(real[row] / seconds if number[0] else now.sample(name)[which])
            now.floats[row, which] = 0
        self._leg.observations.append(np.array(rows, float))

    def _end(self, real: Float64s, fate: NDArray[np.number], time: Float64s) -> None:
        rows = [np.ascontiguousarray(real[ID]).view(np.int64), fate, time, *self._positions(real)]
        rows += [real[self._population.row[name]] for name in self._plan.final_variables.values()]
        self._leg.ends.append(np.array(rows, float))

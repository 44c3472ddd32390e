"""The time loop: release, step to the next pause, record."""

from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from drifter.engine.loops import DirectWorkspace
from drifter.engine.output.checkpoint import Checkpoints
from drifter.engine.output.recorder import Recorder
from drifter.engine.output.trajectory_layout import TrajectoryLayout
from drifter.engine.plan import Plan
from drifter.engine.population import BORN, CELL, DEPTH, EGG, ID, KEY, LARVA, STATE, Population, X, Y, exposure_row
from drifter.engine.step_state import StepState
from drifter.engine.stepper import Stepper
from drifter.numerics.allocator import keep_freed_memory
from drifter.numerics.random import keys_of, stream
from drifter.numerics.stopwatch import Laps

PLACED_AT_ONCE = 262_144  # finding a place takes several times the memory of the particle itself


class Outcome(NamedTuple):
    tally: Counter[str]
    seconds: float
    seconds_reading: float
    """In which no particle could be stepped, since this tracker started."""


class Tracker:
    """Follows the particles of some blocks. Its checkpoints go in `folder`, and it goes on from one that is there."""

    def __init__(self, plan: Plan, blocks: range, store: Path, folder: Path, watch: Laps) -> None:
        layout = TrajectoryLayout(plan)
        self._plan, self._numbers = plan, layout.particles_of(blocks)
        self._population = Population([*plan.variables, *map(exposure_row, plan.exposure)])
        self._recorder = Recorder(layout, store, folder)
        self._stepper = Stepper(plan, self._population, watch)
        self._checkpoints = Checkpoints(folder, self._population, self._recorder, watch)

    def legs(self, progress: Callable[[float], None]) -> Iterator[float]:
        """Gives the ocean's time before each leg. `progress` is told how many particles' worth of drifts are done."""
        keep_freed_memory()
        tick = self._checkpoints.restore()
        while tick is not None:
            yield self._plan.clock.time(tick)
            released = self._release(tick)
            if self._population.count:
                tick = self._advance(tick, released)
                progress(self._done(tick))
                self._checkpoints.save_if_due(tick)
            else:
                tick = self._plan.schedule.next_after(tick)
        self._checkpoints.finish()
        progress(len(self._numbers))

    def close(self) -> None:
        self._stepper.close()

    @property
    def outcome(self) -> Outcome:
        return Outcome(self._recorder.tally, self._checkpoints.seconds, self._stepper.seconds_reading)

    def _advance(self, tick: int, released: int) -> int:
        """To the next pause: a release, an observation or a record of the ocean."""
        ticks = self._plan.clock.leg(tick)
        legs = self._stepper.advance(ticks, released)
        if any(leg.ends for leg in legs):
            self._population.forget_ended()
        self._recorder.add(legs)
        return ticks[-1]

    def _release(self, tick: int) -> int:
        """Add the particles that are due to the end of the population, and return their number."""
        plan, population, time = self._plan, self._population, self._plan.clock.time(tick)
        before = population.count
        for series, numbers, sites in plan.schedule.due(tick, self._numbers):
            new = population.add(numbers.size)
            ints, floats = population.ints[:, new], population.floats[:, new]
            ints[ID], ints[KEY], ints[BORN] = numbers, keys_of(numbers, stream(plan.settings.seed)), tick
            ints[STATE] = EGG if plan.starts_as_eggs else LARVA
            for first in range(0, numbers.size, PLACED_AT_ONCE):
                some = slice(first, first + PLACED_AT_ONCE)
                position, floats[DEPTH, some] = series.place(sites[some], ints[KEY, some], time)
                floats[X, some], floats[Y, some], ints[CELL, some] = position
            for name, variable in plan.variables.items():
                floats[population.row[name]] = variable.initial
        if added := population.count - before:
            bounds = added if plan.starts_as_eggs else 0, added
            newcomers = population.ints[:, before : population.count]
            now = StepState(plan.context, population.row, newcomers, bounds, DirectWorkspace(added, time))
            for kernel in plan.dispatches:
                kernel.release(now)
        return added

    def _done(self, tick: int) -> float:
        born = self._population.ints[BORN, : self._population.count]
        drifted = born.size * float(tick) - float(born.sum(dtype=float))
        return self._recorder.ended + drifted / self._plan.clock.duration

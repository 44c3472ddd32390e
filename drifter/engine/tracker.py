"""The time loop: release, step through a leg in threads, record, and now and then sort and save."""

import time
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from drifter.engine.chunk import Chunk, Leg, exposure_row
from drifter.engine.crew import Crew
from drifter.engine.grids.domain import BeyondWindow, Position
from drifter.engine.output import checkpoint
from drifter.engine.output.recorder import Recorder
from drifter.engine.output.trajectory_layout import TrajectoryLayout
from drifter.engine.plan import Plan
from drifter.engine.population import BORN, CELL, DEPTH, EGG, ID, KEY, LARVA, STATE, Population, X, Y
from drifter.engine.sampling.frames import Frames
from drifter.engine.step_state import StepState
from drifter.errors import InputError
from drifter.numerics.allocator import keep_freed_memory
from drifter.numerics.random import keys_of, stream
from drifter.numerics.stopwatch import Stopwatch

LARGEST_CHUNK = 65_536  # larger ones leave the last cache; smaller ones pay more for Python
SMALLEST_CHUNK = 2048  # smaller ones spend more time in Python than a second thread saves
PLACED_AT_ONCE = 262_144  # finding a place takes several times the memory of the particle itself
STEPS_BETWEEN_SORTS = 72
LEAST_SECONDS_BETWEEN_CHECKPOINTS = 2.0
CHECKPOINT_BYTES_A_SECOND = 2e6  # keeps checkpoints to 2 % of the time on a disk that writes 100 MB/s


class Outcome(NamedTuple):
    tally: Counter[str]
    seconds: float


class Tracker:
    """Follows the particles of some blocks. Its checkpoints go in `folder`, and it goes on from one that is there."""

    def __init__(self, plan: Plan, blocks: range, store: Path, folder: Path, threads: int) -> None:
        layout = TrajectoryLayout(plan)
        self._plan, self._share, self._folder, self._crew = plan, layout.particles_of(blocks), folder, Crew(threads)
        self._population = Population([*plan.variables, *map(exposure_row, plan.exposure)])
        self._recorder = Recorder(layout, store, folder)
        self._frames = Frames(plan.records, plan.ocean.calendar, plan.clock.direction)
        self._unsorted_steps = STEPS_BETWEEN_SORTS

    def run(self, watch: Stopwatch, progress: Callable[[float], None]) -> Outcome:
        """`progress` is told how many particles' worth of whole drifts are done."""
        keep_freed_memory()
        try:
            return self._loop(watch, progress)
        finally:
            self._crew.close()
            self._frames.close()

    def _loop(self, watch: Stopwatch, progress: Callable[[float], None]) -> Outcome:
        plan, population, recorder = self._plan, self._population, self._recorder
        tick, earlier = self._restore()
        last_saved, durable = time.monotonic(), earlier > 0
        while tick is not None:
            newcomers = self._release(tick)
            if not population.count:
                tick = plan.schedule.next_after(tick)
                continue
            ticks = plan.clock.leg(tick)
            recorder.add(self._advance(ticks, newcomers), self._crew.each)
            population.tidy()
            tick = ticks[-1]
            progress(self._done(tick))
            size = population.ints[:, : population.count].nbytes + recorder.bytes_held
            if time.monotonic() - last_saved >= max(
                LEAST_SECONDS_BETWEEN_CHECKPOINTS, size / CHECKPOINT_BYTES_A_SECOND
            ):
                self._save(tick, earlier + watch.seconds)
                last_saved, durable = time.monotonic(), True
        if durable:  # a share too short for one checkpoint is as quickly done again
            self._save(None, earlier + watch.seconds)
        progress(len(self._share))
        return Outcome(recorder.tally, earlier + watch.seconds)

    def _release(self, tick: int) -> bool:
        plan, population, now = self._plan, self._population, self._plan.clock.time(tick)
        before = population.count
        for series, numbers, sites in plan.schedule.due(tick, self._share):
            new = population.add(numbers.size)
            whole, real = population.ints[:, new], population.floats[:, new]
            whole[ID], whole[KEY], whole[BORN] = numbers, keys_of(numbers, stream(plan.settings.seed)), tick
            whole[STATE] = EGG if plan.starts_as_eggs else LARVA
            for first in range(0, numbers.size, PLACED_AT_ONCE):
                some = slice(first, first + PLACED_AT_ONCE)
                position, real[DEPTH, some] = series.place(sites[some], whole[KEY, some], now)
                real[X, some], real[Y, some], whole[CELL, some] = position
            for name, variable in plan.variables.items():
                real[population.row[name]] = variable.initial
        if not (added := population.count - before):
            return False
        moment = StepState(
            plan.world, population, slice(before, population.count), added * plan.starts_as_eggs, tick, now
        )
        for caller in plan.callers:
            caller.release(moment)
        population.tidy()
        self._unsorted_steps += STEPS_BETWEEN_SORTS * (added > before)
        return True

    def _position(self) -> Position:
        population, everyone = self._population, slice(0, self._population.count)
        return Position(population.floats[X, everyone], population.floats[Y, everyone], population.ints[CELL, everyone])

    def _advance(self, ticks: list[int], newcomers: bool) -> list[Leg]:
        plan, population, frames, crew = self._plan, self._population, self._frames, self._crew
        domain = plan.domain

        def advance(columns: slice, ticks: list[int] = ticks, newcomers: bool = newcomers) -> Leg | None:
            """None if the chunk left the window. Raising would leave others at work while particles are restored."""
            try:
                return Chunk(plan, population, frames, columns).advance(ticks, newcomers, relieve)
            except BeyondWindow:
                return None

        def relieve(columns: slice, ticks: list[int]) -> bool:
            worthwhile = len(ticks) > 2 and columns.stop - columns.start >= SMALLEST_CHUNK
            if taken := worthwhile and crew.has_idle_thread:
                crew.hand_over(advance, columns, ticks, False)
            return taken

        while True:
            domain.cover(self._position(), (ticks[-1] - ticks[0]) / 1000, frames)
            frames.enclose(plan.clock.time(ticks[0]), plan.clock.time(ticks[-1]))
            domain.load(frames)
            if self._unsorted_steps >= STEPS_BETWEEN_SORTS:
                population.sort(domain.sort_key(self._position()), crew.each)
                self._unsorted_steps = 0
            before = population.save() if domain.partial else None
            legs = crew.each(advance, self._chunks())
            if all(legs):
                self._unsorted_steps += len(ticks) - 1
                return [leg for leg in legs if leg]
            assert before is not None
            population.restore(before)
            domain.widen()

    def _chunks(self) -> list[slice]:
        count, threads = self._population.count, self._crew.threads
        pieces = max(1, min(-(-count // (LARGEST_CHUNK * threads)) * threads, count // SMALLEST_CHUNK))
        return [slice(start, stop) for start, stop in pairwise(count * piece // pieces for piece in range(pieces + 1))]

    def _done(self, tick: int) -> float:
        born = self._population.ints[BORN, : self._population.count]
        return (
            self._recorder.ended + (born.size * float(tick) - float(born.sum(dtype=float))) / self._plan.clock.duration
        )

    def _save(self, tick: int | None, seconds: float) -> None:
        population = self._population
        state = list(population.row), self._recorder.save(), population.ints[:, : population.count]
        checkpoint.save(self._folder, checkpoint.Checkpoint(tick, seconds, *state))
        self._recorder.forget_spent()

    def _restore(self) -> tuple[int | None, float]:
        saved = checkpoint.load(self._folder)
        if saved is None:
            return 0, 0.0
        if saved.names != list(self._population.row):
            raise InputError(
                f"the checkpoint in {self._folder} has other variables", "Start again with `overwrite=True`."
            )
        self._population.restore(np.asarray(saved.particles, np.int64))
        self._recorder.restore(saved.recorder)
        return saved.tick, saved.seconds

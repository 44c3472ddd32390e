"""Taking a chunk of the particles through the steps of a leg. Chunks share nothing, so any thread may take one."""

from collections import defaultdict
from itertools import groupby, pairwise

import numpy as np

from drifter.engine.grids.domain import DOWN
from drifter.engine.loops import LONG_MOVES, DirectWorkspace, NotLoaded
from drifter.engine.output.records import Leg, note_ends, note_observations
from drifter.engine.plan import Plan
from drifter.engine.population import Population, regroup
from drifter.engine.replay.placeholders import BATCH, EGGS_END, EVERYONE_END, StageEnd
from drifter.engine.replay.player import DONE, FAULT, Program
from drifter.engine.replay.recording import Recording
from drifter.engine.sampling.frames import Frames
from drifter.engine.step import step
from drifter.engine.step_state import StepState
from drifter.numerics.arrays import Int32s


class ChunkStepper:
    """For one leg, and the frames as they are. Each way to step gives the parts that were not loaded, unchanged."""

    def __init__(self, plan: Plan, population: Population, frames: Frames, ticks: list[int]) -> None:
        self._plan, self._population, self._frames, self._ticks = plan, population, frames, ticks
        self.times = [plan.clock.time(tick) for tick in ticks]
        seconds = [(after - before) / 1000 for before, after in pairwise(ticks)]
        self.seconds = list(zip([0.0, *seconds], [*seconds, 0.0], strict=True))
        """At each tick, the length of the step before it and of that after it."""

    def record(self) -> Recording:
        """Steps that are alike are recorded once. Raises if a kernel does what cannot be replayed."""
        recording, alike = Recording(len(self._population.ints), DOWN + 1), defaultdict(list)
        for number, (before, after) in enumerate(self.seconds):
            alike[before if self._plan.exposure else 0.0, after].append(number)
        for seconds, numbers in alike.items():
            with recording.steps(numbers, self.times[numbers[0]]):
                particles, bounds = recording.particles, (StageEnd(EGGS_END), StageEnd(EVERYONE_END))
                now = StepState(self._plan.context, self._population.row, particles, bounds, recording)
                now.moves = recording.moves
                step(self._plan, self._frames, now, *seconds)
        return recording

    def replay(self, program: Program, columns: slice) -> tuple[Leg, list[slice]]:
        leg, not_loaded, start = Leg(), [], columns.start
        ended_at = np.full(columns.stop - start, -1, np.int32)
        outcomes, leg.particle_steps, leg.long_moves = program.play(self._population.ints, columns, ended_at)
        for outcome, batches in groupby(outcomes.tolist()):
            some = slice(start, start := min(start + BATCH * len(list(batches)), columns.stop))
            if outcome == DONE:
                self._finish(some, ended_at[some.start - columns.start : some.stop - columns.start], leg)
            else:  # Python names the kernel and the particle at fault
                not_loaded += self.step_directly(some, leg)[1] if outcome == FAULT else [some]
        return leg, not_loaded

    def step_directly(self, columns: slice, leg: Leg | None = None) -> tuple[Leg, list[slice]]:
        leg, table, start, particle_steps, long_moves = leg or Leg(), self._population.ints, columns.start, 0, 0
        before, ended_at = table[:, columns].copy(), np.full(columns.stop - start, -1, np.int32)
        moves = np.zeros((DOWN + 1, columns.stop - start))
        eggs_end, stop = regroup(table, start, columns.stop)
        for number, (time, seconds) in enumerate(zip(self.times, self.seconds, strict=True)):
            if not (count := stop - start):
                break
            bounds, workspace = (eggs_end - start, count), DirectWorkspace(count, time)
            now = StepState(self._plan.context, self._population.row, table[:, start:stop], bounds, workspace)
            now.moves = moves
            try:
                step(self._plan, self._frames, now, *seconds)
            except NotLoaded:
                table[:, columns] = before
                return leg, [columns]
            if seconds[1]:
                particle_steps, long_moves = particle_steps + count, long_moves + int(workspace.status[LONG_MOVES])
                eggs_end, stop = regroup(table, start, stop)
                ended_at[stop - start : count] = number
        leg.particle_steps += particle_steps
        leg.long_moves += long_moves
        self._finish(columns, ended_at, leg)
        return leg, []

    def _finish(self, columns: slice, ended_at: Int32s, leg: Leg) -> None:
        plan, row, particles = self._plan, self._population.row, self._population.ints[:, columns]
        if (ended := np.flatnonzero(ended_at >= 0)).size:
            steps = ended_at[ended]
            began, dt = np.take(self.times, steps), plan.clock.direction * np.array(self.seconds)[steps, 1]
            note_ends(plan, row, particles[:, ended], began, dt, leg)
        if plan.clock.observes(self._ticks[-1]):
            note_observations(plan, row, particles, self._ticks[-1], leg)
        plan.domain.expect(self._population.position(columns))

"""Taking all the particles through a leg: in chunks, on every thread, and again where the ocean was not loaded."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from drifter.engine.chunk import ChunkStepper
from drifter.engine.loops import DirectWorkspace, NotLoaded
from drifter.engine.output.records import Leg, note_release
from drifter.engine.plan import Plan
from drifter.engine.population import Population
from drifter.engine.replay.placeholders import BATCH
from drifter.engine.replay.recording import Recording
from drifter.engine.step_state import StepState
from drifter.numerics.stopwatch import Laps
from drifter.numerics.threads import current

LARGEST_CHUNK = 65_536  # stepped from Python, larger ones leave the last cache, and smaller ones pay more for Python
SMALLEST_CHUNK = 2048  # smaller ones spend more time in Python than a second thread saves
STEPS_BETWEEN_SORTS = 72
_LEAST_REPLAYED = 16_000  # particle-steps in a chunk, which then takes far longer than handing it out
_RECORDINGS_KEPT = 32
_SECONDS_A_CHUNK = 0.5  # Python hears Ctrl-C only between two
Work = Callable[[slice], tuple[Leg, list[slice]]]


class Stepper:
    def __init__(self, plan: Plan, population: Population, watch: Laps) -> None:
        self._plan, self._population, self._threads, self._frames = plan, population, current(), plan.frames()
        self.replays = all(kernel.replayable for kernel in plan.dispatches)
        self._watch, self.seconds_reading = watch, 0.0
        """In which no particle could be stepped."""
        self._unsorted_steps, self._known = STEPS_BETWEEN_SORTS, False
        self._recordings: dict[tuple[object, ...], Recording] = {}
        self._buffers_made = 0
        self._cost = 5e-7
        """Seconds of one thread for a particle-step, in the last leg."""

    def advance(self, ticks: list[int], released: int) -> list[Leg]:
        """The last particles of the population have just been `released`."""
        domain, population, count = self._plan.domain, self._population, self._population.count
        if unknown := released if self._known else count:
            self._threads.map(domain.expect, map(population.position, self._even_chunks(slice(count - unknown, count))))
        self._known = True
        self._load(ticks)
        legs = []
        if released:
            chunks = self._even_chunks(slice(count - released, count))
            legs += self._until_loaded(ticks, lambda: partial(self._observe_release, ticks[0]), chunks)
        if self._unsorted_steps >= STEPS_BETWEEN_SORTS or 2 * released > count:
            keys = self._threads.map(domain.sort_key, map(population.position, self._even_chunks(slice(0, count))))
            population.sort(np.concatenate(keys))
            self._unsorted_steps = 0
        self._unsorted_steps += len(ticks) - 1
        began = self._watch.seconds - self.seconds_reading
        legs += self._until_loaded(ticks, partial(self._stepping, ticks), [slice(0, count)], cut=True)
        seconds = max(self._watch.seconds - self.seconds_reading - began, 1e-6)
        self._cost = seconds * self._threads.count / (count * (len(ticks) - 1))
        return legs

    def close(self) -> None:
        self._frames.close()

    def _load(self, ticks: list[int]) -> None:
        began, clock = self._watch.seconds, self._plan.clock
        self._plan.domain.load(self._frames, clock.time(ticks[0]), clock.time(ticks[-1]))
        self.seconds_reading += self._watch.seconds - began

    def _until_loaded(
        self, ticks: list[int], prepare: Callable[[], Work], left: list[slice], cut: bool = False
    ) -> list[Leg]:
        legs: list[Leg] = []
        while True:
            work = prepare()
            done = self._threads.map(work, self._chunks(left, len(ticks) - 1) if cut else left)
            legs += (leg for leg, _ in done)
            if not (left := [some for _, not_loaded in done for some in not_loaded]):
                return legs
            self._load(ticks)

    def _observe_release(self, tick: int, columns: slice) -> tuple[Leg, list[slice]]:
        plan, leg, count = self._plan, Leg(), columns.stop - columns.start
        particles, workspace = self._population.ints[:, columns], DirectWorkspace(count, plan.clock.time(tick))
        now = StepState(plan.context, self._population.row, particles, (0, count), workspace)
        try:
            now.locate(self._frames)
            note_release(plan, now, tick, leg)
        except NotLoaded:
            return leg, [columns]
        return leg, []

    def _stepping(self, ticks: list[int]) -> Work:
        stepper = ChunkStepper(self._plan, self._population, self._frames, ticks)
        recording = self._recorded(stepper) if self.replays else None
        return partial(stepper.replay, recording.program(stepper.times)) if recording else stepper.step_directly

    def _recorded(self, stepper: ChunkStepper) -> Recording | None:
        """A recording serves until the frames get other memory, which it must not keep alive."""
        if self._buffers_made != (made := self._frames.buffers_made) or len(self._recordings) > _RECORDINGS_KEPT:
            self._recordings, self._buffers_made = {}, made
        if (key := (*stepper.seconds, self._frames.layout())) not in self._recordings:
            try:
                self._recordings[key] = stepper.record()
            except Exception:  # a step has used NumPy on a placeholder. If it has a real fault, Python meets that too
                self.replays = False
        return self._recordings.get(key)

    def _chunks(self, parts: list[slice], steps: int) -> list[slice]:
        if not self.replays:
            return [chunk for part in parts for chunk in self._even_chunks(part)]
        chunks, left = [], sum(part.stop - part.start for part in parts)
        largest = min(LARGEST_CHUNK, 1 + int(_SECONDS_A_CHUNK / (self._cost * steps)))
        for part in parts:  # ever smaller ones, so that the threads end together
            start = part.start
            while start < part.stop:
                share = left // (2 * self._threads.count - 1)
                size = -(-min(max(share, _LEAST_REPLAYED // steps), largest) // BATCH) * BATCH
                chunks.append(slice(start, start := min(start + size, part.stop)))
                left -= size
        return chunks

    def _even_chunks(self, part: slice) -> list[slice]:
        count, threads = part.stop - part.start, self._threads.count
        pieces = max(1, min(-(-count // (LARGEST_CHUNK * threads)) * threads, count // SMALLEST_CHUNK))
        return [slice(*ends) for ends in pairwise(part.start + count * piece // pieces for piece in range(pieces + 1))]

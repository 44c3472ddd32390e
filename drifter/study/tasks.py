"""A task is some blocks of one drift's particles: the unit of work, here or on a worker. It is safe to repeat."""

import heapq
import math
import time
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing, suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from drifter.engine.plan import Plan, planned
from drifter.engine.tracker import Tracker
from drifter.errors import InputError
from drifter.numerics.stopwatch import Laps, stopwatch
from drifter.numerics.threads import Threads
from drifter.ocean.files.catalogue import ReadOptions
from drifter.scenario.model import Scenario
from drifter.store.names import CHECKPOINT, TRAJECTORIES
from drifter.study.fingerprints import refuse_changed
from drifter.study.preflight import MOST_IN_A_TASK, PlannedDrift
from drifter.study.read_advice import reading_notes


class DriftTask(NamedTuple):
    folder: Path
    """Of the plain run or the member."""
    blocks: range

    @property
    def checkpoint(self) -> Path:
        return self.folder / CHECKPOINT / f"blocks-{self.blocks.start}-{self.blocks.stop}"

    def particles_done(self) -> float:
        """As a worker last reported."""
        with suppress(OSError, ValueError):
            return float((self.checkpoint / "progress").read_text())
        return 0.0


class TaskResult(NamedTuple):
    tally: Counter[str]
    seconds: float
    assumptions: list[str]
    reading: list[str]
    """Sentences on the time that the ocean's files took, if that is worth telling."""


def split(drifts: Sequence[PlannedDrift], workers: int) -> list[list[int]]:
    """The blocks at which each drift is cut into tasks. Members stay whole until too few are left for every worker."""
    odd = len(drifts) % workers if workers else 0
    edges = []
    for number, drift in enumerate(drifts):
        count = -(-workers // odd) if number >= len(drifts) - odd else 1
        if workers:
            count *= -(-drift.particles // (count * MOST_IN_A_TASK))
        edges.append(sorted({drift.blocks * part // count for part in range(count + 1)}))
    return edges


def tasks_of(folder: Path, edges: Sequence[int]) -> list[DriftTask]:
    return [DriftTask(folder, range(start, stop)) for start, stop in pairwise(edges)]


class Job(NamedTuple):
    plan: Plan
    task: DriftTask
    progress: Callable[[float], None]


def track(jobs: Sequence[Job]) -> Generator[tuple[DriftTask, TaskResult], None, None]:
    """The tasks, as they finish. The one that is furthest behind goes next, so all want the same records at once."""
    with ExitStack() as stack:
        watch = stack.enter_context(stopwatch())
        waiting = [(-math.inf, number, _legs(job, Laps(watch))) for number, job in enumerate(jobs)]
        for *_, legs in waiting:
            stack.callback(legs.close)
        while waiting:
            _, number, legs = heapq.heappop(waiting)
            try:
                heapq.heappush(waiting, (next(legs), number, legs))
            except StopIteration as end:
                yield jobs[number].task, end.value


def _legs(job: Job, laps: Laps) -> Generator[float, None, TaskResult]:
    plan, task, progress = job
    task.checkpoint.mkdir(parents=True, exist_ok=True)
    with FileLock(task.checkpoint / "lock"):  # a worker that was given up for dead may still be at it
        with laps:
            tracker = Tracker(plan, task.blocks, task.folder / TRAJECTORIES, task.checkpoint, laps)
        legs = tracker.legs(progress)
        with closing(tracker):
            while True:
                with laps:
                    if (next_time := next(legs, None)) is None:
                        break
                yield plan.clock.direction * next_time
    tally, seconds, seconds_reading = tracker.outcome
    return TaskResult(tally, seconds, list(plan.ocean.assumptions), reading_notes(plan, seconds_reading, laps.seconds))


def track_on_worker(
    scenario: Scenario, files: dict[str, str], reading: ReadOptions, task: DriftTask, threads: int, token: Path
) -> TaskResult:
    """`token` is there for as long as the process that asked for this wants it."""
    if not token.exists():
        raise InputError(
            f"a worker cannot see {token.parent}",
            "Put `out` and the input files on a file system that all workers share.",
        )
    last_told = 0.0

    def progress(particles: float) -> None:
        nonlocal last_told
        if time.monotonic() - last_told > 0.5:
            if not token.exists():
                raise InputError("the run was stopped")
            (task.checkpoint / "progress").write_text(str(particles))
            last_told = time.monotonic()

    with Threads(threads), planned(scenario, scenario.kernels, reading) as plan:
        refuse_changed(files, scenario, plan)
        ((_, result),) = track([Job(plan, task, progress)])
    return result

"""Bringing every drift of a study to its end, in this process or on a cluster."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from drifter.engine.output.trajectory_layout import TrajectoryLayout
from drifter.engine.plan import Plan
from drifter.numerics.stopwatch import stopwatch
from drifter.ocean.files.chunks import SharedChunks
from drifter.scenario.serialisation import tables_of
from drifter.store.atomic import wait_for_disk
from drifter.store.damage import damaged, trajectory_faults
from drifter.store.names import CHECKPOINT, DRIFT_SUMMARY, ELAPSED, SUMMARY, TRAJECTORIES
from drifter.store.ownership import remove_scratch
from drifter.store.scenario import write_scenario
from drifter.store.sea_floor import Bathymetry, write_sea_floor
from drifter.store.summary import Summary, read_state, write_state
from drifter.study import summary
from drifter.study.preflight import PlannedDrift, Preflight
from drifter.study.shared_ocean import SharedCache, side_by_side
from drifter.study.tasks import DriftTask, Job, TaskResult, tasks_of, track

if TYPE_CHECKING:
    from distributed import Client

_WORTH_WAITING_FOR_DISK = 30  # s of drift
_SAMPLE = 2000  # of the releases' points, and of the particles' ends, round which the sea floor is kept


class Executor:
    def __init__(
        self, preflight: Preflight, work: Path, edges: list[list[int]], threads: int, tell: Callable[[float], None]
    ) -> None:
        self._preflight, self._work, self._threads, self._tell = preflight, work, threads, tell
        self._left = [
            (drift, tasks_of(work / drift.place, own))
            for drift, own in sorted(zip(preflight.drifts, edges, strict=True), key=lambda pair: pair[0].member.year)
            if not self._summary_path(drift).is_file()
        ]
        self._drift_of = {task: drift for drift, tasks in self._left for task in tasks}
        self._progress = dict.fromkeys(self._drift_of, 0.0)
        self._total = sum(drift.work for drift in preflight.drifts)
        self._done: float = self._total - sum(drift.work for drift, _ in self._left)
        self._seconds = read_state(work / ELAPSED)["seconds"] if (work / ELAPSED).is_file() else 0.0

    def _summary_path(self, drift: PlannedDrift) -> Path:
        """A plain run is not finished until its analysis is, so its drift's summary waits among the checkpoints."""
        return self._work / drift.place / (SUMMARY if self._preflight.scenario.ensemble else DRIFT_SUMMARY)

    def finish(self, client: Client | None) -> Summary:
        if client:
            self._on_cluster(client)
        else:
            self._here()
        members = [read_state(self._summary_path(drift)) for drift in self._preflight.drifts]
        return (
            summary.of_ensemble(self._preflight, members, self._seconds)
            if self._preflight.scenario.ensemble
            else members[0]
        )

    def _count_seconds(self, seconds: float) -> None:
        """Members may run side by side, so their own times do not add up to what a resumed run has taken."""
        self._seconds += seconds
        write_state(self._work / ELAPSED, {"seconds": self._seconds})

    def _here(self) -> None:
        groups = side_by_side([drift for drift, _ in self._left])
        self._cache = SharedCache(groups, self._work, self._preflight.disk())
        for group in groups:
            with ExitStack() as stack:
                reading = self._cache.reading(group[0])._replace(slabs=SharedChunks())
                plans = {drift.place: stack.enter_context(drift.planned(reading)) for drift in group}
                tasks = {drift.place: own for drift, own in self._left if drift.place in plans}
                done: dict[Path, list[TaskResult]] = {place: [] for place in plans}
                for turn in zip_longest(*tasks.values()):  # a run that was begun on workers has several tasks
                    jobs = [Job(plans[self._drift_of[t].place], t, partial(self._report, t)) for t in turn if t]
                    for task, result in stack.enter_context(closing(track(jobs))):
                        drift = self._drift_of[task]
                        (own := done[drift.place]).append(result)
                        if len(own) == len(tasks[drift.place]):
                            seconds = sum(one.seconds for one in own)
                            self._count_seconds(self._close(drift, plans[drift.place], own, seconds))

    def _on_cluster(self, client: Client) -> None:
        from drifter.study.cluster import slots, track_all

        self._cache = SharedCache([[drift] for drift, _ in self._left], self._work, self._preflight.disk())
        done: dict[Path, list[TaskResult]] = {drift.place: [] for drift, _ in self._left}
        counts = {drift.place: len(tasks) for drift, tasks in self._left}
        jobs = {
            task: (drift.member.scenario, drift.files, self._cache.reading(drift))
            for task, drift in self._drift_of.items()
        }
        counted = 0.0
        with stopwatch() as watch:
            for task, result in track_all(client, jobs, self._threads, self._work, self._report):
                drift = self._drift_of[task]
                done[drift.place].append(result)
                if len(seconds := [one.seconds for one in done[drift.place]]) == counts[drift.place]:
                    with drift.planned() as plan:
                        self._close(drift, plan, done[drift.place], max(*seconds, sum(seconds) / slots(client)))
                    counted, before = watch.seconds, counted
                    self._count_seconds(counted - before)

    def _report(self, task: DriftTask, particles: float) -> None:
        drift = self._drift_of[task]
        if (gain := particles - self._progress[task]) > 0:
            self._progress[task] += gain
            self._done += gain * drift.work / drift.particles
            self._tell(min(self._done / self._total, 1))

    def _close(self, drift: PlannedDrift, plan: Plan, done: Sequence[TaskResult], seconds: float) -> float:
        """Returns the drift's seconds, with those of planning and closing it."""
        folder, scenario = self._work / drift.place, drift.member.scenario
        is_member = bool(self._preflight.scenario.ensemble)
        with stopwatch() as watch:
            TrajectoryLayout(plan).create(folder / TRAJECTORIES, scenario.name)
        seconds += drift.planning_seconds + watch.seconds
        if faults := trajectory_faults(folder):  # lost while the run was stopped
            raise damaged(folder, faults)
        write_sea_floor(folder, _sea_floor(plan, folder))
        if is_member:
            write_scenario(folder, tables_of(scenario, plan), durable=True)
        if seconds > _WORTH_WAITING_FOR_DISK:
            wait_for_disk(
                path
                for path in folder.rglob("*")
                if path.is_file() and CHECKPOINT not in path.relative_to(folder).parts
            )
        tally = sum((one.tally for one in done), Counter[str]())
        notes = [note for one in done for note in one.assumptions]
        about = summary.of_drift(scenario.name, plan, tally, seconds, notes, drift.fingerprints)
        if reading := max((one.reading for one in done), key=len):
            about["reading"] = reading
        write_state(self._summary_path(drift), about)
        self._cache.finished(drift)
        if is_member:
            remove_scratch(folder)
        return seconds


def _sea_floor(plan: Plan, folder: Path) -> Bathymetry:
    starts = plan.schedule.outline()
    ends = np.array([TrajectoryLayout(plan).some(folder / TRAJECTORIES, name) for name in ("end_lon", "end_lat")])
    points = np.concatenate([part[:, :: -(-part.shape[1] // _SAMPLE)] for part in (starts, ends)], axis=1)
    return Bathymetry(*plan.domain.picture(*np.ascontiguousarray(points)))

"""Bringing every drift of a study to its end, in this process or on a cluster."""

import json
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from drifter.engine.output.trajectory_layout import NAME as STORE
from drifter.engine.output.trajectory_layout import Layout
from drifter.engine.plan import Plan
from drifter.numerics.stopwatch import stopwatch
from drifter.scenario.serialisation import tables_of, to_toml
from drifter.store.atomic import wait_for_disk, write_text
from drifter.store.folder import SCENARIO, remove
from drifter.store.sea_floor import write_sea_floor
from drifter.study import summary
from drifter.study.preflight import Drift, Survey
from drifter.study.resume import read_state
from drifter.study.tasks import CHECKPOINT, Done, Share, shares_of, track
from drifter.version import FORMAT_VERSION

_WORTH_WAITING_FOR_DISK = 30  # s of drift
_ELAPSED = Path(CHECKPOINT, "elapsed.json")  # up to the end of the last member that finished


class Drifting:
    def __init__(
        self, survey: Survey, work: Path, edges: list[list[int]], threads: int, tell: Callable[[float], None]
    ) -> None:
        self._survey, self._work, self._threads, self._tell = survey, work, threads, tell
        self._left = [
            (drift, shares_of(work / drift.place, own))
            for drift, own in zip(survey.drifts, edges, strict=True)
            if not self._summary_path(drift).is_file()
        ]
        self._drift_of = {share: drift for drift, shares in self._left for share in shares}
        self._progress: Counter[Share] = Counter()
        self._total = sum(drift.work for drift in survey.drifts)
        self._done = self._total - sum(drift.work for drift, _ in self._left)
        self._seconds = read_state(work / _ELAPSED)["seconds"] if (work / _ELAPSED).is_file() else 0.0

    def _summary_path(self, drift: Drift) -> Path:
        """A plain run is not finished until its analysis is, so its drift's summary waits among the checkpoints."""
        return (
            self._work / drift.place / (summary.NAME if self._survey.scenario.ensemble else f"{CHECKPOINT}/drift.json")
        )

    def finish(self, client: Any) -> summary.Summary:
        self._on_cluster(client) if client else self._here()
        members = [read_state(self._summary_path(drift)) for drift in self._survey.drifts]
        return (
            summary.of_ensemble(self._survey, members, self._seconds) if self._survey.scenario.ensemble else members[0]
        )

    def _count_seconds(self, seconds: float) -> None:
        """Members may run side by side, so their own times do not add up to what a resumed run has taken."""
        self._seconds += seconds
        write_text(self._work / _ELAPSED, json.dumps({"format_version": FORMAT_VERSION, "seconds": self._seconds}))

    def _here(self) -> None:
        for drift, shares in self._left:
            with drift.planned() as plan:
                done = [track(plan, share, self._threads, partial(self._report, share)) for share in shares]
                self._count_seconds(self._close(drift, plan, done, sum(one.seconds for one in done)))

    def _on_cluster(self, client: Any) -> None:
        from drifter.study.cluster import slots, track_all

        done: dict[Path, list[Done]] = {drift.place: [] for drift, _ in self._left}
        counts = {drift.place: len(shares) for drift, shares in self._left}
        jobs = {share: drift.member.scenario for share, drift in self._drift_of.items()}
        counted = 0.0
        with stopwatch() as watch:
            for share, result in track_all(client, jobs, self._threads, self._work, self._report):
                drift = self._drift_of[share]
                done[drift.place].append(result)
                if len(seconds := [one.seconds for one in done[drift.place]]) == counts[drift.place]:
                    with drift.planned() as plan:
                        self._close(drift, plan, done[drift.place], max(*seconds, sum(seconds) / slots(client)))
                    counted, before = watch.seconds, counted
                    self._count_seconds(counted - before)

    def _report(self, share: Share, particles: float) -> None:
        drift = self._drift_of[share]
        if (gain := particles - self._progress[share]) > 0:
            self._progress[share] += gain  # type: ignore[assignment]
            self._done += gain * drift.work / drift.particles
            self._tell(min(self._done / self._total, 1))

    def _close(self, drift: Drift, plan: Plan, done: Sequence[Done], seconds: float) -> float:
        """Returns the drift's seconds, with those of planning and closing it."""
        folder, scenario = self._work / drift.place, drift.member.scenario
        is_member = bool(self._survey.scenario.ensemble)
        with stopwatch() as watch:
            Layout(plan).create(folder / STORE, scenario.name)
        seconds += drift.planning_seconds + watch.seconds
        write_sea_floor(plan, folder)
        if is_member:
            write_text(folder / SCENARIO, to_toml(tables_of(scenario, plan)))
        if seconds > _WORTH_WAITING_FOR_DISK:
            wait_for_disk(
                path
                for path in folder.rglob("*")
                if path.is_file() and CHECKPOINT not in path.relative_to(folder).parts
            )
        tally = sum((one.tally for one in done), Counter[str]())
        notes = [note for one in done for note in one.assumptions]
        about = summary.of_drift(scenario.name, plan, tally, seconds, notes, drift.fingerprints)
        summary.write(self._summary_path(drift), about)
        if is_member:
            remove(folder / CHECKPOINT)
        return seconds

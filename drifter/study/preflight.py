"""Checking a whole study before any of it starts, and what it will take."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from drifter.engine.clock import observed_ages, to_ticks
from drifter.engine.output.trajectory_layout import TrajectoryLayout
from drifter.engine.plan import Plan, planned
from drifter.errors import InputError
from drifter.exports import collector_paused
from drifter.numerics.stopwatch import stopwatch
from drifter.ocean.files.catalogue import ReadOptions
from drifter.ocean.files.chunks import SharedChunks
from drifter.scenario.members import Member, members
from drifter.scenario.model import Scenario
from drifter.scenario.serialisation import tables_of
from drifter.store.names import MEMBERS, REFERENCE
from drifter.study import limits
from drifter.study.fingerprints import (
    files_read,
    fingerprints,
    needs_of,
    of_named_files,
    refuse_at_odds,
    refuse_changed,
)

MOST_IN_A_TASK = 2_000_000  # particles that one worker holds
MOST_SIDE_BY_SIDE = 8  # members that drift at once in one process; each keeps files open


@dataclass
class PlannedDrift:
    """A plain run's drift, or one member's. Plans are kept only if all drifts can go side by side."""

    member: Member
    place: Path
    """Within the run's folder."""
    particles: int
    blocks: int
    work: int
    """Particle-steps, if none ends early."""
    memory: tuple[float, float]
    disk: tuple[float, float]
    most_disk: float
    releases: int
    """Pairs of a source and a time, at most."""
    extent: tuple[float, float, float, float]
    sources: list[str]
    period: str
    fingerprints: dict[str, str]
    needs: dict[str, float | None]
    files: dict[str, str]
    """As `needs_of` and `files_read` give them."""
    plan: Plan | None = None
    planning_seconds: float = 0.0

    @contextmanager
    def planned(self, reading: ReadOptions | None = None) -> Iterator[Plan]:
        scenario = self.member.scenario
        with ExitStack() as stack:
            if not (plan := None if reading and reading.scratch else self.plan):
                plan = stack.enter_context(planned(scenario, scenario.kernels, reading))
                refuse_changed(self.files, scenario, plan)
            yield plan


@dataclass
class Preflight:
    scenario: Scenario
    drifts: list[PlannedDrift]
    tables: dict[str, Any]
    fingerprints: dict[str, str]
    ocean: str
    notes: list[str]

    @property
    def particles(self) -> int:
        return sum(drift.particles for drift in self.drifts)

    @property
    def analysis_fingerprints(self) -> dict[str, str]:
        return of_named_files([self.scenario.connectivity, self.scenario.stock])

    def memory(self, workers: int = 1) -> float:
        """Of this machine, with that many workers on it."""
        sharers = max(workers // len(self.drifts), 1)
        return workers * max(drift.memory[0] / sharers + drift.memory[1] for drift in self.drifts)

    def disk(self, workers: int = 1) -> float:
        passing = sorted(drift.disk[1] for drift in self.drifts)[-workers:]
        return sum(drift.disk[0] for drift in self.drifts) + sum(passing)


@contextmanager
def preflight_of(scenario: Scenario) -> Iterator[Preflight]:
    with ExitStack() as stack:
        preflight = Preflight(scenario, [], {}, {}, "", [])
        if scenario.ensemble:
            preflight.tables, everyone, reading = (
                tables_of(scenario),
                members(scenario),
                ReadOptions(slabs=SharedChunks()),
            )
            together = len(everyone) <= MOST_SIDE_BY_SIDE and len({member.year for member in everyone}) == 1
            for member in everyone:
                try:
                    _add(preflight, member.scenario, member, reading, stack if together else None)
                except InputError as error:
                    raise InputError(f"member {member.name}: {error.args[0]}", *error.args[1:]) from error.__cause__
        else:
            _add(preflight, scenario, None, ReadOptions(), stack)
            preflight.tables = tables_of(scenario, preflight.drifts[0].plan)
        _check_analysis(preflight)
        yield preflight


def _add(
    preflight: Preflight, scenario: Scenario, member: Member | None, reading: ReadOptions, keep: ExitStack | None
) -> None:
    """The plan is kept, with its ocean open, if there is a stack to close it."""
    with ExitStack() as stack:
        with stopwatch() as watch:
            plan = (keep or stack).enter_context(planned(scenario, scenario.kernels, reading))
        clock, particles, calendar, seconds = plan.clock, plan.schedule.size, plan.ocean.calendar, watch.seconds
        found = fingerprints(scenario, plan)
        refuse_at_odds(preflight.fingerprints, found)
        drift = PlannedDrift(
            member=member or Member(REFERENCE, calendar.date(plan.schedule.origin).year, scenario),
            place=Path(MEMBERS, member.name) if member else Path(),
            particles=particles,
            blocks=TrajectoryLayout(plan).blocks,
            work=particles * -(-clock.duration // clock.step),
            memory=limits.memory_needed(plan),
            disk=limits.disk_needed(plan),
            most_disk=limits.most_disk(plan),
            releases=sum(min(one.size, one.times.size * len(one.sources)) for one in plan.schedule.series),
            extent=plan.domain.extent(),
            sources=plan.schedule.sources,
            period=" to ".join(calendar.label(clock.time(tick)) for tick in clock.spells.flat[[0, -1]]),
            fingerprints=found,
            needs=(needs := needs_of(found, plan)),
            files=files_read(found, needs, scenario, plan),
            plan=plan if keep else None,
            planning_seconds=seconds if keep else 0.0,
        )
        preflight.drifts.append(drift)
        preflight.fingerprints |= drift.fingerprints
        preflight.notes = list(dict.fromkeys(preflight.notes + plan.assumptions))
        preflight.ocean = preflight.ocean or _coverage(plan)


def _coverage(plan: Plan) -> str:
    first, last = plan.ocean.fields["u"].span()
    label = plan.ocean.calendar.label
    when = f"from {label(first)} to {label(last)}" if last - first < float("inf") else "for any time"
    return f"{plan.ocean.source} ({plan.ocean.convention}), {when}"


def _check_analysis(preflight: Preflight) -> None:
    scenario, drifts = preflight.scenario, preflight.drifts
    if scenario.connectivity:
        with collector_paused():
            from drifter.connectivity.analysis import check

        sources = list(dict.fromkeys(source for drift in drifts for source in drift.sources))
        timings = {(drift.member.scenario.drift.duration, drift.member.scenario.output.every) for drift in drifts}
        _check_common_age(timings)
        for timing in timings:
            notes = check(scenario.connectivity, sources, *timing, len(drifts))
        preflight.notes += notes
    if scenario.stock:
        from drifter.chain.api import check as check_stock

        if not scenario.stock.drift_index:
            _check_nurseries(scenario)
        check_stock(scenario.stock, sorted({drift.member.year for drift in drifts}))


def _check_common_age(timings: set[tuple[float, float]]) -> None:
    """Each timing is a drift's duration and the time between its observations, in s."""
    if reduce(np.intersect1d, (observed_ages(*map(to_ticks, timing)) for timing in timings)).size < 2:
        raise InputError(
            "the variants have no age of output in common, at which to count connectivity",
            "Give them an output.every that divides the shortest drift.duration.",
        )


def _check_nurseries(scenario: Scenario) -> None:
    from drifter.regions import read_regions

    settings = scenario.connectivity
    marked = settings and settings.regions and read_regions(settings.regions, settings.name_column).nursery.any()
    if not (marked or (settings and settings.nurseries)):
        raise InputError(
            "[stock] needs a recruitment index, and this scenario makes none",
            "Add [connectivity] with regions marked `nursery` or named in connectivity.nurseries,",
            "or give stock.drift_index.",
        )

"""The memory and disk that a drift needs, against what the machine has."""

import os
import shutil
from pathlib import Path

from drifter.engine.footprint import Footprint
from drifter.engine.output.recorder import MOST_HELD
from drifter.engine.output.trajectory_layout import TrajectoryLayout
from drifter.engine.plan import Plan
from drifter.engine.population import FIRST_NAMED_ROW
from drifter.errors import InputError
from drifter.numerics.machine import free_memory
from drifter.report.text import byte_size

_PROGRAM = 400e6  # bytes of Python, its libraries and the compiled code
_STORED_SHARE = 0.8  # of the raw size; positions hardly compress


def memory_needed(plan: Plan) -> tuple[float, float]:
    """Bytes for the particles, and for the rest. Particles are held twice while they grow, sort or are saved."""
    layout = TrajectoryLayout(plan)
    numbers = (
        2 * (FIRST_NAMED_ROW + len(plan.variables) + len(plan.exposure))
        + len(layout.by_observation)
        + len(layout.by_end)
    )
    particles = 8 * numbers * plan.schedule.most_at_once(plan.clock.duration)
    return particles, Footprint(plan).memory() + MOST_HELD + _PROGRAM


def disk_needed(plan: Plan) -> tuple[float, float]:
    """Bytes of the result, and of the logs and checkpoints that stand beside it for a time."""
    layout, at_sea = TrajectoryLayout(plan), plan.schedule.most_at_once(plan.clock.duration)
    waiting = min(layout.particles, at_sea + layout.block) * layout.observations * (2 + len(layout.by_observation))
    return _STORED_SHARE * layout.particles * layout.bytes_each, 8 * (
        waiting + 2 * at_sea * (FIRST_NAMED_ROW + len(plan.variables))
    )


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def refuse_beyond_memory(particles: int, needed: float) -> None:
    if needed > (free := free_memory()):
        raise InputError(
            f"{particles:,} particles and their ocean need about {byte_size(needed)} of memory, "
            f"and {byte_size(free)} is free",
            "Lower release.count or `workers`, cut the ocean down to the depths and the area that matter,",
            "or spread the run over a cluster with `client`.",
        )


def _nearest_existing(folder: Path) -> Path:
    return next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())


def free_disk(folder: Path) -> float:
    return shutil.disk_usage(_nearest_existing(folder)).free


def refuse_beyond_disk(particles: int, needed: float, folder: Path) -> None:
    if needed > (free := free_disk(there := _nearest_existing(folder))):
        raise InputError(
            f"{particles:,} particles need about {byte_size(needed)} of disk, and {byte_size(free)} is free in {there}",
            "Lower release.count, lengthen output.every, or choose another `out`.",
        )

"""The memory and disk that a drift needs, against what the machine has."""

import math
import os
import shutil
from pathlib import Path

from drifter.engine.footprint import Footprint
from drifter.engine.output.recorder import MOST_HELD
from drifter.engine.output.trajectory_layout import TrajectoryLayout
from drifter.engine.plan import Plan
from drifter.engine.population import FIRST_NAMED_ROW
from drifter.errors import InputError
from drifter.numerics.address_space import late_address_space, too_little_address_space
from drifter.numerics.machine import address_space_left, address_space_limit, cores, free_memory, thread_stack
from drifter.ocean.model import StructuredGrid
from drifter.report.text import byte_size

_PROGRAM = 400e6  # bytes of Python, its libraries and the compiled code
_PLANNING = 400e6  # bytes of address space for the readers, the compiler, and a small run's data
_SCRATCH = 24e6  # bytes for a thread's chunk of particles, or its window of the ocean
_PICTURE = 400**2  # points of the sea floor, at most
_LISTED = 200  # bytes that name one file in a record of the run's files
_SMALL_FILES = 100e3  # bytes of the scenario and the summary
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


def most_disk(plan: Plan) -> float:
    """Bytes that a drift's result cannot pass: its tracks, its picture of the sea floor, and its small files."""
    layout, grid = TrajectoryLayout(plan), plan.ocean.grid
    points = min(math.prod(grid.shape), _PICTURE) if isinstance(grid, StructuredGrid) else _PICTURE
    chunks = layout.blocks * (len(layout.by_observation) + len(layout.by_end) + 5)
    return layout.most_bytes(disk_unit()) + 12 * points + _LISTED * chunks + _SMALL_FILES + 16 * disk_unit()


def disk_unit() -> int:
    """Bytes of a block of the disk under the current folder."""
    return max(os.statvfs(".").f_frsize if hasattr(os, "statvfs") else 0, 4096)


def default_threads(workers: int) -> int:
    """One for each of the job's cores, as far as a quarter of its memory has room for them."""
    room = min(free_memory() / workers, _spare_address_space() - _PLANNING) / 4 / (_SCRATCH + thread_stack())
    return max(min(cores() // workers, int(room)), 1)


def _spare_address_space() -> float:
    """Beyond what libraries have yet to take. They hang or crash if they cannot have it, so it is set aside."""
    return address_space_left() - late_address_space()


def refuse_beyond_address_space(threads: int, memory: float | None = None) -> None:
    """Before planning; and again with the `memory` of one process, once that is known and the threads have started."""
    to_come = _PLANNING + threads * thread_stack() if memory is None else memory - _PROGRAM
    if (short := to_come + threads * _SCRATCH - _spare_address_space()) > 0:
        raise too_little_address_space(address_space_limit() + short, fewer_threads=threads > 1)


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

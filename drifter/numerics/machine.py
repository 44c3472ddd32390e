"""What the machine has to spare, or as much of it as a container or a batch system has given to this job."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_CORES_GIVEN = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "NSLOTS", "LSB_DJOB_NUMPROC")  # PBS, SGE, LSF


def cores() -> int:
    given = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for quota, period in (
        *_cgroup_limits("", "cpu.max"),
        *_cgroup_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"),
    ):
        given.append(-(-quota // period))
    return min([*given, *_variables(*_CORES_GIVEN)])


def free_memory() -> float:
    """Bytes, with those that this process holds already."""
    used = psutil.Process().memory_info()
    free = [psutil.virtual_memory().available + used.rss, address_space_left() + used.rss]
    free += [
        most for (most,) in (*_cgroup_limits("", "memory.max"), *_cgroup_limits("memory", "memory.limit_in_bytes"))
    ]
    on_node = max(_variables("SLURM_CPUS_ON_NODE"), default=cores())
    megabytes = _variables("SLURM_MEM_PER_NODE") or [each * on_node for each in _variables("SLURM_MEM_PER_CPU")]
    return float(min(free + [count * 2**20 for count in megabytes]))


def address_space_limit() -> float:
    """Bytes that `ulimit -v` allows."""
    process = psutil.Process()
    limit = process.rlimit(psutil.RLIMIT_AS)[0] if hasattr(process, "rlimit") else 0
    return limit if limit > 0 else float("inf")


def address_space_left() -> float:
    return float(max(address_space_limit() - psutil.Process().memory_info().vms, 0))


def thread_stack() -> int:
    """Bytes of address space that a thread takes as it starts."""
    process = psutil.Process()
    limit = process.rlimit(psutil.RLIMIT_STACK)[0] if hasattr(process, "rlimit") else 0
    return limit if limit > 0 else 8 * 2**20


def _variables(*names: str) -> list[int]:
    """Those that are set to a positive whole number."""
    return [int(text) for name in names if (text := os.environ.get(name, "")).isdecimal() and int(text)]


def _cgroup_limits(controller: str, *files: str) -> Iterator[list[int]]:
    """The numbers in the files, for this process's group and each above it that has a limit.

    Version 2 of cgroups names no controller.
    """
    own = Path()
    with suppress(OSError, ValueError):
        for _, controllers, path in (line.split(":", 2) for line in _OWN_CGROUPS.read_text().splitlines()):
            if controller in controllers.split(","):
                own = Path(path.lstrip("/"))
    for group in (own, *own.parents):
        with suppress(OSError, ValueError):
            numbers = [
                int(word) for name in files for word in (_CGROUPS / controller / group / name).read_text().split()
            ]
            if min(numbers) > 0:
                yield numbers

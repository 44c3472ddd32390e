"""What the machine has to spare."""

from contextlib import suppress
from pathlib import Path

import psutil


def free_memory() -> float:
    """Also under a container's limit, or a limit on address space."""
    process = psutil.Process()
    used = process.memory_info()
    free = [psutil.virtual_memory().available + used.rss]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            free.append(int(Path("/sys/fs/cgroup", name).read_text()))
    if hasattr(process, "rlimit") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free.append(max(limit - used.vms + used.rss, 0))
    return min(free)

"""Living under `ulimit -v`, which counts address space that libraries reserve and never use."""

import ctypes
import math
import os
import platform
import sys

from drifter.errors import InputError
from drifter.numerics.machine import address_space_left, address_space_limit, cores, thread_stack

_ARENA_MAX = -8  # glibc's name for it
_TO_START = 600e6  # bytes that the libraries of any command map as they load
_LATE = 300e6  # bytes that the compiler, the analysis and the report map once a run has been planned
_BLAS_THREAD = 42e6  # its buffer and its stack


def spare_address_space() -> None:
    """Under a limit, share one heap among the threads, where each would reserve 64 MB, and keep BLAS to one thread."""
    if math.isfinite(address_space_limit()):
        if "numpy" not in sys.modules:
            os.environ["OPENBLAS_NUM_THREADS"] = "1"
        if platform.libc_ver()[0] == "glibc":
            ctypes.CDLL(None).mallopt(_ARENA_MAX, 1)


def refuse_too_little_to_start() -> None:
    if address_space_left() < _TO_START and "numpy" not in sys.modules:
        raise too_little_address_space(None)


def late_address_space() -> float:
    """Bytes, with the pools of threads that Zarr and Blosc start, and SciPy's BLAS."""
    blas = 1 if os.environ.get("OPENBLAS_NUM_THREADS") == "1" else min(cores(), 64)
    pools = min(os.cpu_count() or 1, 8) + min((os.cpu_count() or 1) + 4, 32)
    return _LATE + (blas - 1) * _BLAS_THREAD + pools * thread_stack()


def too_little_address_space(needed: float | None, fewer_threads: bool = False) -> InputError:
    wanted = f"to about {math.ceil(needed / 1e8) * 100_000} kB" if needed else "(a small run takes about 1.2 GB)"
    return InputError(
        f"the limit on address space, {address_space_limit() / 2**10:.0f} kB, leaves too little memory",
        f"Raise `ulimit -v` or the job's virtual memory {wanted}{', or lower `threads`' * fewer_threads}.",
    )

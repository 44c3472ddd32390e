"""Having the C library reuse the memory of scratch arrays."""

import ctypes
import multiprocessing
import os
import platform

import numpy as np

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them
_LARGEST_KEPT = 8 * 2**20  # bytes; more than a window, or the scratch of a chunk of particles


def keep_freed_memory() -> None:
    """Else every step and every window pays page faults for its scratch arrays, which can double the time.

    glibc keeps blocks up to the size of the largest yet freed, so freeing one is enough. Dask turns that rule off in
    the workers that it starts. Only there is the allocator set, since a setting cannot be read or undone.
    """
    np.empty(_LARGEST_KEPT, np.uint8)
    is_worker = "MALLOC_TRIM_THRESHOLD_" in os.environ and multiprocessing.parent_process()
    if is_worker and platform.libc_ver()[0] == "glibc":
        set_option = ctypes.CDLL(None).mallopt
        set_option(_MMAP_THRESHOLD, _LARGEST_KEPT)
        set_option(_TRIM_THRESHOLD, 16 * _LARGEST_KEPT)

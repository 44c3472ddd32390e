"""Having the C library reuse the memory of scratch arrays."""

import ctypes
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them


def keep_freed_memory() -> None:
    """By default glibc hands large freed blocks back to the system, and Dask tells it to for small ones too.

    Every step would then pay page faults for its scratch arrays, which doubles a worker's time.
    """
    if platform.libc_ver()[0] == "glibc":
        set_option = ctypes.CDLL(None).mallopt
        set_option(_MMAP_THRESHOLD, 32 * 2**20)
        set_option(_TRIM_THRESHOLD, 128 * 2**20)

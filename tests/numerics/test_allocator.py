import platform
import subprocess
import sys

import pytest

from drifter.numerics import allocator

CODE = """
import multiprocessing, resource, sys
from drifter.numerics.allocator import keep_freed_memory
if sys.argv[1] == "keep":
    multiprocessing.parent_process = lambda: "the nanny"
    keep_freed_memory()
before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
for _ in range(100):
    scratch = bytearray(b"x") * 2**20
    del scratch
print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="the setting is glibc's")
def test_scratch_memory_is_reused_under_the_setting_that_dask_gives_its_workers(monkeypatch):
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "65536")
    plain, kept = (int(subprocess.check_output([sys.executable, "-c", CODE, way])) for way in ("plain", "keep"))
    assert kept < plain / 20


def test_the_allocator_of_a_process_that_is_no_worker_is_not_set(monkeypatch):
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "65536")
    monkeypatch.setattr(allocator.multiprocessing, "parent_process", lambda: None)
    monkeypatch.setattr(allocator.ctypes, "CDLL", lambda _: pytest.fail("mallopt cannot be undone"))
    allocator.keep_freed_memory()

import platform
import subprocess
import sys

import pytest

CODE = """
import resource, sys
from drifter.numerics.allocator import keep_freed_memory
if sys.argv[1] == "keep":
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

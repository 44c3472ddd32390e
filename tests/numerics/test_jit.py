import subprocess
import sys

import pytest

CODE = """
from numba.core import event
from drifter.numerics.elementary import minimum
with event.install_recorder("numba:compile") as compiled:
    assert minimum(2.5, 1.5) == 1.5 and minimum(2, 3) == 2
print(len(compiled.buffer) // 2)
"""


def test_each_signature_is_compiled_once_and_a_damaged_file_only_costs_a_compile(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def compiles():
        return int(subprocess.run([sys.executable, "-c", CODE], capture_output=True, check=True).stdout)

    assert compiles() == 2
    next(tmp_path.rglob("*.nbc")).write_bytes(b"")
    assert compiles() == 1


RISE = """
import sys
from drifter.physics import earth
earth.GRAVITY = float(sys.argv[1])  # as if its file had been edited
from drifter.biology.eggs import terminal_velocity
print(terminal_velocity(0.0005, 34.0, 35.0, 6.0))
"""


def test_a_constant_changed_in_another_file_reaches_cached_machine_code(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    earth, other = (float(subprocess.check_output([sys.executable, "-c", RISE, gravity])) for gravity in ("9.81", "4"))
    assert other / earth == pytest.approx(4 / 9.81)  # Stokes's law

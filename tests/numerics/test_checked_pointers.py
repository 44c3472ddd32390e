import os
import subprocess
import sys

CODE = """
import numpy as np
from drifter.numerics.jit import compiled
from drifter.numerics.memory import BLOCK, floats, pointer
from drifter.numerics.vectors import mix4

@compiled
def touch(values, way, at):
    scratch = floats()
    if way == 0:
        scratch[0] = pointer(pointer(values, 1), 1)[at - 2]
    elif way == 1:
        scratch[at] = 1
    else:
        mix4(pointer(values, 0), 0, 0, at, np.float32(0), np.float32(1), scratch)

for way, last in enumerate((9, BLOCK - 1, 6)):
    for at in (-1, 0, last, last + 1):
        try:
            touch(np.zeros(10, np.float32), way, at)
            print("in")
        except IndexError:
            print("out")
"""


def test_with_bounds_checks_a_pointer_cannot_leave_its_array_or_its_scratch():
    printed = subprocess.check_output([sys.executable, "-c", CODE], env=os.environ | {"NUMBA_BOUNDSCHECK": "1"})
    assert printed.decode().split() == ["out", "in", "in", "out"] * 3

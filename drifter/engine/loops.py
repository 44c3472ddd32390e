"""Compiled loops over particles, which are either run at once or recorded, to be replayed without Python."""

import threading
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from numba.extending import is_jitted
from numpy.typing import DTypeLike

from drifter.numerics.arrays import Int64s
from drifter.numerics.jit import Function, compiled

Value = TypeVar("Value")

# A loop returns nothing. What it has to tell goes in these places of its `status`.
MISSED, FAULTY, LONG_MOVES = range(3)


class NotLoaded(Exception):
    """Particles needed tiles or levels that are not held. They take their steps again when those have been read."""


class LoopRecording(Protocol):
    def record(self, function: Any, arguments: tuple[Any, ...]) -> None: ...


class _ThisThread(threading.local):
    recording: LoopRecording | None = None


this_thread = _ThisThread()


def loop(function: Function) -> Function:
    """Compile a function with numba, for a `replayable` step to call.

    It takes the arrays that `particles` and `water` give, other arrays, numbers and tuples of these. It writes its
    results into arrays that it is given, and returns nothing.
    """
    machine_code = function if is_jitted(function) else compiled(function)

    def run_or_record(*arguments: Any) -> None:
        if this_thread.recording:
            this_thread.recording.record(machine_code, arguments)
        else:
            machine_code(*arguments)

    return cast(Function, update_wrapper(run_or_record, function))


def replayable(step: Function) -> Function:
    """Mark a kernel's `step` that only hands arrays to `loop` functions, and does the same at every call.

    If all kernels of a run are marked, their calls are recorded once and replayed for many steps without Python.
    `np.empty_like(particles.depth)` gives an array for a result in between, which may be set with `.fill`. Any other
    use of the arrays or of the time in Python is noticed, and `step` is then called at every step, as if unmarked.
    """
    step.replayable = True  # type: ignore[attr-defined]
    return step


class Workspace(Protocol):
    """Where the loops of one step get their arrays and their time."""

    status: Int64s

    def empty(self, dtype: DTypeLike, *rows: int) -> Any:
        """An array of (*rows, particles)."""

    def at_time(self, value: Callable[[float], Value]) -> Value:
        """A number that depends on the time of the step."""

    def bounds(self, some: slice) -> tuple[int, int]:
        """Where some of the particles start and stop."""

    def faulty(self) -> bool:
        """Whether a loop has met a number that is not finite. Raises NotLoaded if one has missed part of the ocean."""


class DirectWorkspace:
    """For loops that are run at once."""

    def __init__(self, count: int, time: float) -> None:
        self.status, self._count, self._time = np.zeros(3, np.int64), count, time

    def empty(self, dtype: DTypeLike, *rows: int) -> Any:
        return np.empty((*rows, self._count), dtype)

    def at_time(self, value: Callable[[float], Value]) -> Value:
        return value(self._time)

    def bounds(self, some: slice) -> tuple[int, int]:
        return some.start, some.stop

    def faulty(self) -> bool:
        require_loaded(self.status)
        return bool(self.status[FAULTY])


def require_loaded(status: Int64s) -> None:
    """A replay makes this check by itself, after every loop."""
    if not this_thread.recording and status[MISSED]:
        raise NotLoaded


@loop
def copy_values(values: np.ndarray, to: np.ndarray) -> None:
    for p in range(values.size):
        to[p] = values[p]

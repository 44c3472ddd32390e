"""Calling a kernel, and saying where it failed."""

import inspect
import traceback
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from drifter.engine.api.kernel import Kernel
from drifter.engine.api.particles import KernelCall, Particles
from drifter.engine.api.water import Water
from drifter.engine.loops import FAULTY, NotLoaded, loop, require_loaded, this_thread
from drifter.engine.population import ID
from drifter.engine.step_state import StepState
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.random import stream

_USUAL_SLIPS = {
    "read-only": "Change a position with particles.move(down=…), and a variable only if `variables` declares it.",
    "truth value of an array": "It is an array of many particles: in place of `if`, use np.where.",
}


@loop
def _check_finite(values: Float64s, status: Int64s) -> None:
    finite = True
    for p in range(values.size):
        finite &= abs(values[p]) < np.inf
    status[FAULTY] |= not finite


def _step(kernel: Kernel, particles: Particles, water: Water, dt: float) -> None:
    kernel.step(particles, water, dt)


def _release(kernel: Kernel, particles: Particles, water: Water, dt: float) -> None:
    kernel.release(particles)


class KernelDispatch(NamedTuple):
    name: str
    kernel: Kernel
    owned: set[str]
    may_be_nan: set[str]
    step_stream: int
    release_stream: int

    @classmethod
    def of(cls, name: str, kernel: Kernel, owned: set[str], may_be_nan: set[str]) -> "KernelDispatch":
        return cls(name, kernel, owned, may_be_nan, stream("step", name), stream("release", name))

    @property
    def replayable(self) -> bool:
        return getattr(type(self.kernel).step, "replayable", False)

    def step(self, state: StepState) -> None:
        stage = self.kernel.stage
        some = slice(state.eggs if stage == "larva" else 0, state.eggs if stage == "egg" else state.count)
        if some.start < some.stop:
            self._checked(_step, self.step_stream, state, some)

    def release(self, state: StepState) -> None:
        self._checked(_release, self.release_stream, state, slice(0, state.count))

    def _checked(self, method: Callable[..., None], draws: int, state: StepState, some: slice) -> None:
        def call(part: slice) -> KernelCall:
            made = KernelCall(self.owned, draws)
            method(self.kernel, Particles(state, part, made), Water(state, part), state.dt)
            return made

        try:
            made = call(some)
        except (NotLoaded, InputError, MemoryError):
            raise
        except Exception as error:
            if this_thread.recording:
                raise
            require_loaded(state.workspace.status)  # it may have failed on values that were not there yet
            where = self._where(state, _culprit(call, some, type(error)))
            cause = f"{type(error).__name__}: {str(error)[:1000]}"
            remedy = next((remedy for words, remedy in _USUAL_SLIPS.items() if words in cause), "Mend the kernel.")
            raise InputError(f"kernels.{self.name} failed {where}", cause, self._line(error), remedy) from error
        require_loaded(state.workspace.status)
        for name, values in made.written.items():
            if name not in self.may_be_nan:
                _check_finite(values, state.workspace.status)
            if state.workspace.faulty():
                first = int(np.isfinite(values).argmin())
                value = "NaN" if np.isnan(values[first]) else "infinite"
                raise InputError(
                    f"kernels.{self.name} made {name} {value} {self._where(state, some.start + first)}",
                    "Mend the kernel or its parameters, so that it gives finite numbers.",
                )

    def _where(self, state: StepState, particle: int) -> str:
        return f"for particle {state.ints[ID, particle]} at {state.context.ocean.calendar.label(state.time)}"

    def _line(self, error: Exception) -> str:
        source = inspect.unwrap(type(self.kernel).step).__code__.co_filename
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == source]
        return f"{source}, line {frames[-1].lineno}: {frames[-1].line or ''}" if frames else ""


def _culprit(call: Callable[[slice], KernelCall], some: slice, kind: type[Exception]) -> int:
    """A particle for which the call fails in the same way, found by halving. The run is over, so calls do no harm."""
    start, stop = some.start, some.stop
    while stop - start > 1:
        middle = (start + stop) // 2
        try:
            call(slice(start, middle))
            start = middle
        except Exception as error:
            start, stop = (start, middle) if isinstance(error, kind) else (middle, stop)
    return start

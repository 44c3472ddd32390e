"""Calling a kernel, and saying where it failed."""

import inspect
import traceback
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from drifter.engine.api.kernel import Kernel
from drifter.engine.api.particles import KernelCall, Particles
from drifter.engine.api.water import Water
from drifter.engine.grids.domain import BeyondWindow
from drifter.engine.population import ID
from drifter.engine.step_state import StepState
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.numerics.jit import compiled
from drifter.numerics.random import stream

_USUAL_SLIPS = {
    "read-only": "Change a position with particles.move(down=…), and a variable only if `variables` declares it.",
    "truth value of an array": "It is an array of many particles: in place of `if`, use np.where.",
}


@compiled
def _all_finite(values: Float64s) -> bool:
    finite = True
    for p in range(values.size):
        finite &= abs(values[p]) < np.inf
    return finite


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

    def step(self, moment: StepState) -> None:
        stage = self.kernel.stage
        some = slice(moment.eggs if stage == "larva" else 0, moment.eggs if stage == "egg" else moment.count)
        if some.start < some.stop:
            self._checked(_step, self.step_stream, moment, some)

    def release(self, moment: StepState) -> None:
        self._checked(_release, self.release_stream, moment, slice(0, moment.count))

    def _checked(self, method: Callable[..., None], draws: int, moment: StepState, some: slice) -> None:
        def call(part: slice) -> KernelCall:
            turn = KernelCall(self.owned, draws)
            method(self.kernel, Particles(moment, part, turn), Water(moment, part), moment.dt)
            return turn

        try:
            turn = call(some)
        except (BeyondWindow, InputError, MemoryError):
            raise
        except Exception as error:
            where = self._where(moment, _culprit(call, some, type(error)))
            cause = f"{type(error).__name__}: {str(error)[:1000]}"
            remedy = next((remedy for words, remedy in _USUAL_SLIPS.items() if words in cause), "Mend the kernel.")
            raise InputError(f"kernels.{self.name} failed {where}", cause, self._line(error), remedy) from error
        for name, values in turn.written.items():
            if name not in self.may_be_nan and not _all_finite(values):
                first = int(np.isfinite(values).argmin())
                value = "NaN" if np.isnan(values[first]) else "infinite"
                raise InputError(
                    f"kernels.{self.name} made {name} {value} {self._where(moment, some.start + first)}",
                    "Mend the kernel or its parameters, so that it gives finite numbers.",
                )

    def _where(self, moment: StepState, particle: int) -> str:
        return f"for particle {moment.ints[ID, particle]} at {moment.world.ocean.calendar.label(moment.time)}"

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

"""What a step is handed while it is recorded. These can be passed to a loop, and any other use raises an error."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import DTypeLike

from drifter.engine.loops import loop
from drifter.numerics.vectors import OVERHANG

BATCH = 1024  # particles whose arrays stay in the second-level cache
PITCH = BATCH + 16  # values in a row. An odd number of cache lines keeps rows from competing for the same cache sets
EGGS_END, EVERYONE_END = 1, 2


class StageEnd(int):
    """In a recording, slices count stages in place of particles."""


class _Opaque:
    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a replayable step can only pass this to a loop")

    __array__ = __bool__ = __eq__ = __ne__ = __len__ = _refuse
    __array_ufunc__ = None


class Arena:
    """The layout of a thread's memory for one batch."""

    def __init__(self) -> None:
        self.size = 0

    def empty(self, dtype: DTypeLike, *shape: int, stages: slice | None = None) -> "Placeholder":
        array = Placeholder(self, self.size, np.dtype(dtype), shape, stages)
        self.size += -(-math.prod(shape) * array.dtype.itemsize // 64) * 64
        return array


@dataclass(eq=False, slots=True)
class Placeholder(_Opaque):
    """An array at some bytes' `offset` in the arena. If it has `stages`, its last axis is their particles."""

    arena: Arena
    offset: int
    dtype: np.dtype[Any]
    extent: tuple[int, ...]
    stages: slice | None
    writeable: bool = True

    def __getitem__(self, key: Any) -> "Placeholder":
        if not self.stages:
            self._refuse()
        if len(self.extent) == 1:
            return self._of_stages(key)
        rows, some = key if isinstance(key, tuple) else (key, self.stages)
        chosen, row_bytes = range(self.extent[0])[rows], PITCH * self.dtype.itemsize
        first, extent = (chosen, (PITCH,)) if isinstance(chosen, int) else (chosen[0], (len(chosen), PITCH))
        return Placeholder(self.arena, self.offset + first * row_bytes, self.dtype, extent, some, self.writeable)

    def _of_stages(self, some: Any) -> "Placeholder":
        if type(some) is not slice or type(some.stop) is not StageEnd or self.stages != slice(0, EVERYONE_END):
            self._refuse()
        return Placeholder(self.arena, self.offset, self.dtype, self.extent, some, self.writeable)

    def __iter__(self) -> Iterator["Placeholder"]:
        if len(self.extent) == 1:
            self._refuse()
        return (self[row] for row in range(self.extent[0]))

    def __array_function__(self, function: Any, _: Any, arguments: Sequence[Any], named: dict[str, Any]) -> Any:
        if function is not np.empty_like or len(arguments) > 2 or named.keys() - {"dtype"}:
            self._refuse()
        return self.arena.empty(named.get("dtype", [self.dtype, *arguments[1:]][-1]), *self.extent, stages=self.stages)

    def view(self, dtype: DTypeLike) -> "Placeholder":
        return replace(self, dtype=np.dtype(dtype))

    def fill(self, value: float) -> None:
        _fill(self, float(value))  # type: ignore[arg-type]

    def setflags(self, write: bool) -> None:
        self.writeable = write


@loop
def _fill(values: np.ndarray, value: float) -> None:
    for p in range(values.size):
        values[p] = value


@dataclass(eq=False, slots=True)
class ByStep(_Opaque):
    """A number that depends on the time of the step."""

    at: Callable[[float], Any]


@dataclass(eq=False, slots=True)
class Bound(_Opaque):
    """How many of a batch's particles are in the stages before this one."""

    stage: int


def capacity(example: Any) -> int:
    """The most particles that an array can have."""
    return PITCH if isinstance(example, Placeholder) else len(example)


def scratch(example: Any, each: int) -> Any:
    """A flat float32 array with `each` values for every particle of `example`, and room for vector loads."""
    size = capacity(example) * each + OVERHANG
    return example.arena.empty(np.float32, size) if isinstance(example, Placeholder) else np.empty(size, np.float32)

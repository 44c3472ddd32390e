"""Writing down the loops that steps call, as tables for the player."""

import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from typing import Any

import numba
import numpy as np
from numba import types
from numpy.typing import DTypeLike

from drifter.engine.loops import this_thread
from drifter.engine.replay.native import entry_point
from drifter.engine.replay.placeholders import EVERYONE_END, PITCH, Arena, Bound, ByStep, Placeholder
from drifter.engine.replay.player import ARENA, Program

_EVERYONE = slice(0, EVERYONE_END)
_StepWord = tuple[int, str, Callable[[float], Any]]
_FORMATS = {float: "d", np.float64: "d", np.float32: "f4x", int: "q", np.int64: "q", bool: "q"}


class Recording:
    """A Workspace whose arrays are placeholders. The arena begins with the status, the particles and their moves."""

    def __init__(self, rows: int, moves: int) -> None:
        self._arena = Arena()
        self.status: Any = self._arena.empty(np.int64, 8)
        self.particles, self.moves = self.empty(np.int64, rows), self.empty(np.float64, moves)
        self._shared_size = self._arena_size = self._arena.size
        self._words: list[Any] = []
        self._formats: list[str] = []
        self._calls: list[tuple[int, int, int, int]] = []
        self._patches: list[tuple[int, int, int, int, int, int]] = []
        self._by_step: list[_StepWord] = []
        self._steps: dict[int, tuple[int, int, int, int]] = {}
        self._step_words: dict[int, list[_StepWord]] = {}
        self._arrays: list[np.ndarray] = []

    @contextmanager
    def steps(self, numbers: Sequence[int], time: float) -> Iterator[None]:
        """The loops called meanwhile are those of each of these steps. `time` is that of any one."""
        self._time, self._by_step, self._arena.size = time, [], self._shared_size
        first_call, first_patch = len(self._calls), len(self._patches)
        this_thread.recording = self
        try:
            yield
        finally:
            this_thread.recording = None
        self._arena_size = max(self._arena_size, self._arena.size)
        for number in numbers:
            self._steps[number] = first_call, len(self._calls), first_patch, len(self._patches)
            self._step_words[number] = self._by_step

    def empty(self, dtype: DTypeLike, *rows: int) -> Any:
        return self._arena.empty(dtype, *rows, PITCH, stages=_EVERYONE)

    def at_time(self, value: Callable[[float], Any]) -> Any:
        return ByStep(value)

    def bounds(self, some: slice) -> tuple[Any, Any]:
        return Bound(some.start), Bound(some.stop)

    def faulty(self) -> bool:
        return False

    def record(self, function: Any, arguments: tuple[Any, ...]) -> None:
        first, self._stages = len(self._words), _EVERYONE
        entry = _entry_point(function, tuple(map(self._add, arguments)), len(self._words) - first)
        self._calls.append((entry, first, self._stages.start, self._stages.stop))

    def _add(self, value: Any) -> Any:
        """Add an argument's words, and return what decides its type."""
        kind, word = type(value), len(self._words)
        if kind in _FORMATS:
            self._words.append(value)
            self._formats.append(_FORMATS[kind])
            return kind
        if isinstance(value, tuple):
            return kind, tuple(map(self._add, value))
        if kind is Placeholder:
            return self._add_placeholder(value, word)
        if kind is ByStep:
            self._by_step.append((word, _FORMATS[type(example := value.at(self._time))], value.at))
            return self._add(example)
        if kind is Bound:
            self._patches.append((word, 0, value.stage, 1, 0, 0))
            return self._add(0)
        if kind is not np.ndarray or not value.flags.c_contiguous:
            raise TypeError(f"{kind.__name__} cannot be recorded")
        self._arrays.append(value)
        self._words += (0, 0, value.size, value.itemsize, value.ctypes.data, *value.shape, *value.strides)
        self._formats.append("q" * (5 + 2 * value.ndim))
        return value.dtype, value.ndim, value.flags.writeable

    def _add_placeholder(self, array: Placeholder, word: int) -> Any:
        """The player cuts a row to its stages. Several rows stay whole, and a loop is told their bounds."""
        extent, size, some = array.extent, array.dtype.itemsize, array.stages
        if len(extent) > 1:
            if some != _EVERYONE:
                raise TypeError("take the rows of this array one by one")
            self._words += (0, 0, extent[0] * PITCH, size, 0, *extent, PITCH * size, size)
        else:
            self._words += (0, 0, extent[0], size, 0, extent[0], size)
            if some:
                self._patches += ((at, 0, some.stop, 1, some.start, -1) for at in (word + 2, word + 5))
                self._stages = self._stages if some == _EVERYONE else some
        self._patches.append((word + 4, array.offset, some.start if some else 0, size, ARENA, 1))
        self._formats.append("q" * (5 + 2 * len(extent)))
        return array.dtype, len(extent), array.writeable

    def program(self, times: Sequence[float]) -> Program:
        """For steps at these times. It serves any leg with steps of the same lengths and the same arrays."""
        steps, places, formats, values = [], list[int](), [], []
        for number, time in enumerate(times):
            steps.append((*self._steps[number], len(places), len(places) + len(self._step_words[number])))
            for word, form, value in self._step_words[number]:
                places.append(word)
                formats.append(form)
                values.append(value(time))
        step_words = np.stack([np.array(places, np.int64), _packed(formats, values)], axis=1)
        calls, patches, words = self._tables
        return Program((np.array(steps, np.int64), calls, patches, step_words), words, self._arena_size, self._arrays)

    @cached_property
    def _tables(self) -> tuple[np.ndarray, ...]:
        return np.array(self._calls, np.int64), np.array(self._patches, np.int64), _packed(self._formats, self._words)


def _packed(formats: Sequence[str], values: Sequence[Any]) -> np.ndarray:
    return np.frombuffer(struct.Struct("=" + "".join(formats)).pack(*values), np.int64)


@cache
def _entry_point(function: Any, kinds: tuple[Any, ...], words: int) -> int:
    return entry_point(function, _signature(kinds), words)


def _signature(kinds: tuple[Any, ...]) -> tuple[Any, ...]:
    """Numba's types, from what `Recording._add` returns."""

    def type_of(kind: Any) -> Any:
        if not isinstance(kind, tuple):
            return numba.typeof(kind(0))
        if len(kind) == 2:
            return types.BaseTuple.from_types(_signature(kind[1]), kind[0])
        return types.Array(numba.from_dtype(kind[0]), kind[1], "C", readonly=not kind[2])

    return tuple(map(type_of, kinds))

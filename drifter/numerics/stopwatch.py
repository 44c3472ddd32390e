"""Timing work without the compiling that it sets off."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class Stopwatch(event.Listener):
    """Stands still while any thread compiles or loads compiled code."""

    def __init__(self) -> None:
        self._started = self._stopped = time.perf_counter()
        self._waiting = 0

    @property
    def seconds(self) -> float:
        return (self._stopped if self._waiting else time.perf_counter()) - self._started

    def on_start(self, _: Any) -> None:
        self._waiting += 1
        if self._waiting == 1:
            self._stopped = time.perf_counter()

    def on_end(self, _: Any) -> None:
        if self._waiting == 1:
            self._started += time.perf_counter() - self._stopped
        self._waiting = max(self._waiting - 1, 0)


class Laps:
    """Adds up the turns of one of several jobs that share a stopwatch."""

    def __init__(self, watch: Stopwatch) -> None:
        self._watch, self._earlier, self._began = watch, 0.0, math.inf

    @property
    def seconds(self) -> float:
        return self._earlier + max(self._watch.seconds - self._began, 0.0)

    def __enter__(self) -> None:
        self._began = self._watch.seconds

    def __exit__(self, *_: object) -> None:
        self._earlier, self._began = self.seconds, math.inf


class _Herald(event.Listener):
    def __init__(self, tell: Callable[[], None]) -> None:
        self._tell: Callable[[], None] | None = tell

    def on_start(self, started: Any) -> None:
        if self._tell and started.data["dispatcher"].py_func.__module__.startswith("drifter."):
            tell, self._tell = self._tell, None
            tell()

    def on_end(self, _: Any) -> None:
        """The start is all that is told."""


@contextmanager
def stopwatch() -> Iterator[Stopwatch]:
    with event.install_listener("numba:compiler_lock", Stopwatch()) as watch:
        yield watch


@contextmanager
def when_compiling(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` once, if any of drifter's own code has to be compiled."""
    with event.install_listener("numba:compile", _Herald(tell)):
        yield

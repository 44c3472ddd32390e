"""A share's state between two legs, in one file that is replaced whole."""

import json
import math
import time
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from drifter.engine.output.recorder import Recorder
from drifter.engine.population import Population
from drifter.errors import InputError
from drifter.numerics.arrays import Int64s
from drifter.numerics.stopwatch import Laps
from drifter.store.atomic import replacing
from drifter.store.names import STATE
from drifter.version import FORMAT_VERSION, refuse_later_format

LEAST_SECONDS_BETWEEN = 2.0
BYTES_A_SECOND = 2e6  # keeps checkpoints to 2 % of the time on a disk that writes 100 MB/s


class Checkpoint(NamedTuple):
    tick: int | None
    """None once the share has finished."""
    seconds: float
    names: list[str]
    """Of the particles' named rows."""
    recorder: dict[str, Any]
    particles: Int64s
    reached: int | None = None
    """The end of the last leg. The first release did not keep it."""


class Checkpoints:
    """Saves a tracker's state now and then, and brings it back."""

    def __init__(self, folder: Path, population: Population, recorder: Recorder, watch: Laps) -> None:
        self._folder, self._population, self._recorder, self._watch = folder, population, recorder, watch

    def restore(self) -> int | None:
        """The tick to go on from."""
        saved = load(self._folder)
        self._earlier = saved.seconds if saved else 0.0
        self._last_saved, self._any_saved = time.monotonic(), bool(saved)
        self._reached = saved.reached if saved else 0
        if saved is None:
            return 0
        if saved.names != list(self._population.row):
            remedy = "Start again with `overwrite=True`."
            raise InputError(f"the checkpoint in {self._folder} has other variables", remedy)
        self._population.restore(np.asarray(saved.particles, np.int64))
        self._recorder.restore(saved.recorder)
        return saved.tick

    @property
    def seconds(self) -> float:
        """Of the drift so far, with those before it was stopped."""
        return self._earlier + self._watch.seconds

    def save_if_due(self, tick: int) -> None:
        self._reached = tick
        size = self._population.ints[:, : self._population.count].nbytes + self._recorder.bytes_held
        if time.monotonic() - self._last_saved >= max(LEAST_SECONDS_BETWEEN, size / BYTES_A_SECOND):
            self._save(tick)

    def finish(self) -> None:
        if self._any_saved:  # a task too short for one checkpoint is as quickly done again
            self._save(None)

    def _save(self, tick: int | None) -> None:
        population = self._population
        about = {"tick": tick, "reached": self._reached, "seconds": self.seconds, "names": list(population.row)}
        text = json.dumps(about | {"recorder": self._recorder.save(), "format_version": FORMAT_VERSION})
        with replacing(self._folder / STATE, durable=True) as partial, partial.open("wb") as file:
            particles = population.ints[:, : population.count]
            np.savez(file, about=np.frombuffer(text.encode(), np.uint8), particles=particles)
        self._recorder.forget_spent()
        self._last_saved, self._any_saved = time.monotonic(), True


def reach(folder: Path) -> float:
    """The seconds since the first release up to which the saved work goes."""
    if not (saved := load(folder)):
        return -math.inf
    tick = saved.reached if saved.tick is None else saved.tick
    return math.inf if tick is None else tick / 1000


def load(folder: Path) -> Checkpoint | None:
    path = folder / STATE
    if not path.exists():
        return None
    try:
        with np.load(path, allow_pickle=False) as file:
            about = json.loads(file["about"].tobytes())
            refuse_later_format(about.pop("format_version"), path)
            return Checkpoint(**about, particles=file["particles"])
    except InputError:
        raise
    except (zipfile.BadZipFile, EOFError, ValueError, KeyError, TypeError):
        raise InputError(f"the checkpoint {path} is damaged", "Start the run again with `overwrite=True`.") from None

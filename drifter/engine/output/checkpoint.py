"""A share's state between two legs, in one file that is replaced whole."""

import json
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Int64s
from drifter.store.atomic import replacing
from drifter.store.names import STATE
from drifter.version import FORMAT_VERSION, refuse_later_format


class Checkpoint(NamedTuple):
    tick: int | None
    """None once the share has finished."""
    seconds: float
    names: list[str]
    """Of the particles' named rows."""
    recorder: dict[str, Any]
    particles: Int64s


def save(folder: Path, checkpoint: Checkpoint) -> None:
    about = checkpoint._asdict() | {"format_version": FORMAT_VERSION}
    particles = about.pop("particles")
    with replacing(folder / STATE, durable=True) as partial, partial.open("wb") as file:
        np.savez(file, about=np.frombuffer(json.dumps(about).encode(), np.uint8), particles=particles)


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

"""The scenario of an unfinished run, whose paths are absolute, after the run has been moved along with its inputs."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

from drifter.errors import InputError
from drifter.store.names import SCENARIO, STARTED
from drifter.store.summary import read_state


def relocated(tables: dict[str, Any], path: Path) -> dict[str, Any]:
    """A path that is gone is looked for in the same place relative to the run. Resuming then compares the contents."""
    with suppress(InputError, OSError):
        if path.name == SCENARIO and (before := read_state(path.parent / STARTED).get("folder")):
            return _moved(tables, before, path.parent.resolve())
    return tables


def _moved(value: Any, before: str, now: Path) -> Any:
    if isinstance(value, Mapping):
        return {key: _moved(item, before, now) for key, item in value.items()}
    if isinstance(value, list):
        return [_moved(item, before, now) for item in value]
    if isinstance(value, str) and Path(value).is_absolute() and not _is_there(value):
        with suppress(ValueError):  # on another drive
            if _is_there(moved := os.path.normpath(now / os.path.relpath(value, before))):
                return moved
    return value


def _is_there(text: str) -> bool:
    """Of a pattern, its folder; of a kernel's `use`, its file."""
    parts = Path(re.sub(r"(?<=\.py):\w+$", "", text)).parts
    return Path(*parts).exists() or Path(*takewhile(lambda part: not re.search(r"[*?\[{]", part), parts)).exists()

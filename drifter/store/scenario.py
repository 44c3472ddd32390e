"""scenario.toml: the scenario as it was run."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from drifter.errors import InputError
from drifter.settings.snapshots import Snapshot
from drifter.store.atomic import write_file
from drifter.store.names import SCENARIO

_HEADING = "# The scenario as it was run. `drifter run` on this file gives the same result.\n"


def as_stored(value: Any, snapshots: set[Snapshot] | None = None) -> Any:
    """Tables with each snapshot's name in its place, which is its path from the scenario. They are gathered too."""
    if isinstance(value, Mapping):
        return {key: as_stored(item, snapshots) for key, item in value.items()}
    if isinstance(value, list):
        return [as_stored(item, snapshots) for item in value]
    if isinstance(value, Snapshot) and snapshots is not None:
        snapshots.add(value)
    return value.name if isinstance(value, Snapshot) else value


def to_toml(tables: Mapping[str, Any]) -> str:
    return _HEADING + tomli_w.dumps(as_stored(tables))


def write_scenario(folder: Path, tables: Mapping[str, Any], durable: bool = False) -> None:
    """With the tables and regions that it was given from Python."""
    snapshots: set[Snapshot] = set()
    text = to_toml(as_stored(tables, snapshots))
    write_file(folder / SCENARIO, text.encode(errors="surrogateescape"), durable)  # a path keeps its own bytes
    for snapshot in snapshots:
        write_file(folder / snapshot.name, snapshot.content, durable=True)


def read_scenario(folder: Path) -> dict[str, Any]:
    try:
        return tomllib.loads((folder / SCENARIO).read_text(encoding="utf-8", errors="surrogateescape"))
    except (OSError, ValueError):
        raise InputError(f"{folder / SCENARIO} is missing or damaged", "Start again with `overwrite=True`.") from None


def has_scenario(folder: Path) -> bool:
    """Whether a run has written its own there; a user's file of that name does not count."""
    with suppress(OSError), (folder / SCENARIO).open("rb") as file:
        return file.readline() == _HEADING.encode()
    return False

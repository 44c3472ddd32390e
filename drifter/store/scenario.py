"""scenario.toml: the scenario as it was run."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from drifter.errors import InputError
from drifter.store.atomic import write_file
from drifter.store.names import SCENARIO

_HEADING = "# The scenario as it was run. `drifter run` on this file gives the same result.\n"


def to_toml(tables: Mapping[str, Any]) -> str:
    return _HEADING + tomli_w.dumps(tables)


def write_scenario(folder: Path, tables: Mapping[str, Any], durable: bool = False) -> None:
    write_file(folder / SCENARIO, to_toml(tables), durable)


def read_scenario(folder: Path) -> dict[str, Any]:
    try:
        return tomllib.loads((folder / SCENARIO).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        raise InputError(f"{folder / SCENARIO} is missing or damaged", "Start again with `overwrite=True`.") from None


def has_scenario(folder: Path) -> bool:
    """Whether a run has written its own there; a user's file of that name does not count."""
    with suppress(OSError), (folder / SCENARIO).open("rb") as file:
        return file.readline() == _HEADING.encode()
    return False

"""The versions of drifter and of what it stores."""

from pathlib import Path

from drifter.errors import InputError

__version__ = "1.0.0"
FORMAT_VERSION = 1
"""Of run folders and checkpoints. Raise it only together with a migration from every earlier version."""


def refuse_later_format(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this drifter reads up to {FORMAT_VERSION}", "Upgrade drifter."
        )

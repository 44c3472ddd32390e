"""The 1-D models of a water column: where eggs lie, and how larvae forage."""

from typing import TYPE_CHECKING

from drifter.exports import on_first_use

if TYPE_CHECKING:
    from drifter.column.eggs.model import egg_column
    from drifter.column.foraging.model import foraging_column

__all__ = ["egg_column", "foraging_column"]

_HOMES = {"egg_column": "eggs.model", "foraging_column": "foraging.model"}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

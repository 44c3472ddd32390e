"""What a file of polygons holds, before any of it is interpreted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.regions.regions import MAX_REGIONS

MAX_VERTICES = 20_000_000
MAX_BYTES = 2**30


@dataclass
class Features:
    """A geometry and a row of attributes for each feature."""

    geometries: NDArray[np.object_]
    columns: dict[str, list[object]]
    crs: str | None
    notes: list[str] = field(default_factory=list)


def refuse_above(limit: int, count: int, what: str, source: str) -> None:
    """Refuse a file that is larger than regions need to be."""
    if count > limit:
        raise InputError(
            f"{source} has {count:,} {what}, and the limit is {limit:,}",
            "Keep only the regions of the study area, or simplify their outlines.",
        )


def as_columns(rows: Sequence[Mapping[str, object]], source: str) -> dict[str, list[object]]:
    """Each feature's own properties, with None for those that it lacks."""
    keys = list(dict.fromkeys(key for row in rows for key in row))
    if len(keys) * len(rows) > 50_000_000:
        raise InputError(f"{source} has {len(keys):,} different properties", "Keep only name, group and nursery.")
    return {key: [row.get(key) for row in rows] for key in keys}


def check_count(count: int, source: str) -> None:
    """Refuse a file with no features or too many."""
    if not count:
        raise InputError(f"{source} has no features", "Give a file with at least one polygon.")
    refuse_above(MAX_REGIONS, count, "features", source)

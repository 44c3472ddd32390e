"""A DataFrame or shapely geometries where a key takes a file.

The object is copied at once into the bytes of a file, so it cannot change under a run and is sent to workers as it is.
A run stores that file beside its scenario. The name holds a digest of the content, so that comparing scenarios
compares contents, and a file that has such a name and content is taken for the same snapshot again.
"""

from __future__ import annotations

import hashlib
import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from drifter.settings.values import resolve_path

if TYPE_CHECKING:
    import pandas as pd

_PREFIX = "from-python-"


class Snapshot:
    def __init__(self, content: bytes, suffix: str) -> None:
        self.content = content
        self.name = f"{_PREFIX}{hashlib.sha256(content).hexdigest()[:20]}{suffix}"

    def __repr__(self) -> str:
        return self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Snapshot) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)


def stored_snapshot(path: Path) -> Snapshot | None:
    """None for any file that is not one as it was written."""
    if path.name.startswith(_PREFIX) and path.is_file():
        snapshot = Snapshot(path.read_bytes(), path.suffix)
        return snapshot if snapshot.name == path.name else None
    return None


def path_or_frame(table: Path | Snapshot) -> Path | pd.DataFrame:
    """What `read_table` takes."""
    if isinstance(table, Path):
        return table
    import pandas as pd

    return pd.DataFrame(**json.loads(table.content), dtype=object)


def named_geometries(value: object) -> dict[str, Any]:
    """Empty unless `value` is a shapely geometry, or a mapping of names to them."""
    named = value if isinstance(value, Mapping) else {"region": value}
    kind = getattr(sys.modules.get("shapely"), "Geometry", ())
    return dict(named) if all(isinstance(one, kind) for one in named.values()) else {}


def _file(value: object, info: ValidationInfo, otherwise: str) -> Path | Snapshot:
    if isinstance(value, Snapshot):
        return value
    if not isinstance(value, str | Path):
        raise ValueError(f"give a file's path in quotes, or in Python {otherwise}")
    path = resolve_path(value, info)
    return stored_snapshot(path) or path


def _table(value: Any, info: ValidationInfo) -> Path | Snapshot:
    if not isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ())):
        return _file(value, info, "a pandas DataFrame")
    from drifter.tables import read_table

    table = read_table(value)
    rows = list(zip(*(column.cells for column in table.columns), strict=True))
    return Snapshot(json.dumps({"columns": table.headings, "data": rows}).encode(), ".json")


def _regions(value: object, info: ValidationInfo) -> Path | Snapshot:
    if not (named := named_geometries(value)):
        return _file(value, info, "a shapely geometry in degrees, or a dict of them by name")
    features = [
        {"type": "Feature", "properties": {"name": str(name)}, "geometry": geometry.__geo_interface__}
        for name, geometry in named.items()
    ]
    return Snapshot(json.dumps({"type": "FeatureCollection", "features": features}).encode(), ".geojson")


_PATH_AS_TEXT = PlainSerializer(
    lambda value, info: str(value) if isinstance(value, Path) or info.mode_is_json() else value
)
TableInput = Annotated[Path | Snapshot, PlainValidator(_table), _PATH_AS_TEXT]
RegionsInput = Annotated[Path | Snapshot, PlainValidator(_regions), _PATH_AS_TEXT]

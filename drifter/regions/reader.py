"""A file of polygons as `Regions`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress
from pathlib import Path
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.regions.attributes import Attributes
from drifter.regions.crs import to_degrees
from drifter.regions.dateline import merge, onto_map, polygon_parts, repair
from drifter.regions.features import MAX_VERTICES, refuse_above
from drifter.regions.formats import read_features
from drifter.regions.geojson import parse_geojson
from drifter.regions.overlaps import overlap_notes
from drifter.regions.regions import RESERVED_NAMES, Regions
from drifter.settings.snapshots import Snapshot
from drifter.tables.text import without_folder

T = TypeVar("T")


def read_regions(path: str | Path | Snapshot, name_column: str | None = None) -> Regions:
    """Regions from GeoJSON, a shapefile (also zipped), a GeoPackage or KML, in any coordinate system.

    Features that share a name become one region. Whatever was assumed or repaired is in the result's `notes`.
    """
    if isinstance(path, Snapshot):
        source = "the geometry from Python"
        features = parse_geojson(path.content.decode(), source)
    else:
        source = str(path := Path(path).expanduser())
        features = read_features(path, source)
    refuse_above(MAX_VERTICES, int(shapely.get_num_coordinates(features.geometries).sum()), "vertices", source)
    areas, broken, jumped = _areas(features.geometries, features.crs, source)
    kept = sorted(areas)
    attributes = Attributes(features.columns, kept, source)
    notes = features.notes
    labels = attributes.names(name_column, notes)

    members: dict[str, list[int]] = defaultdict(list)
    for row, label in enumerate(labels):
        members[f"{label} (region)" if label in RESERVED_NAMES else label].append(row)
    polygons = np.array([merge(np.concatenate([areas[kept[row]] for row in rows])) for rows in members.values()])
    groups = _one_each(attributes.groups(), members, "group", source)
    nursery = _one_each(attributes.nursery(), members, "nursery", source)

    label_of = dict(zip(kept, labels, strict=True))
    remarks: dict[str, Iterable[object]] = {
        "these outlines are marked as assumed": compress(labels, attributes.assumed()),
        "features with no area are left out": (i + 1 for i in range(len(features.geometries)) if i not in areas),
        "invalid outlines are repaired": (label_of[i] for i in broken if i in areas),
        "edges that span over 180° of longitude go the short way round": (label_of[i] for i in jumped if i in areas),
        "features that share a name are merged": (name for name, rows in members.items() if len(rows) > 1),
        'names kept for lost particles get " (region)" after them': (n for n in labels if n in RESERVED_NAMES),
    }
    notes += [f"In {source}, {what}: {listed}." for what, which in remarks.items() if (listed := _list(which))]
    names = tuple(members)
    said, overlaps = (
        tuple(without_folder(note, source) for note in part) for part in (notes, overlap_notes(polygons, names, source))
    )
    return Regions(names, polygons, groups, np.array(nursery, bool), said, source, overlaps)


def _areas(
    geometries: NDArray[np.object_], crs: str | None, source: str
) -> tuple[dict[int, NDArray[np.object_]], list[int], list[int]]:
    """Valid polygons on the map for each feature that has any; the features repaired; those across the dateline."""
    parts, owners = polygon_parts(geometries)
    broken, jumped = ~shapely.is_valid(parts), np.zeros(len(parts), bool)
    if len(parts):
        parts, projected = to_degrees(parts, crs, source)
        west, _, east, _ = shapely.bounds(parts).T
        awkward = (west < -180) | (east > 180) | (east - west > 180)
        for i in np.flatnonzero(awkward):
            pieces, jumps = zip(*(onto_map(part, projected) for part in shapely.get_parts(parts[i])), strict=True)
            parts[i], jumped[i] = shapely.GeometryCollection(pieces), any(jumps) and not projected
        for i in np.flatnonzero(~awkward & ~shapely.is_valid(parts)):
            parts[i] = repair(parts[i])
    valid, origin = polygon_parts(parts)
    if not len(valid):
        raise InputError(f"{source} has no polygons", "Regions are areas. Turn points or lines into polygons first.")
    kept, starts = np.unique(owners[origin], return_index=True)
    areas = dict(zip(kept.tolist(), np.split(valid, starts[1:]), strict=True))
    return areas, owners[broken & ~jumped].tolist(), owners[jumped].tolist()


def _one_each(
    values: Sequence[T | None], members: dict[str, list[int]], what: str, source: str
) -> tuple[T | None, ...]:
    """The value that the features of each region agree on."""
    agreed = []
    for name, rows in members.items():
        given = {values[row] for row in rows} - {None}
        if len(given) > 1:
            raise InputError(
                f'{source}: the features named "{name}" differ in {what}: {_list(sorted(given, key=str))}',
                f"They are one region. Give them the same {what}, or different names.",
            )
        agreed.append(given.pop() if given else None)
    return tuple(agreed)


def _list(items: Iterable[object]) -> str:
    texts = list(dict.fromkeys(f'"{item}"' if isinstance(item, str) else str(item) for item in items))
    return ", ".join(texts[:5]) + (f" and {len(texts) - 5:,} more" if len(texts) > 5 else "")

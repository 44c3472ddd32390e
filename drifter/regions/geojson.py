"""GeoJSON, read without GDAL so that any encoding and unclosed rings are accepted."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from drifter.errors import InputError
from drifter.regions.features import Features, as_columns, check_count
from drifter.tables.text import read_text

FORMATS = "Regions are read from GeoJSON, a shapefile (also zipped), a GeoPackage, KML or KMZ."


def read_geojson(path: Path, source: str) -> Features:
    return parse_geojson(read_text(path), source)


def parse_geojson(text: str, source: str) -> Features:
    """The features of a collection, of a list of features, or a single feature or geometry."""
    document = _parse(text, source)
    if isinstance(document, list):
        document = {"features": document}
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Topology" or not (kind or (isinstance(document, dict) and "features" in document)):
        raise InputError(f"{source} is JSON but not GeoJSON", FORMATS)
    features = document.get("features", [document]) or []
    if not isinstance(features, list):
        features = [features]
    check_count(len(features), source)

    geometries = np.empty(len(features), object)
    rows = []
    for i, feature in enumerate(features):
        try:
            geometries[i] = _geometry(feature.get("geometry", feature))
            rows.append(({"id": feature["id"]} if "id" in feature else {}) | (feature.get("properties") or {}))
        except (AttributeError, LookupError, TypeError, ValueError, ArithmeticError, RecursionError):
            raise InputError(
                f"{source}: feature {i + 1} is not valid GeoJSON",
                'A polygon is {"type": "Polygon", "coordinates": [[[lon, lat], [lon, lat], [lon, lat], …]]}.',
            ) from None
    return Features(geometries, as_columns(rows, source), _crs(document, source))


def _parse(text: str, source: str) -> Any:
    if not text.strip():
        raise InputError(f"{source} is empty", FORMATS)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        if not text.lstrip().startswith(("{", "[")):
            raise InputError(f"{source} is not GeoJSON", FORMATS) from None
        raise InputError(
            f"{source} is not valid JSON at line {error.lineno}, column {error.colno}",
            f"{error.msg}. Mend it there, or export the file again if it was cut short.",
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{source} is nested too deeply or holds a number too long to read", FORMATS) from None


def _geometry(geometry: dict[str, Any] | None) -> shapely.Geometry | None:
    """The polygons in a geometry; None for points and lines."""
    if geometry is None:
        return None
    match geometry["type"].lower():
        case "polygon":
            return _polygon(geometry["coordinates"])
        case "multipolygon":
            return shapely.MultiPolygon([_polygon(rings) for rings in geometry["coordinates"]])
        case "geometrycollection":
            members = np.array([_geometry(member) for member in geometry["geometries"]], object)
            return shapely.MultiPolygon(list(shapely.get_parts(members)))
        case "point" | "multipoint" | "linestring" | "multilinestring":
            return None
    raise ValueError("unknown type")


def _polygon(rings: list[Any]) -> shapely.Polygon:
    arrays = [np.array([point[:2] for point in ring], float).reshape(len(ring), 2) for ring in rings]
    if not all(np.isfinite(ring).all() for ring in arrays):
        raise ValueError("a coordinate is missing")
    if not arrays or len(arrays[0]) < 3:
        return shapely.Polygon()
    return shapely.Polygon(arrays[0], [hole for hole in arrays[1:] if len(hole) >= 3])


def _crs(document: dict[str, Any], source: str) -> str | None:
    """The `crs` member of the 2008 specification, which GIS programs still write for projected data."""
    match document.get("crs"):
        case None:
            return None
        case str(name) | {"properties": {"name": str(name)}}:
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    raise InputError(f'{source}: its "crs" names no coordinate system', "Export it again in WGS 84 (EPSG:4326).")

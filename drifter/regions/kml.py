"""KML, as Google Earth saves it. Its folders are read as one map, and its links are not followed."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import shapely

from drifter.errors import InputError
from drifter.regions.features import Features, as_columns, check_count
from drifter.tables.text import read_text


def read_kml(path: Path, source: str) -> Features:
    """Each placemark, with its name and extended data as columns."""
    text = read_text(path).strip()
    if "<!ENTITY" in text:
        raise InputError(f"{source} declares XML entities, which KML does not use", "Export it again.")
    try:
        placemarks = ElementTree.fromstring(text).findall(".//{*}Placemark")
    except ElementTree.ParseError as error:
        raise InputError(f"{source} is not valid KML: {error}", "Mend it there, or export the file again.") from None
    check_count(len(placemarks), source)
    geometries = np.empty(len(placemarks), object)
    for i, placemark in enumerate(placemarks):
        try:
            geometries[i] = shapely.MultiPolygon([_polygon(one) for one in placemark.iterfind(".//{*}Polygon")])
        except (ValueError, IndexError, shapely.errors.GEOSException):
            raise InputError(
                f"{source}: placemark {i + 1} has a broken outline", "It needs three or more points, each as lon,lat."
            ) from None
    rows = [_row(placemark) for placemark in placemarks]
    return Features(geometries, as_columns(rows, source), None)


def _polygon(element: ElementTree.Element) -> shapely.Polygon:
    outer, inner = (
        [_ring(ring.text or "") for ring in element.iterfind(f"{{*}}{side}BoundaryIs//{{*}}coordinates")]
        for side in ("outer", "inner")
    )
    return shapely.Polygon(outer[0], inner)


def _ring(text: str) -> list[tuple[float, float]]:
    points = [point.split(",") for point in re.sub(" ?, ?", ",", " ".join(text.split())).split()]
    ring = [(float(point[0]), float(point[1])) for point in points]
    if len(ring) < 3 or not np.isfinite(ring).all():
        raise ValueError
    return ring


def _row(placemark: ElementTree.Element) -> dict[str, str | None]:
    row = {one.get("name", ""): one.text for one in placemark.iterfind(".//{*}SimpleData")}
    row |= {one.get("name", ""): one.findtext("{*}value") for one in placemark.iterfind(".//{*}Data")}
    return row | ({"name": name} if (name := placemark.findtext("{*}name")) else {})

"""Shapefiles and GeoPackages, through pyogrio."""

import warnings
from collections.abc import Iterable
from pathlib import Path

import shapely

from drifter.errors import InputError
from drifter.regions.features import Features, check_count
from drifter.tables.code_pages import MIXED
from drifter.tables.text import decode_and_name


def read_gis_file(path: Path, source: str) -> Features:
    """The features of the file's one layer of polygons."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    is_shapefile = path.suffix.lower() == ".shp"
    if is_shapefile and not _has_sidecar(path, ".shx"):
        raise InputError(
            f"{source} lacks its .shx file", "A shapefile is several files: keep .shp, .shx, .dbf and .prj together."
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL remarks on winding order and open rings, which are repaired
            layer = _polygon_layer(pyogrio.list_layers(path), source)
            count = pyogrio.read_info(path, layer=layer, force_feature_count=True)["features"]
            check_count(count, source)
            meta, _, shapes, values = pyogrio.raw.read(path, layer=layer, force_2d=True, datetime_as_string=True)
            geometries = shapely.from_wkb(shapes, on_invalid="fix")
    except (DataSourceError, DataLayerError, UnicodeDecodeError, shapely.errors.GEOSException) as error:
        raise InputError(f"{source} cannot be read", str(error), "Copy or export it again.") from None
    if is_shapefile and _is_cut_short(path):
        raise InputError(f"{source} is cut short", "Copy or export it again.")

    columns = {str(name): column.tolist() for name, column in zip(meta["fields"], values, strict=True)}
    notes = []
    if is_shapefile and not _has_sidecar(path, ".cpg"):
        try:
            columns = _recoded(columns)
        except InputError:
            notes.append(f"The encoding of {source} cannot be told, so its names may be garbled. Add a .cpg file.")
    if is_shapefile and not _has_sidecar(path, ".dbf"):
        notes.append(f"{source} lacks its .dbf file, which holds the names.")
    crs = meta["crs"] if meta["crs"] and "Undefined" not in meta["crs"][:40] else None
    if crs is None:
        notes.append(f"{source} names no coordinate system, so it is read as longitude and latitude.")
    return Features(geometries, columns, crs, notes)


def _has_sidecar(path: Path, suffix: str) -> bool:
    return path.with_suffix(suffix).exists() or path.with_suffix(suffix.upper()).exists()


def _is_cut_short(shapefile: Path) -> bool:
    """GDAL would give the lost shapes as empty. The header holds the length in 16-bit words."""
    with shapefile.open("rb") as file:
        return 2 * int.from_bytes(file.read(28)[24:]) > shapefile.stat().st_size


def _polygon_layer(layers: Iterable[tuple[str, str | None]], source: str) -> str:
    names = [name for name, kind in layers if kind and "Point" not in kind and "Line" not in kind]
    if not names:
        raise InputError(f"{source} has no polygons", "Regions are areas. Turn points or lines into polygons first.")
    if len(names) > 1:
        raise InputError(
            f"{source} has several layers of polygons: {', '.join(names)}",
            "Export the layer with the regions as a file of its own.",
        )
    return names[0]


def _recoded(columns: dict[str, list[object]]) -> dict[str, list[object]]:
    """A shapefile that names no encoding is read as Latin-1, which keeps its bytes for a guess from all its text."""
    texts = (value for column in columns.values() for value in column if isinstance(value, str))
    raw = [text for text in dict.fromkeys(texts) if not text.isascii() and max(text) <= "\xff"]
    if not raw:
        return columns
    page = decode_and_name("\n".join(raw).encode("latin-1"), "the names")[1] or "utf-8"
    read = {text: text.encode("latin-1").decode("utf-8" if page == MIXED else page, "replace") for text in raw}
    return {
        name: [read.get(value, value) if isinstance(value, str) else value for value in column]
        for name, column in columns.items()
    }

"""Which kind of file this is, and the way into a zip archive or a folder."""

import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from drifter.errors import InputError
from drifter.regions.features import MAX_BYTES, Features, refuse_above
from drifter.regions.geojson import FORMATS, read_geojson
from drifter.regions.gis_files import read_gis_file
from drifter.regions.kml import read_kml

_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_GIS_SIGNATURES = (b"\x00\x00\x27\x0a", b"SQLite format 3")


def read_features(path: Path, source: str, *, unzip: bool = True) -> Features:
    """The features of a file, whose kind is told by its first bytes."""
    try:
        if path.is_dir():
            path = path / _choose([entry.name for entry in path.iterdir()], source)
        elif path.suffix.lower() in _SIDECARS:
            path = path.with_suffix(".SHP" if path.suffix.isupper() else ".shp")
        with path.open("rb") as file:
            head = file.read(16)
        refuse_above(MAX_BYTES, path.stat().st_size, "bytes", source)
    except FileNotFoundError:
        raise InputError(f"there is no file {path}", "Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"cannot read {source}", f"{error.strerror}.") from None
    if unzip and head.startswith(b"PK"):
        with tempfile.TemporaryDirectory() as folder:
            return read_features(_extract(path, Path(folder), source), source, unzip=False)
    if head.startswith(_GIS_SIGNATURES):
        return read_gis_file(path.resolve(), source)
    if path.suffix.lower() in (".shp", ".gpkg") and b"{" not in head:
        raise InputError(f"{source} is damaged or is not what its name says", FORMATS, "Copy or export it again.")
    return (read_kml if path.suffix.lower() == ".kml" else read_geojson)(path, source)


def _choose(names: list[str], source: str) -> str:
    for suffixes in ((".shp", ".gpkg", ".geojson"), (".kml",), (".json",)):
        found = sorted(n for n in names if n.lower().endswith(suffixes) and not PurePosixPath(n).name.startswith("."))
        if len(found) > 1:
            raise InputError(f"{source} holds several maps: {', '.join(found[:10])}", "Give the one with the regions.")
        if found:
            return found[0]
    raise InputError(f"{source} holds no file of polygons", FORMATS)


def _extract(path: Path, folder: Path, source: str) -> Path:
    """Unpack the one map and its sidecars under a name of our own, so that no member chooses where it is written."""
    try:
        with zipfile.ZipFile(path) as archive:
            stem, _, kind = _choose(archive.namelist(), source).lower().rpartition(".")
            wanted = {stem + suffix: suffix for suffix in (f".{kind}", *_SIDECARS)}
            for member in archive.infolist():
                if suffix := wanted.pop(member.filename.lower(), None):
                    refuse_above(MAX_BYTES, member.file_size, "bytes", source)
                    (folder / f"regions{suffix}").write_bytes(archive.read(member))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(f"{source} cannot be unzipped", f"{error}.", "Unzip it, or copy it again.") from None
    return folder / f"regions.{kind}"

"""Analyse finished runs, with what their scenarios said about connectivity as the defaults."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from drifter.connectivity import analysis
from drifter.connectivity.settings import ConnectivitySettings
from drifter.errors import InputError
from drifter.settings import read_toml, validate
from drifter.store.members import gather, in_ensemble
from drifter.store.names import SCENARIO

_OF_THE_REGIONS = ("regions", "grid", "name_column", "nurseries")


def analyse(
    runs: str | PathLike | Sequence[str | PathLike], regions: str | PathLike | None = None, **keys: Any
) -> xr.Dataset:
    """Count the particles of finished runs by source, destination, release time and age.

    `runs` is a run's folder, or several. `regions` is a GeoJSON, shapefile, GeoPackage or KML, and `keys` are the other
    keys of a scenario's `[connectivity]`, such as `age="60 days"` or `grid=0.5`. What is not given is taken from the
    runs' own scenario. The result is what connectivity.nc holds; that of an ensemble has a dimension `member`.
    """
    folders = [Path(run) for run in ([runs] if isinstance(runs, str | PathLike) else runs)]
    return analysis.analyse(gather(folders), settings_for(folders, {"regions": regions, **keys}))


def settings_for(folders: Sequence[Path], keys: Mapping[str, Any]) -> ConnectivitySettings:
    """`keys` that are not None, over the keys on which the runs' scenarios agree."""
    given = {key: value for key, value in keys.items() if value is not None}
    first, *others = (as_run(folder.expanduser()) for folder in folders)
    kept = {key: value for key, value in first.items() if all(other.get(key) == value for other in others)}
    if "regions" in given or "grid" in given:
        kept = {key: value for key, value in kept.items() if key not in _OF_THE_REGIONS}
    elif "regions" not in kept and "grid" not in kept:
        raise InputError("there are no regions to count in", "Give a file of regions, or the cell size of a grid.")
    return validate(ConnectivitySettings, kept | given, within=("connectivity",))


def as_run(folder: Path) -> dict[str, Any]:
    """The run's [connectivity]; for a member, its ensemble's."""
    path = (place[0] if (place := in_ensemble(folder)) else folder) / SCENARIO
    table = read_toml(path).get("connectivity") if path.is_file() else None
    if not table:
        return {}
    return validate(ConnectivitySettings, table, path, ("connectivity",)).model_dump(exclude_none=True)

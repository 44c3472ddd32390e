"""Analyse finished runs, with what their scenarios said about connectivity as the defaults."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd
import xarray as xr
from shapely import Geometry

from drifter.connectivity import analysis
from drifter.connectivity.settings import ConnectivitySettings
from drifter.connectivity.tables import pair_table
from drifter.display import Displayed
from drifter.errors import InputError
from drifter.settings import read_toml, validate
from drifter.store.connectivity import notes_of
from drifter.store.members import MemberFolder, gather, in_ensemble
from drifter.store.moved import found_again
from drifter.store.names import SCENARIO
from drifter.store.summary import Summary, joint_summary, read_summary, replaced

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OF_THE_REGIONS = ("regions", "grid", "name_column", "nurseries")
RunsArgument = str | PathLike | Sequence[str | PathLike]
RegionsArgument: TypeAlias = str | PathLike | Geometry | Mapping[str, Geometry] | None


@dataclass(frozen=True, eq=False, repr=False)
class Connectivity(Displayed):
    """What `count` returns. `dataset` is what `analyse` gives, and `notes` says what was assumed or left out."""

    dataset: xr.Dataset
    notes: list[str]
    folders: list[Path]
    members: list[MemberFolder]
    summary: Summary

    _drawn_by = "drift.api:connectivity_figures"

    def _caption(self) -> str:
        sizes = f"{self.dataset.sizes['source']:,} × {self.dataset.attrs['regions']:,} sources and regions"
        ocean = ", in an idealised ocean" if self.summary.get("idealised") else ""
        return f"{sizes}, at day {self.dataset.attrs['age_days']:g}{ocean}"

    def _table(self) -> pd.DataFrame:
        return pair_table(self.dataset).loc[:, :"upper"]

    def plot(self) -> dict[str, "Figure"]:
        """The report's figures of connectivity, by name. They need the runs as they were counted."""
        if joint_summary(self.folders) != self.summary:
            raise replaced(self.folders[0])
        return super().plot()


def count(runs: RunsArgument, regions: RegionsArgument = None, **keys: Any) -> Connectivity:
    """As `analyse`, with a result that shows its table and draws its figures. `drifter connectivity` calls this."""
    folders = [Path(run).expanduser() for run in ([runs] if isinstance(runs, str | PathLike) else runs)]
    members = gather(folders)
    dataset = analysis.analyse(members, settings_for(folders, {"regions": regions, **keys}))
    return Connectivity(dataset, notes_of(dataset), folders, members, joint_summary(folders))


def analyse(runs: RunsArgument, regions: RegionsArgument = None, **keys: Any) -> xr.Dataset:
    """Count the particles of finished runs by source, destination, release time and age.

    `runs` is a run's folder, or several. `regions` is a GeoJSON, shapefile, GeoPackage or KML, a shapely geometry or a
    dict of them by name. `keys` are the other keys of a scenario's `[connectivity]`, such as `age="60 days"` or
    `grid=0.5`. What is not given is taken from the runs' own scenario. The result is what connectivity.nc holds; that
    of an ensemble has a dimension `member`.
    """
    return count(runs, regions, **keys).dataset


def settings_for(folders: Sequence[Path], keys: Mapping[str, Any]) -> ConnectivitySettings:
    """`keys` that are not None, over the keys on which the runs' scenarios agree."""
    given = {key: value for key, value in keys.items() if value is not None}
    first, *others = (as_run(folder) for folder in folders)
    kept = {key: value for key, value in first.items() if all(other.get(key) == value for other in others)}
    if "regions" in given or "grid" in given:
        kept = {key: value for key, value in kept.items() if key not in _OF_THE_REGIONS}
    elif "regions" not in kept and "grid" not in kept:
        raise InputError("there are no regions to count in", "Give a file of regions, or the cell size of a grid.")
    if isinstance(regions := kept.get("regions"), str) and not Path(regions).exists():
        raise InputError(
            f"the run's regions are no longer at {regions}, and no file near the run is the same",
            "Give their file as `regions`.",
        )
    return validate(ConnectivitySettings, kept | given, within=("connectivity",))


def as_run(folder: Path) -> dict[str, Any]:
    """The run's [connectivity]; for a member, its ensemble's."""
    folder = place[0] if (place := in_ensemble(folder)) else folder
    path = folder / SCENARIO
    table = read_toml(path).get("connectivity") if path.is_file() else None
    if not table:
        return {}
    keys = validate(ConnectivitySettings, table, path, ("connectivity",)).model_dump(exclude_none=True)
    known = read_summary(folder).get("analysis_fingerprints", {}).values()
    for within, key in ((keys, "regions"), (keys.get("spawning", {}), "table")):
        if isinstance(within.get(key), str):
            within[key] = str(found_again(Path(within[key]), folder, known))
    return keys

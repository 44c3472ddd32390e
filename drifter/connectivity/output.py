"""The files of an analysis."""

from pathlib import Path

import xarray as xr

from drifter.connectivity import tables
from drifter.connectivity.fuv_statistics import fuv_quartiles, fuv_table
from drifter.connectivity.particle_convergence import convergence
from drifter.store import names
from drifter.store.plain_paths import plain_path
from drifter.store.result_folder import result_folder
from drifter.tables.writer import csv_cell, write_csv


def write_connectivity(result: xr.Dataset, out: Path) -> None:
    """Write a result's files. Those of an earlier analysis stay until all are ready, and none is left stale."""
    contrasts = fuv_table(result)
    frames = {
        names.PAIRS: tables.pair_table(result),
        names.RELEASES: tables.release_table(result),
        names.RETENTION: tables.retention_table(result),
        names.DISTANCES: tables.distance_table(result),
        names.FUV: contrasts,
        names.FUV_QUARTILES: fuv_quartiles(contrasts),
        names.CONVERGENCE: convergence(result),
    }
    if result.sizes["group"]:
        frames[names.GROUPS] = tables.group_table(result)
    if "recruitment_index" in result:
        frames[names.RECRUITMENT_INDEX] = tables.index_table(result)
    with result_folder(out, names.CONNECTIVITY_FILES, overwrite=True) as fresh:
        _write_netcdf(result, fresh / names.CONNECTIVITY)
        _write_matrix(result, fresh / names.MATRIX)
        for name, frame in frames.items():
            write_csv(frame, fresh / name)


def _write_netcdf(result: xr.Dataset, path: Path) -> None:
    large = [name for name, values in result.data_vars.items() if values.size > 1000 and values.dtype.kind in "iuf"]
    try:
        # `to_netcdf` imports all of Dask distributed to choose a lock, which takes longer than a small analysis.
        with plain_path(path) as name, xr.backends.NetCDF4DataStore.open(name, "w", lock=False) as store:
            result.dump_to_store(store, encoding={name: {"zlib": True, "complevel": 1} for name in large})
    except RuntimeError as error:  # how the NetCDF library reports a full disk
        raise OSError(0, str(error), str(path)) from None


def _write_matrix(result: xr.Dataset, path: Path) -> None:
    """A source at a time, since with its zeros the matrix may have many millions of rows."""
    pairs = tables.indexed(result, "pair")
    sources, destinations = ([csv_cell(name) for name in result[key].to_numpy()] for key in ("source", "destination"))
    zeros = [f"{name},0,0.0\n" for name in destinations]
    heading, members = "", [""]
    if tables.is_ensemble(result):
        heading = "variant,year,"
        members = [
            f"{csv_cell(name)},{year}," for name, year in zip(result.variant.data, result.year.data, strict=True)
        ]
    reached, particles = pairs.destination.to_numpy(), pairs.particles.to_numpy()
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(f"{heading}source,destination,particles,fraction\n")
        for (member, source), own in pairs.groupby(["member", "source"]).indices.items():
            rows, released = zeros.copy(), int(particles[own].sum())
            for destination, count in zip(reached[own].tolist(), particles[own].tolist(), strict=True):
                rows[destination] = f"{destinations[destination]},{count},{count / released}\n"
            start = f"{members[member]}{sources[source]},"
            file.write(start + start.join(rows))

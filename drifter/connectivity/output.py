"""The files of an analysis."""

import json
from pathlib import Path

import xarray as xr

from drifter.connectivity import tables
from drifter.connectivity.fuv_statistics import fuv_quartiles, fuv_table
from drifter.connectivity.names import NAMES
from drifter.connectivity.particle_convergence import convergence
from drifter.errors import InputError
from drifter.tables.writer import csv_cell, write_csv
from drifter.version import refuse_later_format

TIME_CODER = xr.coders.CFDatetimeCoder(time_unit="us")


def write(result: xr.Dataset, out: Path) -> None:
    """Write a result's files. Those of an earlier analysis stay until all are ready, and none is left stale."""
    contrasts = fuv_table(result)
    frames = {
        "connectivity-pairs.csv": tables.pair_table(result),
        "connectivity-releases.csv": tables.release_table(result),
        "retention.csv": tables.retention_table(result),
        "distances.csv": tables.distance_table(result),
        "fuv.csv": contrasts,
        "fuv-quartiles.csv": fuv_quartiles(contrasts),
        "convergence.csv": convergence(result),
    }
    if result.sizes["group"]:
        frames["connectivity-groups.csv"] = tables.group_table(result)
    if "recruitment_index" in result:
        frames["recruitment-index.csv"] = tables.index_table(result)
    out.mkdir(parents=True, exist_ok=True)
    partial = {name: out / f".{name}.partial" for name in NAMES}
    try:
        for name, frame in frames.items():
            write_csv(frame, partial[name])
        _write_matrix(result, partial["connectivity.csv"])
        _write_netcdf(result, partial["connectivity.nc"])
        for name in NAMES:
            if name in (*frames, "connectivity.csv", "connectivity.nc"):
                partial[name].replace(out / name)
            else:
                (out / name).unlink(missing_ok=True)
    finally:
        for path in partial.values():
            path.unlink(missing_ok=True)


def _write_netcdf(result: xr.Dataset, path: Path) -> None:
    large = [name for name, values in result.data_vars.items() if values.size > 1000 and values.dtype.kind in "iuf"]
    try:
        # `to_netcdf` imports all of Dask distributed to choose a lock, which takes longer than a small analysis.
        with xr.backends.NetCDF4DataStore.open(str(path), "w", lock=False) as store:
            result.dump_to_store(store, encoding={name: {"zlib": True, "complevel": 1} for name in large})
    except RuntimeError as error:  # how the NetCDF library reports a full disk
        raise OSError(0, str(error), str(path.parent / "connectivity.nc")) from None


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


def read(folder: Path) -> xr.Dataset:
    """The result that was written in a folder."""
    path = folder / "connectivity.nc"
    try:
        result = xr.load_dataset(path, engine="netcdf4", decode_times=TIME_CODER, decode_timedelta=False)
        version = result.attrs["format_version"]
    except (OSError, KeyError, ValueError, RuntimeError):
        raise InputError(f"{path} is damaged", "Write it again with `drifter connectivity`.") from None
    refuse_later_format(version, path)
    return result


def notes_of(result: xr.Dataset) -> list[str]:
    """What the analysis assumed or left out."""
    return list(json.loads(result.attrs["notes"]))

"""connectivity.nc."""

import json
from pathlib import Path

import xarray as xr

from drifter.errors import InputError
from drifter.store.damage import refuse_changed
from drifter.store.names import CONNECTIVITY
from drifter.store.plain_paths import plain_path
from drifter.version import refuse_later_format

TIME_CODER = xr.coders.CFDatetimeCoder(time_unit="us")


def read_connectivity(folder: Path) -> xr.Dataset:
    """The result that was written in a folder."""
    path = folder / CONNECTIVITY
    refuse_changed(path, folder)
    try:
        with plain_path(path) as name:
            result = xr.load_dataset(name, engine="netcdf4", decode_times=TIME_CODER, decode_timedelta=False)
        version = result.attrs["format_version"]
    except (OSError, KeyError, ValueError, RuntimeError):
        raise InputError(f"{path} is damaged", "Write it again with `drifter connectivity`.") from None
    refuse_later_format(version, path)
    return result


def notes_of(result: xr.Dataset) -> list[str]:
    """What the analysis assumed or left out."""
    return list(json.loads(result.attrs["notes"]))

"""No way of reading gives values from a store or a file that has changed since it was opened."""

import os
import time

import numpy as np
import pytest
import xarray as xr
import zarr

from drifter.errors import InputError
from drifter.ocean.files.catalogue import ReadOptions
from tests.ocean.files.archives import DIMS, netcdf, noise, read_all, series, store

RECORD = (1, 4, 20, 30)
WAYS = {
    "version 2": ({"version": 2}, {}, "5.0.0.0"),
    "version 3": ({}, {}, "c/5/0/0/0"),
    "cached": ({}, {"cache": "cache"}, "c/5/0/0/0"),
    "shards": ({"shards": (2, *RECORD[1:])}, {}, "c/2/0/0/0"),
    "library": ({"version": 2}, {"reading": ReadOptions(glance=True)}, "5.0.0.0"),
}


def rewrite(path, chunk):
    zarr.open_array(path)[5] = 1


def remove(path, chunk):
    (path / chunk).unlink()


@pytest.mark.parametrize("change", [rewrite, remove])
@pytest.mark.parametrize("way", WAYS)
def test_a_chunk_that_changes_while_its_store_is_in_use_is_an_error(tmp_path, monkeypatch, way, change):
    monkeypatch.chdir(tmp_path)
    storage, keys, chunk = WAYS[way]
    path = store(tmp_path / "u.zarr", noise() // 10, chunks=RECORD, fill_value=-99, **storage)
    np.testing.assert_array_equal(read_all(path, **keys)[0], noise() // 10)
    with series(path, **keys) as (u, _):
        u.read(0, DIMS[1:], {})
        time.sleep(0.02)  # a tick of the file system's clock
        change(path / "u", chunk)
        with pytest.raises(InputError, match=rf"u\.zarr/u/{chunk} was (removed|changed or replaced) while it was in"):
            u.read(5, DIMS[1:], {})


def test_the_file_behind_a_lazy_dataset_may_not_be_cut_short(tmp_path):
    path = netcdf(tmp_path / "u.nc", noise(), form="NETCDF3_64BIT_OFFSET")
    with xr.open_dataset(path) as lazy, series(lazy) as (u, _), series(xr.load_dataset(path)) as (loaded, _):
        os.truncate(path, path.stat().st_size // 2)
        with pytest.raises(InputError, match=r"u\.nc was cut short"):
            u.read(5, DIMS[1:], {})
        assert loaded.read(5, DIMS[1:], {}).any()
        with pytest.raises(InputError, match=r"u\.nc is truncated"):
            read_all(lazy)

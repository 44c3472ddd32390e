"""Chunks read directly, against the formats' own libraries and NumPy."""

import os
import warnings
import zlib

import h5py
import netCDF4
import numcodecs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from zarr import codecs

from drifter.ocean.files import hdf5, sources
from drifter.ocean.files.catalogue import Catalogue, ReadOptions
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.settings import OceanSettings
from tests.ocean.files.archives import (
    DIMS,
    assert_same_bits,
    by_library,
    deflated,
    netcdf,
    noise,
    read_all,
    series,
    store,
)

TYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8"]
SEEDS = st.integers(0, 2**32)


@pytest.fixture(autouse=True, scope="module")
def small_files_too():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sources, "WORTH_LISTING", 0)
        yield


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def awkward(random, dtype):
    """Values of every size, with fill values among them, their attributes, and a chunk's shape."""
    shape = (3, *pick(random, (700,), (40, 3), (4, 37, 150), (3, 5, 7), (2, 4500)))
    if dtype.kind == "f":
        values = (random.normal(size=shape) * 10.0 ** random.integers(-3, 4, shape)).astype(dtype)
        odd = [np.nan, np.inf, -0.0, 1e-42, 1e19, -1e20, 9.96921e36, np.finfo(dtype).max, -999.9, 7]
    else:
        limits = np.iinfo(dtype)
        values = random.integers(limits.min, limits.max, shape, endpoint=True).astype(dtype)
        odd = [limits.min, limits.min + 1, limits.max, 0, 7]
    odd = np.array(odd, dtype)
    values = np.where(random.random(shape) < 0.2, random.choice(odd, shape), values).astype(dtype)
    possible = {
        "_FillValue": random.choice(odd),
        "missing_value": pick(random, 7, 7.5, -999.9, np.float32(1e20), 70000),
        "scale_factor": pick(random, np.float32(1e-3), 0.0123456789, 1.0),
        "add_offset": pick(random, np.float32(10), -0.1),
        "_Unsigned": "true",
        "units": "cm/s",
    }
    attributes = {key: value for key, value in possible.items() if random.random() < 0.5}
    return values, attributes, tuple(int(pick(random, size, random.integers(size // 4, size) + 1)) for size in shape)


def selection(random, shape):
    dims, where = [], {}
    for dim, size in zip(DIMS[1:], shape[1:], strict=False):
        start, stop = sorted(random.choice(size + 1, 2, replace=False).tolist())
        at = pick(
            random, None, slice(start, stop), slice(start, stop), slice(start, None), slice(-1 - start, 9999), start
        )
        where |= {} if at is None else {dim: at}
        dims += [] if isinstance(at, int) else [dim]
    return pick(random, dims, dims, dims[::-1]), where


def assert_both_ways_agree(path, random, **keys):
    field = pick(random, "u", "")
    with series(path, field=field, **keys) as (direct, meter), by_library(path, field=field) as (library, _):
        for index in (None, 0, 1, 2, 1, 2):
            dims, where = selection(random, direct.variable.shape)
            with np.errstate(all="ignore"):
                found, expected = direct.read(index, dims, where), library.read(index, dims, where)
            assert_same_bits(found, np.asarray(expected))
            if dims == sorted(dims, key=DIMS.index):
                assert found.flags.c_contiguous and found.flags.writeable
        assert direct._catalogue.assumptions == library._catalogue.assumptions
    assert not meter.slow
    return meter


def any_netcdf4(path, random, compressions=(None, "zlib", "zlib", "zstd")):
    dtype = np.dtype(pick(random, *TYPES))
    values, attributes, chunks = awkward(random, dtype)
    storage = {"contiguous": True, "unlimited": False}
    if (compression := pick(random, *compressions)) or random.random() < 0.7:
        storage = {"chunksizes": chunks, "compression": compression, "unlimited": pick(random, True, False)}
        storage |= {"shuffle": pick(random, True, False), "fletcher32": pick(random, True, False, False)}
    written = pick(random, np.s_[:], np.s_[:, : values.shape[1] // 2])
    values = values.astype(pick(random, dtype, dtype.newbyteorder(">")))
    return netcdf(path, values, attributes=attributes, written=written, **storage)


@settings(max_examples=150)
@given(SEEDS)
def test_netcdf4_gives_the_same_bits(tmp_path_factory, seed):
    random = np.random.default_rng(seed)
    assert_both_ways_agree(any_netcdf4(tmp_path_factory.mktemp("four") / "u.nc", random), random)


@settings(max_examples=60)
@given(SEEDS)
def test_the_cache_gives_the_same_bits(tmp_path_factory, seed):
    random, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("cached")
    path = any_netcdf4(folder / "u.nc", random, ["zlib"])
    read_all(path, cache=folder)
    assert assert_both_ways_agree(path, random, cache=folder).decoded == 0


@given(SEEDS)
def test_netcdf3_gives_the_same_bits(tmp_path_factory, seed):
    random, path = np.random.default_rng(seed), tmp_path_factory.mktemp("three") / "u.nc"
    form = pick(random, "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA")
    types = [name for name in TYPES if "DATA" in form or name[0] != "u"]
    values, attributes, _ = awkward(random, np.dtype(pick(random, *types)))
    netcdf(path, values, attributes=attributes, form=form, unlimited=pick(random, True, False))
    assert_both_ways_agree(path, random)


@settings(max_examples=30)
@given(SEEDS)
def test_zarr_gives_the_same_bits(tmp_path_factory, seed):
    random, path = np.random.default_rng(seed), tmp_path_factory.mktemp("zarr") / "u.zarr"
    dtype = np.dtype(pick(random, *TYPES))
    values, attributes, chunks = awkward(random, dtype)
    storage = {"chunks": chunks, "fill_value": attributes.pop("_FillValue", None), "version": pick(random, 2, 3)}
    if storage["version"] == 2:
        values = values.astype(pick(random, dtype, dtype.newbyteorder(">")))
        storage["compressors"] = pick(random, None, numcodecs.Blosc(), numcodecs.Zlib(), numcodecs.Zstd())
        storage["filters"] = pick(random, None, [numcodecs.Shuffle(dtype.itemsize)])
        storage["chunk_key_encoding"] = {"name": "v2", "separator": pick(random, ".", "/")}
    else:
        storage["serializer"] = codecs.BytesCodec(endian=pick(random, "little", "big"))
        checked = [codecs.GzipCodec(), codecs.Crc32cCodec()]
        storage["compressors"] = pick(random, None, codecs.ZstdCodec(), codecs.BloscCodec(), checked)
    store(path, values, attributes=attributes, written=pick(random, np.s_[:], np.s_[:1]), **storage)
    assert_both_ways_agree(path, random)


def rewritten_by_h5py(path, values, **storage):
    """Returns the open file."""
    netcdf(path, values, unlimited=False)
    file = h5py.File(path, "a")
    for number, dim in enumerate(DIMS):
        file["u"].dims[number].detach_scale(file[dim])
    del file["u"]
    file.create_dataset("u", values.shape, values.dtype, **storage)[:] = values
    file["u"].attrs["units"] = np.bytes_("m/s")
    for number, dim in enumerate(DIMS):
        file["u"].dims[number].attach_scale(file[dim])
    return file


@pytest.mark.parametrize("dtype", ["i1", ">i2", "f8"])
def test_a_checksum_after_compression_and_filters_that_a_chunk_skipped_are_undone(tmp_path, dtype):
    values = noise(dtype=dtype)
    storage = {"chunks": (1, 1, 5, 15), "shuffle": True, "compression": "gzip", "fletcher32": True}
    with rewritten_by_h5py(tmp_path / "u.nc", values, **storage) as file:
        file["u"].id.write_direct_chunk((0, 0, 0, 0), values[0, 0, :5, :15].tobytes(), 0b111)
        file["u"].id.write_direct_chunk((1, 0, 0, 0), zlib.compress(values[1, 0, :5, :15].tobytes()), 0b101)
    found, meter = read_all(tmp_path / "u.nc")
    assert (found == values).all() and not meter.slow


def test_what_is_not_known_is_left_to_the_library(tmp_path):
    values = noise()
    rewritten_by_h5py(tmp_path / "scaled.nc", values, scaleoffset=0, compression="gzip").close()
    with warnings.catch_warnings(action="ignore"):
        reasons = {
            tmp_path / "scaled.nc": "filter 6",
            netcdf(tmp_path / "bzip2.nc", values, compression="bzip2"): "bzip2",
            deflated(tmp_path / "long.nc", values.astype("i8")): "int64",
            deflated(tmp_path / "fills.nc", values, attributes={"missing_value": [97, 98, 99]}): "fill values",
            store(tmp_path / "shards.zarr", values, chunks=(1, 2, 10, 10), shards=(2, 4, 20, 30)): "sharding",
            store(tmp_path / "columns.zarr", values, version=2, order="F", fill_value=99): "Fortran",
        }
    for path, reason in reasons.items():
        found, meter = read_all(path)
        assert (found == values).all() and reason in "".join(meter.slow) and sum(meter.slow.values()) == meter.windows


def test_every_other_row_is_left_to_the_library(tmp_path):
    with series(deflated(tmp_path / "u.nc", noise())) as (u, meter):
        assert (u.read(1, DIMS[1:], {"row": slice(None, None, -2)}) == noise()[1, :, ::-2]).all()
        assert (u.read(1, DIMS[1:], {}) == noise()[1]).all()
    assert sum(meter.slow.values()) == noise()[1].nbytes // 2


def test_records_past_a_variables_own_end_are_missing(tmp_path):
    found, _ = read_all(deflated(tmp_path / "u.nc", noise(), (2, 2, 10, 10), written=np.s_[:3]))
    assert (found[:3] == noise()[:3]).all() and found.shape == noise().shape and np.isnan(found[3:]).all()


def test_unwritten_chunks_are_missing_also_where_filling_was_turned_off(tmp_path):
    path = deflated(tmp_path / "u.nc", noise(), attributes={"_FillValue": False}, written=np.s_[:, :2])
    found, _ = read_all(path)
    assert (found[:, :2] == noise()[:, :2]).all() and np.isnan(found[:, 2:]).all()


def test_a_variable_with_a_dimensions_name_is_not_taken_for_that_dimension(tmp_path):
    with netCDF4.Dataset(deflated(tmp_path / "u.nc", noise()), "a") as file:
        file.createVariable("row", "i2", DIMS, compression="zlib")[:] = noise(seed=1)
    found, meter = read_all(tmp_path / "u.nc", name="row", field="")
    assert (found == noise(seed=1)).all() and not meter.slow


def test_very_many_chunks_are_listed_only_once_many_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(hdf5, "LISTED_AT_ONCE", 10)
    with series(deflated(tmp_path / "u.nc", noise(), (1, 1, 5, 5), written=np.s_[:, :3])) as (u, meter):
        assert (u.read(4, ["column"], {"level": 1, "row": 7}) == noise()[4, 1, 7]).all()
        (part,) = u._parts.values()
        assert part.direct._chunks._addresses is None
        assert np.isnan(u.read(4, ["column"], {"level": 3})).all()
        assert (u.read(5, DIMS[1:], {})[:3] == noise()[5, :3]).all() and not meter.slow


def test_a_system_without_pread_reads_the_same(tmp_path, monkeypatch):
    paths = netcdf(tmp_path / "three.nc", noise(), form="NETCDF3_CLASSIC"), deflated(tmp_path / "four.nc", noise())
    monkeypatch.delattr(os, "pread")
    for path in paths:
        found, meter = read_all(path)
        assert (found == noise()).all() and not meter.slow


def test_the_real_files_give_the_same_bits(shared):
    compared = set()
    for folder in ("roms", "nemo", "cf_lonlat", "cf_projected", "fvcom", "schism", "mitgcm", "surface"):
        for path in sorted((shared / "ocean" / folder).rglob("*.nc")):
            given = OceanSettings(files=path)
            direct, library = (Catalogue(given, (), reading=ReadOptions(glance=glance)) for glance in (False, True))
            for name, variable in direct.variables.items():
                if len(variable.dims) > 1 and variable.kind in "iuf" and 0 not in variable.shape:
                    time = direct.time_dimension(variable)
                    dims = [dim for dim in variable.dims if dim != time]
                    where = {time: variable.sizes[time] - 1} if time else {}
                    assert_same_bits(
                        *(RecordSeries(c, c.variables[name]).read(None, dims, where) for c in (direct, library))
                    )
            assert sum(direct.meter.slow.values()) <= 0.1 * direct.meter.windows, (path, direct.meter)
            compared.add(folder)
            direct.close(), library.close()
    assert len(compared) == 8

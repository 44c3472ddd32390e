import os
import shutil
import zlib

import h5py
import numcodecs
import pytest

from drifter.errors import InputError
from tests.ocean.files.archives import DIMS, deflated, netcdf, noise, read_all, series, store


@pytest.mark.parametrize(
    "storage",
    [{"compression": "zlib"}, {"fletcher32": True}, {"compression": "zstd", "fletcher32": True}],
    ids=["zlib", "checksum", "zstd"],
)
def test_a_damaged_chunk_is_an_error_that_names_the_file(tmp_path, storage):
    path = netcdf(tmp_path / "u.nc", noise((2, 4, 500, 500)), chunksizes=(1, 1, 100, 100), **storage)
    with h5py.File(path) as file:
        chunk = file["u"].id.get_chunk_info(150)
    content = bytearray(path.read_bytes())
    content[chunk.byte_offset + chunk.size // 2] ^= 4
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"u in .*u\.nc is truncated or damaged \(a chunk.*\n  Copy or download"):
        read_all(path)


@pytest.mark.parametrize("size", [0, 398, 402])
def test_a_chunk_that_inflates_to_the_wrong_size_is_an_error(tmp_path, size):
    with h5py.File(deflated(tmp_path / "u.nc", noise()), "a") as file:
        file["u"].id.write_direct_chunk((2, 0, 0, 0), zlib.compress(bytes(size)))
    with pytest.raises(InputError, match=r"u in .*u\.nc is truncated or damaged"):
        read_all(tmp_path / "u.nc")


@pytest.mark.parametrize("codec", [None, numcodecs.Blosc(), numcodecs.Zstd(), numcodecs.Zlib()], ids=str)
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_short_chunk_of_a_store_is_an_error(tmp_path, codec, share):
    chunk = store(tmp_path / "u.zarr", noise(), version=2, chunks=(1, 4, 20, 30), compressors=codec) / "u" / "3.0.0.0"
    os.truncate(chunk, int(share * chunk.stat().st_size))
    with pytest.raises(InputError, match=r"u in .*u\.zarr is truncated or damaged"):
        read_all(tmp_path / "u.zarr")


def test_a_store_that_vanishes_is_not_taken_for_unwritten_chunks(tmp_path):
    with series(store(tmp_path / "u.zarr", noise(), chunks=(1, 1, 20, 30))) as (u, _):
        u.read(0, DIMS[2:], {"level": 0})
        shutil.rmtree(tmp_path / "u.zarr")
        with pytest.raises(InputError, match=r"u\.zarr.* cannot be read"):
            u.read(0, DIMS[2:], {"level": 1})


def cut(path, other):
    os.truncate(path, path.stat().st_size // 2)


def overwrite(path, other):
    before = path.stat()
    path.write_bytes(other.read_bytes())
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def replace(path, other):
    other.replace(path)


@pytest.mark.parametrize("change", [cut, overwrite, replace])
@pytest.mark.parametrize(
    "storage", [{"form": "NETCDF3_CLASSIC"}, {"compression": "zlib"}, {"compression": "bzip2"}], ids=str
)
def test_a_file_that_changes_while_it_is_in_use_is_an_error(tmp_path, change, storage):
    path, other = (netcdf(tmp_path / f"{name}.nc", noise(seed=seed), **storage) for seed, name in enumerate("uv"))
    with series(path) as (u, _):
        u.read(0, DIMS[1:], {})
        change(path, other)
        with pytest.raises(InputError, match=r"u\.nc was (cut short|changed or replaced) while it was in use"):
            u.read(5, DIMS[1:], {})

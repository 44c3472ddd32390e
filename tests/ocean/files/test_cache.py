import errno
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import drifter
from drifter.errors import InputError
from drifter.ocean.files import cache
from drifter.ocean.files.catalogue import ReadOptions
from drifter.ocean.files.descriptors import Descriptor
from drifter.ocean.settings import OceanSettings
from drifter.settings import validate
from tests import helpers
from tests.ocean.files.archives import DIMS, deflated, netcdf, noise, read_all, series, store

VALUES, CHUNKS = noise((6, 4, 64, 320)), (1, 2, 64, 320)
RECORD = VALUES[0].nbytes
TWO_RECORDS = "400 kB"


@pytest.fixture
def archive(tmp_path):
    return deflated(tmp_path / "u.nc", VALUES, CHUNKS)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "cache"


def run(files, folder, values=VALUES, reading=None, **keys):
    found, meter = read_all(files, reading, cache=folder, **keys)
    np.testing.assert_array_equal(found, values)
    return meter


def entries(folder):
    return sorted(folder.rglob("*.chunks"))


def size(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def test_a_later_run_decodes_nothing_and_reads_only_the_tiles_that_it_needs(archive, folder):
    with series(archive, cache=folder) as (u, first):
        u.read(2, DIMS[1:], {"row": slice(0, 1), "column": slice(0, 1)})
    with series(archive, cache=folder) as (u, second):
        found = u.read(2, DIMS[1:], {"level": slice(1, 3), "row": slice(16, 48), "column": slice(64, 128)})
    assert (found == VALUES[2, 1:3, 16:48, 64:128]).all()
    assert (first.decoded, second.decoded, second.read) == (RECORD, 0, 0)
    assert second.windows <= second.cached < 1.01 * second.windows


def test_a_scratch_folder_serves_only_if_no_cache_is_named(archive, folder, tmp_path):
    scratch = ReadOptions(scratch=tmp_path / "scratch")
    run(archive, folder, reading=scratch)
    assert not scratch.scratch.exists()
    assert [run(archive, None, reading=scratch).decoded for _ in range(2)] == [VALUES.nbytes, 0]


def test_uncompressed_values_are_not_kept(tmp_path, folder):
    run([netcdf(tmp_path / "u.nc", VALUES, form="NETCDF3_CLASSIC")], folder)
    run([store(tmp_path / "u.zarr", VALUES, compressors=None)], folder)
    assert not folder.exists()


@pytest.mark.parametrize("put", [shutil.copy2, os.replace])
def test_a_changed_file_of_the_same_size_and_date_is_not_served(archive, folder, tmp_path, put):
    other = deflated(tmp_path / "other.nc", VALUES[::-1], CHUNKS)
    for path in (archive, other):
        os.truncate(path, VALUES.nbytes + 100_000)
        os.utime(path, (1e9, 1e9))
    run(archive, folder)
    put(other, archive)
    assert run(archive, folder, VALUES[::-1]).cached == 0


def test_a_changed_chunk_of_a_store_is_not_served(tmp_path, folder):
    path, changed = store(tmp_path / "u.zarr", VALUES, version=2, chunks=CHUNKS, fill_value=99), VALUES.copy()
    run(path, folder)
    shutil.copy2(path / "u" / "0.1.0.0", path / "u" / "4.1.0.0")
    changed[4, 2:] = VALUES[0, 2:]
    assert [run(path, folder, changed).decoded for _ in range(2)] == [RECORD // 2, 0]


DAMAGE = {
    "emptied": lambda own, other: b"",
    "cut": lambda own, other: own[: len(own) // 3],
    "zeroed": lambda own, other: bytes(len(own)),
    "zeroed past the index": lambda own, other: own[:32] + bytes(len(own) - 32),
    "one bit": lambda own, other: own[:5000] + bytes([own[5000] ^ 128]) + own[5001:],
    "noise": lambda own, other: np.random.default_rng(0).bytes(len(own)),
    "another's": lambda own, other: other,
    "another's chunks": lambda own, other: own[:32] + other[32:],
    "offsets swapped": lambda own, other: own[16:24] + own[8:16] + own[:8] + own[24:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_entry_is_decoded_again_and_replaced(archive, folder, damage):
    run(archive, folder)
    one, other, *_ = entries(folder)
    one.write_bytes(DAMAGE[damage](one.read_bytes(), other.read_bytes()))
    (one.parent / "bytes-in-use").write_bytes(b"?")
    assert 0 < run(archive, folder).decoded <= RECORD
    assert run(archive, folder).decoded == 0


def test_the_folder_may_be_deleted_during_a_run(archive, folder):
    for _ in range(2):
        with series(archive, cache=folder) as (u, meter):
            for index, level in np.ndindex(6, 4):
                assert (u.read(index, DIMS[2:], {"level": level}) == VALUES[index, level]).all()
                if (index, level) == (2, 0):
                    shutil.rmtree(folder)
        assert not meter.cache_note
    assert run(archive, folder).decoded == 3 * RECORD


def test_a_run_that_is_longer_than_the_cache_keeps_its_start(archive, folder):
    first, second = (run(archive, folder, cache_size=TWO_RECORDS) for _ in range(2))
    assert first.cache_full and "is full" in first.cache_note
    assert second.decoded == 4 * RECORD and size(folder) <= 400_000


def test_what_was_used_longest_ago_goes_but_not_the_studys_own_nor_a_users_files(archive, folder, tmp_path):
    (folder / cache.FOLDER).mkdir(parents=True)
    own = [folder / "notes.txt", folder / f"{'0' * 32}.chunks", folder / cache.FOLDER / "my.chunks"]
    for path in own:
        path.write_text("mine")
        os.utime(path, (1, 1))
    a, b, c = (deflated(tmp_path / f"{name}.nc", VALUES[:1], CHUNKS) for name in "abc")
    began = time.time() - 1

    def decoded(path, reading=None):
        time.sleep(0.02)  # a tick of the disk's clock
        return run(path, folder, VALUES[:1], reading, cache_size=TWO_RECORDS).decoded / RECORD

    assert [decoded(path) for path in (a, b, a, c, a, c)] == [1, 1, 0, 1, 0, 0]
    assert [decoded(path, ReadOptions(began=began)) for path in (b, a, c)] == [1, 0, 0]
    run(archive, folder, cache_size="1 kB")
    assert size(folder) <= 1000 and all(path.read_text() == "mine" for path in own)


def test_the_disk_is_never_filled(archive, folder, monkeypatch):
    usage = shutil.disk_usage(archive)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(total=10**7, free=1_200_000 - size(folder)))
    assert run(archive, folder).cache_full and RECORD < size(folder) <= 200_000


def test_a_cache_that_cannot_be_written_costs_only_speed(archive, folder, monkeypatch):
    assert "cannot be written" in run(archive, archive / "within a file").cache_note
    with series(archive, cache=folder) as (u, _):
        u.read(4, DIMS[1:], {})

    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Descriptor, "write", refuse)
    meter = run(archive, folder)
    assert "Read-only" in meter.cache_note and meter.decoded == 5 * RECORD


READER = """
import os, signal, sys
from drifter.ocean.files.catalogue import Catalogue, OceanSettings
from drifter.ocean.files.descriptors import Descriptor
from drifter.ocean.files.series import RecordSeries
path, folder, size, stop = sys.argv[1:]
catalogue = Catalogue(OceanSettings(files=path, cache=folder, cache_size=size), ())
u, write = RecordSeries(catalogue, catalogue.variables["u"]), Descriptor.write
def half_written(self, data, offset):
    if len(data) > 100:
        write(self, data[: len(data) // 2], offset)
        os.kill(os.getpid(), getattr(signal, stop))
    write(self, data, offset)
if stop:
    Descriptor.write = half_written
import drifter.ocean.files.windows, h5py
print(flush=True), input()
print(sum(int(u.read(index, u.variable.dims[1:], {}).sum()) for index in range(6)), catalogue.meter.decoded)
"""


def readers(count, archive, folder, limit="1 GB", stop=""):
    """Started together."""
    command = [sys.executable, "-c", READER, archive, folder, limit, stop]
    started = [
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) for _ in range(count)
    ]
    for process in started:
        process.stdout.readline()
    for process in started:
        print(file=process.stdin, flush=True)
    return started


@pytest.mark.skipif(sys.platform == "win32", reason="needs file locks and signals")
class TestSeveralProcesses:
    def test_they_decode_each_chunk_once_between_them(self, archive, folder):
        sums, decoded = np.array([one.communicate()[0].split() for one in readers(2, archive, folder)], int).T
        assert (sums == VALUES.sum()).all() and decoded.sum() == VALUES.nbytes

    def test_they_keep_within_the_size(self, archive, folder):
        sums = [int(one.communicate()[0].split()[0]) for one in readers(2, archive, folder, TWO_RECORDS)]
        assert sums == [VALUES.sum()] * 2 and RECORD < size(folder) <= 400_000

    def test_one_that_is_killed_as_it_writes_leaves_nothing_that_is_served(self, archive, folder):
        (killed,) = readers(1, archive, folder, stop="SIGKILL")
        killed.communicate()
        assert killed.returncode == -signal.SIGKILL and size(folder) > RECORD / 4
        assert [run(archive, folder).decoded for _ in range(2)] == [VALUES.nbytes, 0]

    def test_one_that_stands_still_is_not_waited_for_long(self, archive, folder, monkeypatch):
        monkeypatch.setattr(cache, "PATIENCE", 0.05)
        (stopped,) = readers(1, archive, folder, stop="SIGSTOP")
        try:
            assert os.WIFSTOPPED(os.waitpid(stopped.pid, os.WUNTRACED)[1])
            assert run(archive, folder).decoded == VALUES.nbytes
        finally:
            stopped.kill(), stopped.communicate()


@pytest.mark.parametrize(
    "keys", [{"cache_size": size} for size in (20, "20", "0 GB", "-1 GB", "lots")] + [{"cache": ""}]
)
def test_a_size_needs_its_unit_and_a_cache_its_name(keys):
    with pytest.raises(InputError, match=f"ocean.{next(iter(keys))}"):
        validate(OceanSettings, {"files": "u.nc", **keys}, within=["ocean"])


def test_a_file_is_refused_as_the_cache(archive):
    with pytest.raises(InputError, match=r"ocean\.cache names the file"):
        read_all(archive, cache=archive)


def test_a_drift_is_the_same_from_the_cache_and_may_be_resumed_with_another(tmp_path, folder):
    sea = helpers.ocean(u=lambda x, y, z, t: 0.1 + 1e-7 * y, v=0.05)
    sea.to_netcdf(tmp_path / "sea.nc", encoding={name: {"zlib": True} for name in sea.data_vars})

    def drift(out, resume=False, **keys):
        drifter.run(
            helpers.scenario({"files": tmp_path / "sea.nc", **keys}),
            tmp_path / out,
            resume=resume,
            report=False,
        )
        return helpers.load(tmp_path / out).lon.values

    expected = drift("plain")
    for out in ("first", "second"):
        np.testing.assert_array_equal(drift(out, cache=folder), expected)
    assert size(folder) > sea.u.nbytes
    drift("plain", resume=True, cache=folder)
    drift("first", resume=True, cache=tmp_path / "elsewhere", cache_size="1 GB")
    with pytest.raises(InputError, match=r"ocean\.steady"):
        drift("first", resume=True, steady=True)

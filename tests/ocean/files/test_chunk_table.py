"""Each chunk is decoded once, and held no longer than it is wanted."""

import subprocess
import sys

import numpy as np
import psutil
import pytest

from drifter.numerics.threads import Threads
from drifter.ocean.files import chunk_table, sources
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.descriptors import MOST_OPEN
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.settings import OceanSettings
from tests.ocean.files.archives import DIMS, deflated, netcdf, noise, read_all, series
from tests.ocean.writers import uniform

VALUES = noise((12, 4, 20, 30))


@pytest.mark.parametrize("chunks", [(1, 2, 10, 10), (3, 1, 20, 30), (6, 4, 5, 5)])
@pytest.mark.parametrize("order", [range(12), range(11, -1, -1)])
@pytest.mark.parametrize("spilled", [False, True])
def test_many_threads_and_windows_decode_each_chunk_once(tmp_path, monkeypatch, chunks, order, spilled):
    if spilled:
        monkeypatch.setattr(chunk_table, "SPILLED_FROM", 0)
    files = [deflated(tmp_path / f"{first}.nc", VALUES[first : first + 6], chunks, first=first) for first in (0, 6)]
    with series(files) as (u, meter), Threads(4) as threads:

        def read(job):
            index, rows = job
            assert (u.read(index, DIMS[1:], {"row": rows}) == VALUES[index, :, rows]).all()

        for first in range(10):
            threads.map(read, [(index, slice(row, row + 6)) for row in range(0, 20, 4) for index in order[first:][:3]])
            most = 3 * VALUES[0].nbytes if chunks[0] == 1 else 0 if spilled else 2 * chunks[0] * VALUES[0].nbytes
            assert u._catalogue.table.memory <= most
    assert meter.decoded == VALUES.nbytes and not meter.slow
    assert meter.read_for_records == pytest.approx(meter.read / chunks[0])
    assert 0.4 * VALUES.nbytes < meter.read < sum(file.stat().st_size for file in files)


def test_only_the_chunks_that_a_window_touches_are_decoded(tmp_path):
    with series(deflated(tmp_path / "u.nc", VALUES)) as (u, meter):
        u.read(5, DIMS[1:], {"level": slice(2, 4), "row": slice(9, 11), "column": slice(10, 20)})
    assert (meter.decoded, meter.windows) == (2 * (2 * 10 * 10 * 2), 2 * 2 * 10 * 2)


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_of_an_uncompressed_file_only_the_rows_and_levels_wanted_are_read(tmp_path, monkeypatch, form):
    monkeypatch.setattr(sources, "WORTH_LISTING", 0)
    values = noise((2, 6, 100, 200))
    with series(netcdf(tmp_path / "u.nc", values, form=form, unlimited=False)) as (u, meter):
        assert (u.read(1, DIMS[1:], {"level": slice(1, 3), "row": slice(40, 45)}) == values[1, 1:3, 40:45]).all()
    assert meter.read == values[1, 1:3, 40:45].nbytes


def test_past_the_bound_on_memory_the_oldest_chunks_go(tmp_path):
    with series(deflated(tmp_path / "u.nc", VALUES)) as (u, meter):
        held = u._catalogue.table
        held.most = VALUES[0].nbytes
        for index, decoded in ((0, 1), (1, 2), (1, 2), (0, 3)):
            assert (u.read(index, DIMS[1:], {}) == VALUES[index]).all()
            assert held.memory <= held.most and meter.decoded == decoded * VALUES[0].nbytes


def test_what_never_changes_is_dropped_as_the_run_goes_on(tmp_path):
    sea = uniform(hours=range(6)).assign(h=(("lat", "lon"), np.ones((3, 3))))
    sea.to_netcdf(tmp_path / "sea.nc", encoding={"h": {"zlib": True}, "u": {"zlib": True, "chunksizes": (1, 3, 3)}})
    catalogue = Catalogue(OceanSettings(files=tmp_path / "sea.nc"), ())
    h, u = (RecordSeries(catalogue, catalogue.variables[name]) for name in "hu")
    h.read(None, ["lat", "lon"], {}), h.read(0, ["lat", "lon"], {})
    assert catalogue.table.memory == catalogue.meter.decoded == 72
    for index in range(4):
        u.read(index, ["lat", "lon"], {})
    assert catalogue.table.memory == 3 * 72
    catalogue.close()


def test_few_files_stay_open_and_none_after_closing(tmp_path):
    def open_files():
        return sum(str(tmp_path) in file.path for file in psutil.Process().open_files())

    files = [deflated(tmp_path / f"{hour}.nc", VALUES[:1], first=hour) for hour in range(4 * MOST_OPEN)]
    with series(files, cache=tmp_path / "cache") as (u, _):
        for index in range(len(files)):
            u.read(index, DIMS[1:], {})
        assert open_files() <= 2 * MOST_OPEN + chunk_table.RECORDS_HELD
    assert open_files() == 0


def test_a_second_run_from_the_cache_needs_no_h5py(tmp_path):
    read_all(deflated(tmp_path / "u.nc", VALUES), cache=tmp_path)
    code = f"""
import sys
from drifter.ocean.files.catalogue import Catalogue, OceanSettings
from drifter.ocean.files.series import RecordSeries
catalogue = Catalogue(OceanSettings(files={str(tmp_path / "u.nc")!r}, cache={str(tmp_path)!r}), ())
print(int(RecordSeries(catalogue, catalogue.variables["u"]).read(3, ["row"], {{}}).sum()), "h5py" in sys.modules)"""
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert said.split() == [str(VALUES[3, 0, :, 0].sum()), "False"]

import numpy as np
import pytest
import xarray as xr

from drifter.engine.grids.structured import domain
from drifter.engine.sampling.frames import LevelDemand
from drifter.ocean.files.series import RecordSeries
from tests.engine.replay.test_replay import Idle
from tests.engine.seas import COD, lively, season
from tests.helpers import START, east, ocean, tracks
from tests.ocean import writers
from tests.ocean.mesh.outputs import CRS, Model, degrees

DEPTHS = np.arange(0, 100, 5.0)


@pytest.fixture
def reads(monkeypatch):
    """The variable, the record and the selection of every read of a record."""
    found, read = [], RecordSeries.read

    def noted(series, index, dims, where):
        if index is not None:
            found.append((series.variable.name, index, where))
        return read(series, index, dims, where)

    monkeypatch.setattr(RecordSeries, "read", noted)
    return found


def levels_read(reads, name, dim="depth", since=0):
    return {k for variable, index, at in reads if variable == name and index >= since for k in range(99)[at[dim]]}


def everything_held(monkeypatch):
    start = LevelDemand.__init__
    monkeypatch.setattr(domain, "HELD_WHOLE", np.inf)
    monkeypatch.setattr(LevelDemand, "__init__", lambda demand, count, whole: start(demand, count, True))


def test_two_reefs_far_apart_do_not_need_the_water_between(tmp_path, reads):
    ocean(cells=(599, 119), depths=(0, 50), hours=(0, 12, 24), u=0.01).to_netcdf(tmp_path / "wide.nc")
    run = tracks(tmp_path, str(tmp_path / "wide.nc"), release={"lon": [-1.9, 1.9], "lat": [-1.5, 1.5]})
    assert east(run)[:, -1] == pytest.approx(864, rel=1e-4)
    columns = {i for _, _, at in reads for i in range(600)[at["lon"]]}
    assert columns == {*range(32), *range(570, 600)}
    assert max(len(range(120)[at["lat"]]) for _, _, at in reads) == 32


@pytest.mark.parametrize(("depth", "levels"), [([1, 14], {0, 1, 2, 3}), ([61, 69], {0, 12, 13, 14})])
def test_only_the_levels_that_particles_are_between_are_read_and_the_top_one(tmp_path, reads, depth, levels):
    tracks(tmp_path, ocean(depths=DEPTHS, hours=(0, 12, 24), u=0.1), release={"depth": depth, "count": 200})
    assert levels_read(reads, "u") == levels


def test_levels_are_given_up_a_day_after_the_last_particle_has_left_them(tmp_path, reads):
    sea = ocean(depths=DEPTHS, hours=range(0, 121, 6), temperature=6, salinity=35)
    kernels = {"advection": {}, "egg_buoyancy": {"neutral_salinity": 30, "diffusivity": 1e-4}}
    tracks(tmp_path, sea, kernels=kernels, release={"depth": 90, "count": 20}, duration="5 days")
    assert max(levels_read(reads, "u")) == 19
    assert max(levels_read(reads, "u", since=12)) <= 3


def test_a_field_that_only_eggs_need_is_not_read_once_they_have_hatched(tmp_path, reads):
    sea = ocean(hours=range(0, 121, 6), temperature=6, salinity=35, vertical_diffusivity=0.01)
    kernels = {"egg_buoyancy": {}, "egg_development": {"days_at_zero": 1}, "growth": {}}
    tracks(tmp_path, sea, kernels=kernels, duration="5 days")
    last = {name: index for name, index, _ in sorted(reads, key=lambda read: read[1])}
    assert last["temperature"] == 20 and last["vertical_diffusivity"] < 10


def test_a_mesh_is_read_only_down_to_its_particles(tmp_path, reads):
    (lon, lat), files = degrees(10_300, 9600), Model().schism()
    sea, count = {"files": files, "crs": CRS}, files.sizes["nSCHISM_vgrid_layers"]
    tracks(tmp_path, sea, release={"lon": lon, "lat": lat, "depth": 1}, duration="3 h")
    assert max(levels_read(reads, "temp", "nSCHISM_vgrid_layers")) >= count - 1
    assert min(levels_read(reads, "temp", "nSCHISM_vgrid_layers")) >= count - 3


@pytest.mark.parametrize("kernels", [COD, COD | {"idle": Idle()}], ids=["replayed", "from Python"])
@pytest.mark.parametrize("spare_slots", [0, 256])
def test_particles_that_outrun_their_tiles_and_levels_end_as_if_all_were_held(
    tmp_path, monkeypatch, kernels, spare_slots
):
    sea = lively(cells=(300, 200), lon=(-0.2, 0.8), lat=(-0.3, 0.5), hours=(0, 24, 48, 72), depths=DEPTHS[::2])
    keys = season(400) | {"kernels": kernels, "every": "18 h"}
    monkeypatch.setattr(domain, "_SPARE_SLOTS", spare_slots)
    in_tiles = tracks(tmp_path, sea, threads=2, **keys)
    everything_held(monkeypatch)
    xr.testing.assert_identical(tracks(tmp_path, sea, **keys), in_tiles)


def test_a_backward_drift_in_tiles_ends_as_if_all_were_held(tmp_path, monkeypatch):
    sea = lively(cells=(300, 200), hours=(0, 12, 24, 36, 48), depths=DEPTHS[::4], w=1e-4)
    release = {"lon": 0.6, "depth": [20, 50], "count": 300, "start": START.replace(day=3)}
    keys = {"release": release, "duration": "40 h", "drift": {"direction": "backward"}}
    in_tiles = tracks(tmp_path, sea, **keys)
    everything_held(monkeypatch)
    xr.testing.assert_identical(tracks(tmp_path, sea, **keys), in_tiles)


@pytest.mark.parametrize("convention", writers.CONVENTIONS)
def test_particles_near_a_sloping_floor_end_as_if_all_levels_were_held(tmp_path, monkeypatch, convention):
    flow = writers.Flow()
    release = {"lon": flow.lon, "lat": flow.lat, "depth": "bottom", "start": writers.START, "count": 50}
    keys = {
        "release": release,
        "duration": "12 h",
        "kernels": {"advection": {}, "horizontal_walk": {"diffusivity": 200}},
    }
    deep_levels = tracks(tmp_path, {"files": writers.CONVENTIONS[convention](flow)}, **keys)
    everything_held(monkeypatch)
    xr.testing.assert_identical(tracks(tmp_path, {"files": writers.CONVENTIONS[convention](flow)}, **keys), deep_levels)

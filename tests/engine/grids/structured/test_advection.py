import itertools

import numpy as np
import pytest

import drifter
from drifter.kernels.advection import Advection
from tests.helpers import HOUR, METRES_PER_DEGREE, START, east, fates, north, ocean, tracks


@pytest.mark.parametrize(("scheme", "order"), [("euler", 1), ("rk2", 2), ("rk4", 4)])
def test_scheme_has_its_order_in_a_solid_rotation(tmp_path, scheme, order):
    spin = 2 * np.pi / (48 * HOUR)
    sea = ocean(lon=(-0.02, 0.02), lat=(-0.02, 0.02), u=lambda x, y, z, t: -spin * y, v=lambda x, y, z, t: spin * x)
    errors = []
    for step in ("2 h", "1 h") if order < 4 else ("4 h", "2 h"):
        keys = {"release": {"lon": 0.01}, "kernels": {"advection": {"scheme": scheme}}, "step": step}
        end = tracks(tmp_path, sea, duration="12 h", **keys).isel(trajectory=0, obs=-1)
        errors.append(np.hypot(end.lon, end.lat - 0.01))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.15)


def test_current_is_linear_in_time_between_records(tmp_path):
    sea = ocean(hours=range(0, 25, 6), u=lambda x, y, z, t: 1e-5 * t)
    assert east(tracks(tmp_path, sea, step="50 min"))[0, -1] == pytest.approx(0.5e-5 * 86400**2, rel=1e-6)


def test_a_metre_east_is_more_longitude_in_the_north(tmp_path):
    moved = tracks(tmp_path, ocean(lat=(59, 61), cells=(8, 40), u=0.5), release={"lat": 60.01})
    assert east(moved)[0, -1] == pytest.approx(43_200, rel=1e-5)


@pytest.mark.parametrize(("vertical", "depth"), [(True, 46.4), (False, 50)])
def test_upwelling_lifts_particles_unless_depth_is_held(tmp_path, vertical, depth):
    keys = {"release": {"depth": 50}, "kernels": {"advection": {"vertical": vertical}}, "duration": "1 h"}
    assert tracks(tmp_path, ocean(w=1e-3), **keys).depth[0, -1] == pytest.approx(depth, abs=1e-4)


@pytest.mark.parametrize("step", ["60 s", "1800 s"])
def test_small_steps_are_not_swallowed(tmp_path, step):
    sea = ocean(lon=(168, 172), u=0.01)
    sea = sea.astype("float32").assign_coords(lon=sea.lon.astype("float32"), lat=sea.lat.astype("float32"))
    assert east(tracks(tmp_path, sea, release={"lon": 170}, step=step))[0, -1] == pytest.approx(864, rel=1e-3)


class Sinking(drifter.Kernel):
    def step(self, particles, water, dt):
        particles.move(down=0.01 * dt)


class Thermometer(drifter.Kernel):
    needs = ("temperature",)
    variables = {"felt": 0.0}

    def step(self, particles, water, dt):
        particles.felt = water.temperature


def test_the_order_of_kernels_does_not_matter(tmp_path):
    sea = ocean(u=lambda x, y, z, t: 0.01 * z, temperature=lambda x, y, z, t: 20 - 0.1 * z)
    runs = []
    for advection, sinking, thermometer in itertools.permutations("abc"):
        named = {advection: Advection(), sinking: Sinking(), thermometer: Thermometer()}
        runs.append(tracks(tmp_path, sea, kernels=named, step="100 s", every="100 s", duration="1000 s"))
    for run in runs:
        np.testing.assert_array_equal(run.lon, runs[0].lon)
        np.testing.assert_array_equal(run.felt, runs[0].felt)
    np.testing.assert_allclose(runs[0].depth[0, [0, -1]], [10, 20])
    np.testing.assert_allclose(runs[0].temperature[0, [0, -1]], [19, 18], rtol=1e-6)


def test_output_has_the_release_and_the_end(tmp_path):
    run = tracks(tmp_path, ocean(u=0.5), step="15 min", every="1 h", duration="3 h")
    np.testing.assert_allclose(east(run), [[0, 1800, 3600, 5400]], rtol=1e-6)
    np.testing.assert_array_equal(run.time[0], np.datetime64(START) + np.arange(4) * np.timedelta64(1, "h"))


def test_a_backward_run_starts_at_its_release(tmp_path):
    release = {"lon": 50_000 / METRES_PER_DEGREE, "start": START.replace(hour=12)}
    keys = {"step": "15 min", "every": "1 h", "duration": "6 h", "drift": {"direction": "backward"}}
    run = tracks(tmp_path, ocean(hours=range(0, 25, 3), u=0.5), release=release, **keys)
    np.testing.assert_allclose(run.lon[0] * METRES_PER_DEGREE, 50_000 - 1800 * np.arange(7), rtol=1e-6)
    np.testing.assert_array_equal(run.time.dt.hour[0], np.arange(12, 5, -1))


def test_forward_and_then_backward_returns_to_the_start(tmp_path):
    sea = ocean(
        hours=range(0, 49, 4),
        cells=30,
        u=lambda x, y, z, t: 0.4 * np.sin(y / 5e4 + t / 4e4) + 0.002 * z,
        v=lambda x, y, z, t: 0.4 * np.cos(x / 5e4),
        w=lambda x, y, z, t: -1e-4 * np.cos(t / 9e4),
    )
    there = tracks(tmp_path, sea, duration="2 days").isel(trajectory=0)
    end = {"lon": there.end_lon.item(), "lat": there.end_lat.item(), "depth": there.end_depth.item()}
    back = tracks(
        tmp_path, sea, release=end | {"start": START.replace(day=3)}, duration="2 days", drift={"direction": "backward"}
    )
    assert np.hypot(end["lon"], end["lat"]) * METRES_PER_DEGREE > 30_000
    assert np.hypot(back.end_lon, back.end_lat) * METRES_PER_DEGREE < 1
    assert back.end_depth == pytest.approx(10, abs=1e-3)


@pytest.mark.parametrize("kernel", ["horizontal_walk", "growth", "dvm"])
def test_a_backward_run_refuses_what_cannot_be_reversed(tmp_path, kernel):
    with pytest.raises(drifter.InputError, match=f"kernels.{kernel} cannot be reversed"):
        tracks(tmp_path, ocean(temperature=7), kernels={"advection": {}, kernel: {}}, drift={"direction": "backward"})


def test_observations_are_at_exact_ages_whatever_the_step_and_release_times(tmp_path):
    releases = [{"name": "a"}, {"name": "b", "start": START.replace(minute=7, second=13)}]
    run = tracks(tmp_path, ocean(u=0.5, v=-0.25), release=releases, step="17 min", every="1 h", duration="150 min")
    np.testing.assert_allclose(north(run), [[0, -900, -1800, -2250]] * 2, rtol=1e-6)
    np.testing.assert_allclose(run.age * 24, [0, 1, 2, 2.5])
    np.testing.assert_array_equal((run.end_time - run.time[:, 0]) / np.timedelta64(1, "m"), 150)
    assert list(fates(run)) == ["drifting"] * 2

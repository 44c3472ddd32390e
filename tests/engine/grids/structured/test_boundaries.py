import numpy as np
import pytest

import drifter
from tests.helpers import METRES_PER_DEGREE, START, fates, north, ocean, tracks

KM = 1000 / METRES_PER_DEGREE


def walled(**fields):
    """Cells of 1 km, with land from x = 10 to 11 km."""
    grid = {"lon": (0.5 * KM, 20.5 * KM), "lat": (-5 * KM, 35 * KM), "cells": (20, 40)}
    return ocean(**grid, floor=lambda x, y: np.where(abs(x - 10_500) < 1, 0, 100), **fields)


@pytest.mark.parametrize("coast", ["slide", "shorten", "strand"])
@pytest.mark.parametrize("scheme", ["rk4", "euler"])
def test_a_long_step_does_not_hop_over_land(tmp_path, coast, scheme):
    keys = {"release": {"lon": 9 * KM}, "step": "1 h", "every": "1 h", "kernels": {"advection": {"scheme": scheme}}}
    run = tracks(tmp_path, walled(u=1), drift={"coast": coast}, **keys)
    assert 9.9 < run.end_lon / KM <= 10
    assert run.lon.max() / KM <= 10
    assert fates(run)[0] == ("stranded" if coast == "strand" else "drifting")


def test_the_coast_does_not_slow_a_current_along_it(tmp_path):
    assert north(tracks(tmp_path, walled(v=0.2), release={"lon": 9.9 * KM}))[0, -1] == pytest.approx(17_280, rel=1e-5)


@pytest.mark.parametrize(("coast", "y"), [("slide", 8640), ("shorten", 1000), ("strand", 1000)])
def test_each_choice_at_the_coast_ends_where_it_should(tmp_path, coast, y):
    run = tracks(tmp_path, walled(u=0.1, v=0.1), release={"lon": 9 * KM}, drift={"coast": coast})
    assert run.end_lon * METRES_PER_DEGREE == pytest.approx(10_000, abs=1)
    assert run.end_lat * METRES_PER_DEGREE == pytest.approx(y, abs=1)


@pytest.mark.parametrize("coast", ["slide", "shorten"])
def test_no_walk_however_wild_gets_out_of_a_lake_or_onto_land(tmp_path, coast):
    def floor(x, y):  # a diamond of land, whose cells touch only at their corners
        return np.where(np.round((abs(x) + abs(y)) / 1000) == 6, 0, 30 + x / 1000)

    sea = ocean(lon=(-10 * KM, 10 * KM), lat=(-10 * KM, 10 * KM), cells=20, floor=floor)
    keys = {"release": {"count": 500, "depth": 29}, "kernels": {"horizontal_walk": {"diffusivity": 5000}}}
    run = tracks(tmp_path, sea, every="20 min", duration="10 h", drift={"coast": coast}, **keys)
    x, y = run.lon.values / KM, run.lat.values / KM
    assert (abs(np.round(x)) + abs(np.round(y))).max() == 5
    assert (run.depth.values <= 30 + x + 0.51).all()
    assert set(fates(run)) == {"drifting"}


def test_a_particle_that_leaves_ends_on_the_edge_and_has_no_later_observations(tmp_path):
    run = tracks(tmp_path, ocean(u=1, temperature=7), release={"lon": [1.9, 0]}, every="2 h")
    assert list(fates(run)) == ["left_domain", "drifting"]
    assert run.end_lon[0] == pytest.approx(2)
    assert (run.end_time[0] - np.datetime64(START)) / np.timedelta64(1, "s") == pytest.approx(11_120, abs=1200)
    for name in ("lon", "time", "temperature"):
        assert run[name].notnull().sum("obs").values.tolist() == [2, 13]


class Leap(drifter.Kernel):
    down: float

    def step(self, particles, water, dt):
        particles.move(down=self.down)


@pytest.mark.parametrize(("down", "depth"), [(1e4, 60), (-1e4, 0)])
def test_no_kernel_can_push_a_particle_through_floor_or_surface(tmp_path, down, depth):
    run = tracks(tmp_path, ocean(floor=60), kernels={"leap": Leap(down=down)}, duration="1 h")
    assert run.depth[0, -1] == run.end_depth[0] == depth


def test_a_long_step_does_not_tunnel_through_a_ridge(tmp_path):
    sea = ocean(lon=(0, 20 * KM), cells=20, floor=lambda x, y: np.where(abs(x - 10_000) < 1, 15, 100), u=2)
    run = tracks(tmp_path, sea, release={"lon": 6 * KM, "depth": 80}, step="1 h", duration="1 h")
    assert run.end_lon / KM == pytest.approx(13.2, rel=1e-5)
    assert run.end_depth == pytest.approx(15, abs=0.01)

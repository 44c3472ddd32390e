import numpy as np
import pytest

from tests.helpers import DAY, METRES_PER_DEGREE, ocean, tracks

GLOBE = {"lon": (0, 358), "lat": (-90, 90), "cells": (179, 90), "depths": (0, 100)}


def on_the_polar_plane(run):
    radius, lon = (90 - abs(run.end_lat.values)) * METRES_PER_DEGREE, np.radians(run.end_lon.values)
    return radius * np.cos(lon), radius * np.sin(lon)


@pytest.mark.parametrize("pole", [90, -90])
def test_a_walk_from_a_pole_spreads_as_2kt_in_every_direction(tmp_path, pole):
    kernels = {"advection": {}, "horizontal_walk": {"diffusivity": 100}}
    run = tracks(tmp_path, ocean(**GLOBE), kernels=kernels, release={"lat": pole, "count": 3000})
    np.testing.assert_allclose(np.mean(np.square(on_the_polar_plane(run)), axis=1), 2 * 100 * DAY, rtol=0.08)


@pytest.mark.parametrize(("lon", "lat"), [(0, 90), (77, 90), (180, 89.9), (170, 89.9)])
def test_a_current_carries_a_particle_straight_across_the_pole(tmp_path, lon, lat):
    towards_greenwich = {
        "u": lambda x, y, z, t: -0.3 * np.sin(np.radians(x / METRES_PER_DEGREE)),
        "v": lambda x, y, z, t: -0.3 * np.cos(np.radians(x / METRES_PER_DEGREE)),
    }
    run = tracks(tmp_path, ocean(**GLOBE, **towards_greenwich), release={"lon": lon, "lat": lat})
    start = (90 - lat) * METRES_PER_DEGREE * np.array([np.cos(np.radians(lon)), np.sin(np.radians(lon))])
    np.testing.assert_allclose(np.ravel(on_the_polar_plane(run)) - start, [0.3 * DAY, 0], atol=50)

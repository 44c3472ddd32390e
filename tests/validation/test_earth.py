from datetime import timedelta

import gsw
import numpy as np
import pytest
from pyproj import Geod

from drifter.physics.earth import (
    DAY,
    GRAVITY,
    METRES_PER_DEGREE,
    distance,
    east_and_north,
    lon_lat,
    unit_vectors,
    wrap_longitude,
)

SPHERE = Geod(a=6_371_000, b=6_371_000)


@pytest.mark.parametrize(("lon", "lat"), [(-21.9, 64.1), (179.5, -60), (10.001, 60), (-160, -55)])
def test_distances_are_those_of_proj_on_a_sphere_of_6371_km(lon, lat):
    assert distance(unit_vectors(10, 60), unit_vectors(lon, lat)) == pytest.approx(SPHERE.inv(10, 60, lon, lat)[2])
    assert lon_lat(3 * unit_vectors(lon, lat)) == pytest.approx((lon, lat))


def test_a_degree_of_latitude_is_111_195_km():
    assert pytest.approx(SPHERE.inv(0, 0, 0, 1)[2]) == METRES_PER_DEGREE


def test_east_and_north_at_90_east_on_the_equator():
    np.testing.assert_allclose(east_and_north(unit_vectors(90, 0)), [[-1, 0, 0], [0, 0, 1]], atol=1e-15)


def test_longitudes_wrap_at_the_dateline():
    assert wrap_longitude([-181, -180, 179, 180, 541]).tolist() == [179, -180, 179, -180, -179]


def test_gravity_is_that_of_middle_latitudes_and_a_day_has_24_hours():
    assert (round(float(gsw.grav(45, 0)), 2), timedelta(days=1).total_seconds()) == (GRAVITY, DAY)

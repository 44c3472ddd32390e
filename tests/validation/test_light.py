import numpy as np
import pytest
from scipy.special import lambertw

from drifter.physics.earth import unit_vectors
from drifter.physics.light import light_at_depth, sun_direction, sun_heights, surface_light
from drifter.physics.optics import beam_attenuation, diffuse_attenuation, visual_range
from tests.validation.reference_values import reference


@pytest.mark.parametrize(("largest", "tolerance"), [(10, 1e-7), (50, 0.01)])
def test_visual_range_is_lamberts_function(largest, tolerance):
    beam = 0.4
    for x in np.geomspace(1e-9, largest, 200):
        assert visual_range(2 * x / beam, beam) == pytest.approx(2 / beam * lambertw(x).real, rel=tolerance)


def test_nothing_is_seen_in_the_dark():
    assert visual_range(0.0, 0.4) == 0


def test_chlorophyll_dims_the_water():
    """Paper III, C2 and C3, worked by hand."""
    chlorophyll = np.array([0.0, 1.0, 4.0])
    assert diffuse_attenuation(chlorophyll) == pytest.approx([0.1247, 0.180804, 0.256626], rel=1e-5)
    assert beam_attenuation(chlorophyll) == pytest.approx([0.0657, 0.428810, 0.865925], rel=1e-5)


def test_surface_light_matches_the_reference():
    for row in reference("surface_light").itertuples():
        heights = sun_heights(
            sun_direction(float(row.day_of_year), float(row.hour_utc)), *unit_vectors(row.lon, row.lat)
        )
        assert heights[0] == pytest.approx(np.sin(np.radians(row.sun_height_deg)), abs=1e-8)
        assert surface_light(*heights, 1500.0) == pytest.approx(row.E0_max1500, rel=1e-5)
        assert surface_light(*heights, 500.0) == pytest.approx(row.E0_max500, rel=1e-5)


def test_twilight_is_linear_between_skartveit_and_olseths_values():
    for height in np.arange(0, -25, -1.5):
        expected = np.interp(-height, [0, 6, 12, 18], [5.76, 0.048, 1.15e-4, 1.15e-5])
        assert surface_light(np.sin(np.radians(height)), 0.5, 1500.0) == pytest.approx(expected, rel=1e-5)


def test_one_unit_of_the_noon_light_is_left_at_40_7_m():
    assert light_at_depth(1505.76, 0.18, 40.65) == pytest.approx(1, rel=1e-3)

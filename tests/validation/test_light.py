import numpy as np
import pytest
from scipy.special import lambertw

from drifter.physics.optics import beam_attenuation, diffuse_attenuation, visual_range


@pytest.mark.parametrize(("largest", "tolerance"), [(10, 1e-7), (50, 0.01)])
def test_visual_range_is_lamberts_function(largest, tolerance):
    beam = 0.4
    for x in np.geomspace(1e-9, largest, 200):
        assert visual_range(2 * x / beam, beam) == pytest.approx(2 / beam * lambertw(x).real, rel=tolerance)


def test_nothing_is_seen_in_the_dark():
    assert visual_range(0.0, 0.4) == 0


def test_chlorophyll_dims_the_water():
    chlorophyll = np.array([0.0, 1.0])
    assert diffuse_attenuation(chlorophyll) == pytest.approx([0.1247, 0.180804], rel=1e-5)
    assert beam_attenuation(chlorophyll) == pytest.approx([0.0657, 0.428810], rel=1e-5)

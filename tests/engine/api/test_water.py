"""What a kernel can ask of a quantity that is worked out from other fields."""

import numpy as np
import pytest

import drifter
from drifter.physics.seawater import density
from tests.helpers import ocean, tracks


@pytest.mark.parametrize("salinity", [35, lambda x, y, z, t: 34 + 0.01 * z])
def test_the_profile_of_density_is_that_of_its_parts_at_other_depths(tmp_path, salinity):
    found = []

    class Sounder(drifter.Kernel):
        needs = ("density",)

        def step(self, particles, water, dt):
            found.append([water.profile("density").at(0 * particles.depth + depth)[-1] for depth in (0, 50, 100)])

    sea = ocean(depths=(0, 50, 100), temperature=lambda x, y, z, t: 12 - 0.1 * z, salinity=salinity)
    tracks(tmp_path, sea, kernels={"sounder": Sounder()}, release={"count": 3}, duration="1 h")
    salinities = [35] * 3 if salinity == 35 else [34, 34.5, 35]
    expected = [density(float(s), t) for s, t in zip(salinities, [12.0, 7.0, 2.0], strict=True)]
    np.testing.assert_allclose(found[-1], expected, atol=1e-3)


def test_the_gradient_of_density_is_refused_with_advice_that_works(tmp_path):
    class Climber(drifter.Kernel):
        needs = ("density",)
        field: str

        def step(self, particles, water, dt):
            water.gradient(self.field)

    sea = ocean(temperature=7, salinity=35)
    with pytest.raises(Exception, match="worked out from salinity and temperature"):
        tracks(tmp_path / "refused", sea, kernels={"climber": Climber(field="density")}, duration="1 h")
    assert tracks(tmp_path / "advised", sea, kernels={"climber": Climber(field="salinity")}, duration="1 h").lon.size

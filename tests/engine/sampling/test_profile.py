import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from drifter.engine.sampling.field_view import FieldView
from drifter.engine.sampling.levels import LevelTable
from drifter.engine.sampling.profile import Profile, ProfileStencil

COUNT, SIDE = 700, 5


@pytest.fixture(params=[(2, None), (9, None), (4, 10), (31, 10)])
def column(request):
    """A Profile of a random field, and its depths and values by (particle, level) as SciPy has them."""
    (levels, critical), random = request.param, np.random.default_rng(1)
    field = random.random((SIDE, SIDE, levels, 2), np.float32)
    (x, y), floor = random.uniform(0, SIDE - 1, (2, COUNT)), random.uniform(20, 300, COUNT)
    water, rising = floor + random.normal(size=COUNT), np.sort(random.random((2, levels)))
    table = LevelTable.of(10 * rising[0], rising[1], critical) if critical else LevelTable.of(300 * rising[0])
    spots = ProfileStencil(np.int32(y // 1 * SIDE + x // 1), *np.float32([x % 1, x % 1, y % 1, floor, water]))
    view = FieldView(np.pad(field.ravel(), (0, 16)), 0, levels, (0.25, 0.0), np.zeros(levels, "u1"), np.zeros(1, int))
    profile = Profile(view, (1, SIDE), spots, table)
    depths = table.rows[:, 0] + np.outer(floor, table.rows[:, 1])
    depths *= (water / (floor + critical))[:, None] if critical else 1
    return profile, depths, RegularGridInterpolator([np.arange(SIDE)] * 2, field @ [0.75, 0.25])((y, x))


def test_a_profile_is_linear_between_its_levels_and_constant_beyond(column):
    profile, depths, values = column
    wanted = np.random.default_rng(2).uniform(-5, 320, COUNT)
    expected = np.array([np.interp(*row) for row in zip(wanted, depths, values, strict=True)])
    np.testing.assert_allclose(profile.at(wanted), expected, atol=1e-4)
    some = np.arange(3, COUNT, 7)
    np.testing.assert_array_equal(profile.take(some).at(wanted[some]), profile.at(wanted)[some])


def test_a_profile_written_out_has_every_level(column):
    profile, depths, values = column
    written = profile.columns()
    np.testing.assert_allclose(np.broadcast_to(written.depths, depths.shape), depths, rtol=1e-6)
    np.testing.assert_allclose(written.values, values, atol=1e-6)


def test_infinite_depths_give_the_ends_and_other_shapes_or_nan_are_refused(column):
    profile, _, values = column
    for depth, level in ((-np.inf, 0), (np.inf, -1)):
        np.testing.assert_allclose(profile.at(np.full(COUNT, depth)), values[:, level], atol=1e-6)
    for wrong in (np.zeros((COUNT, 2)), np.zeros(COUNT + 1), np.full(COUNT, np.nan)):
        with pytest.raises(ValueError, match="one depth for each"):
            profile.at(wrong)

import numpy as np
import pytest
from pytest import approx

from drifter.ocean.mesh.model import MOVING_LEVELS, MeshLevels
from drifter.ocean.model import Levels
from drifter.physics.earth import unit_vectors
from tests.engine.grids.mesh.seas import Formula, Sea, lattice

RANDOM = np.random.default_rng(3)
X, Y, SHARE = RANDOM.uniform(3000, 9000, 700), RANDOM.uniform(3000, 9000, 700), RANDOM.random(700)


def floor(x, y):
    return 20 + 0.01 * x + 0.002 * y


def shelf():
    """Fixed depths that end at the floor, so that deeper nodes have more levels, and that sink with time."""
    sea = Sea(lattice(12, 12, jitter=0.3), floor)

    def depths(t):
        return np.minimum(np.linspace(0, 14, 13)[:, None] ** 2 * (1 + t / 4e5), floor(sea.x, sea.y))

    def shares(t):
        return np.float32(depths(t) / floor(sea.x, sea.y))

    levels = MeshLevels(shares(0))
    sea.fields[MOVING_LEVELS] = Formula(shares, levels)
    return sea, levels, depths


def test_a_field_linear_in_space_is_exact_on_moving_levels_that_meet_the_floor():
    sea, levels, depths = shelf()
    sea.give(levels, temperature=lambda t: 10 - 0.05 * depths(t) + 1e-4 * sea.x + 1e-5 * t)
    depth = SHARE * floor(X, Y)
    site = sea.release(X, Y, depth).site(30_000)
    expected = 10.3 - 0.05 * depth + 1e-4 * X
    assert site.sample("temperature") == approx(expected, abs=1e-3)
    assert site.floor == approx(floor(X, Y), rel=1e-5)
    profile = site.profile("temperature", slice(100, 600))
    assert (np.diff(profile.columns().depths) > 0).all()
    assert profile.at(depth[100:600]) == approx(expected[100:600], abs=1e-3)


def test_each_particle_is_found_between_its_own_levels():
    sea, levels, _ = shelf()
    sea.give(levels, number=lambda t: np.arange(13.0)[:, None] + 0 * sea.x)
    site = sea.release(X, Y, SHARE * floor(X, Y)).site(70_000)
    columns = site.profile("number", slice(0, X.size)).columns().depths
    expected = [np.interp(depth, column, np.arange(13)) for depth, column in zip(sea.depth, columns, strict=True)]
    assert site.sample("number") == approx(expected, abs=1e-3)


def test_a_field_on_fixed_depths_ignores_the_floor():
    sea = Sea(lattice(12, 12), floor)
    sea.give(Levels(np.array([0.0, 10, 40]), np.zeros(3)), prey=lambda t: np.array([[0.0], [1], [4]]) + 0 * sea.x)
    site = sea.release(X, Y, 50 * SHARE).site()
    assert site.sample("prey") == approx(np.minimum(5 * SHARE, 4), abs=1e-5)
    assert site.profile("prey", slice(0, X.size)).at(20 * SHARE) == approx(2 * SHARE, abs=1e-5)


def test_the_gradient_is_per_metre_east_and_north():
    sea = Sea(lattice(12, 12, jitter=0.3), origin=(20, 60))
    east, north = sea.give(k=lambda t: 0.01 * sea.x - 0.02 * sea.y).release(X, Y).site().gradient("k")
    assert east == approx(0.01 / np.cos(np.radians(sea.degrees(X, Y)[1])), rel=2e-3)
    assert north == approx(-0.02, rel=2e-3)


def test_the_zenith_is_that_of_the_position():
    sea = Sea(lattice(12, 12), origin=(179.95, -70))
    assert approx(unit_vectors(*sea.degrees(X, Y)), abs=1e-6) == sea.release(X, Y).site().zenith().T


@pytest.mark.parametrize("origin", [(0, 0), (175, 60), (-30, -75)])
def test_an_eastward_current_follows_its_parallel_far_from_the_middle_of_a_wide_mesh(origin):
    sea = Sea(lattice(30, 10, 1e5, jitter=0.3), origin=origin).give(u=1.0).release(1e5, 1e5)
    x, y = sea.drift(24, 3600)
    assert (x - 1e5) * np.cos(np.radians(sea.degrees(0, 1e5)[1])) == approx(86_400, abs=0.1)
    assert y == approx(1e5, abs=0.1)


def eddy():
    sea = Sea(lattice(12, 12, jitter=0.3))
    return sea.give(u=lambda t: -1e-4 * (sea.y - 6000), v=lambda t: 1e-4 * (sea.x - 6000))


@pytest.mark.parametrize(("scheme", "order"), [("euler", 1), ("rk2", 2), ("rk4", 4)])
def test_each_scheme_converges_at_its_order(scheme, order):
    def error(steps):
        x, y = eddy().release(9000, 6000).drift(steps, 20_000 / steps, scheme=scheme)
        return abs(x - 6000 + 1j * (y - 6000) - 3000 * np.exp(2j))

    assert np.log2(error(16 // order) / error(32 // order)) == approx(order, abs=0.15)


@pytest.mark.parametrize("w_has_levels", [True, False])
def test_upwelling_through_shear_gives_the_analytic_path_and_runs_back(w_has_levels):
    sea, levels, depths = shelf()
    sea.give(levels, u=lambda t: 0.002 * depths(t), v=lambda t: 0 * depths(t))
    sea.give(levels, w=lambda t: 1e-3 + 0 * depths(t)) if w_has_levels else sea.give(w=1e-3)
    x, _ = sea.release(X, Y, 40).drift(10, 2000)
    assert sea.depth == approx(20, abs=1e-4)
    assert x - X == approx(0.002 * 30 * 20_000, abs=0.1)
    assert sea.drift(10, -2000, start=20_000)[0] == approx(X, abs=0.01)


def test_depth_is_counted_from_a_surface_that_rises():
    sea = Sea(lattice(12, 12))
    sea.give(w=0, elevation=lambda t: 2e-5 * t + 0 * sea.x).release(X, Y, 10).drift(5, 10_000)
    assert sea.depth == approx(11)
    assert sea.site(50_000).floor == approx(51)


def test_results_are_the_same_to_the_bit_in_any_order_and_any_chunks():
    def ends(order, cuts):
        sea, levels, depths = shelf()
        sea.give(levels, u=lambda t: np.sin(sea.y / 900 + depths(t) / 30), v=lambda t: np.cos(sea.x / 700 + depths(t)))
        sea.give(levels, w=lambda t: 1e-3 * np.sin(sea.x + depths(t))).release(X[order], Y[order], 50 * SHARE[order])
        for start, stop in zip([0, *cuts], [*cuts, X.size], strict=True):
            sea.drift(30, 1800, some=slice(start, stop))
        return np.array([*sea.position, sea.depth])[:, np.argsort(order)]

    assert np.array_equal(ends(np.arange(X.size), []), ends(RANDOM.permutation(X.size), [1, 4, 263, 690]))

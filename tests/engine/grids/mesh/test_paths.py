import numpy as np
import pytest
from pytest import approx

from drifter.engine.grids.domain import DOWN, EAST
from drifter.engine.population import LEFT_DOMAIN, STRANDED
from tests.engine.grids.mesh.seas import Sea, lattice

COASTS = ["slide", "shorten", "strand"]


def walled():
    """Land from x = 10 to 11 km, but for a gap in the north."""
    return Sea(lattice(20, 24, keep=lambda x, y: (abs(x - 10_500) > 500) | (y > 22_000), jitter=0.25))


@pytest.mark.parametrize("coast", COASTS)
def test_a_long_step_does_not_hop_over_a_wall(coast):
    sea = walled().give(u=1.0).release(9000, np.linspace(1000, 20_000, 39))
    for hour in range(5):
        x, _ = sea.drift(1, 3600, hour * 3600, coast)
        assert x.max() < 10_000
    assert x.min() > 9990
    assert set(sea.state) == {STRANDED if coast == "strand" else 0}


def test_flow_along_a_wall_is_not_slowed():
    assert walled().give(v=0.2).release(9900, 1000).drift(24, 3600)[1] == approx(18_280, abs=0.1)


@pytest.mark.parametrize(
    ("coast", "end"), [("slide", (10_000, 9300)), ("shorten", (9750, 3050)), ("strand", (10_000, 3300))]
)
def test_each_coast_choice_ends_where_geometry_says(coast, end):
    assert np.ravel(
        walled().release(8750, 2050).push(*(7250, 7250) if coast != "shorten" else (8000, 8000), coast)
    ) == approx(end, abs=3)


def test_a_slide_resumes_its_course_past_the_end_of_the_wall():
    assert np.ravel(walled().release(9500, 19_000).push(4000, 4000)) == approx((11_000, 23_000), abs=5)


def test_a_slide_stops_in_a_corner():
    sea = walled().release([9000, 9990], [1500, 3])
    for _ in range(3):
        x, y = sea.push(5000, -3000)
        assert (x, y) == (approx(10_000, abs=2), approx(0, abs=2))


@pytest.mark.parametrize("coast", COASTS)
def test_no_move_of_any_length_leaves_a_closed_basin_with_islands(coast):
    def keep(x, y):
        return (abs(x - 10_500) > 500) & (np.sin(x * y) < 0.7)

    sea, random = Sea(lattice(20, 20, keep=keep, jitter=0.25)), np.random.default_rng(2)
    x, y = random.uniform(0, 10_000, 4000), random.uniform(0, 20_000, 4000)
    at_sea = np.isfinite(sea.release(x, y).seabed.floor)
    sea.release(x[at_sea], y[at_sea])
    for scale in (30, 1000, 3e4, 1e6) * 3:
        x, y = sea.push(*random.normal(0, scale, (2, at_sea.sum())), coast)
        assert x.max() < 10_000
        assert keep(x // 1000 * 1000 + 500, y // 1000 * 1000 + 500).all()
        assert (sea.domain.find(*sea.degrees(x, y))[0].cell == sea.position.cell).all()


def test_a_path_through_nodes_and_along_edges_arrives():
    sea = Sea(lattice(12, 12)).release([1000, 1000, 0, 1000], [1000, 1000, 0, 0])
    x, y = sea.push(np.array([9000, 9000, 5000, 7000]), np.array([9000, 0, 5000, 0]))
    assert (x, y) == (approx([10_000, 10_000, 5000, 8000], abs=2), approx([10_000, 1000, 5000, 0], abs=2))


@pytest.mark.parametrize("coast", COASTS)
def test_a_particle_leaves_where_its_path_meets_an_open_edge(coast):
    sea = Sea(lattice(6, 6), is_open=lambda x, y: x == 6000).release(4000, 1500)
    assert np.ravel(sea.push(4000, 2000, coast)) == approx((6000, 2500), abs=1)
    assert sea.state == [LEFT_DOMAIN]
    assert np.ravel(sea.push(-3000, 0, coast)) == approx((6000, 2500), abs=1)


@pytest.mark.parametrize("coast", COASTS)
def test_a_dry_bank_is_land_until_it_floods(coast):
    sea = Sea(lattice(8, 3)).dry(lambda x, y, t: (abs(x - 4500) < 500) & (t == 0))
    assert 3000 < sea.release(2500, 1400).push(4000, 0, coast, time=49_000)[0] < 4000
    assert sea.release(2500, 1400).push(4000, 0, coast, time=51_000)[0] == approx(6500, abs=0.1)


def test_a_particle_left_dry_waits_for_the_tide_or_strands():
    sea = Sea(lattice(8, 3)).dry(lambda x, y, t: (x < 4000) & (t == 0)).release(2500, 1400)
    assert sea.push(100, 0)[0] == approx(2500)
    assert sea.push(100, 0, time=60_000)[0] == approx(2600)
    sea.push(100, 0, "strand")
    assert sea.state == [STRANDED]


def test_a_particle_is_lifted_over_a_sill_that_it_crosses():
    sea = Sea(lattice(8, 3), floor=lambda x, y: np.where(x == 4000, 8.0, 50.0)).release([2500, 5500], 1400, 40)
    sea.push(np.array([4000, 100]), 0)
    assert sea.depth == approx([8, 40], abs=1e-3)
    assert sea.long_moves == 1


@pytest.mark.parametrize("row", [EAST, DOWN])
@pytest.mark.parametrize("fault", [np.nan, np.inf])
def test_a_move_that_is_not_finite_is_refused(row, fault):
    sea, moves = Sea(lattice(3, 3)).release(1200, 1400), np.zeros((5, 1))
    moves[row] = fault
    sea.site().move(moves, True, sea.state, "slide")
    assert sea.workspace.faulty()


def test_a_release_is_at_sea_on_land_or_outside():
    seabed = walled().release([500, 10_500, 25_000, 0, np.nan], [500, 500, 500, 0, 0]).seabed
    assert seabed.inside.tolist() == [True, True, False, True, False]
    assert seabed.floor == approx([50, np.nan, np.nan, 50, np.nan], nan_ok=True)


def test_the_picture_shows_land_as_nan():
    sea = walled().release(9000, 9000)
    lon, lat, floor = sea.domain.picture(*sea.degrees(9000, 9000))
    (west, east), _ = sea.degrees([10_000, 11_000], 0)
    assert lon.shape == lat.shape == floor.shape
    assert (np.isnan(floor) == ((lon > west) & (lon < east))).mean() > 0.999


def test_the_picture_does_not_show_the_sea_beyond_an_open_edge_as_land():
    nodes = lattice(8, 8, keep=lambda x, y: (abs(x - 4000) < 2000) | (y < 2000))
    sea = Sea(nodes, is_open=lambda x, y: (x >= 6000) & (y >= 2000)).release(4000, 4000)
    lon, _, floor = sea.domain.picture(np.zeros(0), np.zeros(0))
    assert np.isnan(floor[-50, 0])
    assert np.isinf(floor[-50, -1])
    assert floor[-50, lon.shape[1] // 2] == 50

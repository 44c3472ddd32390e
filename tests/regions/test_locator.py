from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy

import numpy as np
import pytest
import shapely

from drifter.errors import InputError
from drifter.regions import Regions, grid_regions


def test_points_fall_in_the_smallest_of_overlapping_discs_on_any_thread():
    random = np.random.default_rng(1)
    centres = shapely.points(random.uniform(-3, 3, (40, 2)))
    discs = shapely.buffer(centres, np.geomspace(2, 0.01, 40))
    regions = Regions(tuple(map(str, range(40))), discs, (None,) * 40, np.zeros(40, bool))
    lon, lat = np.vstack([random.uniform(-6, 6, (100_000, 2)), shapely.get_coordinates(discs)]).T
    expected = np.full(lon.size, -1)
    for i, disc in enumerate(discs):
        expected[shapely.intersects_xy(disc, lon, lat)] = i
    with ThreadPoolExecutor(4) as pool:
        found = np.concatenate(list(pool.map(regions.locate, np.array_split(lon, 16), np.array_split(lat, 16))))
    assert np.array_equal(found, expected)
    assert np.array_equal(deepcopy(regions).locate(lon, lat), expected)


def test_grid_cells_hold_what_arithmetic_says_across_the_dateline():
    cells = grid_regions(170.5, -169.5, 50, 60, (1, 0.5))
    lon, lat = np.random.default_rng(2).uniform((170.5, 50), (190.5, 60), (20_000, 2)).T
    assert np.array_equal(cells.locate(lon, lat), (lat - 50) // 0.5 * 20 + (lon - 170.5) // 1)
    assert (cells.names[0], cells.names[-1]) == ("50.25N 171E", "59.75N 170W")


def test_a_shared_border_belongs_to_one_region_and_missing_points_to_none():
    cells = grid_regions(0, 2, 0, 1, 1)
    found = cells.locate([[1, 2, 361.5], [np.nan, np.inf, 0.5]], [[0.5, 1, 0.5], [0.5, 0.5, np.nan]])
    assert found.tolist() == [[0, 1, 1], [-1, -1, -1]]
    assert found.dtype == np.int32
    assert cells.locate([], []).shape == (0,)
    assert cells.locate(1.5, 0.5) == 1


def test_a_selection_is_numbered_afresh_and_a_misspelling_gets_the_nearest_name():
    cells = grid_regions(0, 2, 0, 1, 1)
    assert cells.select("0.5N 1.5E").locate([0.5, 1.5], 0.5).tolist() == [-1, 0]
    with pytest.raises(InputError, match=r'Did you mean "0\.5N 1\.5E"'):
        cells.select(["0.5N1.5E"])


@pytest.mark.parametrize("grid", [(0, 0, 0, 1, 1), (0, 1, 1, 0, 1), (0, 1, 0, 1, 0), (-180, 180, -90, 90, 0.01)])
def test_impossible_grids_are_refused(grid):
    with pytest.raises(InputError, match="grid of regions"):
        grid_regions(*grid)

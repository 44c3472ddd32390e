import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely
import xarray as xr

from drifter.bundled import GRIDS
from drifter.regions import read_regions

FERRET = Path("/usr/share/ferret-vis/data")


@pytest.fixture(scope="module")
def floor():
    return xr.load_dataset(GRIDS / "iceland.nc").floor


@pytest.fixture(scope="module")
def regions():
    return read_regions(GRIDS / "iceland-regions.geojson")


def test_seventeen_regions_in_three_groups_share_out_the_whole_ocean(regions, floor):
    assert len(regions) == 17
    assert set(regions.groups) == {"clockwise", "neutral", "anticlockwise"}
    assert len(regions.notes) == 1 and "marked as assumed" in regions.notes[0]
    assert (regions.locate(*(axis.ravel() for axis in np.meshgrid(floor.lon, floor.lat))) >= 0).all()
    assert shapely.area(regions.polygons).sum() == pytest.approx(shapely.union_all(regions.polygons).area, rel=1e-6)


@pytest.mark.parametrize(
    ("lon", "lat", "name", "group"),
    [
        (-21.2, 63.7, "SW.i", "neutral"),
        (-22.6, 64.4, "W.i", "clockwise"),
        (-23.8, 66.4, "NW.i", "clockwise"),
        (-19, 67.6, "N.o", "clockwise"),
        (-16, 63, "S.o", "anticlockwise"),
        (-32, 65, "Out.W", "clockwise"),
        (-8, 61, "Out.SE", "anticlockwise"),
    ],
)
def test_known_places_lie_in_their_regions(regions, lon, lat, name, group):
    (index,) = regions.locate([lon], [lat])
    assert (regions.names[index], regions.groups[index]) == (name, group)


def test_inshore_regions_end_near_the_200_m_contour(regions, floor):
    names = np.array(regions.names)[regions.locate(*(axis.ravel() for axis in np.meshgrid(floor.lon, floor.lat)))]
    depth = floor.fillna(0).values.ravel()
    assert (depth[np.char.endswith(names, ".i")] < 220).mean() > 0.995
    assert (depth[np.char.endswith(names, ".o")] > 180).mean() > 0.995


def test_the_grounds_lie_at_sea_at_the_depths_of_spawning(floor):
    grounds = read_regions(GRIDS / "iceland-grounds.geojson")
    assert grounds.names == ("inshore", "offshore")
    for polygon, (least, most) in zip(grounds.polygons, [(10, 100), (150, 240)], strict=True):
        west, south, east, north = polygon.bounds
        depths = floor.sel(lon=np.linspace(west, east, 9), lat=np.linspace(south, north, 9), method="nearest").values
        assert ((least <= depths) & (depths <= most)).all()


@pytest.mark.slow
@pytest.mark.skipif(not FERRET.is_dir(), reason="needs Debian's ferret-datasets")
def test_the_script_makes_the_bundled_file_again(tmp_path):
    subprocess.run([sys.executable, GRIDS.parent / "scripts/cut_iceland.py", "--out", tmp_path / "new.nc"], check=True)
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "new.nc"), xr.load_dataset(GRIDS / "iceland.nc"), rtol=1e-4)

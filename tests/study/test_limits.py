import numpy as np
import pytest

from drifter.engine.footprint import Footprint
from drifter.engine.plan import planned
from drifter.study.limits import memory_needed
from tests.engine.releases.test_series import boxes
from tests.helpers import ocean, scenario
from tests.ocean.mesh.outputs import Model, degrees


def test_the_memory_for_the_ocean_goes_by_the_area_that_a_release_polygon_covers(tmp_path):
    sea = ocean(cells=400, depths=(0, 100))

    def for_the_rest(**release):
        settings = scenario(sea, release=release)
        with planned(settings, settings.kernels) as plan:
            return memory_needed(plan)[1]

    wide = for_the_rest(region=boxes(tmp_path / "wide.geojson", wide=(-1.5, 1.5, -1.5, 1.5)))
    lon, lat = (axis.ravel().tolist() for axis in np.meshgrid(*[np.linspace(-1.5, 1.5, 40)] * 2))
    assert wide == pytest.approx(for_the_rest(lon=lon, lat=lat), abs=1e6)
    assert wide > for_the_rest(lon=[-1.5, 1.5], lat=[-1.5, 1.5]) + 5e6  # its corners leave out the water between


def test_the_memory_for_a_mesh_goes_by_the_levels_down_to_the_particles():
    lon, lat = degrees(10_300, 9600)
    sea = Model(floor=lambda x, y: 1000 + 0 * x).fvcom()

    def memory(depth):
        settings = scenario(sea, release={"lon": lon, "lat": lat, "depth": depth}, duration="1 h")
        with planned(settings, settings.kernels) as plan:
            return Footprint(plan).memory()

    assert memory(990) > 3 * memory(1)  # ten layers against two or three

import pytest

from drifter.engine.plan import planned
from drifter.study.limits import memory_needed
from tests.engine.releases.test_series import boxes
from tests.helpers import ocean, scenario


def test_the_memory_for_the_ocean_goes_by_the_area_that_a_release_polygon_covers(tmp_path):
    sea = ocean(cells=400, depths=(0, 100))

    def for_the_rest(**release):
        settings = scenario(sea, release=release)
        with planned(settings, settings.kernels) as plan:
            return memory_needed(plan)[1]

    wide = for_the_rest(region=boxes(tmp_path / "wide.geojson", wide=(-1.5, 1.5, -1.5, 1.5)))
    assert wide == pytest.approx(for_the_rest(lon=[-1.5, 1.5], lat=[-1.5, 1.5]), abs=1e6)
    assert wide > for_the_rest() + 5e6

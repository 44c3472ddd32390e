"""What a notebook has in hand is taken as it is."""

from itertools import combinations

import drifter
from tests.helpers import START, ocean, scenario


def test_a_scenario_may_be_a_dict_and_a_run_stands_for_its_folder(tmp_path):
    tables = {"ocean": ocean(), "release": {"lon": 0, "lat": 0, "start": START, "count": 7}}
    tables |= {"drift": {"duration": "3 h"}, "kernels": {"advection": {}}}
    assert drifter.check(tables).particles == 7
    run = drifter.run(tables, tmp_path / "run", report=False)
    by_folder = drifter.connectivity.analyse(run.folder, grid=0.5)
    assert drifter.connectivity.analyse(run, grid=0.5).equals(by_folder)
    assert drifter.connectivity.analyse([run], grid=0.5).equals(by_folder)


def test_a_scenario_prints_briefly():
    study = scenario(ocean(), name="shelf", kernels={"advection": {}}, connectivity={"grid": 1})
    assert repr(study) == "<Scenario 'shelf': releases 1; kernels advection; connectivity>"


def test_the_names_of_regions_do_not_cover_one_another(tmp_path):
    release = {"lon": [-1, -0.5, 0, 0.5, 1], "lat": [0.1] * 5}
    study = scenario(ocean(), release=release, connectivity={"grid": 0.25})
    figure = drifter.run(study, tmp_path / "run", report=False).plot()["regions"]
    figure.draw_without_rendering()
    names = [text for text in figure.axes[0].texts if hasattr(text, "fits")]
    shown = [text.get_window_extent() for text in names if text.fits]
    assert 1 < len(shown) < len(names)
    assert not any(one.overlaps(other) for one, other in combinations(shown, 2))

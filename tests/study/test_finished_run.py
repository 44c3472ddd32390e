import pickle

import pytest

import drifter
from tests.helpers import ocean, scenario


def run_into(folder, speed, **keys):
    study = scenario(ocean(u=speed), duration="1 h", **{"connectivity": {"grid": 1}} | keys)
    return drifter.run(study, folder, overwrite=True, report=False)


def test_a_run_whose_folder_was_overwritten_refuses_all_that_it_had_not_read(tmp_path):
    old = run_into(tmp_path, 0.1)
    lazy, loaded = drifter.open_run(tmp_path).trajectories, drifter.open_run(tmp_path)
    before = loaded.trajectories.load().end_lon.item()
    assert pickle.loads(pickle.dumps(lazy)).end_lon.values == [before]
    new = run_into(tmp_path, 0.2)
    for read in (lambda: old.trajectories, lazy.end_lon.load, old.connectivity, old.plot, lambda: old.figure("map")):
        with pytest.raises(drifter.InputError, match="has been replaced"):
            read()
    assert loaded.trajectories.end_lon.item() == before == pytest.approx(new.trajectories.end_lon.values[0] / 2)


def test_an_old_ensemble_does_not_give_the_new_ones_members(tmp_path):
    old = run_into(tmp_path, 0.1, ensemble={"years": [2009]})
    run_into(tmp_path, 0.2, ensemble={"years": [2009]})
    with pytest.raises(drifter.InputError, match="has been replaced"):
        _ = old.members


def test_a_run_keeps_its_trajectories_when_only_the_analysis_is_replaced(study):
    old = drifter.run(study, "out", report=False)
    drifter.run(drifter.Scenario.load(study, {"connectivity.age": "3 h"}), "out", overwrite=True, report=False)
    assert old.trajectories.end_lon.count() == 1000
    with pytest.raises(drifter.InputError, match="has been replaced"):
        old.connectivity()


def test_results_show_users_text_as_text_and_draw_their_own_figures(tmp_path):
    name = "<b>bay</b>"
    study = scenario(ocean(u=0.1), release={"name": name}, duration="1 h", connectivity={"grid": 1}, name=name)
    run = drifter.run(study, tmp_path / "<i>", report=False)
    counts, checked = drifter.connectivity.count(run.folder, grid=0.5), drifter.check(study)
    for result, shown, figure in ((run, "drifting", "map"), (counts, "bay", "matrix"), (checked, "bay", "releases")):
        html = result._repr_html_()
        assert shown in html and "<table" in html and name not in html and "<i>" not in html
        assert "\n" not in repr(result)
        assert result.plot()[figure].axes
    assert not (run.folder / "figures").exists()

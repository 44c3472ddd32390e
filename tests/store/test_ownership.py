"""Whatever a folder holds and whatever is asked, the files that drifter did not write are still there afterwards."""

import random
import shutil
from pathlib import Path

import pytest

import drifter
from drifter.engine import tracker
from drifter.errors import FolderWarning
from drifter.store import folder
from drifter.store.names import RECORD, REPLACEMENT
from drifter.study import api
from tests.study.test_resume import eager, failing  # noqa: F401

STORED = Path(__file__).parents[1] / "promises/formats/1"
RUN = ("run", "study.toml", "--out", "out", "--no-report", "--threads", "1")
ENSEMBLE = ("--set", "ensemble.years=[2009]")
BESIDE = (
    "notes.txt figures/fig1.png figures/map.png stock/cod.csv stock/history.csv members/list.txt checkpoint/weights.pt "
    "members/reference-2009/notes.txt members/mine-2009/summary.json members/reference-2009/checkpoint/notes.txt "
    "checkpoint/blocks-0-1/notes.txt trajectories.zarr/README trajectories.zarr/lon/notes.txt replacement/summary.json "
    f"replacement-ready/scenario.toml {REPLACEMENT}/notes.txt report.html map.png set-aside-1/scenario.toml"
).split()
IN_THE_WAY = f"connectivity.csv scenario.toml summary.json sea_floor.nc .lock checkpoint members {RECORD}".split()
STOPS = {
    "drifting": (tracker.Tracker, "_advance", 3),
    "analysing": (api, "analyse", 0),
    "changing places": (folder, "_result_files", 1),
}
FLAGS = [(), ("--resume",), ("--overwrite",), ("--overwrite", "--set", "connectivity.age=6h")]


@pytest.fixture
def project(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def add_files(names):
    """Those whose names are free."""
    added = []
    for path in (Path("out", name) for name in names):
        if not (path.exists() or any(parent.is_file() for parent in path.parents)):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("a user's own work")
            added.append(path)
    return added


def lost(paths):
    return [path for path in paths if not path.is_file() or path.read_bytes() != b"a user's own work"]


@pytest.mark.parametrize("start", ["nothing", "finished", "stopped", "ensemble"])
@pytest.mark.parametrize("seed", range(3))
def test_a_users_files_survive_any_runs_in_any_state_of_a_folder(project, cli, monkeypatch, eager, start, seed):  # noqa: F811
    chance, mine = random.Random(f"{start} {seed}"), []
    if start != "nothing":
        shutil.copytree(start, "out")
    for _ in range(5):
        mine += add_files(chance.sample(BESIDE, 5))
        flags = (*chance.choice(FLAGS), *chance.choice([(), ENSEMBLE]))
        with monkeypatch.context() as patch:
            if stop := chance.choice([None, None, *STOPS]):
                failing(patch, *STOPS[stop], chance.choice([KeyboardInterrupt, drifter.InputError("failed")]))
            assert cli(*RUN, *flags).code in (0, 2, 130)
        assert not lost(mine), (flags, stop)
    last = cli(*RUN, "--overwrite")
    assert (last.code, lost(mine)) == (0, []), last.err
    assert drifter.open_run("out").trajectories.sizes["trajectory"] == 9


@pytest.mark.parametrize("name", IN_THE_WAY)
def test_a_file_in_the_way_stops_a_run_before_it_starts(project, cli, name):
    mine = add_files([name])
    for flags in FLAGS[:3]:
        refused = cli(*RUN, *(ENSEMBLE if name == "members" else ()), *flags)
        assert (refused.code, f"would replace its {name}" in refused.err) == (2, True)
    assert (list(Path("out").iterdir()), lost(mine)) == (mine, [])


def test_an_ensemble_has_no_claim_to_the_names_of_a_plain_runs_drift(project, cli):
    mine = add_files(["sea_floor.nc", "trajectories.zarr/lon/0.0"])
    assert [cli(*RUN, *ENSEMBLE, "--overwrite").code for _ in range(2)] == [0, 0]
    assert not lost(mine)


def test_a_copied_scenario_does_not_make_a_folder_a_runs(project, cli):
    Path("out").mkdir()
    shutil.copy("finished/scenario.toml", "out")
    assert "would replace its scenario.toml" in cli(*RUN, "--overwrite").err


def test_a_failed_run_keeps_the_edited_scenario_that_it_was_given(project, cli, monkeypatch):
    with monkeypatch.context() as patch:
        failing(patch, *STOPS["drifting"], KeyboardInterrupt)
        cli(*RUN)
    edited = Path("out/scenario.toml").read_text().replace("seed = 1", "seed = 77  # my choice")
    Path("out/scenario.toml").write_text(edited)
    failing(monkeypatch, tracker.Tracker, "_advance", 0, drifter.InputError("failed"))
    assert "warning: what may have changed" in cli("run", "out", *RUN[2:], "--overwrite").err
    assert "seed = 77" in Path("out/scenario.toml").read_text()
    assert Path("out/set-aside-1/scenario.toml").read_text() == edited


@pytest.mark.parametrize("out", ["out/replacement", "out"])
def test_a_users_folder_called_replacement_keeps_its_files_and_so_does_the_one_round_it(project, cli, out):
    mine = add_files(["replacement/thesis.tex", "figures/figure1.png", "stock/cod.csv", "members/list.txt"])
    for flags in FLAGS[:3]:
        assert (cli("run", "study.toml", "--out", out, "--no-report", *flags).code, lost(mine)) == (0, [])


def test_a_run_inside_a_folder_called_replacement_is_left_alone(project, cli):
    shutil.copytree("finished", "out")
    shutil.copytree("finished", "out/replacement")
    assert cli(*RUN, "--overwrite").code == 0
    assert drifter.open_run("out/replacement").summary == drifter.open_run("finished").summary


@pytest.mark.parametrize(("place", "state"), [("replacement", "stopped"), ("replacement-ready", "finished")])
def test_a_replacement_that_the_first_release_began_is_completed(project, cli, monkeypatch, place, state):
    if state == "stopped":
        shutil.copytree("finished", "out")
    shutil.copytree(state, f"out/{place}")
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    assert cli(*RUN, "--resume").code == 0
    assert (len(legs), Path("out", place).exists()) == (3 if state == "stopped" else 0, False)
    assert drifter.open_run("out").summary["fates"] == drifter.open_run("finished").summary["fates"]


def test_linked_trajectories_are_not_deleted_where_they_lie(project):
    shutil.copytree("finished", "out", ignore=shutil.ignore_patterns("*.zarr"))
    Path("out/trajectories.zarr").symlink_to(Path("finished/trajectories.zarr").absolute())
    with pytest.warns(FolderWarning):
        drifter.run("study.toml", "out", overwrite=True, report=False)
    assert drifter.open_run("finished").trajectories.load().sizes["trajectory"] == 9


def test_the_report_command_does_not_replace_a_users_figure(project, cli):
    shutil.copytree("finished", "out")
    mine = add_files(["figures/map.png"])
    assert ("would replace its figures/map.png" in cli("report", "out").err, lost(mine)) == (True, [])


def test_another_commands_tables_outlast_a_run_in_the_same_folder(project, cli):
    cli(*RUN)
    with folder.result_folder(Path("out"), ["collapse.csv"], False, guest=True) as fresh:
        (fresh / "collapse.csv").write_text("a user's own work")
    assert (cli(*RUN, "--overwrite").code, lost([Path("out/collapse.csv")])) == (0, [])

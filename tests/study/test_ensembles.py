import os
import signal
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
import xarray as xr

import drifter
from drifter.engine.plan import planned
from drifter.study import cluster, executor, tasks
from tests.helpers import load, ocean, scenario
from tests.study.test_resume import failing, interruptible

ENSEMBLE = """
[ensemble]
years = { first = 2009, last = 2010 }
[ensemble.variants.shallow]
"release.depth" = 5
kernels.horizontal_walk = false
"""
RUN = ("run", "study.toml", "--no-report", "--out")


@pytest.fixture
def ensemble(study):
    study.write_text(study.read_text() + ENSEMBLE)
    return study


def test_each_member_is_the_plain_run_of_its_year_and_variant(ensemble, cli):
    assert cli(*RUN, "all").code == 0
    plain = ("ensemble=false", "release.depth=5", "kernels.horizontal_walk=false")
    dates = ("release.start=2010-04-01T00:00:00", "release.end=2010-04-01T09:00:00")
    assert cli(*RUN, "one", *(f"--set={change}" for change in plain + dates)).code == 0
    run = drifter.open_run("all")
    assert list(run.members) == [("reference", 2009), ("reference", 2010), ("shallow", 2009), ("shallow", 2010)]
    xr.testing.assert_equal(load(Path("all/members/shallow-2010")), load(Path("one")))
    assert run.summary["particles"] == sum(run.summary["fates"].values()) == 4000
    table = pd.read_csv("all/connectivity.csv")
    assert list(table.columns[:2]) == ["variant", "year"]
    assert table.groupby(["variant", "year"]).particles.sum().tolist() == [1000] * 4

    assert cli("run", "all/members/shallow-2010", "--no-report", "--out", "again").code == 0
    xr.testing.assert_identical(load(Path("again")), load(Path("all/members/shallow-2010")))


def test_a_tables_times_move_with_the_year(study):
    Path("release.csv").write_text("lon,lat,time\n0,0,2007-12-31\n0,0,2008-02-29\n")
    changes = {"release": [{"table": "release.csv"}], "ensemble.years": [2009]}
    run = drifter.run(drifter.Scenario.load(study, changes), "out", report=False)
    days = run.members["reference", 2009].trajectories.time[:, 0].dt.strftime("%F")
    assert days.values.tolist() == ["2009-12-31", "2010-02-28"]


def test_a_bad_member_is_refused_before_any_runs(ensemble, cli):
    refused = cli(*RUN, "all", "--set", "ensemble.years=[2009,2012]")
    assert (refused.code, "member reference-2012" in refused.err) == (2, True)
    assert 'Did you mean "depth"' in cli(*RUN, "all", "--set", "ensemble.variants.deep.release.dept=5").err
    assert "names a folder" in cli(*RUN, "all", "--set", 'ensemble.variants."../up".seed=5').err
    assert not Path("all").exists()


def test_a_resumed_ensemble_skips_its_finished_members(ensemble, cli, monkeypatch):
    with monkeypatch.context() as patch:
        failing(patch, executor.Executor, "_close", 3, KeyboardInterrupt)
        assert cli(*RUN, "all").code == 130
    tracked = failing(monkeypatch, tasks, "Tracker", -1, None)
    assert cli(*RUN, "all", "--resume").code == 0
    assert len(tracked) == 1
    run = drifter.open_run("all")
    assert run.summary["particles"] == 4000
    assert run.summary["seconds"] == pytest.approx(sum(one.summary["seconds"] for one in run.members.values()))


def test_a_resumed_ensemble_does_not_add_up_members_that_ran_side_by_side(ensemble, cli, monkeypatch):
    def side_by_side(_, jobs, *__):
        for task, (member, *_) in list(jobs.items())[:3]:
            with planned(member, member.kernels) as plan:
                ((_, result),) = tasks.track([tasks.Job(plan, task, lambda _: None)])
                yield task, result._replace(seconds=1e6)
        raise KeyboardInterrupt

    monkeypatch.setattr(cluster, "track_all", side_by_side)
    study = drifter.Scenario.load(ensemble, {"release.count": 1})
    with pytest.raises(KeyboardInterrupt):
        drifter.run(study, "all", client=SimpleNamespace(status="running", nthreads=lambda: range(4)), report=False)
    run = drifter.run(study, "all", resume=True, report=False)
    *together, last = (one.summary["seconds"] for one in run.members.values())
    assert last < run.summary["seconds"] < min(together)


def test_workers_give_the_plain_result_also_when_one_is_killed(study, cli, monkeypatch):
    from distributed import Client, LocalCluster

    assert cli(*RUN, "plain").code == 0
    monkeypatch.setenv("SECONDS_A_STEP", "0.04")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as own, Client(own) as client:
        pids = set(client.run(os.getpid).values())

        def kill_one():
            while len(list(Path("shared").glob("checkpoint/*/progress"))) < 2 and not finished.is_set():
                time.sleep(0.01)
            os.kill(min(pids), signal.SIGKILL)

        finished, killer = threading.Event(), threading.Thread(target=kill_one)
        loaded = drifter.Scenario.load(study)
        Path("kernels.py").unlink()  # the workers are sent its code
        killer.start()
        try:
            drifter.run(loaded, "shared", client=client, report=False)
            assert not killer.is_alive()
        finally:
            finished.set()
        xr.testing.assert_identical(load(Path("shared")), load(Path("plain")))
        assert Path("shared/connectivity.csv").read_bytes() == Path("plain/connectivity.csv").read_bytes()

        in_code = scenario(
            ocean(u=0.1).chunk(), kernels={"advection": {}, "horizontal_walk": {}}, release={"count": 600}
        )
        runs = [
            drifter.run(in_code, f"code-{n}", client=at, report=False)
            for n, at in enumerate((None, own.scheduler_address))
        ]
        xr.testing.assert_identical(*(load(run.folder) for run in runs))


def test_a_local_cluster_runs_an_ensemble_to_the_plain_result(ensemble, cli):
    three = ("--set", "ensemble={years=[2009], variants={a={seed=2}, b={seed=3}}}")
    assert cli(*RUN, "plain", *three).code == cli(*RUN, "shared", *three, "--workers", "2").code == 0
    for member in Path("plain/members").iterdir():
        xr.testing.assert_identical(load(Path("shared/members", member.name)), load(member))
    assert Path("shared/connectivity.csv").read_bytes() == Path("plain/connectivity.csv").read_bytes()


def test_a_member_is_analysed_as_its_ensemble_was_and_a_new_analysis_keeps_the_drifts(ensemble, cli, monkeypatch):
    cli(*RUN, "all", "--set", "release.count=5")
    monkeypatch.setattr(executor, "track", None)
    assert cli(*RUN, "all", "--set", "release.count=5", "--set", "connectivity.age=9h", "--overwrite").code == 0
    run = drifter.open_run("all")
    member, whole = run.members["shallow", 2010], run.connectivity()
    assert member.connectivity().particles.values.tolist() == whole.particles[3].values.tolist()
    assert "at the age of 9 hours" in cli("connectivity", member.folder).out
    assert member.figure("matrix").axes
    both = drifter.connectivity.analyse([run.members["reference", 2009].folder, member.folder])
    assert both.variant.values.tolist() == ["reference", "shallow"]
    Path("regions.geojson").unlink()
    assert cli("report", member.folder).code == 0
    assert "Connectivity is left out" in (member.folder / "report.html").read_text()


def test_variants_with_no_age_in_common_are_refused_before_the_drift(ensemble, cli):
    assert "no age of output in common" in cli(*RUN, "all", "--set", "ensemble.variants.short.drift.duration=1h").err
    assert not Path("all").exists()


@pytest.mark.slow
def test_ctrl_c_stops_workers_without_a_traceback(ensemble, cli):
    command = [sys.executable, "-m", "drifter", *RUN, "out", "--workers", "2"]
    with interruptible(command, seconds_a_step=1, start_new_session=True) as process:
        while process.poll() is None and not any(Path("out").glob("members/*/checkpoint/*/state.npz")):
            time.sleep(0.2)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate()[1]
    assert process.returncode == 130 and "Traceback" not in said
    assert cli(*RUN, "out", "--resume").code == 0


def test_the_page_says_whose_an_assumption_is_and_that_an_index_never_varied(study):
    still = {"drift.duration": "3 h", "release.count": 1, "connectivity.nurseries": "far"}
    walking = {"kernels.horizontal_walk": False, "ensemble.variants.mixed.kernels.horizontal_walk": True}
    run = drifter.run(drifter.Scenario.load(study, still | walking | {"ensemble.years": [2009, 2010]}), "all")
    page = (run.folder / "report.html").read_text()
    assert "In mixed: The horizontal diffusivity is assumed" in page
    assert "was 0 in every year" in page

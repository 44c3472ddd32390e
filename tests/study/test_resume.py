import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import drifter
from drifter.connectivity import output
from drifter.engine import tracker
from drifter.engine.output import checkpoint, recorder
from drifter.study import executor
from tests.helpers import START, east, load, ocean, scenario
from tests.study.processes import hear_ctrl_c

RUN = ("run", "study.toml", "--out", "out", "--no-report", "--threads", "1")
EAGER = (
    "from drifter.engine.output import checkpoint; checkpoint.LEAST_SECONDS_BETWEEN = 0; "
    "checkpoint.BYTES_A_SECOND = 1e30; from drifter.cli.main import main; main()"
)


@pytest.fixture
def eager(monkeypatch):
    """A checkpoint after every leg."""
    monkeypatch.setattr(checkpoint, "LEAST_SECONDS_BETWEEN", 0)
    monkeypatch.setattr(checkpoint, "BYTES_A_SECOND", 1e30)


def failing(patch, owner, name, calls, error):
    """Let a function be called so many times, and fail from then on. Returns the list that counts the calls."""
    function, made = getattr(owner, name), []

    def counted(*arguments, **keys):
        if len(made) == calls:
            raise error
        made.append(1)
        return function(*arguments, **keys)

    patch.setattr(owner, name, counted)
    return made


def stop_part_way(cli, monkeypatch, *more):
    with monkeypatch.context() as patch:
        failing(patch, tracker.Tracker, "_advance", 8, KeyboardInterrupt)
        assert cli(*RUN, *more).code == 130


def assert_same_as_unbroken(cli, *more):
    assert cli("run", "study.toml", "--out", "unbroken", "--no-report", "--resume", *more).code == 0
    xr.testing.assert_identical(load(Path("out")), load(Path("unbroken")))
    assert Path("out/connectivity.csv").read_bytes() == Path("unbroken/connectivity.csv").read_bytes()
    for key in ("fates", "particle_steps", "warnings"):
        assert drifter.open_run("out").summary[key] == drifter.open_run("unbroken").summary[key]
    assert not Path("out/checkpoint").exists()


def test_a_resumed_run_has_its_later_releases(tmp_path, monkeypatch, eager):
    release = {"end": START.replace(hour=9), "every": "1 h"}
    study = scenario(ocean(u=0.1), release=release, step="30 min", every="30 min", duration="12 h")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        failing(patch, tracker.Tracker, "_advance", 9, KeyboardInterrupt)  # at 4.5 h
        drifter.run(study, tmp_path / "run", report=False)
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    run = load(drifter.run(study, tmp_path / "run", report=False, resume=True).folder)
    assert len(legs) == 2 * 21 - 9
    k = np.arange(10)
    np.testing.assert_allclose(east(run)[k, 2 * (12 - k)], 360 * (12 - k), rtol=1e-6)


@pytest.mark.parametrize(
    ("owner", "name", "calls"),
    [(os, "fsync", 0), (os, "fsync", 23), (np, "savez", 15), (Path, "write_bytes", 17), (Path, "write_text", 5)],
)
def test_a_full_disk_costs_only_time(study, cli, monkeypatch, eager, owner, name, calls):
    monkeypatch.setattr(recorder, "MOST_HELD", 0)
    with monkeypatch.context() as patch:
        failing(patch, owner, name, calls, OSError(errno.ENOSPC, "No space left on device"))
        full = cli(*RUN)
    assert (full.code, "No space left" in full.err, "--resume" in full.err) == (2, True, True)
    assert cli(*RUN, "--resume").code == 0
    assert_same_as_unbroken(cli)


def interruptible(command, seconds_a_step, **options):
    return subprocess.Popen(
        command,
        env=os.environ | {"SECONDS_A_STEP": str(seconds_a_step)},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=hear_ctrl_c,
        **options,
    )


def kill_and_resume(cli, stops):
    """Each stop is a signal, and how long after a new checkpoint to send it."""
    for kind, delay in stops:
        before = {path: path.stat().st_mtime_ns for path in Path("out").glob("checkpoint/*/state.npz")}
        command = [sys.executable, "-c", EAGER, *RUN, "--resume"]
        with interruptible(command, seconds_a_step=0.02) as process:
            while process.poll() is None and not any(
                _newer(path, before) for path in Path("out").glob("checkpoint/*/state.npz")
            ):
                time.sleep(0.005)
            time.sleep(delay)
            process.send_signal(kind)
            said = process.communicate()[1]
        assert process.returncode in (-kind, 130, 0), said
        if Path("out/summary.json").exists():
            break
    assert cli(*RUN, "--resume").code == 0
    assert_same_as_unbroken(cli)


def _newer(path, before):
    try:
        return path.stat().st_mtime_ns != before.get(path)
    except FileNotFoundError:
        return False


def test_a_run_that_is_really_killed_resumes_to_the_same_result(study, cli):
    kill_and_resume(cli, [(signal.SIGKILL, 0.13), (signal.SIGINT, 0.1), (signal.SIGKILL, 0.3)])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_run_killed_at_many_moments_resumes_to_the_same_result(study, cli, seed):
    kill_and_resume(
        cli, [(signal.SIGKILL, delay) for delay in np.random.default_rng(seed).uniform(0, 0.1 * 2 ** (seed / 2), 8)]
    )


def test_a_changed_scenario_or_file_is_refused_with_the_difference_named(study, cli, monkeypatch, eager):
    stop_part_way(cli, monkeypatch)
    assert "--resume" in cli(*RUN).err
    assert "release[1].count was 100 and is now 7" in cli(*RUN, "--resume", "--set", "release.count=7").err
    assert "kernels.dvm was absent" in cli(*RUN, "--resume", "--set", "kernels.dvm=true").err
    for name, change in (
        ("kernels.py", lambda text: text.replace(b"26", b"27")),
        ("ocean.nc", lambda text: text + b"\0"),
    ):
        original = Path(name).read_bytes()
        Path(name).write_bytes(change(original))
        refused = cli(*RUN, "--resume")
        assert (refused.code, name in refused.err, "has changed" in refused.err) == (2, True, True)
        Path(name).write_bytes(original)
    assert cli(*RUN, "--resume", "--set", "connectivity.age=6h", "--threads", "2").code == 0
    assert_same_as_unbroken(cli, "--set", "connectivity.age=6h")


def test_a_stopped_replacement_leaves_the_old_result_and_can_be_resumed(study, cli, monkeypatch, eager):
    cli(*RUN, "--set", "release.count=2")
    stop_part_way(cli, monkeypatch, "--overwrite")
    assert drifter.open_run("out").trajectories.sizes["trajectory"] == 20
    assert cli(*RUN, "--resume").code == 0
    assert_same_as_unbroken(cli)


def test_a_damaged_checkpoint_is_named(study, cli, monkeypatch, eager):
    stop_part_way(cli, monkeypatch)
    state = next(Path("out").glob("checkpoint/*/state.npz"))
    state.write_bytes(state.read_bytes()[:500])
    refused = cli(*RUN, "--resume")
    assert (refused.code, "is damaged" in refused.err) == (2, True)


def test_an_edit_to_the_folders_own_scenario_is_seen(study, cli, monkeypatch, eager):
    stop_part_way(cli, monkeypatch)
    own, again = Path("out/scenario.toml"), ("run", "out", *RUN[2:])
    text = own.read_text()
    own.write_text(text.replace("seed = 1", "seed = 2"))
    assert "seed was 1 and is now 2" in cli(*again, "--resume").err
    own.write_text(text)
    assert cli(*again, "--resume").code == cli(*again, "--resume").code == 0
    first = load(Path("out"))
    own.write_text(text.replace("seed = 1", "seed = 2"))
    assert "has been edited" in cli(*again, "--resume").err
    assert cli(*again, "--overwrite", "--set", "connectivity.age=3h").code == 0
    assert not load(Path("out")).end_lon.equals(first.end_lon)


def test_a_stopped_analysis_keeps_the_drift_and_leaves_nothing_stale(study, cli, monkeypatch):
    write = output.write_connectivity

    def write_and_stop(*arguments):
        write(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(output, "write_connectivity", write_and_stop)
    assert "--resume in place of --overwrite" in cli(*RUN, "--overwrite").err
    assert Path("out/connectivity.csv").exists()
    monkeypatch.setattr(executor, "track", None)
    assert "drift is finished and kept" in cli(*RUN, "--resume", "--set", "connectivity.grid=0.00001").err
    assert cli(*RUN, "--resume", "--set", "connectivity=false").code == 0
    assert not list(Path("out").glob("*.csv"))


def test_a_checkpoints_log_that_is_damaged_but_as_long_is_refused(study, cli, monkeypatch, eager):
    stop_part_way(cli, monkeypatch)
    log = next(Path("out").glob("checkpoint/*/observations-*.bin"))
    with log.open("r+b") as file:
        file.write(b"\x01" * 64)
    refused = cli(*RUN, "--resume")
    assert refused.code == 2 and f"{log.name} is damaged" in refused.err
    assert cli(*RUN, "--overwrite").code == 0
    assert_same_as_unbroken(cli)

import gc
import logging
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import dask
import distributed  # noqa: F401 - importing it sets Dask's own defaults
import matplotlib
import pytest
import xarray as xr

import drifter
from drifter.study import cluster, fingerprints
from tests.helpers import ocean, scenario


def state_of_the_process():
    loggers = [logging.root, *(one for one in logging.root.manager.loggerDict.values() if hasattr(one, "handlers"))]
    return {
        "dask": repr(dask.config.config),
        "environment": dict(os.environ),
        "logging": {one.name: (one.level, list(one.handlers)) for one in loggers if one.level or one.handlers},
        "matplotlib": dict(dict.items(matplotlib.rcParams)),
        "collector": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count(), list(gc.callbacks)),
        "signals": [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)],
    }


def test_a_run_leaves_the_process_as_it_found_it(tmp_path, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    study = scenario(ocean(u=0.1), duration="1 h")
    drifter.run(study, tmp_path / "first")  # libraries set things up as they are imported
    before = state_of_the_process()
    drifter.run(study, tmp_path / "second", workers=1)
    assert state_of_the_process() == before


def test_tasks_that_overlap_in_one_process_put_dasks_scheduler_back(monkeypatch):
    inside, leave = threading.Semaphore(0), [threading.Event(), threading.Event()]

    def track(event):
        inside.release()
        event.wait(60)
        return dask.config.get("scheduler", None)

    monkeypatch.setattr(cluster, "track_on_worker", track)
    seen, tasks = [], []
    with ThreadPoolExecutor(2) as pool:
        for event in leave:
            tasks.append(pool.submit(cluster._task, cluster._Parcel(event)))
            inside.acquire()
        for event, task in zip(leave, tasks, strict=True):
            event.set()
            seen.append(task.result())
    assert (seen, dask.config.get("scheduler", None)) == (["synchronous"] * 2, None)


@pytest.mark.parametrize(
    ("arguments", "in_python", "flags", "typed"),
    [
        ({"threads": 0}, "`threads`", ["--threads", 0], "Give --threads a number"),
        ({"resume": True, "overwrite": True}, "`resume=True`", ["--resume", "--overwrite"], "--resume and --overwrite"),
        ({"workers": 1, "client": "a"}, "`client`", ["--workers", 1, "--scheduler", "a"], "--workers and --scheduler"),
    ],
)
def test_an_error_names_the_argument_in_python_and_the_flag_in_a_shell(study, cli, arguments, in_python, flags, typed):
    with pytest.raises(drifter.InputError, match=in_python) as refused:
        drifter.run(study, **arguments)
    assert "--" not in str(refused.value)
    assert typed in cli("run", study, *flags).err


def test_a_large_dataset_is_known_by_its_values_only_if_they_are_in_memory(study, monkeypatch):
    monkeypatch.setattr(fingerprints, "READ_WHOLE", 0)

    def fingerprint(sea):
        return fingerprints._digest(fingerprints._parts_of(sea))

    with xr.open_dataset("ocean.nc") as sea:
        lazy = fingerprint(sea)
        loaded = fingerprint(sea.load())
        sea.u.values[-1, -1, -1, -1] += 1
        assert len({lazy, loaded, fingerprint(sea)}) == 3

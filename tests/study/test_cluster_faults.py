import signal

import xarray as xr

import drifter
from tests.helpers import load
from tests.study.processes import DRIFTER, Process, free_port, scheduler, tasks_under_way, worker


def test_a_run_says_that_it_waits_for_workers_and_that_it_lost_its_scheduler_and_then_resumes(study, cli):
    port = free_port()
    address, command = f"tcp://127.0.0.1:{port}", ("run", study, "--out", "out", "--no-report")
    with scheduler("127.0.0.1", port) as head:
        head.reach("Scheduler at")
        with Process(*DRIFTER, *command, "--scheduler", address) as run:
            run.reach("waiting for workers")
            with worker(address, env={"SECONDS_A_STEP": "0.5"}):
                run.reach(lambda: tasks_under_way("out"))
                head.send(signal.SIGKILL)
                assert run.ending() == 2
            assert run.printed.count("waiting for workers") == run.printed.count("error") == 1
            assert "scheduler was lost" in run.printed and "--resume" in run.printed
    assert cli(*command, "--resume").code == 0
    unbroken = drifter.run(study, "unbroken", report=False)
    xr.testing.assert_identical(load(study.parent / "out"), load(unbroken.folder))

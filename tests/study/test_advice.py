"""The flag that a stopped run advises gives the result that was asked for."""

import errno
import re

import pytest

import drifter
from drifter.engine import tracker
from drifter.errors import InputError
from drifter.study import api
from tests.study.test_resume import RUN, eager, failing, stop_part_way  # noqa: F401

FAULTS = {
    "full disk": lambda: OSError(errno.ENOSPC, "No space left on device"),
    "ctrl-c": KeyboardInterrupt,
    "lost worker": lambda: InputError("workers died", "Go on with `resume=True`."),
}


@pytest.mark.usefixtures("study", "eager")
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("earlier", ["finished", "stopped"])
@pytest.mark.parametrize(
    "moment", [(api, "begin", 0), (tracker.Tracker, "_advance", 0), (tracker.Tracker, "_advance", 2)]
)
def test_the_advice_after_a_failed_overwrite_works(cli, monkeypatch, fault, earlier, moment):
    small = "--set", "connectivity=false", "--set", "release.every=9 h", "--set", "drift.duration=6 h"
    if earlier == "finished":
        assert cli(*RUN, *small).code == 0
    else:
        stop_part_way(cli, monkeypatch)
    command = *RUN, *small, "--set", "release.count=3"
    with monkeypatch.context() as patch:
        failing(patch, *moment, FAULTS[fault]())
        advised = re.search("--resume|--overwrite", cli(*command, "--overwrite").err)[0]
    assert advised == "--resume" or not moment[-1]
    assert cli(*command, advised).code == 0
    assert drifter.open_run("out").summary["particles"] == 6

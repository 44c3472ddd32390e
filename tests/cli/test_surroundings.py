"""The command under a batch system's limits, in an old locale, and at Ctrl-C."""

import os
import re
import shutil
import signal
import sys
from pathlib import Path

import psutil
import pytest

from tests.study.conftest import study  # noqa: F401
from tests.study.processes import DRIFTER, Process

pytestmark = [pytest.mark.usefixtures("study"), pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")]
RUN = ("run", "study.toml", "--out", "out")
DEAF = """
import ctypes, pathlib
import drifter

class Tiring(drifter.Kernel):
    rate: float = 1

    def step(self, particles, water, dt):
        libc, lock = ctypes.CDLL(None), ctypes.create_string_buffer(64)
        libc.pthread_mutex_lock(lock)
        pathlib.Path("deaf").touch()
        libc.pthread_mutex_lock(lock)  # never returns to Python
"""


def limited(kilobytes, *arguments):
    with Process("sh", "-c", f'ulimit -v {kilobytes} && exec "$@"', "sh", *DRIFTER, *arguments) as command:
        return command.ending(), command.printed


@pytest.mark.parametrize(("kilobytes", "threads"), [(200_000, 1), (850_000, 2), (2_000_000, 500)])
def test_too_little_address_space_is_refused_before_anything_is_written(kilobytes, threads):
    code, printed = limited(kilobytes, *RUN, "--threads", threads)
    assert (code, "ulimit -v" in printed, Path("out").exists()) == (2, True, False)


def test_the_address_space_that_a_refusal_asks_for_is_enough_for_the_report():
    asked = re.search(r"to about (\d+) kB", limited(850_000, *RUN, "--threads", 8)[1])[1]
    code, printed = limited(asked, *RUN, "--threads", 8)
    assert code == 0 and Path("out/report.html").is_file(), printed


def test_ctrl_c_ends_a_run_that_is_deep_in_compiled_code():
    Path("kernels.py").write_text(DEAF)
    with Process(*DRIFTER, *RUN) as run:
        run.reach(Path("deaf").exists)
        run.send(signal.SIGINT)
        assert run.ending() == 130
        assert run.printed.count("--resume") == 1


def test_ctrl_c_while_workers_start_shows_no_traceback():
    with Process(*DRIFTER, *RUN, "--workers", 2, env={"SECONDS_A_STEP": "1"}) as run:
        run.reach(lambda: len(psutil.Process(run.popen.pid).children()) >= 3)
        run.send(signal.SIGINT)
        assert run.ending() == 130


def test_a_project_in_a_latin_1_folder_runs_resumes_and_is_analysed_again(cli, draft_pages, monkeypatch):
    inputs, folder = list(Path().iterdir()), Path(os.fsdecode(b"g\xf6gn"))
    folder.mkdir()
    for path in inputs:
        shutil.move(path, folder)
    monkeypatch.chdir(folder)
    for command in (RUN, (*RUN, "--resume"), ("connectivity", "out", "--grid", 1, "--out", "again"), ("report", "out")):
        assert (outcome := cli(*command)).code == 0, outcome.err
    assert Path("out/report.html").is_file() and Path("again/connectivity.nc").is_file()


def test_an_ascii_locale_escapes_what_it_cannot_show():
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    text = Path("study.toml").read_text().replace('"study"', '"þorskur"').replace('"bay"', '"Faxaflói"')
    Path("study.toml").write_text(text, encoding="utf-8")
    with Process(*DRIFTER, "run", "study.toml", "--no-report", env=ascii_only) as run:
        assert run.ending() == 0, run.printed
    with Process(*DRIFTER, "check", "study.toml", env=ascii_only) as check:
        assert check.ending() == 0 and r"\xfeorskur" in check.printed

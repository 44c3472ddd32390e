"""Commands in processes of their own, which are ended with all their children when a test is over."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
DRIFTER = (sys.executable, "-m", "drifter")
PATIENCE = 180  # s after which a test is taken to hang
_NO_DASHBOARD = ("--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def wait_for(condition, what=lambda: ""):
    end = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < end, f"waited in vain\n{what()}"
        time.sleep(0.02)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def hear_ctrl_c():
    """Tests run as a background job ignore Ctrl-C, and a command would inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Process:
    def __init__(self, *command, env=None, **options):
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), *sys.path])} | (env or {})
        streams = {"stdin": subprocess.DEVNULL, "stdout": self._log, "stderr": self._log}
        options.setdefault("preexec_fn", hear_ctrl_c)
        self.popen = subprocess.Popen(list(map(str, command)), env=environment, process_group=0, **streams, **options)

    @property
    def printed(self):
        return os.pread(self._log.fileno(), 10**7, 0).decode(errors="replace")

    def reach(self, condition):
        """Wait for some words to be printed, or for a function to be true."""
        met = condition if callable(condition) else lambda: condition in self.printed
        wait_for(lambda: met() or self.popen.poll() is not None, lambda: self.printed)
        assert met(), self.printed

    def send(self, number):
        os.killpg(self.popen.pid, number)

    def ending(self):
        wait_for(lambda: self.popen.poll() is not None, lambda: self.printed)
        assert "Traceback" not in self.printed, self.printed
        return self.popen.returncode

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.popen.poll() is None:
            for child in psutil.Process(self.popen.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            self.send(signal.SIGKILL)
        self.popen.wait()
        self._log.close()


def scheduler(host, port, inside=(), **options):
    module = (sys.executable, "-m", "distributed.cli.dask_scheduler")
    return Process(*inside, *module, "--host", host, "--port", port, *_NO_DASHBOARD, **options)


def worker(address, host="127.0.0.1", inside=(), **options):
    module = (sys.executable, "-m", "distributed.cli.dask_worker")
    return Process(*inside, *module, address, "--host", host, "--nthreads", 1, "--no-nanny", *_NO_DASHBOARD, **options)


def tasks_under_way(out):
    return len(list(Path(out).rglob("progress")))

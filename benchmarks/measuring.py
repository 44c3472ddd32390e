"""Running the drifter command as a whole process, for its time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

WORK = Path(__file__).resolve().parent / "work"


class Measured(NamedTuple):
    seconds: float
    processor: float
    """Seconds of the process itself, on all its threads."""
    megabytes: float
    """The peak of the process, or of it and its workers together if that is more."""
    code: int
    said: str


def command(*arguments: object, **options: object) -> Measured:
    return python("-m", "drifter", *arguments, **options)


def python(*arguments: object, check: bool = True, **options: object) -> Measured:
    with tempfile.TemporaryFile("w+") as said:
        start, together, looked = time.perf_counter(), 0, 0.0
        process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=said, stderr=said, **options)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if "--workers" in arguments and time.perf_counter() - looked > 0.5:
                with suppress(psutil.Error):
                    together = max(together, sum(one.memory_info().rss for one in [process, *process.children(True)]))
                looked = time.perf_counter()
            time.sleep(0.01)
        seconds, code = time.perf_counter() - start, os.waitstatus_to_exitcode(ended[1])
        said.seek(0)
        processor, peak = ended[2].ru_utime + ended[2].ru_stime, max(together, ended[2].ru_maxrss * 1024)
        measured = Measured(seconds, processor, peak / 1e6, code, said.read())
    if check and code:
        raise subprocess.SubprocessError(measured.said)
    return measured


def run(scenario: object, *arguments: object, **options: object) -> tuple[Measured, dict]:
    """A run into a folder that is then thrown away, and its summary."""
    WORK.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=WORK) as folder:
        measured = command("run", scenario, "--out", folder, *arguments, **options)
        return measured, json.loads(Path(folder, "summary.json").read_text())


def rate(summary: dict) -> float:
    """Million particle-steps a second."""
    return summary["particle_steps"] / summary["seconds"] / 1e6

"""Time and peak memory at a usual size and at ten times it. Each step is a whole process.

python benchmarks/scale.py [particles] [length] [cells] [files] [regions] [rows] [--threads N]

limits.py has the refusals past the limits.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import made_inputs
import numpy as np
from measuring import WORK, Measured, python

Steps = dict[str, list]  # Python's arguments for each step
ANALYSIS = """
import sys, pathlib
from drifter.connectivity import api
from drifter.connectivity import output
output.write_connectivity(api.analyse(*sys.argv[1:], grid=None if sys.argv[2:] else 2), pathlib.Path(sys.argv[1]))
"""
REPORT = """
import sys, pathlib
from drifter.store.members import members_of
from drifter.store.summary import read_summary
from drifter.report.drift.api import write_report
run = pathlib.Path(sys.argv[1])
write_report(run, members_of(run), read_summary(run))
"""
DRIFTER = "-m", "drifter"


def study(scenario: Path, *changes: str, regions: tuple[Path, ...] = ()) -> Steps:
    """Apart, since the drift's memory would hide that of the others."""
    out = scenario.with_name("run")
    drift = [*DRIFTER, "run", scenario, "--out", out, "--no-report", *(f"--set={change}" for change in changes)]
    return {"drift": drift, "analysis": ["-c", ANALYSIS, out, *regions], "report": ["-c", REPORT, out]}


def particles(folder: Path, times: int) -> tuple[str, Steps]:
    count = 1_000_000 * times
    return f"{count:,} particles", study(made_inputs.eddies(folder), f"release.count={count}")


def length(folder: Path, times: int) -> tuple[str, Steps]:
    """Spawning goes on throughout, so that the same number is at sea in both."""
    days = 50 * times
    ocean = made_inputs.eddies(folder, records=days + 11, hours=24)
    releases = f"release.end={np.datetime64('2000-01-01') + days}", "release.every=1 day", "release.count=2000"
    return f"{days} days of releases", study(ocean, *releases, "drift.duration=10 days")


def cells(folder: Path, times: int) -> tuple[str, Steps]:
    side = round(400 * times**0.5)
    return f"{made_inputs.LEVELS * side**2 / 1e6:.3g} million cells", study(made_inputs.eddies(folder, side))


def files(folder: Path, times: int) -> tuple[str, Steps]:
    count = 300 * times
    changes = f"drift.duration={count - 1} hours", "release.count=1000", "output.every=10 days"
    return f"{count:,} ocean files", study(made_inputs.eddies(folder, 30, count, 1, 1), *changes)


def regions(folder: Path, times: int) -> tuple[str, Steps]:
    count = 2000 * times
    return f"{count:,} regions", study(made_inputs.eddies(folder), regions=(made_inputs.regions(folder, count),))


def rows(folder: Path, times: int) -> tuple[str, Steps]:
    stocks = 200 * times
    every = [*DRIFTER, "stock", "collapse", made_inputs.download(folder, stocks), "--generation-time", 5]
    steps = {"collapse of one stock": [*every, "--stock", "simulated.0"], "collapse of all stocks": every}
    return f"{stocks * made_inputs.YEARS:,} rows of stocks", steps


def warming(folder: Path, _: int) -> tuple[str, Steps]:
    return "", {"drift": study(made_inputs.eddies(folder))["drift"]}


def measure(case: Callable, times: int, threads: list[str]) -> tuple[str, dict[str, Measured]]:
    with tempfile.TemporaryDirectory(dir=WORK) as folder:
        size, steps = made_inputs.apart(case, Path(folder), times)
        return size, {
            step: python(*arguments, *(threads if step == "drift" else ())) for step, arguments in steps.items()
        }


def compare(case: Callable, threads: list[str]) -> None:
    (small, usual), (large, tenfold) = (measure(case, times, threads) for times in (1, 10))
    for step in usual:
        seconds, processor, megabytes = zip(usual[step][:3], tenfold[step][:3], strict=True)
        figures = "{:.1f} → {:.1f} | {:.1f} → {:.1f} | {:,.0f} → {:,.0f}".format(*seconds, *processor, *megabytes)
        print(f"| {small.split()[0]} → {large} | {step} | {figures} |", flush=True)


if __name__ == "__main__":
    cases = {case.__name__: case for case in (particles, length, cells, files, regions, rows)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(cases))
    parser.add_argument("--threads")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(cases):
        sys.exit(f"there is no case {unknown.pop()}; there are {', '.join(cases)}")
    threads = ["--threads", options.threads] if options.threads else []
    WORK.mkdir(exist_ok=True)
    measure(warming, 1, threads)  # compiles
    print("| size | step | seconds | processor seconds | peak MB |\n| --- | --- | ---: | ---: | ---: |")
    for name in options.cases:
        compare(cases[name], threads)

"""Time drifter beside other trackers on the same work, and print one table.

Run it with the Python that drifter is installed in, on an idle machine. On first use each peer is installed with pip
into an environment of its own and each ocean (700 MB) is written, all under benchmarks/work/. Parcels 3 needs a C
compiler, and OceanTracker needs 14 GB of memory for a million particles.

The work is 144 RK4 steps of 20 minutes through the eddies of peers/make_field.py. The rate's clock covers opening the
files, placing the particles, stepping and writing, after a small run that absorbs imports and compilation. Peers get
their particles sorted by position, which helps them; drifter reads them unsorted from a table. The error is the median
distance of 200 end points from the exact ones. For counts up to 10,000 there is no small run: the process is started
twice and the second is timed, which is the wait that a user has on a small job.

Cases: "advection" holds each particle's depth; "stretched" is the same on ROMS levels crowded towards the surface; and
"eggs" adds each tracker's own model of buoyant, mixed eggs, for which there are no exact end points.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

PEERS = Path(__file__).resolve().parent / "peers"
WORK = PEERS.parent / "work"
SMALL_JOB = 10_000
CASES = {"advection": 0, "stretched": 5, "eggs": 0}  # theta_s of the ROMS levels


@dataclass(frozen=True)
class Tracker:
    script: str
    grid: str
    requirements: str = ""
    options: str = ""
    threaded: bool = False
    eggs: bool = False

    def runs(self, case: str, count: int) -> bool:
        if "--report" in self.options and count > SMALL_JOB:
            return False
        return {"advection": True, "stretched": self.grid == "roms", "eggs": self.eggs}[case]


TRACKERS = {
    "drifter": Tracker("run_drifter.py", "roms", threaded=True, eggs=True),
    "drifter-cf": Tracker("run_drifter.py", "cf", options="--grid cf", threaded=True, eggs=True),
    "drifter-report": Tracker("run_drifter.py", "roms", options="--report", threaded=True),
    "ladim": Tracker("run_ladim.py", "roms", "ladim==2.6.0 ladim_plugins==2.10.7", threaded=True, eggs=True),
    "parcels3": Tracker("run_parcels.py", "cf", "parcels==3.1.4 zarr<3 xarray<2025.7 setuptools"),
    "parcels4": Tracker("run_parcels.py", "cf", "parcels==4.0.2"),
    "oceantracker": Tracker("run_oceantracker.py", "roms", "oceantracker==0.5.3.9 exceptiongroup", threaded=True),
    "opendrift": Tracker("run_opendrift.py", "cf", "opendrift==1.14.13", eggs=True),
}


def python_of(name: str) -> Path:
    """The interpreter that has this tracker, installed first if need be."""
    requirements = TRACKERS[name].requirements
    if not requirements:
        return Path(sys.executable)
    folder = WORK / "envs" / name
    python, installed = folder / "bin" / "python", folder / "installed.txt"
    if not installed.exists() or installed.read_text() != requirements:
        print(f"installing {requirements}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "--quiet", *requirements.split()], check=True, stdout=sys.stderr
        )
        installed.write_text(requirements)
    return python


def field_of(case: str) -> Path:
    """The folder with this case's ocean, written first if need be."""
    folder = WORK / f"field-theta{CASES[case]}"
    if not (folder / "exact.csv").exists():  # the last file written
        print(f"writing {folder}", file=sys.stderr)
        subprocess.run([sys.executable, PEERS / "make_field.py", folder, f"--theta-s={CASES[case]}"], check=True)
    return folder


def measure(name: str, case: str, count: int, arguments: argparse.Namespace) -> dict:
    """The record of one run, or why there is none."""
    tracker = TRACKERS[name]
    row = {"tracker": name, "case": case, "n": count, "threads": arguments.threads if tracker.threaded else 1}
    log = WORK / f"{name}-{case}-{count}.log"
    small = count <= SMALL_JOB
    try:
        command = [python_of(name), PEERS / tracker.script, field_of(case), str(count), *tracker.options.split()]
        command += [f"--threads={arguments.threads}"] * tracker.threaded + ["--eggs"] * (case == "eggs")
        command += ["--sorted"] * bool(tracker.requirements) + ["--no-warm-up"] * small
        print(f"running {name}, {case}, {count:,} particles", file=sys.stderr)
        for _ in range(1 + small):
            with log.open("w") as messages:
                start = time.perf_counter()
                done = subprocess.run(
                    command, stdout=subprocess.PIPE, stderr=messages, timeout=arguments.timeout, check=True, cwd=WORK
                )
            record = json.loads(done.stdout.splitlines()[-1]) | {"whole_s": time.perf_counter() - start}
    except subprocess.TimeoutExpired:
        return row | {"problem": f"stopped after {arguments.timeout:g} s"}
    except subprocess.CalledProcessError:
        return row | {"problem": f"failed: see {log if log.exists() else 'the messages above'}"}
    return row | record


def median_run(runs: list[dict]) -> dict:
    return next((run for run in runs if "problem" in run), None) or sorted(runs, key=cost)[len(runs) // 2]


def cost(row: dict) -> float:
    """The seconds that trackers are compared by."""
    return row["whole_s"] if row["n"] <= SMALL_JOB else row["run_s"]


def table(rows: list[dict]) -> str:
    """The rows as Markdown."""
    ladim = {(row["case"], row["n"]): row for row in rows if row["tracker"] == "ladim" and "problem" not in row}
    headings = "case,particles,tracker,file,threads,million steps/s,× LADiM,error m,peak MB,whole process s"
    lines = [headings.split(",")]
    for row in rows:
        line = [row["case"], f"{row['n']:,}", f"{row['tracker']} {row.get('version', '')}"]
        line += [TRACKERS[row["tracker"]].grid.upper(), str(row["threads"])]
        if "problem" in row:
            lines.append([*line, row["problem"], "", "", "", ""])
            continue
        yardstick = ladim.get((row["case"], row["n"]))
        rate = f"{row['mps_per_s']:.3g}" if row["n"] > SMALL_JOB else ""
        ratio = f"{cost(yardstick) / cost(row):.3g}" if yardstick else ""
        error = "" if row["median_error_m"] is None else f"{row['median_error_m']:g}"
        lines.append([*line, rate, ratio, error, f"{row['peak_rss_mb']:,}", f"{row['whole_s']:.1f}"])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trackers", nargs="+", choices=[*TRACKERS, "all"], default=["drifter", "drifter-cf", "ladim"])
    parser.add_argument("--counts", nargs="+", type=int, default=[1_000, 100_000, 1_000_000], help="up to a million")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=["advection"], help="see above")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=1, help="runs of each; the median is shown")
    parser.add_argument("--timeout", type=float, default=600, help="seconds allowed for one run")
    arguments = parser.parse_args()
    if min(*arguments.counts, arguments.repeats, arguments.threads) < 1 or max(arguments.counts) > 1_000_000:
        parser.error("counts are from 1 to 1000000, and repeats and threads are at least 1")
    names = list(TRACKERS) if "all" in arguments.trackers else arguments.trackers

    WORK.mkdir(exist_ok=True)
    load, rows = os.getloadavg()[0], []
    for case in arguments.cases:
        for count in arguments.counts:
            runs = {name: [] for name in names if TRACKERS[name].runs(case, count)}
            for name in [*runs] * arguments.repeats:  # in turns, so that a slow minute falls on all alike
                runs[name].append(measure(name, case, count, arguments))
                with (WORK / "results.jsonl").open("a") as results:
                    print(json.dumps(runs[name][-1]), file=results)
            rows += map(median_run, runs.values())
    print(table(rows))
    print(f"\n{os.cpu_count()} cores, with a load of {load:.1f} at the start.")
    print(f"× LADiM compares rates, or whole processes for up to {SMALL_JOB:,} particles.")
    sys.exit(any("problem" in row for row in rows))


if __name__ == "__main__":
    main()

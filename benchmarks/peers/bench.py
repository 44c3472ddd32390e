"""What the run_*.py scripts share: arguments, clocks, the error check and the JSON line."""

import argparse
import contextlib
import json
import os
import resource
import sys
import tempfile
import time
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

PROCESS_START = time.perf_counter()
os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # idle threads would otherwise spin and count as CPU time

import numpy as np  # noqa: E402  (after the clock starts)

START = datetime(2020, 4, 1)
DT, STEPS = 1200, 144
WARM_UP = 10_000  # particles: enough to take the same paths through a tracker as the timed run
EGG_DIAMETER, EGG_SALINITY = 0.0014, 33.0  # m; salinity of neutral buoyancy
METRES_PER_DEGREE = 111_195.0


@dataclass
class Case:
    """One run: start points (depth in m, positive down) and an empty folder for output."""

    lon: np.ndarray
    lat: np.ndarray
    depth: np.ndarray
    steps: int
    out_dir: Path

    @property
    def seconds(self):
        return self.steps * DT


def parser(description):
    result = argparse.ArgumentParser(description=description)
    result.add_argument("field_dir", type=lambda path: Path(path).resolve())
    result.add_argument("n", type=int)
    result.add_argument("--sorted", action="store_true", help="order particles by position, which suits CPU caches")
    result.add_argument("--no-warm-up", action="store_true", help="one run only, for timing the whole process")
    return result


def cpu_seconds():
    return sum(os.times()[:4])


def measure(peer, args, run, read_end, prepare=lambda args, case: None, release_number=None):
    """Time run(args, case), after a small untimed run that absorbs imports and numba compilation.

    read_end(result of run) returns the final lon, lat and depth in the order of the case.
    prepare(args, case) writes a tracker's input files before the clock starts.
    release_number is for a tracker that runs from a checkout, where pip knows no version.
    """
    release = np.loadtxt(args.field_dir / "release.csv", delimiter=",", skiprows=1, max_rows=args.n, ndmin=2)
    exact = np.loadtxt(args.field_dir / "exact.csv", delimiter=",", skiprows=1)[: args.n]
    order = np.lexsort((release[:, 0], release[:, 1].round(2))) if args.sorted else np.arange(args.n)
    load = os.getloadavg()[0]

    with (
        tempfile.TemporaryDirectory() as warm,
        tempfile.TemporaryDirectory() as out,
        contextlib.redirect_stdout(sys.stderr),
    ):
        if not args.no_warm_up:
            small = Case(*release[:WARM_UP].T.copy(), steps=10, out_dir=Path(warm))
            prepare(args, small)
            run(args, small)
        case = Case(*release[order].T.copy(), steps=STEPS, out_dir=Path(out))
        prepare(args, case)
        wall, cpu = time.perf_counter(), cpu_seconds()
        result = run(args, case)
        wall, cpu = time.perf_counter() - wall, cpu_seconds() - cpu
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        lon, lat, depth = (np.asarray(values, float) for values in read_end(result))

    arrived = np.isfinite(lon).sum()
    if arrived != args.n:
        raise SystemExit(f"{peer} finished with {arrived} of {args.n} particles")
    lon, lat = lon[order.argsort()], lat[order.argsort()]
    east = (lon[: len(exact)] - exact[:, 0]) * np.cos(np.radians(exact[:, 1]))
    north = lat[: len(exact)] - exact[:, 1]
    error = np.median(np.hypot(east, north)) * METRES_PER_DEGREE
    options = {key: value for key, value in vars(args).items() if key not in ("field_dir", "n")}
    record = {
        "peer": peer,
        "version": release_number or version(peer),
        **options,
        "n": args.n,
        "steps": STEPS,
        "run_s": round(wall, 3),
        "run_cpu_s": round(cpu, 2),
        "process_s": round(time.perf_counter() - PROCESS_START, 2),
        "process_cpu_s": round(cpu_seconds(), 2),
        "mps_per_s": round(args.n * STEPS / wall / 1e6, 3),
        "mps_per_cpu_s": round(args.n * STEPS / cpu / 1e6, 3),
        "peak_rss_mb": round(peak_mb),
        # Eggs change depth, so the fixed-depth exact tracks do not apply to them.
        "median_error_m": None if options.get("eggs") else round(error, 1),
        "mean_end_depth_m": round(depth.mean(), 1),
        "load_at_start": round(load, 1),
    }
    print(json.dumps(record))

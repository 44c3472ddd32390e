"""Processor time of each SPiCT reference fit, with standard errors for every state, beside the R package's.

python benchmarks/spict_fits.py [FOLDER]     the reference fits' folder, by default ../shared/spict

The package's times are stored with its results. They are from another day's run on this kind of machine, where load
moved them by up to a factor of two, so the ratios are not from one run.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the package's times are for one core
sys.path.insert(0, str(ROOT))

FIRST_CALL = """
import sys, time
from drifter.stock import fit_spict
start = time.process_time()
fit_spict(sys.argv[1])
print(f"{time.process_time() - start:.1f}")
"""


def main(folder=ROOT.parent / "shared" / "spict"):
    from drifter.stock import fit_spict
    from tests.validation.spict_references import NAMES, load

    print(f"{'fit':30}{'objective':>11}{'off by':>9}{'CPU s':>7}{'R':>6}{'ratio':>7}{'R, no SEs':>11}")
    for name in NAMES:
        expected, table, options = load(Path(folder), name)
        times = []
        for _ in range(3):
            start = time.process_time()
            fit = fit_spict(table, **options)
            fit.catches  # noqa: B018 (the package's time includes their standard errors)
            times.append(time.process_time() - start)
        ours, theirs = sorted(times)[1], expected["cpu_seconds"]
        whole, bare = theirs["fit_median"], theirs["without_standard_errors_median"]
        print(
            f"{name:30}{fit.objective:11.5f}{fit.objective - expected['objective']:9.0e}{ours:7.2f}"
            f"{whole:6.1f}{ours / whole:7.2f}{bare:11.1f}"
        )
    print("Medians of three. R's times are from another day's run on this kind of machine.")
    with tempfile.TemporaryDirectory() as cache:
        for state in ("nothing compiled", "compiled code cached"):
            command = [sys.executable, "-c", FIRST_CALL, str(Path(folder) / "data" / "albacore.csv")]
            seconds = subprocess.check_output(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, text=True, cwd=ROOT)
            print(f"First fit of a process, {state}: {seconds.strip()} s")


if __name__ == "__main__":
    main(*sys.argv[1:])

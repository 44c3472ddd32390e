"""Measure drifter's speed targets, each as a ratio of two runs that take turns, and print one table.

Run it on an idle machine. On first use it installs LADiM and writes the oceans (1.9 GB for each archive), all under
benchmarks/work/. One round of everything takes about eight minutes on two cores, half of it LADiM's with a million
particles. The work and the clock are those of against_peers.py. Files are read once beforehand, into the page cache.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from against_peers import PEERS, WORK, field_of, python_of

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "8c4c8fa"
CHUNKS = ["1,12,200,200", "1,1,600,600"]
CACHE = WORK / "ocean-cache"


class Timed(NamedTuple):
    seconds: float
    megabytes: float


class Target(NamedTuple):
    work: str
    wanted: str
    ours: Callable[[], Timed]
    yardstick: Callable[[], Timed]
    inverse: bool = False
    """The ratio is of times, and not of speeds."""


def archive(chunks: str) -> Path:
    folder = WORK / f"archive-{chunks}"
    if not (folder / "exact.csv").exists():  # the last file written
        print(f"writing {folder}", file=sys.stderr)
        subprocess.run([sys.executable, PEERS / "make_archive.py", folder, "--chunks", chunks], check=True)
    return folder


def warm(*paths: Path) -> None:
    for path in paths:
        with path.open("rb", buffering=0) as file:
            while file.read(2**24):
                pass


def timed(python: Path | str, script: str, ocean: Callable[[], Path], *arguments: object) -> Timed:
    warm(ocean() / "roms.nc")
    command = [python, PEERS / script, ocean(), *map(str, arguments)]
    record = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL, cwd=WORK).splitlines()[-1])
    return Timed(record["run_s"], record["peak_rss_mb"])


def drifter(ocean: Callable[[], Path], count: int, *more: object) -> Callable[[], Timed]:
    return partial(timed, sys.executable, "run_drifter.py", ocean, count, "--threads=2", *more)


def ladim(ocean: Callable[[], Path], count: int, *more: object) -> Callable[[], Timed]:
    return lambda: timed(python_of("ladim"), "run_ladim.py", ocean, count, "--threads=2", "--sorted", *more)


def from_the_cache(ocean: Callable[[], Path]) -> Timed:
    run = drifter(ocean, 100_000, "--cache", CACHE)
    if not CACHE.exists():
        print(f"the first run, which fills the cache, took {run().seconds:.1f} s", file=sys.stderr)
    warm(*CACHE.rglob("*.chunks"))
    return run()


def season(checkout: Callable[[], Path]) -> Timed:
    """The drift of iceland-cod, after a short one that compiles."""
    with tempfile.TemporaryDirectory(dir=WORK) as out:
        command = [sys.executable, "-m", "drifter", "run", "iceland-cod", "--out", out, "--overwrite", "--threads=2"]
        command += ["--no-report", "--set=connectivity=false"]
        for changes in (["--set=release.count=5", "--set=drift.duration=30 days"], []):
            process = subprocess.Popen([*command, *changes], cwd=checkout(), stdout=subprocess.DEVNULL)
            peak = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
        return Timed(json.loads(Path(out, "summary.json").read_text())["seconds"], peak)


def first_release() -> Path:
    if not (folder := WORK / FIRST_RELEASE).exists():
        folder.mkdir()
        files = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=files, cwd=folder, check=True)
    return folder


def targets(chunkings: list[str]) -> dict[str, list[Target]]:
    oceans, small = [partial(archive, chunks) for chunks in chunkings], partial(field_of, "eggs")
    usual, eggs, million = oceans[0], ("--eggs", "--diffusivity=0.005"), 1_000_000  # LADiM's eggs have that mixing
    return {
        "archive": [
            Target(f"archive, chunks {chunks}, 100,000", "3 × LADiM", drifter(ocean, 100_000), ladim(ocean, 100_000))
            for chunks, ocean in zip(chunkings, oceans, strict=True)
        ],
        "million": [Target("archive, 1,000,000", "8 × LADiM", drifter(usual, million), ladim(usual, million))],
        "eggs": [
            Target(
                "archive, eggs, 100,000", "3 × LADiM", drifter(usual, 100_000, *eggs), ladim(usual, 100_000, eggs[0])
            )
        ],
        "cache": [
            Target("archive, from the cache", "8 × LADiM", partial(from_the_cache, usual), ladim(usual, 100_000))
        ],
        "variants": [
            Target(
                "archive, five variants",
                "at most 2.5 × one's time",
                drifter(usual, 100_000, "--variants=5"),
                drifter(usual, 100_000),
                inverse=True,
            )
        ],
        "season": [
            Target(
                "iceland-cod", f"1.3 × {FIRST_RELEASE}", partial(season, lambda: ROOT), partial(season, first_release)
            )
        ],
        "small": [
            Target(
                "small, eggs, 1,000,000", "10 × LADiM", drifter(small, million, eggs[0]), ladim(small, million, eggs[0])
            )
        ],
        "threads": [
            Target(
                f"small, {name}1,000,000",
                "1.8 × one thread",
                drifter(small, million, *flags),
                drifter(small, million, *flags, "--threads=1"),
            )
            for name, flags in (("eggs, ", eggs[:1]), ("", ()))
        ],
    }


def row(target: Target, rounds: int) -> str:
    pairs = [(target.ours(), target.yardstick()) for _ in range(rounds)]
    ratios = sorted((other.seconds / ours.seconds) ** (-1 if target.inverse else 1) for ours, other in pairs)
    ours, other = (Timed(*map(statistics.median, zip(*side, strict=True))) for side in zip(*pairs, strict=True))
    spread = f" ({ratios[0]:.2f}–{ratios[-1]:.2f})" if rounds > 1 else ""
    cells = target.work, target.wanted, f"{statistics.median(ratios):.2f}{spread}"
    cells += f"{ours.seconds:.1f}, {other.seconds:.1f}", f"{ours.megabytes:,.0f}, {other.megabytes:,.0f}"
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=list(targets(CHUNKS)), default=list(targets(CHUNKS)))
    parser.add_argument("--chunks", nargs="+", default=CHUNKS, help="of the archives; the first serves the other rows")
    parser.add_argument("--rounds", type=int, default=1, help="the median is shown, with the range")
    arguments = parser.parse_args()
    WORK.mkdir(exist_ok=True)
    shutil.rmtree(CACHE, ignore_errors=True)
    print("| work | target | ratio | seconds: drifter, yardstick | peak MB |\n| --- | --- | ---: | ---: | ---: |")
    for name in arguments.only:
        for target in targets(arguments.chunks)[name]:
            print(row(target, arguments.rounds), flush=True)
    shutil.rmtree(CACHE, ignore_errors=True)


if __name__ == "__main__":
    main()

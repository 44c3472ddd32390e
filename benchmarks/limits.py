"""A job past each stated limit, under a cap on memory. Fails unless each is refused with exit 2 and its own message.

python benchmarks/limits.py
"""

import resource
import sys
import tempfile
from pathlib import Path

import made_inputs
from measuring import WORK, command

CAP = 3 * 2**30  # bytes of address space


def changed(folder: Path, *changes: str) -> list:
    return ["run", made_inputs.eddies(folder, 10), *(f"--set={change}" for change in changes)]


def cells(folder: Path, side: int) -> list:
    return ["run", made_inputs.uniform_current(folder, side)]


def files(folder: Path, count: int) -> list:
    for number in range(count):
        (folder / f"{number}.nc").touch()
    return ["run", made_inputs.scenario(folder)]


def regions(folder: Path, count: int) -> list:
    (folder / "many.geojson").write_text(f'{{"features": [{",".join([made_inputs.BOX] * count)}]}}')
    return changed(folder, f"connectivity.regions={folder / 'many.geojson'}")


def rows(folder: Path, count: int) -> list:
    (folder / "stocks.csv").write_text("stock,year,ssb\n" + "cod,2000,1000\n" * count)
    return ["stock", "collapse", folder / "stocks.csv"]


BEYOND = {  # what the message must say, and how the job is made
    "50 million particles": ("of memory", changed, "release.count=50000000"),
    "173 million steps": ("limit is 100,000,000", changed, "step=0.001 s"),
    "17 million observations": ("limit is 1,000,000", changed, "output.every=0.01 s"),
    "316 million release times": ("limit is 1,000,000", changed, "release.end=2010-01-01", "release.every=1 s"),
    "18,000 members": ("10,000", changed, "ensemble={years={first=1, last=9000}, variants={a={seed=2}}}"),
    "160 million cells": ("of memory", cells, 4000),
    "4 billion cells": ("limit is 100,000,000", cells, 20_000),
    "100,001 ocean files": ("more than 100,000 files", files, 100_001),
    "100 million regions in a grid": (
        "limit is 200,000",
        changed,
        "connectivity.grid={size=0.001, lon=[0,10], lat=[0,10]}",
    ),
    "200,001 regions in a file": ("limit is 200,000", regions, 200_001),
    "21 million rows of stocks": ("more than 20,000,000 rows", rows, 21_000_000),
}


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))


def is_refused(name: str) -> bool:
    expected, make, *details = BEYOND[name]
    with tempfile.TemporaryDirectory(dir=WORK) as folder:
        arguments = made_inputs.apart(make, Path(folder), *details)
        refusal = command(*arguments, "--out", Path(folder, "out"), check=False, preexec_fn=cap)
    said = " ".join(refusal.said.replace(f"{folder}/", "").split())
    print(f"| {name} | {refusal.code} | {refusal.seconds:.1f} | {refusal.megabytes:,.0f} | {said} |", flush=True)
    return refusal.code == 2 and expected in said


if __name__ == "__main__":
    WORK.mkdir(exist_ok=True)
    print("| job | exit | seconds | peak MB | message |\n| --- | ---: | ---: | ---: | --- |")
    if missed := [name for name in BEYOND if not is_refused(name)]:
        sys.exit(f"not refused as they should be: {', '.join(missed)}")

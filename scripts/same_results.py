"""Do two checkouts give the same numbers, bit for bit?

    python scripts/same_results.py BEFORE AFTER [CASE…] [--keep FOLDER]

Each runs the same drifts, columns and stock commands through its command line, under this Python. Every number that
BEFORE stores or prints as JSON must come back from AFTER; text, pictures, versions and times taken are not compared.
With --keep, BEFORE's results are used again for as long as its source and the case stay the same.
"""

import argparse
import csv
import hashlib
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

ROOT = Path(__file__).resolve().parents[1]
OCEANS = ROOT.parent / "shared/ocean"
NOT_RESULTS = {"seconds", "versions"}

BEHAVIOUR = """
[ocean]
builtin = "iceland"
[[release]]
lon = -21.2
lat = 63.5
depth = 2
start = 2009-05-01
count = 300
[drift]
duration = "6 days"
[kernels]
advection = {}
horizontal_walk = { diffusivity = "smagorinsky" }
vertical_walk = {}
wind_drag = {}
stokes_drift = { velocity = "wind" }
growth = {}
swimming = { body_lengths = 1 }
mortality = { rate = 0.2, size = { exponent = -1, length = 5 }, temperature = { q10 = 2, reference = 6 } }
settlement = { habitat = "GRIDS/iceland-grounds.geojson", min_age = "4 days" }
[connectivity]
grid = 0.25
"""
REAL_OCEAN = """
step = "5 min"
[ocean]
files = "{files}"
{keys}
[[release]]
lon = {lon}
lat = {lat}
depth = 2
start = {start}
count = 200
[drift]
duration = "{hours} hours"
[kernels]
advection = {{}}
horizontal_walk = {{ diffusivity = 1 }}
vertical_walk = {{ diffusivity = 0.001 }}
[output]
every = "30 min"
"""
REAL_OCEANS = {  # a sea point, the start, the hours of drift, and the keys that the files need
    "roms/nordic4km": (13.5446, 67.3297, "2016-02-02T12:00:00", 24, ""),
    "nemo/orca025_iceland": (-0.3315, 66.8966, "2000-01-02T12:00:00", 48, ""),
    "cf_lonlat/hycom": (150.5601, -17.8400, "2023-01-01T00:00:00", 12, ""),
    "fvcom/sfbofs": (-122.4776, 37.8658, "2024-05-23T00:00:00", 1, ""),
    "schism/nz_3d": (172.9583, -40.7189, "2017-01-01T00:30:00", 4, 'crs = "EPSG:2193"'),
}
EGGS = """
water = { depth = 60, temperature = 7, salinity = 34.5, wind = 8, mixed_layer = 25 }
eggs = { species = "haddock", scheme = "fitted", variation = "draws", count = 500 }
transient = { duration = "6 hours", scheme = "positive", spawning = 10, loss = 0.1 }
"""
FORAGING = """
environment = [{ name = "rich" }, { name = "poor", prey = { peak = 3 } }]
constants = { cells = 12, cell_height = 4 }
search = { risk = 0.1, light = 0.1, hunger = 0.4, hunger_power = 4 }
analyses = { scores = true }
"""
DRIFT = "--no-report --threads 2"
SEASON = f"{DRIFT} --set release.count=20 --set release.end=2009-03-19 --set 'drift.duration=60 days'"
CHAIN = (  # so short a drift reaches only the nearest region
    f"{DRIFT} --set release.count=50 --set release.end=2009-03-29 --set 'drift.duration=8 days' --set stock.runs=200"
    """ --set 'output.every=4 days' --set 'connectivity.nurseries=["SW.i"]'"""
)
COD, AT_AGE = "SCENARIOS/simulated-cod.csv", "SCENARIOS/simulated-cod-at-age.csv"


def cases() -> dict[str, tuple[str, str]]:
    """By name: the command, and the text of its file case.toml."""
    found = {
        "cod": (f"run iceland-cod {SEASON}", ""),
        "cod-foraging": (f"run iceland-cod-foraging {SEASON}", ""),
        "behaviour": (f"run case.toml {DRIFT}", BEHAVIOUR),
        "chain": (f"run cod-chain {CHAIN}", ""),
        "eggs": ("column eggs egg-column --json", ""),
        "eggs-in-time": ("column eggs case.toml --json", EGGS),
        "forage": ("column forage case.toml --json", FORAGING),
        "recruit": (f"stock recruit {COD} --model beverton-holt --arma-order 1,0 --json", ""),
        "project": (f"stock project {COD} --at-age {AT_AGE} --f 0.4 --catch 200000 --runs 200 --json", ""),
        "collapse": (f"stock collapse {COD} --definition all --at-age {AT_AGE} --json", ""),
        "spict": ("stock spict production.csv --f 0.2 --runs 200 --generation-time 4 --json", ""),
        "regimes": ("stock regimes production.csv --fmsy 0.3 --ssb-share 0.5 --search 1 --json", ""),
        "reconstruct": ("stock reconstruct production.csv --years 2000-2019 --replicates 200 --json", ""),
    }
    for folder, (lon, lat, start, hours, keys) in REAL_OCEANS.items():
        if (OCEANS / folder).is_dir():
            files = (OCEANS / folder).resolve() / "*.nc"
            text = REAL_OCEAN.format(files=files, lon=lon, lat=lat, start=start, hours=hours, keys=keys)
            found[folder.partition("/")[0]] = f"run case.toml {DRIFT}", text
        else:
            print(f"{folder}: left out, since it is not in {OCEANS}")
    return found


def production_table() -> str:
    """A Schaefer stock that is fished down and recovers, with noise."""
    random, biomass, lines = np.random.RandomState(1), 900.0, ["year,total biomass,catch,f,index"]
    for year, f in enumerate(np.interp(range(35), [0, 16, 24, 34], [0.08, 0.5, 0.15, 0.2]), 1985):
        process, seen, caught = np.exp(random.normal(0, 0.05, 3))
        lines.append(f"{year},{biomass:.1f},{f * biomass * caught:.1f},{f:.3f},{0.02 * biomass * seen:.3f}")
        biomass *= (1 + 0.6 * (1 - biomass / 1000) - f) * process
    return "\n".join(lines)


def run(checkout: Path, command: str, scenario: str, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    (folder / "case.toml").write_text(scenario.replace("GRIDS", str(ROOT / "grids")))
    (folder / "production.csv").write_text(production_table())
    words = [word.replace("SCENARIOS", str(ROOT / "scenarios")) for word in shlex.split(command)]
    variables = os.environ | {"PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": "1"}
    call = [sys.executable, "-m", "drifter", *words, "--out", "out"]
    done = subprocess.run(call, cwd=folder, env=variables, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"failed in {checkout}:\n{done.stderr[-2000:]}")
    if "--json" in words:
        (folder / "out/printed.json").write_text(done.stdout)


def leaves(value: object, place: str) -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in NOT_RESULTS:
                yield from leaves(item, f"{place}/{key}")
    elif isinstance(value, int | float):
        yield place, np.array(value, float)


def number(cell: str) -> float:
    try:
        return float({"True": 1, "False": 0}.get(cell, cell))
    except ValueError:
        return np.nan


def numbers_in(folder: Path) -> Iterator[tuple[str, np.ndarray]]:
    """Every stored array, column and single number, by its place."""
    for path in sorted(folder.rglob("*")):
        name = str(path.relative_to(folder))
        if ".zarr/" in name:
            continue
        if path.suffix in (".nc", ".zarr"):
            with xr.open_dataset(path, decode_cf=False, engine="zarr" if path.is_dir() else "netcdf4") as data:
                yield from ((f"{name}/{key}", x.values) for key, x in data.variables.items() if x.dtype.kind in "biuf")
        elif path.suffix in (".json", ".toml"):
            yield from leaves((json if path.suffix == ".json" else tomllib).loads(path.read_text("utf-8")), name)
        elif path.suffix == ".csv":
            for heading, *cells in zip(*csv.reader(path.read_text("utf-8").splitlines(keepends=True)), strict=True):
                if heading not in NOT_RESULTS:
                    yield f"{name}/{heading}", np.array([number(cell) for cell in cells])


def differences(before: Path, after: Path) -> tuple[int, list[str]]:
    """How many numbers were compared, and the places in which they differ."""
    new, count, found = dict(numbers_in(after)), 0, []
    for place, old in numbers_in(before):
        count += int((old == old).sum())
        if place not in new:
            found.append(f"{place} is missing")
        elif (old.shape, old.dtype, old.tobytes()) != (new[place].shape, new[place].dtype, new[place].tobytes()):
            found.append(f"{place} differs")
    return count, found if count else ["no number was stored"]


def source_of(checkout: Path) -> bytes:
    files = [*checkout.glob("drifter/**/*.py"), *checkout.glob("scenarios/*"), *checkout.glob("grids/*")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).digest()


def compare(before: Path, after: Path, chosen: dict[str, tuple[str, str]], keep: Path) -> bool:
    same, source = True, source_of(before)
    for name, case in chosen.items():
        old, new = keep / "before" / name, keep / "after" / name
        stamp = hashlib.sha256(source + repr((case, production_table())).encode()).hexdigest()
        try:
            if not (old / stamp).exists():
                run(before, *case, old)
                (old / stamp).touch()
            run(after, *case, new)
            count, found = differences(old / "out", new / "out")
        except RuntimeError as failure:
            count, found = 0, [str(failure)]
        verdict = f"{len(found)} differences" if found else "the same"
        print(f"{name}: {count:,} numbers, {verdict}", *found[:10], sep="\n  ", flush=True)
        same &= not found
    return same


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("before", type=Path)
    parser.add_argument("after", type=Path)
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--keep", type=Path, help="a folder for the results; its before/ and after/ are written over")
    given, known = parser.parse_intermixed_args(), cases()
    for checkout in (given.before, given.after):
        if not (checkout / "drifter/__main__.py").is_file():  # or Python would quietly run the installed one
            parser.error(f"{checkout} is not a checkout of drifter")
    if unknown := set(given.cases) - set(known):
        parser.error(f"there is no case {min(unknown)}; choose from {', '.join(known)}")
    chosen = {name: known[name] for name in given.cases or known}
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not compare(given.before.resolve(), given.after.resolve(), chosen, given.keep or Path(scratch)))


if __name__ == "__main__":
    main()

"""drifter on roms.nc, cf.nc or schism.nc, through its public calls. Reading its scenario and releases is timed."""

import os

import bench
import numpy as np
import zarr

import drifter

SCENARIO = """
name = "benchmark"
step = "{step} s"
ocean.files = '{ocean}'
release = [{{ name = "all", table = "release.csv", start = {start} }}]
drift.duration = "{seconds} s"
output = {{ every = "{seconds} s", exposure = [] }}
kernels.advection = {{ scheme = "rk4", vertical = false }}
"""
EGGS = f"""
[kernels.egg_buoyancy]
diameter = {1000 * bench.EGG_DIAMETER}
neutral_salinity = {bench.EGG_SALINITY}
diffusivity = {{diffusivity}}

[kernels.egg_development]
"""


def prepare(args, case):
    points = np.column_stack([case.lon, case.lat, case.depth])
    np.savetxt(case.out_dir / "release.csv", points, "%.6f", ",", header="lon,lat,depth", comments="")
    ocean = args.field_dir / f"{args.grid}.nc"
    scenario = SCENARIO.format(step=bench.DT, ocean=ocean, start=bench.START.isoformat(), seconds=case.seconds)
    if args.cache:
        scenario = f"ocean.cache = '{args.cache}'" + scenario
    if args.eggs:
        scenario += EGGS.format(diffusivity=args.diffusivity or '"ocean"')
    if args.variants:
        scenario += "".join(f"[ensemble.variants.seed{n}]\nseed = {n + 1}\n" for n in range(1, args.variants))
    (case.out_dir / "scenario.toml").write_text(scenario)


def run(args, case):
    scenario = drifter.Scenario.load(case.out_dir / "scenario.toml")
    return drifter.run(scenario, out=case.out_dir / "run", threads=args.threads, report=args.report)


def read_end(result):
    """With the format's own library, as the peers' ends are read."""
    folder = next(result.folder.glob("members/reference-*"), result.folder)
    store = zarr.open_group(folder / "trajectories.zarr", mode="r")
    return [store[name][:, -1] for name in ("lon", "lat", "depth")]


if __name__ == "__main__":
    parser = bench.parser(__doc__)
    parser.add_argument("--grid", choices=("roms", "cf", "schism"), default="roms")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--eggs", action="store_true", help="buoyant, developing eggs, mixed by the file's diffusivity")
    parser.add_argument("--diffusivity", type=float, help="in m²/s, for files that have none")
    parser.add_argument("--cache", help="a folder for ocean.cache")
    parser.add_argument("--variants", type=int, help="so many members in one year, the reference among them")
    parser.add_argument("--report", action="store_true", help="also draw the page, which no peer does")
    bench.measure("drifter", parser.parse_args(), run, read_end, prepare, drifter.__version__)

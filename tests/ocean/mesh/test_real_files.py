import json
import shutil
import subprocess
from datetime import timedelta
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from drifter.ocean.mesh.model import OPEN
from drifter.ocean.readers import open_ocean
from drifter.ocean.settings import OceanSettings
from tests.helpers import fates, tracks
from tests.ocean.mesh.plain import PlainMesh, apart

# Hours of drift, which in these small cut-outs must be short, and the keys that the files need.
SETS = {"fvcom/sfbofs": (1, {}), "schism/nz_3d": (6, {"crs": "EPSG:2193"}), "schism/nz_2d": (26, {"crs": "EPSG:2193"})}
PEER = Path(__file__).parents[3] / "benchmarks/work/envs/oceantracker/bin/python"
DEPTH = 2


def show(what, share):
    """The figures of docs/oceans.md."""
    print(f"{what}, {share.size} tracks: median {np.nanmedian(share):.4%}, 90 % {np.nanpercentile(share, 90):.4%}")


class Case:
    """Particles from the middles of the deeper triangles, which the plain tracker keeps at sea."""

    def __init__(self, shared, name, vertical=False):
        self.folder, (self.hours, keys) = shared / "ocean" / name, SETS[name]
        self.sea, self.plain = {"files": str(self.folder / "*.nc"), **keys}, PlainMesh(self.folder)
        plain, self.start = self.plain, self.plain.start.item()
        deep = plain.triangles[plain.floor[plain.triangles].min(axis=1) > 4]
        deep = deep[:: len(deep) // 150 + 1]
        x, y = plain.x[deep].mean(axis=1), plain.y[deep].mean(axis=1)
        lon, lat, depth = plain.track(x, y, DEPTH, 3600 * self.hours, vertical)
        kept = np.isfinite(lon[-1] + depth[-1]) & (depth.min(axis=0) > 0)
        self.x, self.y, self.lon, self.lat, self.depth = x[kept], y[kept], lon[:, kept], lat[:, kept], depth[:, kept]
        self.path = apart(self.lon[1:], self.lat[1:], self.lon[:-1], self.lat[:-1]).sum(axis=0)
        self.keys = {
            "duration": f"{self.hours} hours",
            "step": "5 min",
            "kernels": {"advection": {"vertical": vertical}},
        }
        assert kept.sum() >= 30

    def run(self, folder, **keys):
        release = {"lon": self.lon[0].tolist(), "lat": self.lat[0].tolist(), "depth": DEPTH, "start": self.start}
        return tracks(folder, self.sea, **({"release": release} | self.keys | keys))


@pytest.mark.parametrize("name", SETS)
def test_end_points_agree_with_a_plain_tracker_and_run_back(shared, tmp_path, name):
    case = Case(shared, name)
    there = case.run(tmp_path)
    at_sea = fates(there) == "drifting"
    share = (apart(there.end_lon, there.end_lat, case.lon[-1], case.lat[-1]) / case.path)[at_sea]
    show(f"{name} against the plain tracker", share)
    assert at_sea.mean() > 0.95
    # The plain tracker moves FVCOM's currents to the nodes by a simple mean, which is only of first order.
    assert np.percentile(share, 90) < (0.05 if "fvcom" in name else 0.005)

    lon, lat = there.end_lon.values[at_sea].tolist(), there.end_lat.values[at_sea].tolist()
    release = {"lon": lon, "lat": lat, "depth": DEPTH, "start": case.start + timedelta(hours=case.hours)}
    back = case.run(tmp_path, release=release, drift={"direction": "backward"})
    share = apart(back.end_lon, back.end_lat, case.lon[0, at_sea], case.lat[0, at_sea]) / case.path[at_sea]
    show(f"{name} there and back", share)
    assert np.percentile(share, 90) < 0.002


def test_depths_follow_schisms_vertical_velocity_as_in_a_plain_tracker(shared, tmp_path):
    case = Case(shared, "schism/nz_3d", vertical=True)
    error, moved = abs(case.run(tmp_path).end_depth.values - case.depth[-1]), np.ptp(case.depth, axis=0)
    assert np.median(moved) > 0.3
    assert np.percentile(error / moved, 90) < 0.02


@pytest.mark.parametrize("name", SETS)
def test_the_cut_edges_are_open_and_the_shores_are_not(shared, name):
    mesh = open_ocean(OceanSettings(files=str(shared / "ocean" / name / "*.nc"), **SETS[name][1]), []).grid
    cells, sides = np.nonzero(mesh.neighbours < 0)
    ends = mesh.triangles[cells, (sides + 1) % 3], mesh.triangles[cells, (sides + 2) % 3]
    is_open, middle = mesh.neighbours[cells, sides] == OPEN, (mesh.points[ends[0]] + mesh.points[ends[1]]) / 2
    low, high = mesh.points.min(axis=0), mesh.points.max(axis=0)
    from_the_cut = (np.minimum(middle - low, high - middle) / (high - low)).min(axis=1)
    assert from_the_cut[is_open].max() < 0.11
    assert is_open[np.minimum(*mesh.floor[np.array(ends)]) > 15].all()


@pytest.mark.parametrize("name", ["fvcom/sfbofs", "schism/nz_3d"])
def test_cod_drift_on_the_mesh_with_the_same_bits_on_any_threads(shared, tmp_path, name):
    point = {"fvcom": (-122.48, 37.862), "schism": (172.9407, -40.786)}[name.partition("/")[0]]
    sea = {"files": str(shared / "ocean" / name / "*.nc"), **SETS[name][1]}
    sea["constants"] = {"vertical_diffusivity": 0.005} if "fvcom" in name else {"salinity": 34.5}
    release = {"lon": point[0], "lat": point[1], "depth": "bottom", "count": 4500}
    release["start"] = "2024-05-23T00:00:00" if "fvcom" in name else "2017-01-01T00:30:00"
    kernels = {
        "advection": {},
        "horizontal_walk": {"diffusivity": "smagorinsky", "drift_correction": True},
        "egg_buoyancy": {"species": "cod", "diffusivity": "ocean"},
        "egg_development": {},
        "growth": {},
        "dvm": {},
    }
    keys = {"release": release, "kernels": kernels, "duration": "8 hours", "every": "2 hours", "step": "10 min"}
    one, two = (tracks(tmp_path, sea, threads=threads, **keys) for threads in (1, 2))
    for variable in ("lon", "lat", "depth", "temperature", "fate"):
        assert np.array_equal(one[variable], two[variable], equal_nan=True)
    assert set(fates(one)) <= {"drifting", "left_domain"}
    assert np.unique(one.end_lon).size > 1000
    assert 11 < one.temperature.min() <= one.temperature.max() < 19


def copy_for_the_peer(folder, to):
    """OceanTracker 0.5.3.9 trusts a bottom index that is wrong in nz_3d, which alone moves ends by 6 % of the path.

    It also needs variables that this FVCOM file lacks, and takes FVCOM's first layer for the deepest.
    """
    for path in shutil.copytree(folder, to, copy_function=shutil.copyfile).glob("*.nc"):
        with netCDF4.Dataset(path, "a") as file:
            if "zcor" in file.variables:
                file["node_bottom_index"][:] = 2
            if "nv" in file.variables:
                for name, like in {"x": "lon", "y": "lat", "xc": "lonc", "yc": "latc", "ww": "u"}.items():
                    file.createVariable(name, "f4", file[like].dimensions)[:] = 0
                for name in "uv":
                    file[name][:] = file[name][:][:, ::-1]
    return str(to)


@pytest.mark.slow
@pytest.mark.parametrize("name", SETS)
def test_end_points_agree_with_oceantracker(shared, tmp_path, name):
    if not PEER.exists():
        pytest.skip("needs OceanTracker, which benchmarks/mesh.py installs")
    case = Case(shared, name, vertical=name == "schism/nz_3d")
    plain = case.plain
    tide = plain.tide[0][plain.triangles[plain.finder(case.x, case.y)]].mean(axis=1)
    points = np.column_stack([case.x, case.y, tide - DEPTH])[:, : 2 if name == "schism/nz_2d" else 3]
    folder = copy_for_the_peer(case.folder, tmp_path / "files")
    job = {"folder": folder, "out": str(tmp_path), "points": points.tolist(), "seconds": 3600 * case.hours}
    script = Path(__file__).with_name("peer.py")
    subprocess.run([PEER, script], input=json.dumps(job), text=True, check=True, cwd=tmp_path)
    theirs, ours = plain.degrees(*np.load(tmp_path / "ends.npy").T[:2]), case.run(tmp_path)
    share = apart(ours.end_lon, ours.end_lat, *theirs) / case.path
    show(f"{name} against OceanTracker", share)
    assert np.isfinite(share).mean() > 0.9
    assert np.nanmedian(share) < 0.03

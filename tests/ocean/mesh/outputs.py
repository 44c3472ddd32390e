"""One analytic sea, written as FVCOM and as both forms of SCHISM write theirs.

Everything is a function of metres on a projection (x, y), depth z and seconds t. The current turns about the middle,
faster with time and slower with depth, and is linear in space, so that no interpolation changes it by much.
"""

from dataclasses import dataclass

import numpy as np
import pyproj
import xarray as xr

from tests.engine.grids.mesh.seas import lattice
from tests.helpers import START

# Far from the projection's meridian, so that its north is 5° from true north.
CRS, WEST, SOUTH, SIDE = "EPSG:32633", 730_000, 7_500_000, 20_000
NODES, FACES, LEVELS = "nSCHISM_hgrid_node", "nSCHISM_hgrid_face", "nSCHISM_vgrid_layers"
FILL = np.float32(9.96921e36)
TIMES = np.arange(7) * 3600.0
_PROJECTION = pyproj.Proj(CRS)


def degrees(x, y):
    return _PROJECTION(np.add(x, WEST), np.add(y, SOUTH), inverse=True)


def metres(lon, lat):
    x, y = _PROJECTION(np.asarray(lon, float), np.asarray(lat, float))
    return x - WEST, y - SOUTH


def eddy(x, y, z, t):
    rate = 5e-5 * (1 + t / 40_000) * (1 - z / 200)
    return -rate * (y - SIDE / 2), rate * (x - SIDE / 2)


def end_in_eddy(x, y, z, t):
    turned = (x - SIDE / 2 + 1j * (y - SIDE / 2)) * np.exp(5e-5j * (t + t * t / 80_000) * (1 - z / 200))
    return turned.real + SIDE / 2, turned.imag + SIDE / 2


def temperature(x, y, z, t):
    return 8 - 0.03 * z + 5e-5 * x


@dataclass
class Model:
    flow: object = eddy
    floor: object = lambda x, y: 50 + 0.002 * x
    tide: object = lambda t: np.sin(t / 7000)
    keep: object = lambda x, y: x == x
    times: object = tuple(TIMES)

    def _mesh(self, quads):
        x, y, table = lattice(20, 20, keep=self.keep, jitter=0.15, quads=quads)
        t = np.array(self.times)[:, None]
        return x, y, table, self.floor(x, y), self.tide(t) + 0 * x, t[..., None]

    def _flow(self, x, y, z, t, east_north):
        u, v = (np.broadcast_to(part, z.shape) for part in self.flow(x, y, z, t))
        if not east_north:
            return u, v
        (lon, lat), (lon_after, lat_after) = degrees(x + 0 * z, y + 0 * z), degrees(x + u, y + v)
        return np.radians([(lon_after - lon) * np.cos(np.radians(lat)), lat_after - lat]) * 6_371_000

    def fvcom(self, cartesian=False):
        """Clockwise triangles, layers that crowd towards the surface in the east, and time in single precision."""
        x, y, table, h, zeta, t = self._mesh(0)
        nv = table[:, 2::-1].T
        siglev = -(np.linspace(0, 1, 11)[:, None] ** (1 + x / SIDE / 2))
        siglay = (siglev[1:] + siglev[:-1]) / 2
        z = -siglay * (h + zeta)[:, None]
        u, v = self._flow(x[nv].mean(0), y[nv].mean(0), z[..., nv].mean(-2), t, not cartesian)
        lon, lat = (0 * x, 0 * y) if cartesian else degrees(x, y)
        days = (np.datetime64(START) - np.datetime64("1858-11-17")) / np.timedelta64(1, "D") + t.ravel() / 86400
        cells, nodes, speed = ("time", "siglay", "nele"), ("time", "siglay", "node"), {"units": "meters s-1"}
        since = {"units": "days since 1858-11-17 00:00:00", "format": "modified julian day (MJD)"}
        variables = {
            "x": ("node", (x + WEST) * cartesian, {"units": "meters"}),
            "y": ("node", (y + SOUTH) * cartesian, {"units": "meters"}),
            "lon": ("node", lon, {"units": "degrees_east"}),
            "lat": ("node", lat, {"units": "degrees_north"}),
            "h": ("node", h, {"units": "m", "positive": "down"}),
            "nv": (("three", "nele"), np.int32(nv + 1)),
            "siglay": (("siglay", "node"), siglay),
            "siglev": (("siglev", "node"), siglev),
            "time": ("time", np.float32(days), since),
            "Itime": ("time", np.int32(days), since),
            "Itime2": ("time", np.int32(np.round(days % 1 * 864e5)), {"units": "msec since 00:00:00"}),
            "Times": ("time", (np.datetime64(START) + t.ravel().astype("m8[s]")).astype("S26")),
            "zeta": (("time", "node"), zeta, {"units": "meters"}),
            "wet_cells": (("time", "nele"), np.int32((h + zeta)[:, nv].min(1) > 0.05)),
            "u": (cells, u, speed),
            "v": (cells, v, speed),
            "ua": (("time", "nele"), 0 * u[:, 0], speed),
            "va": (("time", "nele"), 0 * u[:, 0], speed),
            "ww": (cells, 0 * u + 2e-4, speed),
            "omega": (("time", "siglev", "node"), 0 * t + siglev, {"units": "s-1"}),
            "temp": (nodes, temperature(x, y, z, t), {"units": "degrees_C"}),
            "salinity": (nodes, 34 + 0.01 * z, {"units": "1e-3"}),
            "kh": (("time", "siglev", "node"), 0 * t + 0.01 * (1 + siglev), {"units": "m 2 s-1"}),
            "viscofh": (nodes, 0 * z + 3, {"units": "m 2 s-1"}),
            "uwind_speed": (("time", "nele"), 0 * u[:, 0] + 5, {"units": "(m/s)"}),
            "vwind_speed": (("time", "nele"), 0 * u[:, 0], {"units": "(m/s)"}),
        }
        system = {"CoordinateSystem": "Cartesian" if cartesian else "GeoReferenced"}
        return xr.Dataset(variables, attrs=system | {"CoordinateProjection": "proj=utm +zone=33 +datum=WGS84"})

    def schism(self, in_degrees=False):
        """Combined. Shallow nodes have fewer levels, what is dry or below the floor is fill, and no field has units."""
        x, y, table, h, elev, t = self._mesh(0.4)
        count = np.clip(h // 9, 2, 11)[:, None]
        share = np.arange(11, -1, -1) / count
        z = np.minimum(share, 1) ** 1.3 * np.maximum(h + elev, 0)[..., None]
        absent = (share > 1) | (h + elev <= 0.05)[..., None]
        u, v = self._flow(x[:, None], y[:, None], z, t, in_degrees)
        place, units = (
            (degrees(x, y), ("degrees_east", "degrees_north")) if in_degrees else ((x + WEST, y + SOUTH), "mm")
        )

        def column(values):
            return ("time", NODES, LEVELS), np.where(absent, FILL, values).astype("f4"), {"missing_value": FILL}

        dry = ((h + elev <= 0.05)[:, table] & (table >= 0)).any(axis=2)
        clock = {"units": f"seconds since {START} +0000", "base_date": " 2009  4  1       0.00       0.00"}
        variables = {
            "time": ("time", t.ravel(), clock),
            "SCHISM_hgrid_node_x": (NODES, place[0], {"units": units[0]}),
            "SCHISM_hgrid_node_y": (NODES, place[1], {"units": units[1]}),
            "SCHISM_hgrid_face_nodes": ((FACES, "four"), np.int32(np.where(table < 0, -99999, table + 1))),
            "depth": (NODES, h),
            "minimum_depth": ("one", [0.05]),
            "elev": (("time", NODES), elev),
            "wetdry_elem": (("time", FACES), np.float32(dry)),
            "zcor": column(elev[..., None] - z),
            "hvel": (("time", NODES, LEVELS, "two"), np.stack([column(u)[1], column(v)[1]], -1)),
            "dahv": (("time", NODES, "two"), np.stack([u[..., -1], v[..., -1]], -1)),
            "vertical_velocity": column(0 * z + 2e-4),
            "temp": column(temperature(x[:, None], y, z, t)),
            "salt": column(34 + 0.01 * z),
            "diffusivity": column(0.01 * (1 - np.minimum(share, 1) ** 1.3)),
        }
        return xr.Dataset(variables)

    def scribed(self, folder, in_degrees=False):
        """One file for each variable and few hours. As in the first such version, only out2d dates its time."""
        whole = self.schism(in_degrees)
        for name, vector in (("horizontalVel", "hvel"), ("depthAverageVel", "dahv")):
            whole[f"{name}X"], whole[f"{name}Y"] = whole[vector][..., 0], whole[vector][..., 1]
        whole = whole.drop_vars(["hvel", "dahv"]).rename(
            elev="elevation",
            wetdry_elem="dryFlagElement",
            zcor="zCoordinates",
            vertical_velocity="verticalVelocity",
            temp="temperature",
            salt="salinity",
        )
        whole["SCHISM_hgrid_face_nodes"] = np.maximum(whole.SCHISM_hgrid_face_nodes, -1)
        deep = [name for name in whole if LEVELS in whole[name].dims]
        for number, stack in ((9, whole.isel(time=slice(0, 4))), (10, whole.isel(time=slice(4, None)))):
            del stack.time.attrs["units"]
            save(stack.drop_vars(deep), folder / f"out2d_{number}.nc")
            stack.time.attrs = {"i23d": 0}
            for name in deep:
                save(stack[[name]], folder / f"{name}_{number}.nc")
        return str(folder / "*.nc")


def save(dataset, path):
    dataset.to_netcdf(path, encoding={name: {"_FillValue": None} for name in dataset.variables})
    return str(path)

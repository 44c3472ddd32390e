"""One analytic flow, written in every convention and in the ways that files vary."""

from datetime import datetime
from typing import NamedTuple

import numpy as np
import pyproj
import xarray as xr
from scipy.integrate import solve_ivp

from drifter.ocean.readers import open_ocean
from drifter.ocean.settings import OceanSettings
from drifter.settings import validate

DEGREE = 6_371_000 * np.pi / 180
START, HOURS = datetime(2005, 3, 1), np.array([0.0, 4, 8, 12])
EDGES = np.array([0.0, 10, 25, 45, 70, 100, 140, 190])
DEPTHS = (EDGES[1:] + EDGES[:-1]) / 2
ROWS, COLUMNS, CELL = 22, 26, 2000.0
SPHERE = "+R=6371000"


class Flow(NamedTuple):
    """A sheared, turning, quickening current over a sloping floor, with an island to the south-west."""

    lon: float = -20.0
    lat: float = 60.0

    def metres(self, lon, lat):
        return ((lon - self.lon + 180) % 360 - 180) * DEGREE * np.cos(np.radians(self.lat)), (lat - self.lat) * DEGREE

    def current(self, seconds, depth, lon, lat):
        x, y = self.metres(lon, lat)
        return 0.2 - 1e-5 * y - 1e-3 * depth + 1e-6 * seconds, 0.05 + 8e-6 * x + 5e-4 * depth + 0 * seconds

    def upward(self, seconds, depth, lon, lat):
        return 1e-5 * depth + 0 * (seconds + lon)

    def temperature(self, seconds, depth, lon, lat):
        return 9 - 0.02 * depth + 5e-5 * self.metres(lon, lat)[0] + 1e-5 * seconds

    def floor(self, lon, lat):
        x, y = self.metres(lon, lat)
        return np.where(np.hypot(x + 13e3, y + 9e3) < 3e3, np.nan, 150 + 8e-4 * x)

    def end(self, depth=30.0):
        """Where a particle from the middle is after the last record."""

        def rate(seconds, at):
            lon, lat, depth = at
            east, north = self.current(seconds, depth, lon, lat)
            return east / DEGREE / np.cos(np.radians(lat)), north / DEGREE, -self.upward(seconds, depth, lon, lat)

        return solve_ivp(rate, (0, HOURS[-1] * 3600), (self.lon, self.lat, depth), rtol=1e-11, atol=1e-11).y[:, -1]


class Grid:
    """Square cells on a stereographic plane, turned anticlockwise by `angle` degrees."""

    def __init__(self, flow, angle):
        self.flow, self.angle = flow, np.radians(angle)
        self.plane = pyproj.Proj(f"+proj=stere +lon_0={flow.lon} +lat_0={flow.lat} {SPHERE}")

    def at(self, dx=0.0, dy=0.0, rows=ROWS, columns=COLUMNS):
        x, y = np.meshgrid(np.arange(columns) - COLUMNS / 2 + dx, np.arange(rows) - ROWS / 2 + dy)
        turned = CELL * (x + 1j * y) * np.exp(1j * self.angle)
        return self.plane(turned.real, turned.imag, inverse=True)

    def along(self, depth, *offsets):
        """The current's parts along x and y."""
        dx, dy, *sizes = offsets or (0, 0)
        lon, lat = self.at(dx, dy, *sizes)
        return _turned(sampled(self.flow.current, depth, lon, lat), lon, lat, *self.at(dx + 1e-3, dy, *sizes))


def _turned(current, lon, lat, lon_ahead, lat_ahead):
    angle = np.arctan2(lat_ahead - lat, ((lon_ahead - lon + 180) % 360 - 180) * np.cos(np.radians(lat)))
    along = (current[0] + 1j * current[1]) * np.exp(-1j * angle)
    return along.real, along.imag


def sampled(function, depth, lon, lat):
    """On (time, level, row, column). `depth` is (level,) or (level, row, column)."""
    depth = depth[:, None, None] if depth.ndim == 1 else depth
    return np.array(function(HOURS[:, None, None, None] * 3600, depth, lon, lat))


def _time(name):
    return {name: (name, HOURS, {"units": f"hours since {START}"})}


def _cf(flow, lon, lat, dims, current, standard_names):
    wet = EDGES[:-1, None, None] < flow.floor(lon, lat)
    fields = {
        "uo": (current[0], standard_names[0], "m s-1"),
        "vo": (current[1], standard_names[1], "m s-1"),
        "wo": (sampled(flow.upward, DEPTHS, lon, lat), "upward_sea_water_velocity", "m s-1"),
        "thetao": (sampled(flow.temperature, DEPTHS, lon, lat), "sea_water_potential_temperature", "degrees_C"),
    }
    dataset = xr.Dataset(coords={**_time("time"), "depth": ("depth", DEPTHS, {"units": "m", "positive": "down"})})
    for name, (values, standard_name, units) in fields.items():
        attributes = {"standard_name": standard_name, "units": units}
        dataset[name] = ("time", "depth", *dims), np.where(wet, values, np.nan), attributes
    dataset["deptho"] = dims, flow.floor(lon, lat), {"standard_name": "sea_floor_depth_below_geoid", "units": "m"}
    return dataset


EAST_NORTH = "eastward_sea_water_velocity", "northward_sea_water_velocity"
ALONG_GRID = "sea_water_x_velocity", "sea_water_y_velocity"
LON, LAT = {"units": "degrees_east"}, {"units": "degrees_north"}


def lon_lat(flow):
    lon, lat = flow.lon + 0.04 * np.arange(-12, 14), flow.lat + 0.02 * np.arange(-10, 12)
    points = np.meshgrid(lon, lat)
    dataset = _cf(flow, *points, ("lat", "lon"), sampled(flow.current, DEPTHS, *points), EAST_NORTH)
    return [dataset.assign_coords(lon=("lon", (lon + 180) % 360 - 180, LON), lat=("lat", lat, LAT))]


def curvilinear(flow, along_grid=False):
    grid = Grid(flow, 115)
    lon, lat = grid.at()
    current = grid.along(DEPTHS) if along_grid else sampled(flow.current, DEPTHS, lon, lat)
    dataset = _cf(flow, lon, lat, ("y", "x"), current, ALONG_GRID if along_grid else EAST_NORTH)
    return [dataset.assign_coords(lon=(("y", "x"), lon, LON), lat=(("y", "x"), lat, LAT))]


def _mapped(flow, mapping, x, y, to_degrees, axes):
    lon, lat = to_degrees(*np.meshgrid(x, y))
    ahead = to_degrees(*np.meshgrid(x + (x[1] - x[0]) * 1e-3, y))
    current = _turned(sampled(flow.current, DEPTHS, lon, lat), lon, lat, *ahead)
    dataset = _cf(flow, lon, lat, ("y", "x"), current, ALONG_GRID)
    for variable in dataset.data_vars.values():
        variable.attrs["grid_mapping"] = "mapping"
    return [dataset.assign(mapping=((), 0, mapping)).assign_coords(x=("x", x, axes[0]), y=("y", y, axes[1]))]


def polar_stereographic(flow):
    """Only x and y in km, with the projection as CF attributes. The positions are by Snyder's formulas."""
    meridian, scale = flow.lon + 50, 6371 * (1 + np.sin(np.radians(70)))
    reach = scale * np.tan(np.radians(90 - flow.lat) / 2)
    x, y = (2.0 * np.arange(-12, 13) - reach * part(np.radians(50)) for part in (np.sin, np.cos))

    def to_degrees(x, y):
        return meridian + np.degrees(np.arctan2(x, -y)), 90 - 2 * np.degrees(np.arctan(np.hypot(x, y) / scale))

    mapping = {
        "grid_mapping_name": "polar_stereographic",
        "straight_vertical_longitude_from_pole": (meridian + 180) % 360 - 180,
        "latitude_of_projection_origin": 90.0,
        "standard_parallel": 70.0,
        "earth_radius": 6371000.0,
    }
    axes = [{"standard_name": f"projection_{axis}_coordinate", "units": "km"} for axis in "xy"]
    return _mapped(flow, mapping, x, y, to_degrees, axes)


def rotated_pole(flow):
    """The middle of the flow is at 20° E on the rotated equator."""

    def to_degrees(x, y, pole_lon=0.0):
        x, y, tilt = np.radians(x), np.radians(y), np.radians(90 - pole_lat)
        a, b, c = np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)
        a, c = a * np.cos(tilt) - c * np.sin(tilt), a * np.sin(tilt) + c * np.cos(tilt)
        return pole_lon + 180 + np.degrees(np.arctan2(b, a)), np.degrees(np.arcsin(c))

    pole_lat = np.degrees(np.arccos(np.sin(np.radians(flow.lat)) / np.cos(np.radians(20))))
    pole = (flow.lon - to_degrees(20, 0)[0] + 180) % 360 - 180
    mapping = {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": pole_lat,
        "grid_north_pole_longitude": pole,
    }
    axes = [{"standard_name": f"grid_{name}", "units": "degrees"} for name in ("longitude", "latitude")]
    steps = 0.018 * np.arange(-12, 13)
    return _mapped(flow, mapping, 20 + steps, steps, lambda x, y: to_degrees(x, y, pole), axes)


def roms(flow, transform=2, croco=False, surface=0.8):
    """The grid and the history apart. The surface stands `surface` m high."""
    grid, count, hc = Grid(flow, 30), 10, 20.0
    points = {"rho": (0, 0), "u": (0.5, 0, ROWS, COLUMNS - 1), "v": (0, 0.5, ROWS - 1, COLUMNS)}
    dims = {point: (f"eta_{point}", f"xi_{point}") for point in points}
    if croco:
        dims |= {"u": ("eta_rho", "xi_u"), "v": ("eta_v", "xi_rho")}
    s = {"rho": (np.arange(count) + 0.5) / count - 1, "w": np.linspace(-1, 0, count + 1)}
    curves = {name: (1 - np.cosh(3 * values)) / (np.cosh(3) - 1) for name, values in s.items()}

    def depths(point, level):
        h = np.nan_to_num(flow.floor(*grid.at(*points[point])), nan=140)
        sigma, curve = s[level][:, None, None], curves[level][:, None, None]
        if transform == 1:
            rest = hc * sigma + (h - hc) * curve
            return surface - (rest + surface * (1 + rest / h))
        return -(surface + h) * (hc * sigma + h * curve) / (hc + h)

    lon, lat = grid.at()
    floor, time, w_level = flow.floor(lon, lat), "time" if croco else "ocean_time", "rho" if croco else "w"
    fixed = {"lon_rho": lon, "lat_rho": lat, "h": np.nan_to_num(floor, nan=5), "mask_rho": 1.0 * (floor > 0)}
    fixed["angle"] = np.full(lon.shape, grid.angle)
    history = xr.Dataset(coords=_time(time))
    for number, name in enumerate("uv"):
        history[name] = (time, "s_rho", *dims[name]), grid.along(depths(name, "rho"), *points[name])[number]
    history["w"] = (time, f"s_{w_level}", *dims["rho"]), sampled(flow.upward, depths("rho", w_level), lon, lat)
    history["temp"] = (time, "s_rho", *dims["rho"]), sampled(flow.temperature, depths("rho", "rho"), lon, lat)
    history["zeta"] = (time, *dims["rho"]), np.full((len(HOURS), *lon.shape), surface)
    if croco:
        history.attrs = {"VertCoordType": "NEW", "hc": hc, "theta_s": 3.0, "theta_b": 0.0, "sc_r": s["rho"]}
    else:
        history = history.assign(hc=hc, Vtransform=transform, Cs_r=("s_rho", curves["rho"]), Cs_w=("s_w", curves["w"]))
        history = history.assign_coords(s_rho=s["rho"], s_w=s["w"])
    return [history, xr.Dataset({name: (dims["rho"], values) for name, values in fixed.items()})]


def _z_levels(flow, grid, u_at, v_at):
    """As z-level models write them: zero in land and rock."""

    def wet(*offsets):
        return EDGES[:-1, None, None] < flow.floor(*grid.at(*offsets))

    u = grid.along(DEPTHS, *u_at)[0] * wet(u_at[0] - 0.5, *u_at[1:]) * wet(u_at[0] + 0.5, *u_at[1:])
    v = grid.along(DEPTHS, *v_at)[1] * wet(0, v_at[1] - 0.5, *v_at[2:]) * wet(0, v_at[1] + 0.5, *v_at[2:])
    w = sampled(flow.upward, EDGES[:-1], *grid.at()) * wet()
    return u, v, w, sampled(flow.temperature, DEPTHS, *grid.at()) * wet(), wet()


def nemo(flow, old=False):
    """A file for each point of the cell, and last the grid with partial cells."""
    grid = Grid(flow, -40)
    *values, wet = _z_levels(flow, grid, (0.5, 0), (0, 0.5))
    names = ("vozocrtx", "vomecrty", "vovecrtz", "votemper") if old else ("uo", "vo", "wo", "thetao")
    parts = []
    for name, point, field in zip(names, "uvwt", values, strict=True):
        lon, lat = grid.at(0.5 * (point == "u"), 0.5 * (point == "v"))
        depth = f"depth{point}"
        coords = {depth: (depth, EDGES[:-1] if point == "w" else DEPTHS, {"units": "m", "positive": "down"})}
        coords |= {"nav_lon": (("y", "x"), lon, LON), "nav_lat": (("y", "x"), lat, LAT), **_time("time_counter")}
        attributes = {"units": "degC" if point == "t" else "m/s"}
        parts.append(xr.Dataset({name: (("time_counter", depth, "y", "x"), field, attributes)}, coords))
    lon, lat = grid.at()
    cells = np.minimum(EDGES[1:, None, None], flow.floor(lon, lat)) - EDGES[:-1, None, None]
    cells, count = np.where(wet, cells, np.diff(EDGES)[:, None, None]), wet.sum(axis=0)
    if old:
        last = np.take_along_axis(cells, np.maximum(count - 1, 0)[None], 0)[0]
        mesh = {"mbathy": count, "e3t_ps": last, "e3t_0": np.diff(EDGES), "tmask": wet.astype("i1")}
    else:
        mesh = {"bottom_level": count, "e3t_0": cells, "e3t_1d": np.diff(EDGES)}
    shapes = {1: ("t", "z"), 2: ("t", "y", "x"), 3: ("t", "z", "y", "x")}
    mesh |= {"glamt": lon, "gphit": lat}
    return [*parts, xr.Dataset({name: (shapes[part.ndim], part[None]) for name, part in mesh.items()})]


def mitgcm(flow, diagnostics=False):
    """The mnc package's state file or a diagnostics file, and its grid file."""
    grid = Grid(flow, 100)
    u, v, w, temperature, _ = _z_levels(flow, grid, (-0.5, 0, ROWS, COLUMNS + 1), (0, -0.5, ROWS + 1, COLUMNS))
    names = ("UVEL", "VVEL", "WVEL", "THETA") if diagnostics else ("U", "V", "W", "Temp")
    z, top = ("Zmd000007", "Zld000007") if diagnostics else ("Z", "Zl")
    dims = ((z, "Y", "Xp1"), (z, "Yp1", "X"), (top, "Y", "X"), (z, "Y", "X"))
    fields = {name: (("T", *on), field) for name, on, field in zip(names, dims, (u, v, w, temperature), strict=True)}
    cells = {"X": np.arange(COLUMNS) + 1.0, "Y": np.arange(ROWS) + 1.0}
    state = xr.Dataset(fields, _time("T") | cells | ({} if diagnostics else {"Z": -DEPTHS, "Zl": -EDGES[:-1]}))
    lon, lat = grid.at()
    fixed = {"XC": (("Y", "X"), lon, LON), "YC": (("Y", "X"), lat, LAT), "RF": ("Zp1", -EDGES)}
    return [state, xr.Dataset(fixed | {"Depth": (("Y", "X"), np.nan_to_num(flow.floor(lon, lat)))}, cells)]


CONVENTIONS = {
    "lon_lat": lon_lat,
    "curvilinear_east_north": curvilinear,
    "curvilinear_along_grid": lambda flow: curvilinear(flow, along_grid=True),
    "polar_stereographic": polar_stereographic,
    "rotated_pole": rotated_pole,
    "roms": roms,
    "roms_transform_1": lambda flow: roms(flow, transform=1),
    "croco": lambda flow: roms(flow, croco=True),
    "nemo": nemo,
    "nemo_old": lambda flow: nemo(flow, old=True),
    "mitgcm": mitgcm,
    "mitgcm_diagnostics": lambda flow: mitgcm(flow, diagnostics=True),
}
_TIMES = {"time", "ocean_time", "time_counter", "T"}
_SPEEDS = {"uo", "vo", "wo", "u", "v", "w", "vozocrtx", "vomecrty", "vovecrtz", "U", "V", "W", "UVEL", "VVEL", "WVEL"}


class Variation(NamedTuple):
    axes_swapped: bool = False
    reversed_axes: tuple = ()
    from_0_to_360: bool = False
    centimetres: bool = False
    kelvin: bool = False
    packed: bool = False
    height: bool = False
    calendar: str = "standard"
    days: bool = False
    file_of_record: tuple = (0, 0, 0, 0)
    form: str = "dataset"


def varied(dataset, how):
    dataset = dataset.copy(deep=True)
    for name, variable in list(dataset.variables.items()):
        attributes, values = dict(variable.attrs), variable.values
        if how.from_0_to_360 and (attributes.get("units") == "degrees_east" or name in ("lon_rho", "glamt")):
            values = values % 360
        elif how.centimetres and name in _SPEEDS:
            values, attributes["units"] = values * 100, "cm s-1"
        elif how.kelvin and name in ("thetao", "temp"):
            values, attributes["units"] = values + 273.15, "K"
        elif how.height and name == "depth":
            values, attributes["positive"] = -values, "up"
        elif name in _TIMES:
            attributes["calendar"] = how.calendar
            if how.days:
                values, attributes["units"] = values / 24 - 3.25, "days since 2005-03-04T08:00:00+02:00"
        dataset[name] = variable.dims, values, attributes
    if "lon" in dataset.dims:
        dataset = dataset.sortby("lon")
    dataset = dataset.isel({dim: slice(None, None, -1) for dim in how.reversed_axes if dim in dataset.indexes})
    if how.axes_swapped and "time_counter" not in dataset.dims and "t" not in dataset.dims:  # NEMO has one order
        dataset = dataset.transpose()
    return dataset


def _packed(dataset):
    """With a scale and an offset of its own in every file."""
    for name in _SPEEDS & set(dataset.data_vars):
        values = dataset[name].values
        offset, scale = np.nanmean(values), -np.nanmax(np.abs(values)) / 15000
        stored = np.nan_to_num(np.round((values - offset) / scale), nan=-32000).astype("i2")
        packing = {"scale_factor": scale, "add_offset": offset, "_FillValue": np.int16(-32000)}
        dataset[name] = dataset[name].dims, stored, dataset[name].attrs | packing
    return dataset


def write(parts, folder, how=Variation(form="NETCDF4")):  # noqa: B008
    """What to give as `ocean.files`."""
    pieces = []
    for part in (varied(part, how) for part in parts):
        time = next(iter(_TIMES & set(part.dims)), None)
        files = np.array(how.file_of_record)
        pieces += [part.isel({time: files == n}) for n in np.unique(files)] if time and files.any() else [part]
    pieces = [_packed(piece.copy()) if how.packed else piece for piece in pieces]
    if how.form in ("dataset", "decoded"):
        return [xr.decode_cf(piece) for piece in pieces] if how.form == "decoded" else pieces
    folder.mkdir(parents=True, exist_ok=True)
    for number, piece in enumerate(pieces):
        if how.form == "zarr":
            piece.attrs = {key: np.asarray(value).tolist() for key, value in piece.attrs.items()}
            piece.to_zarr(folder / f"part{number}.zarr", zarr_format=2)
        else:
            piece.to_netcdf(folder / f"part{number}.nc", format=how.form, engine="netcdf4")
    return str(folder / "part*")


def opened(files, years=(), **keys):
    return open_ocean(validate(OceanSettings, {"files": files, **keys}, within=["ocean"]), years)


def uniform(u=0.1, hours=(0, 24, 48), lon=(-1.0, 0, 1), lat=(-1.0, 0, 1), depth=None, **fields):
    """A small CF ocean. `u` and other `fields` are anything that broadcasts to (time, [depth,] lat, lon)."""
    coords = {"time": ("time", np.array(hours, float), {"units": "hours since 2000-01-01"})}
    coords |= {} if depth is None else {"depth": ("depth", np.array(depth, float), {"units": "m", "positive": "down"})}
    dataset = xr.Dataset(coords=coords | {"lat": ("lat", np.array(lat), LAT), "lon": ("lon", np.array(lon), LON)})
    dims = tuple(coords) + ("lat", "lon")  # noqa: RUF005
    for name, values in {"u": u, "v": 0.0, **fields}.items():
        filled = np.broadcast_to(values, [dataset.sizes[dim] for dim in dims]).astype(float)
        dataset[name] = dims, filled, {"units": "degC" if name == "temperature" else "m/s"}
    return dataset

"""The same sea gives the same drift in each model's files."""

from datetime import timedelta

import numpy as np
import pytest
import xarray as xr
from pytest import approx
from scipy.spatial import ConvexHull

from drifter.engine.station import profiles
from drifter.errors import InputError
from drifter.ocean.mesh.model import OPEN
from drifter.ocean.readers import open_ocean
from drifter.ocean.sea_point import sea_point
from drifter.ocean.settings import OceanSettings
from drifter.physics.earth import unit_vectors
from tests import helpers
from tests.helpers import START, fates, tracks
from tests.ocean.mesh import outputs
from tests.ocean.mesh.outputs import CRS, LEVELS, NODES, Model, degrees, end_in_eddy, metres, save

X, Y, Z = np.array([13_000, 6500, 10_200.0]), np.array([10_000, 14_000, 4000.0]), 20
LEVEL = {"advection": {"vertical": False}}
WRITERS = {
    "fvcom": lambda model, folder: {"files": save(model.fvcom(), folder / "a.nc")},
    "fvcom cartesian": lambda model, folder: {"files": save(model.fvcom(cartesian=True), folder / "a.nc")},
    "schism": lambda model, folder: {"files": save(model.schism(), folder / "a.nc"), "crs": CRS},
    "schism degrees": lambda model, folder: {"files": save(model.schism(in_degrees=True), folder / "a.nc")},
    "scribed": lambda model, folder: {"files": model.scribed(folder), "crs": CRS},
}
EACH_MODEL = pytest.mark.parametrize("form", ["fvcom", "schism", "scribed"])


def at(x, y, depth=Z, **more):
    lon, lat = degrees(np.atleast_1d(x), np.atleast_1d(y))
    return {"lon": lon.tolist(), "lat": lat.tolist(), "depth": depth} | more


def opened(files, **keys):
    return open_ocean(OceanSettings(files=files, **keys), [])


def miss(result, expected):
    return np.hypot(*np.subtract(metres(result.end_lon, result.end_lat), expected)).max()


@pytest.mark.parametrize("form", WRITERS)
def test_one_flow_gives_the_analytic_end_point_and_runs_back(tmp_path, form):
    sea, end = WRITERS[form](Model(), tmp_path), end_in_eddy(X, Y, Z, 21_600)
    there = tracks(tmp_path, sea, release=at(X, Y), duration="6 hours", kernels=LEVEL)
    assert miss(there, end) < 2  # of 4 to 7 km
    assert there.temperature[:, 0].values == approx(outputs.temperature(X, Y, Z, 0), abs=2e-3)
    release, backward = at(*end, start=START + timedelta(hours=6)), {"direction": "backward"}
    assert miss(tracks(tmp_path, sea, release=release, duration="6 hours", kernels=LEVEL, drift=backward), (X, Y)) < 2


@EACH_MODEL
def test_the_vertical_velocity_is_the_true_upward_one(tmp_path, form):
    result = tracks(tmp_path, WRITERS[form](Model(), tmp_path), release=at(X, Y), duration="3 hours")
    assert result.end_depth.values == approx(Z - 2e-4 * 10_800 + np.sin(10_800 / 7000), abs=1e-3)


@EACH_MODEL
def test_diffusivity_and_deformation_are_on_their_own_levels(tmp_path, form):
    ocean = open_ocean(OceanSettings(**WRITERS[form](Model(flow=lambda x, y, z, t: (1e-5 * y, 0 * x)), tmp_path)), [])
    times, depths = np.array([ocean.fields["u"].span()[0]]), np.array([0, 35, 70.0])
    floor, found = profiles(ocean, *degrees(10_000, 9000), times, ["vertical_diffusivity", "deformation"], depths)
    assert floor == approx(70, abs=0.01)
    assert found["vertical_diffusivity"][0] == approx([0.01, 0.005, 0], abs=2e-5)
    areas = (0.4e6, 0.6e6) if form == "fvcom" else (0.4e6, 1.2e6)
    assert (areas[0] < found["deformation"] / (1e-5 / 2**0.5)).all()
    assert (found["deformation"] / (1e-5 / 2**0.5) < areas[1]).all()


def packed(sea):
    stored = np.where(sea.hvel > 1e30, 32767, np.round(sea.hvel.clip(-3, 3) / 1e-4)).astype("i2")
    return sea.assign(hvel=(sea.hvel.dims, stored, {"scale_factor": 1e-4, "missing_value": np.int16(32767)}))


VARIATIONS = {
    "fvcom": {
        "decoded": lambda sea: xr.decode_cf(sea.drop_vars(["Itime", "Itime2"])),
        "in 0 to 360, and single precision": lambda sea: sea.assign(lon=sea.lon + 360, lat=sea.lat.astype("f4")),
        "transposed": lambda sea: sea.transpose("nele", "node", ...),
        "floor first": lambda sea: sea.isel(siglay=slice(None, None, -1), siglev=slice(None, None, -1)),
        "counted from 0": lambda sea: sea.assign(nv=sea.nv - 1),
        "with no siglay": lambda sea: sea.drop_vars("siglay"),
        "with no flags": lambda sea: sea.drop_vars("wet_cells"),
        "in cm/s": lambda sea: sea.assign({name: (100 * sea[name]).assign_attrs(units="cm/s") for name in "uv"}),
    },
    "schism": {
        "decoded": xr.decode_cf,
        "packed": packed,
        "with the floor repeated and still water below it": lambda sea: sea.assign(
            zcor=sea.zcor.where(sea.zcor < 1e30, -sea.depth), hvel=sea.hvel.where(sea.hvel < 1e30, 0)
        ),
        "transposed": lambda sea: sea.transpose("two", LEVELS, ...),
        "with zeros below the floor": lambda sea: sea.map(lambda part: part.where(part < 1e30, 0), keep_attrs=True),
        "with the mesh repeated in time": lambda sea: xr.concat(
            [sea.isel(time=[t]) for t in range(7)], "time", data_vars="all"
        ),
    },
}


@pytest.mark.parametrize(("form", "name"), [(form, name) for form in VARIATIONS for name in VARIATIONS[form]])
def test_the_ways_that_files_vary_do_not_change_the_end_point(tmp_path, form, name):
    sea = Model().fvcom() if form == "fvcom" else Model().schism(in_degrees=True)
    result = tracks(tmp_path, VARIATIONS[form][name](sea), release=at(X, Y, 45), duration="6 hours", kernels=LEVEL)
    # This deep the levels slope, and linear interpolation of x·z is out by up to Δx Δz / 4: 3.5 m over the drift.
    assert miss(result, end_in_eddy(X, Y, 45, 21_600)) < 3.5


@pytest.mark.parametrize("exact", ["Itime", "Times"])
def test_fvcom_times_are_exact_although_time_is_minutes_out(tmp_path, exact):
    times = 17 + np.arange(5) * 450.0
    sea = Model(times=times).fvcom()
    ocean = opened(save(sea.drop_vars({"Itime", "Times"} - {exact}), tmp_path / "a.nc"))
    first = ocean.calendar.seconds(START)
    assert (ocean.fields["u"].records(first + 17, first + 1817).times - first).tolist() == times.tolist()


def test_schisms_base_date_counts_hours_behind_utc():
    sea = Model().schism(in_degrees=True)
    sea.time.attrs = {"base_date": " 2009  3 31      16.00       8.00"}
    ocean = opened(sea)
    assert ocean.calendar.label(ocean.fields["u"].span()[0]) == "2009-04-01"


def test_the_depth_mean_current_can_be_chosen(tmp_path):
    sea = {"files": Model().schism(), "crs": CRS, "variables": {"u": "dahv", "v": "dahv"}}
    result = tracks(tmp_path, sea, release=at(X, Y), duration="6 hours", kernels=LEVEL)
    assert miss(result, end_in_eddy(X, Y, 0, 21_600)) < 2


def test_fields_on_a_grid_of_their_own_are_read_at_the_nodes():
    lon, lat = degrees(10_000, 10_000)
    box = {"lon": (lon - 1, lon + 1), "lat": (lat - 1, lat + 1), "hours": (-6, 18)}
    gridded = helpers.ocean(**box, wind_u=lambda x, y, z, t: y / 1e6, wind_v=2, prey=lambda x, y, z, t: z + t / 3600)
    for sea in (Model().schism(in_degrees=True), Model().fvcom().drop_vars(["uwind_speed", "vwind_speed"])):
        ocean = opened([gridded[["wind_u", "wind_v", "prey"]], sea])
        times = np.array([ocean.calendar.seconds(START) + 7200])
        _, found = profiles(ocean, lon, lat, times, ["wind_u", "wind_v", "prey"], np.array([0, 30.0]))
        assert found["wind_u"][0] == approx(lat * helpers.METRES_PER_DEGREE / 1e6, rel=1e-5)
        assert found["prey"][0] == approx([2, 32], abs=1e-3)


def test_wind_along_a_turned_grid_of_its_own_is_turned_to_east_and_north():
    lon, lat = degrees(10_000, 10_000)
    j, i = np.mgrid[-5:6, -5:6] * 0.1  # the x axis points north
    grid, wind = ("j", "i"), {"units": "m/s", "coordinates": "longitude latitude"}
    weather = {
        "longitude": (grid, lon - j, {"units": "degrees_east"}),
        "latitude": (grid, lat + i, {"units": "degrees_north"}),
        "a": (grid, 3 + 0 * i, wind | {"standard_name": "x_wind"}),
        "b": (grid, 1 + 0 * i, wind | {"standard_name": "y_wind"}),
    }
    ocean = opened([Model().schism(in_degrees=True), xr.Dataset(weather)])
    _, found = profiles(ocean, lon, lat, np.array([ocean.calendar.seconds(START)]), ["wind_u", "wind_v"], np.zeros(1))
    assert (found["wind_u"].item(), found["wind_v"].item()) == approx((-1, 3), abs=1e-3)


def eastward(x, y, z, t):
    return 0.5 + 0 * x, 0 * x


@EACH_MODEL
def test_the_edges_that_the_flow_crosses_are_open_but_an_island_is_land(tmp_path, form):
    model = Model(flow=eastward, keep=lambda x, y: (abs(x - 15_000) > 1000) | (abs(y - 10_000) > 2000))
    sea, release = WRITERS[form](model, tmp_path), at([12_000, 12_000], [10_000, 3000])
    result = tracks(tmp_path, sea, release=release, duration="6 hours", kernels=LEVEL, drift={"coast": "strand"})
    assert fates(result).tolist() == ["stranded", "left_domain"]
    assert miss(result, ([14_000, 20_000], [10_000, 3000])) < 2
    ocean = open_ocean(OceanSettings(**sea), [])
    assert (ocean.grid.neighbours == OPEN).sum() == 40
    assert any("40 of the mesh's 92 boundary edges" in sentence for sentence in ocean.assumptions)


def boundary_list(form, nodes):
    if form == "fvcom":
        return f"OBC Node Number = {len(nodes)}\n" + "".join(f"{n + 1} {node + 1} 1\n" for n, node in enumerate(nodes))
    faces = Model().schism().sizes[outputs.FACES]
    mesh = f"a title\n{faces} 441 ! elements and nodes\n" + "1 0.0 0.0 5.0\n" * 441 + "1 3 1 2 3\n" * faces
    counts = (
        f"1 = Number of open boundaries\n{len(nodes)} = Total\n{len(nodes)} = Number of nodes for open boundary 1\n"
    )
    return mesh + counts + "".join(f"{node + 1}\n" for node in nodes) + "0 = number of land boundaries\n"


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("form", "name"), [("fvcom", "case_obc.dat"), ("schism", "hgrid.gr3")])
def test_the_models_own_list_settles_the_open_boundaries(tmp_path, form, name, encoding):
    (tmp_path / name).write_text(boundary_list(form, range(21)), encoding, newline="\r\n")
    ocean = open_ocean(OceanSettings(**WRITERS[form](Model(flow=eastward), tmp_path), grid=tmp_path / name), [])
    cells, sides = np.nonzero(ocean.grid.neighbours == OPEN)
    assert sorted(ocean.grid.triangles[cells, (sides + 1) % 3]) == list(range(20))
    assert not ocean.assumptions


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[:-60], "no whole list"),
        (lambda text: "", "no whole list"),
        (lambda text: text.replace(" 441 ", " 440 "), "has 440 nodes"),
        (lambda text: text.replace("\n21\n", "\n442\n"), "not among"),
    ],
)
def test_a_faulty_boundary_list_is_refused(tmp_path, change, words):
    (tmp_path / "hgrid.gr3").write_text(change(boundary_list("schism", range(21))))
    with pytest.raises(InputError, match=words):
        opened(Model().schism(), crs=CRS, grid=tmp_path / "hgrid.gr3")


@pytest.mark.parametrize("flags", [True, False])
@pytest.mark.parametrize("form", ["fvcom", "schism"])
def test_a_beach_stops_particles_until_the_tide_covers_it_and_leaks_no_fill(tmp_path, form, flags):
    model = Model(eastward, lambda x, y: 0.002 * (15_000 - x), lambda t: np.where(t > 12_000, 4.5, 0.5))
    sea = model.fvcom() if form == "fvcom" else model.schism(in_degrees=True)
    sea = sea.drop_vars([] if flags else ["wet_cells", "wetdry_elem"], errors="ignore")
    result = tracks(tmp_path, sea, release=at(13_000, 9500, 1), duration="6 hours", every="1 hour", kernels=LEVEL)
    x = metres(result.lon[0], result.lat[0])[0]
    assert x[[2, 3]] == approx(15_000, abs=160)
    assert x[-1] == approx(17_000, abs=160)
    assert fates(result) == ["drifting"]
    assert result.temperature.values == approx(8.7, abs=0.2)


@pytest.mark.parametrize(
    ("sea", "keys", "words"),
    [
        (lambda: Model().schism(), {}, "ocean.crs"),
        (lambda: Model().schism(), {"crs": "nonsense"}, "not a projection"),
        (lambda: Model().schism(), {"crs": "EPSG:4326"}, "no position on Earth"),
        (lambda: Model().schism(in_degrees=True), {"crs": CRS}, "in degrees"),
        (lambda: Model().schism().drop_vars("zcor"), {"crs": CRS}, "zCoordinates"),
        (lambda: Model().schism()[["hvel"]], {}, "out2d"),
        (lambda: Model().schism().drop_vars(["hvel", "dahv"]), {"crs": CRS}, "no current"),
        (lambda: Model().schism(), {"crs": CRS, "variables": {"u": "dahv"}}, "one vector"),
        (lambda: Model().schism().isel({NODES: slice(400)}), {"crs": CRS}, "not among its 400"),
        (lambda: Model().fvcom(cartesian=True).drop_attrs(deep=False), {}, "ocean.crs"),
        (lambda: Model().fvcom().drop_vars("nv"), {}, "ocean.grid"),
        (lambda: Model().fvcom().drop_vars(["siglay", "siglev"]), {}, "where its layers lie"),
        (lambda: Model().fvcom().isel(nele=[0, 0, 1]), {}, "overlap"),
        (lambda: Model(floor=lambda x, y: 0 * x - 50).fvcom(), {}, "every face is dry"),
        (lambda: Model().fvcom(), {"w_from_continuity": True}, "C-grid"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(sea, keys, words):
    with pytest.raises(InputError, match=words):
        opened(sea(), **keys)


def test_a_hole_in_wet_water_is_refused(tmp_path):
    sea = Model().schism(in_degrees=True)
    sea.temp[2, 200] = outputs.FILL
    with pytest.raises(InputError, match="temperature has no value at 1 sea points on 2009-04-01 02:00"):
        tracks(tmp_path, sea, release=at(X, Y), duration="3 hours")


def test_the_mesh_may_be_kept_in_a_file_of_its_own(tmp_path):
    sea = Model().fvcom()
    files = {
        "files": sea[["u", "v", "zeta"]].drop_vars("siglay"),
        "grid": save(sea.drop_dims("time"), tmp_path / "g.nc"),
    }
    result = tracks(tmp_path, files, release=at(X, Y), duration="6 hours", kernels=LEVEL)
    assert miss(result, end_in_eddy(X, Y, Z, 21_600)) < 2


def test_a_global_mesh_has_no_seam(tmp_path):
    """Nodes spread evenly over the globe, with Antarctica left out, and a current that turns with the Earth."""
    number = np.arange(3000)
    lon, lat = number * 137.508 % 360, np.degrees(np.arcsin(2 * (number + 0.5) / 3000 - 1))
    triangles = ConvexHull(unit_vectors(lon, lat)).simplices
    triangles = triangles[lat[triangles].max(axis=1) > -75]
    u = np.broadcast_to(np.cos(np.radians(lat)), (2, 3000))
    variables = {
        "SCHISM_hgrid_node_x": (NODES, lon, {"units": "degree_E"}),
        "SCHISM_hgrid_node_y": (NODES, lat, {"units": "degree_N"}),
        "SCHISM_hgrid_face_nodes": ((outputs.FACES, "three"), triangles + 1),
        "depth": (NODES, 4000 + 0 * lon),
        "depthAverageVelX": (("time", NODES), u),
        "depthAverageVelY": (("time", NODES), 0 * u),
        "time": ("time", [0, 10], {"units": f"days since {START}"}),
    }
    release = {"lon": [179, -1, 179, -1], "lat": [0, 0, -60, 70]}
    result = tracks(tmp_path, xr.Dataset(variables), release=release, duration="10 days", step="1 day")
    assert (result.end_lon.values - release["lon"]) % 360 == approx(864_000 / helpers.METRES_PER_DEGREE, rel=0.01)
    assert result.end_lat.values == approx(release["lat"], abs=1e-4)


def test_the_sea_point_keeps_away_from_land_and_shallows():
    x, y = metres(*sea_point(opened(Model(floor=lambda x, y: 0.01 * (10_000 - x)).fvcom())))
    assert x == approx(5000, abs=700)
    assert 4000 < y < 16_000

import json

import numpy as np
import pytest

import drifter
from tests.helpers import METRES_PER_DEGREE, START, ocean, scenario, tracks

STILL = {"duration": "20 min", "kernels": {}}


def boxes(path, **named):
    def feature(name, west, east, south, north):
        ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
        return {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    features = [feature(name, *edges) for name, edges in named.items()]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_trajectories_are_in_the_order_of_releases_times_and_points(tmp_path):
    repeated = {"name": "late", "lon": [0, 1], "count": 2, "start": START.replace(day=2), "end": START.replace(day=3)}
    run = tracks(tmp_path, ocean(), release=[repeated | {"every": "1 day"}, {"name": "early", "lon": -1}], **STILL)
    assert run.release.values.tolist() == ["late"] * 8 + ["early"]
    assert run.lon[:, 0].values.tolist() == [0, 0, 1, 1, 0, 0, 1, 1, -1]
    assert run.time.dt.day[:, 0].values.tolist() == [2] * 4 + [3] * 4 + [1]


def test_a_region_is_filled_evenly_by_area(tmp_path):
    region = boxes(tmp_path / "r.geojson", wide=(-1, 1, 0, 80))
    lat = tracks(tmp_path, ocean(lat=(-1, 85)), release={"region": region, "count": 20_000}, **STILL).lat[:, 0]
    assert (lat < 30).mean() == pytest.approx(0.5 / np.sin(np.radians(80)), abs=0.012)


def test_a_region_keeps_to_the_sea_and_to_its_range_of_seabed(tmp_path):
    sea = ocean(cells=40, floor=lambda x, y: 50 * x / METRES_PER_DEGREE)
    release = {"region": boxes(tmp_path / "r.geojson", all=(-3, 3, -1, 1)), "sea_floor": [20, 60], "count": 2000}
    lon = tracks(tmp_path, sea, release=release, **STILL).lon[:, 0]
    np.testing.assert_allclose([lon.min(), lon.mean(), lon.max()], [0.4, 0.8, 1.2], atol=0.02)


def test_each_feature_is_a_source_unless_one_is_chosen(tmp_path):
    region = boxes(tmp_path / "r.geojson", west=(-1, 0, 0, 1), east=(0, 1, 0, 1))
    run = tracks(tmp_path, ocean(), release={"name": "all", "region": region, "count": 3}, **STILL)
    assert np.array(run.sources)[run.source].tolist() == ["west"] * 3 + ["east"] * 3
    assert (np.sign(run.lon[:, 0]) == 2 * run.source - 1).all()
    one = tracks(tmp_path, ocean(), release={"name": "one", "region": region, "feature": "east"}, **STILL)
    assert one.sources == ["one"]
    assert one.lon[0, 0] > 0


@pytest.mark.parametrize(("depth", "span"), [([5, 30], (5, 30)), ([70, 500], (70, 100)), ("bottom", (75, 100))])
def test_depths_are_even_over_their_range_and_above_the_floor(tmp_path, depth, span):
    found = tracks(tmp_path, ocean(), release={"depth": depth, "count": 5000}, **STILL).depth[:, 0]
    np.testing.assert_allclose(np.quantile(found, [0, 0.25, 0.5, 1]), np.quantile(span, [0, 0.25, 0.5, 1]), atol=0.8)


TABLES = {
    "clean": b"lon,lat,depth,time,count\n0.5,1.25,5,2009-04-14 06:00,2\n-1,0,20.5,2009-04-13,1\n",
    "continental": "Gytefelt sør\r\n\r\nLongitude;Latitude;Depth (m);Time;Count\r\n0,5;1,25;5;14.04.2009 06:00;2\r\n"
    ";;;;\r\n-1;0;20,5;13.04.2009;1\r\n".encode("cp1252"),
    "date and time": "LAT\tLON\tDate\tTime\tDepth\tn\n"
    "1.25\t0.5\t2009-04-14\t06:00\t5\t2\n0\t-1\t2009-04-13\t00:00\t20.5\t1\n".encode("utf-16"),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_gives_its_rows_however_it_was_saved(tmp_path, kind):
    (tmp_path / "release.csv").write_bytes(TABLES[kind])
    first = tracks(tmp_path, ocean(), release={"table": tmp_path / "release.csv"}, **STILL).isel(obs=0)
    np.testing.assert_allclose([first.lon, first.lat, first.depth], [[0.5, 0.5, -1], [1.25, 1.25, 0], [5, 5, 20.5]])
    np.testing.assert_array_equal(first.time, np.array(["2009-04-14T06"] * 2 + ["2009-04-13"], "datetime64[ns]"))


@pytest.mark.parametrize(
    ("release", "words"),
    [
        ({"lon": 63, "lat": -21}, ["outside the ocean", "swapped", "longitudes -25.00 to -15.00"]),
        ({"lon": 0, "lat": 63}, ["outside the ocean", "Move it"]),
        ({"lon": [-22, -16], "lat": 63}, ["point 2", "on land", "nearest is about"]),
        ({"lon": -22, "lat": 63, "depth": 300}, ["below the sea floor", "100.0 m deep"]),
        ({"lon": -22, "lat": 63, "depth": -5}, ["depth = -5", "positive down"]),
        ({"lon": -22, "lat": 63, "end": START.replace(year=2008), "every": "1 day"}, ["ends before it starts"]),
        ({"lon": -22, "lat": 63, "every": "1 day"}, ["`every` needs `end`"]),
        ({"lon": [-22, -21], "lat": [63, 63, 63]}, ["same length"]),
        ({"lon": -22, "lat": 63, "start": START.replace(month=3)}, ["before the ocean begins", "2009-04-01"]),
        ({"lon": -22, "lat": 63, "count": 10**11}, ["100,000,000,000 particles", "memory", "release.count"]),
    ],
)
def test_a_bad_release_is_refused_and_leaves_no_folder(tmp_path, release, words):
    sea = ocean(lon=(-25, -15), lat=(60, 66), floor=lambda x, y: np.where(x > -17 * METRES_PER_DEGREE, 0, 100))
    with pytest.raises(drifter.InputError) as refusal:
        drifter.run(scenario(sea, release=release), tmp_path / "out")
    assert all(word in str(refusal.value) for word in words), refusal.value
    assert not (tmp_path / "out").exists()


def test_a_bad_row_or_an_empty_region_is_named(tmp_path):
    (tmp_path / "release.csv").write_text("lon,lat\n0,0\n\n7,0\n")
    with pytest.raises(drifter.InputError, match=r"release\.csv, row 4, at lon 7"):
        tracks(tmp_path, ocean(), release={"table": tmp_path / "release.csv"})
    region = boxes(tmp_path / "r.geojson", here=(0, 1, 0, 1), far=(30, 31, 0, 1))
    with pytest.raises(drifter.InputError, match=r'no sea .* in "far"'):
        tracks(tmp_path, ocean(), release={"region": region})


def test_regions_without_sea_are_left_out_only_on_request(tmp_path):
    region = boxes(tmp_path / "r.geojson", far=(30, 31, 0, 1), here=(0, 1, 0, 1))
    release = {"region": region, "count": 3, "skip_without_sea": True}
    run = drifter.run(scenario(ocean(), release=release), tmp_path / "run", report=False)
    assert run.summary["particles"] == 3 and run.trajectories.attrs["sources"] == ["here"]
    assert any("left out" in note and '"far"' in note for note in run.summary["assumptions"])
    with pytest.raises(drifter.InputError, match="no sea"):
        tracks(tmp_path, ocean(), release=release | {"feature": "far"})


def test_a_table_is_told_of_swapped_columns_and_of_sources_that_differ_only_in_case(tmp_path):
    table = tmp_path / "points.csv"
    table.write_text("lon,lat,source\n0,0,bank\n1,1,Bank\n")
    run = drifter.run(scenario(ocean(), release={"table": table}, **STILL), tmp_path / "out", report=False)
    assert any('"bank" and "Bank"' in note for note in run.summary["assumptions"])
    table.write_text("lon,lat\n35,140\n")
    with pytest.raises(drifter.InputError, match="swapped"):
        tracks(tmp_path, ocean(), release={"table": table}, **STILL)

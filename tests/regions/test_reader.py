import json
import subprocess
import sys
import zipfile

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely
from shapely import box

from drifter.errors import InputError
from drifter.regions import read_regions

A, B = box(-22, 63, -20, 64), box(-20, 63, -18, 64)


def feature(shape, **properties):
    geometry = {"type": "Polygon", "coordinates": [shape]} if isinstance(shape, list) else shape.__geo_interface__
    return {"type": "Feature", "properties": properties, "geometry": geometry}


@pytest.fixture
def geojson(tmp_path):
    def write(*features, encoding="utf-8", **members):
        document = {"type": "FeatureCollection", "features": features, **members}
        (tmp_path / "r.geojson").write_text(json.dumps(document, ensure_ascii=False, indent=1), encoding)
        return tmp_path / "r.geojson"

    return write


def write_gis(path, shapes, names, crs="EPSG:4326", **options):
    columns = [np.array(names, object)]
    pyogrio.raw.write(path, shapely.to_wkb(shapes), columns, ["NAME"], geometry_type="Polygon", crs=crs, **options)
    return path


def projected(shapes, crs):
    forward = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    return shapely.transform(shapely.segmentize(shapes, 0.05), forward, interleaved=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_groups_and_nurseries_are_read_in_any_encoding(geojson, encoding):
    features = feature(A, Name=" Faxaflói", GROUP="west", nursery="Yes"), feature(B, name=7.0)
    regions = read_regions(geojson(*features, encoding=encoding))
    assert regions.names == ("Faxaflói", "7")
    assert regions.groups == ("west", None)
    assert regions.nursery.tolist() == [True, False]
    assert regions.notes == ()


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3057", "EPSG:32627", "EPSG:3035"])
@pytest.mark.parametrize("kind", ["shp", "gpkg", "geojson", "zip"])
def test_every_format_and_projection_gives_the_same_regions(tmp_path, kind, crs):
    path = write_gis(tmp_path / f"r.{kind.replace('zip', 'shp')}", projected([A, B], crs), ["Þ", "b"], crs)
    if kind == "zip":
        files, path = list(tmp_path.iterdir()), tmp_path / "r.zip"
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("__MACOSX/maps/._r.shp", "")
            for file in files:
                archive.write(file, f"maps/{file.name}")
    regions = read_regions(path)
    assert regions.names == ("Þ", "b")
    assert shapely.hausdorff_distance(regions.polygons, [A, B]).max() < 1e-4


@pytest.mark.parametrize("encoding", ["UTF-8", "cp1252"])
def test_a_shapefile_needs_neither_cpg_nor_prj(tmp_path, encoding):
    path = write_gis(tmp_path / "r.shp", [A], ["Breiðafjörður"], encoding=encoding)
    path.with_suffix(".cpg").unlink()
    path.with_suffix(".prj").unlink()
    regions = read_regions(path)
    assert regions.names == ("Breiðafjörður",)
    assert "no coordinate system" in regions.notes[0]


def test_broken_shapefiles_and_several_layers_are_refused(tmp_path):
    path = write_gis(tmp_path / "r.shp", projected([A, B], 3057), ["a", "b"], "EPSG:3057")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match="not degrees"):
        read_regions(path)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match="export it again"):
        read_regions(path)
    path.with_suffix(".shx").unlink()
    with pytest.raises(InputError, match=r"lacks its \.shx"):
        read_regions(path)
    for layer in ("one", "two"):
        write_gis(tmp_path / "r.gpkg", [A], ["a"], layer=layer)
    with pytest.raises(InputError, match="one, two"):
        read_regions(tmp_path / "r.gpkg")


def test_holes_are_outside_and_both_lobes_of_an_unclosed_bow_tie_inside(geojson):
    ring = box(0, 0, 3, 3).difference(box(1, 1, 2, 2))
    regions = read_regions(geojson(feature(ring, name="ring"), feature([[4, 0], [6, 2], [6, 0], [4, 2]], name="tie")))
    assert regions.locate([0.5, 1.5, 4.2, 5.8, 5], [0.5, 1.5, 1, 1, 1.8]).tolist() == [0, -1, 1, 1, -1]
    assert regions.notes == ('In r.geojson, invalid outlines are repaired: "tie".',)


@pytest.mark.parametrize(
    "shape",
    [
        box(170, 0, 190, 10),
        box(-190, 0, -170, 10),
        [[170, 0], [-170, 0], [-170, 10], [170, 10]],
        [[170, 0], [180, 0], [-180, 0], [-170, 0], [-170, 10], [-180, 10], [180, 10], [170, 10]],
        box(170, 0, 180, 10).union(box(-180, 0, -170, 10)),
    ],
)
def test_every_way_of_crossing_the_dateline_gives_the_same_region(geojson, shape):
    regions = read_regions(geojson(feature(shape, name="a")))
    assert regions.polygons[0].equals(box(170, 0, 180, 10).union(box(-180, 0, -170, 10)))
    assert regions.locate([175, 180, -180, 185, -175, 0], 5).tolist() == [0, 0, 0, 0, 0, -1]


@pytest.mark.parametrize(
    ("west", "east", "width"), [(-180, 180, 360), (0, 360, 360), (-180, 20, 200), (100, 300, 200), (350, 10, 20)]
)
def test_wide_boxes_keep_their_width(geojson, west, east, width):
    assert read_regions(geojson(feature(box(west, 60, east, 70)))).polygons[0].area == pytest.approx(10 * width)


def test_a_projected_ring_round_the_pole_holds_the_pole_and_keeps_its_hole(geojson):
    shape = box(-1e6, -1e6, 1e6, 1e6).difference(box(2e5, -1e5, 4e5, 1e5))
    regions = read_regions(geojson(feature(shape), crs={"type": "name", "properties": {"name": "EPSG:3413"}}))
    x, y = np.random.default_rng(0).uniform(-1.5e6, 1.5e6, (2, 3000))
    lon, lat = pyproj.Transformer.from_crs(3413, 4326, always_xy=True).transform(x, y)
    assert np.array_equal(regions.locate(lon, lat) == 0, shapely.contains_xy(shape, x, y))


def test_features_sharing_a_name_merge_and_points_are_left_out(geojson):
    regions = read_regions(geojson(feature(A, name="a"), feature(shapely.Point(0, 0)), feature(B, name="a", group="g")))
    assert regions.polygons[0].equals(box(-22, 63, -18, 64))
    assert regions.groups == ("g",)
    assert "left out: 2" in regions.notes[0]
    assert "merged" in regions.notes[1]


def test_another_name_column_is_found_or_asked_for(geojson):
    regions = read_regions(geojson(feature(A, sea="x", svæði="a"), feature(B, sea="x", svæði="b")))
    assert regions.names == ("a", "b")
    assert '"svæði"' in regions.notes[0]
    path = geojson(feature(A, sea="x", land="y"), feature(B, sea="x", land="y"))
    assert read_regions(path, "sea").names == ("x",)
    with pytest.raises(InputError, match="`name_column` to one of: sea, land"):
        read_regions(path)
    with pytest.raises(InputError, match='Did you mean "land"'):
        read_regions(path, "lnad")


def test_a_region_cannot_pass_for_lost_particles(geojson):
    assert read_regions(geojson(feature(A, name="outside"))).names == ("outside (region)",)


def test_an_overlap_is_reported_and_goes_to_the_smaller_region(geojson):
    regions = read_regions(geojson(feature(box(-30, 60, -10, 70), name="sea"), feature(A, name="bay")))
    assert regions.locate([-21, -25], 63.5).tolist() == [1, 0]
    assert '"sea" and "bay" (100 % of the smaller)' in regions.notes[0]


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ([], "no features"),
        ([feature(shapely.Point(0, 0))], "no polygons"),
        ([feature([[0, 0], [1, 1], [2, 2]])], "no polygons"),
        ([feature([[0, 0], [1, None], [2, 2]])], "feature 1 is not valid"),
        ([feature(A), 3], "feature 2 is not valid"),
        ([feature(A, name="a"), feature(B)], 'feature 2 has no "name"'),
        ([feature(A, nursery="maybe")], "true or false"),
        ([feature(A, name="a", group="x"), feature(B, name="a", group="y")], "differ in group"),
        ([feature(box(10, 120, 20, 130))], "longitude, then latitude"),
    ],
)
def test_bad_features_are_named(geojson, features, message):
    with pytest.raises(InputError, match=message):
        read_regions(geojson(*features))


@pytest.mark.parametrize("text", ["", "lon,lat", '{"type": "Feat', "[" * 100_000, "3", "{}", "PK broken"], ids=len)
def test_other_files_are_refused_by_name(tmp_path, text):
    (tmp_path / "r.json").write_text(text)
    with pytest.raises(InputError, match=r"r\.json"):
        read_regions(tmp_path / "r.json")


def test_plain_geojson_loads_no_gdal(geojson):
    code = "import sys, drifter.regions as r; r.read_regions(sys.argv[1]); sys.exit('pyogrio' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, geojson(feature(A))], check=True)


def test_the_ices_areas_work_unedited(shared):
    regions = read_regions(shared / "ocean/regions/geojson/ices_areas.geojson")
    found = regions.locate([3, 13, -18], [56, 69.3, 67.2])
    assert [regions.names[i] for i in found] == ["27.4.b", "27.2.a.2", "27.5.a.2"]
    assert len(regions) == 66
    assert shapely.is_valid(regions.polygons).all()


def test_outlines_that_are_marked_as_assumed_are_noted(geojson):
    regions = read_regions(geojson(feature(A, name="a", boundary="Assumed"), feature(B, name="b", boundary="surveyed")))
    assert regions.notes == ('In r.geojson, these outlines are marked as assumed: "a".',)


@pytest.mark.parametrize("names", [("黄海", "太平洋"), ("黄海", "渤海")])
def test_a_shapefile_without_its_encoding_is_judged_by_all_its_names(tmp_path, names):
    path = write_gis(tmp_path / "r.shp", [A, B], names, encoding="GBK")
    path.with_suffix(".cpg").unlink(missing_ok=True)
    regions = read_regions(path)
    if "渤海" in names:  # these bytes are Korean too
        assert "Add a .cpg file" in regions.notes[0]
    else:
        assert (regions.names, regions.notes) == (names, ())

import zipfile

import pytest

from drifter import InputError
from drifter.regions.reader import read_regions


def ring(side, points):
    return f"<{side}BoundaryIs><LinearRing><coordinates>{points}</coordinates></LinearRing></{side}BoundaryIs>"


KML = f"""<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Reserves</name>
<Folder><name>South</name><Placemark><name>Arrábida</name>
  <ExtendedData><Data name="nursery"><value>yes</value></Data></ExtendedData>
  <Polygon>{ring("outer", "0,0,0 4,0,0 4,2,0 0,2,0 0,0,0")}{ring("inner", "1,0.5 2,0.5 2,1.5 1,1.5")}</Polygon>
</Placemark><Placemark><name>a pin</name><Point><coordinates>1,1</coordinates></Point></Placemark></Folder>
<Folder><Placemark><name>Isles</name>
  <ExtendedData><SchemaData><SimpleData name="group">north</SimpleData></SchemaData></ExtendedData>
  <MultiGeometry><Polygon>{ring("outer", "0, 5  1, 5  1, 6")}</Polygon>
  <Polygon>{ring("outer", "2,5 3,5 3,6")}</Polygon></MultiGeometry>
</Placemark></Folder></Document></kml>"""


@pytest.mark.parametrize("name", ["map.kml", "map.kmz"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_polygons_of_all_folders_are_regions(tmp_path, name, encoding):
    (tmp_path / "map.kml").write_text(KML, encoding)
    with zipfile.ZipFile(tmp_path / "map.kmz", "w") as archive:
        archive.write(tmp_path / "map.kml", "doc.kml")
    regions = read_regions(tmp_path / name)
    assert regions.names == ("Arrábida", "Isles")
    assert [polygon.area for polygon in regions.polygons] == [7, 1]
    assert (regions.groups, regions.nursery.tolist()) == ((None, "north"), [True, False])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("</kml>", "", "not valid KML"),
        ("2,5 3,5 3,6", "2;5 3;5 3;6", "placemark 3"),
        ("<kml ", '<!DOCTYPE kml [<!ENTITY a "b">]><kml ', "entities"),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(tmp_path, old, new, words):
    (tmp_path / "map.kml").write_text(KML.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=words):
        read_regions(tmp_path / "map.kml")


def test_a_name_pasted_with_a_no_break_space_can_be_typed(tmp_path):
    (tmp_path / "map.kml").write_text(KML.replace("Isles", "Outer\xa0Isles"), "utf-8")
    assert "Outer Isles" in read_regions(tmp_path / "map.kml").names

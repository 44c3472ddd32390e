import gsw
import pytest

from drifter import InputError
from drifter.column.foraging.ctd_profiles import with_profile
from drifter.column.foraging.settings import EnvironmentSettings

CLEAN = "depth,temperature,chlorophyll,prey\n0,8.5,1.5,4\n30,6.5,0.5,9\n70,5,0.1,0.5\n"


@pytest.fixture
def read(tmp_path):
    def call(text, encoding="utf-8", **keys):
        (tmp_path / "ctd.csv").write_text(text, encoding=encoding)
        return with_profile(EnvironmentSettings(profile=tmp_path / "ctd.csv", **keys), 68)

    return call


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        ("Station 4\n\nDEPTH (m);Temp (°C);Chl a (µg/l);Prey\n70;5;0,1;0,5\n30;6,5;0,5;9\n0;8,5;1,5;4\n", "utf-16"),
        ("z\tT\tchl\tzooplankton [g/m3]\n0\t8.5\t1.5\t0.004\n-30\t6.5\t0.5\t0.009\n-70\t5\t0.1\t0.0005\n", "utf-8"),
        (CLEAN + "80,,-999,NA\n", "utf-8"),
    ],
)
def test_a_table_as_people_save_it_gives_its_profiles(read, text, encoding):
    environment, _ = read(text, encoding)
    assert environment.prey.depths == [0, 30, 70]
    assert environment.prey.values == pytest.approx([4, 9, 0.5])
    assert environment.chlorophyll.values == pytest.approx([1.5, 0.5, 0.1])
    assert environment.temperature.values == [8.5, 6.5, 5]


def test_pressure_becomes_depth(read):
    environment, _ = read(CLEAN.replace("depth", "pressure"))
    assert environment.prey.depths[-1] == pytest.approx(-gsw.z_from_p(70, 66), abs=0.01)


def test_what_stands_in_for_the_table_is_said(read):
    environment, notes = read("depth,temperature,prey\n0,8,1\n40,5,2\n", prey=3)
    assert environment.prey == 3
    assert ["ends at 40 m" in notes[0], "has no chlorophyll" in notes[1], "is not used" in notes[2]] == [True] * 3


def test_one_cast_of_several_must_be_chosen(read):
    text = "station,depth,prey\nA,0,1\nA,70,2\nB,0,3\nB,70,4\n"
    with pytest.raises(InputError, match="holds 2 casts"):
        read(text)
    assert read(text, select={"station": "B"})[0].prey.values == [3, 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth,prey (ind/l)\n0,1\n9,2\n", "not a weight per volume"),
        ("depth,prey\n0,1\n9,-2\n", "row 3"),
        ("depth,salinity\n0,35\n9,35\n", "temperature or chlorophyll or prey"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)

from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import drifter
from drifter.bundled import SCENARIOS
from drifter.cli.scenario_options import parse_assignment
from drifter.scenario.members import members
from drifter.scenario.serialisation import tables_of
from drifter.settings import format_duration, parse_duration
from drifter.store.scenario import to_toml

TEXT = """\
name = "Skjálfandi"
ocean.builtin = "iceland"
drift.duration = "3 days"

[[release]]
name = "a"
lon = -21
lat = 63
start = 2009-03-15T02:00:00+02:00

[[release]]
name = "b"
region = 'shapes\\grounds.geojson'
start = 2009-03-15

[kernels.advection]
scheme = "RK2"
"""


def load(folder, text=TEXT, encoding="utf-8", **changes):
    (folder / "s.toml").write_bytes(text.encode(encoding))
    return drifter.Scenario.load(folder / "s.toml", changes)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_loads_as_people_save_it(tmp_path, encoding):
    scenario = load(tmp_path, TEXT.replace("\n", "\r\n"), encoding)
    assert scenario.name == "Skjálfandi"
    assert [release.start for release in scenario.release] == [datetime(2009, 3, 15)] * 2
    assert scenario.release[1].region == tmp_path / "shapes" / "grounds.geojson"
    assert scenario.kernels["advection"].scheme == "rk2"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("drift.duration", "drift.duraton", ["unknown key drift.duraton", '"duration"']),
        ("kernels.advection", "kernels.advektion", ["unknown key kernels.advektion", '"advection"']),
        ("scheme", "sheme", ["unknown key kernels.advection.sheme", '"scheme"']),
        ("lat = 63", "lat = 63\ncuont = 3", ["unknown key release[1].cuont", '"count"']),
        ('"RK2"', '"rk5"', ["kernels.advection.scheme", "'rk4'"]),
        ('"3 days"', "3", ["drift.duration = 3", "its unit"]),
        ('"3 days"', "3 days", ["line 3", "between quotes"]),
        ("lat = 63", "lat = 63,5", ["decimal point"]),
        ("lat = 63", "lat = nan", ["release[1].lat"]),
        ("lat = 63", "lat = 63\ncount = true", ["release[1].count", "not true or false"]),
        ('drift.duration = "3 days"', "", ["drift is missing"]),
        ("name = ", "format_version = 9\nname = ", ["Upgrade drifter"]),
        ('scheme = "RK2"', 'use = "none.py:Mine"', ["none.py does not exist"]),
        ('scheme = "RK2"', "x = " + "[" * 5000 + "]" * 5000, ["deep"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_gets_its_key_and_remedy(tmp_path, old, new, words):
    with pytest.raises(drifter.InputError) as refusal:
        load(tmp_path, TEXT.replace(old, new, 1))
    assert all(word in str(refusal.value) for word in words), refusal.value


def test_a_scenario_built_in_code_is_checked_in_the_same_way():
    with pytest.raises(drifter.InputError, match='Did you mean "release"'):
        drifter.Scenario(ocean={"builtin": "iceland"}, releases=[], drift={"duration": "1 day"})


def test_changes_reach_every_release_or_the_named_one(tmp_path):
    changes = {"release.count": 5, "release.b.count": 7, "kernels.dvm": True, "kernels.advection": False}
    for scenario in (load(tmp_path, **changes), load(tmp_path).changed(changes)):
        assert [release.count for release in scenario.release] == [5, 7]
        assert list(scenario.kernels) == ["dvm"]
    assert load(tmp_path).changed({"kernels.advection.vertical": False}).kernels["advection"].scheme == "rk2"
    assert load(tmp_path, **{"ocean.files": "x.nc"}).ocean.builtin is None
    with pytest.raises(drifter.InputError, match='Did you mean "dvm"'):
        load(tmp_path, **{"kernels.dvn": False})


def test_set_takes_toml_or_bare_text_and_finds_files_in_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("here.nc").touch()
    assignments = {
        "a=[2009]": [2009],
        "a = 10 min": "10 min",
        'a="x=y"': "x=y",
        "a=here*.nc": str(tmp_path / "here*.nc"),
    }
    for text, value in assignments.items():
        assert parse_assignment(text, SCENARIOS) == ("a", value)


@pytest.mark.parametrize("name", ["iceland-cod", "iceland-cod-study", "iceland-cod-sensitivity", "iceland-gadoids"])
def test_a_written_scenario_loads_to_the_same_tables(tmp_path, name):
    tables = tables_of(drifter.Scenario.load(name))
    assert tables_of(load(tmp_path, to_toml(tables))) == tables


def test_a_variants_paths_hold_in_the_runs_folder(tmp_path):
    scenario = load(tmp_path, TEXT + '[ensemble.variants.other]\n"ocean.files" = "other.nc"\nrelease.b.depth = 3')
    changes = tables_of(scenario)["ensemble"]["variants"]["other"]
    assert changes == {"ocean.files": str(tmp_path / "other.nc"), "release.b.depth": 3}


@given(st.integers(1, 10**11))
def test_a_duration_reads_back_as_it_was_written(milliseconds):
    assert parse_duration(format_duration(milliseconds / 1000)) == milliseconds / 1000


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"release.start": "0001-01-01T00:00:00+02:00"}, "outside the years 1 to 9999"),
        ({"release.a.lat": [63, 140]}, "swapped"),
        ({"release.depth": "deep"}, "should be a number; or it should be a list in [ ]; or it should be 'bottom'"),
        ({"release.depth": [5]}, "[5, 30] for an even spread"),
        ({"release.count": "1,000"}, "should be a whole number."),
        ({"ensemble": True}, "ensemble = true in"),
        ({"drift.duration.days": 3}, "its unit"),
        ({"format_version": 2}, "Upgrade drifter"),
    ],
)
def test_an_odd_value_is_explained_in_the_users_words(tmp_path, changes, words):
    with pytest.raises(drifter.InputError) as refusal:
        load(tmp_path, **changes)
    assert words in str(refusal.value)


def test_a_number_may_be_a_name_and_a_file_may_begin_with_a_tilde(tmp_path):
    changes = {"name": 2009, "connectivity.regions": "~old copy.json", "connectivity.nurseries": "north"}
    scenario = load(tmp_path, **changes)
    assert (scenario.name, scenario.connectivity.nurseries) == ("2009", ["north"])
    assert scenario.connectivity.regions == tmp_path / "~old copy.json"


@pytest.mark.parametrize(("name", "model"), [("egg-column", "eggs"), ("foraging-column", "forage")])
def test_a_water_column_is_sent_to_its_own_command(name, model):
    with pytest.raises(drifter.InputError, match=f"drifter column {model} {name}"):
        drifter.Scenario.load(name)


def test_the_scenario_as_run_has_the_same_members(tmp_path):
    variants = """
[kernels.egg_buoyancy]
diffusivity = "ocean"
[ensemble.variants.deep]
"release.depth" = 5
"release.a.depth" = 7
[ensemble.variants.windy]
kernels.egg_buoyancy = { diffusivity = { wind = 8 }, species = "haddock" }
"""
    scenario = load(tmp_path, TEXT + variants)
    first = members(scenario)
    assert [release.depth for release in first[1].scenario.release] == [7, 5]
    assert first[2].scenario.kernels["egg_buoyancy"].diffusivity.wind == 8
    again = members(load(tmp_path, to_toml(tables_of(scenario))))
    assert [tables_of(one.scenario) for one in again] == [tables_of(one.scenario) for one in first]


def test_a_release_cannot_be_moved_beyond_the_last_year(tmp_path):
    late = {"release.a.start": "2011-03-15", "ensemble.years": 9998}
    with pytest.raises(drifter.InputError, match="would move to the year 10000"):
        members(load(tmp_path, **late))

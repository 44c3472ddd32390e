import numpy as np
import pytest

from drifter import InputError
from tests.helpers import DAY, HOUR, east, north, ocean, tracks
from tests.kernels.habitats import habitat


def swim(folder, keys, others=None, *, sea=None, step="1 hour", **more):
    sea = ocean(**{"temperature": 7, "salinity": 35} | (sea or {}))
    return tracks(folder, sea, kernels={"swimming": keys} | (others or {}), step=step, **more)


def moved(larvae):
    return np.squeeze([east(larvae)[:, -1], north(larvae)[:, -1]])


@pytest.mark.parametrize(("heading", "way"), [(30, (0.5, 0.75**0.5)), (180, (0, -1)), ("West", (-1, 0))])
def test_on_a_bearing_a_larva_covers_speed_times_time(tmp_path, heading, way):
    assert moved(swim(tmp_path, {"speed": 0.1, "heading": heading})) == pytest.approx(8640 * np.array(way), abs=5)


def test_speed_in_body_lengths_follows_growth(tmp_path):
    larva = swim(tmp_path, {"body_lengths": 2, "heading": 90}, {"growth": {}}, duration="5 days", every="1 hour")
    assert moved(larva)[0] == pytest.approx(2e-3 * HOUR * larva.length.values[0, :-1].sum(), rel=1e-3)


def test_swimming_begins_at_its_age_or_length_and_eggs_do_not_swim(tmp_path):
    keys = {"speed": 0.1, "heading": 90}
    assert moved(swim(tmp_path, keys | {"min_age": "18 hours"}))[0] == pytest.approx(0.1 * 6 * HOUR, rel=1e-3)
    assert moved(swim(tmp_path, keys | {"min_length": 6}, {"growth": {}}))[0] == 0
    assert moved(swim(tmp_path, keys, {"egg_development": {}}))[0] == 0


def test_upstream_a_larva_takes_its_speed_off_the_currents(tmp_path):
    keys = {"speed": 0.1, "heading": "upstream"}
    larva = swim(tmp_path, keys, {"advection": {}}, sea={"u": 0.3, "v": -0.4})
    assert moved(larva) == pytest.approx([0.24 * DAY, -0.32 * DAY], rel=1e-3)
    assert moved(swim(tmp_path, keys)).tolist() == [0, 0]


@pytest.mark.parametrize("step", ["25 min", "5 hours"])
def test_random_headings_spread_a_cloud_alike_at_any_step(tmp_path, step):
    cloud = swim(tmp_path, {"speed": 0.1, "turn_every": "2 hours"}, step=step, release={"count": 20_000})
    assert moved(cloud).var(axis=1) == pytest.approx(0.1**2 * 2 * HOUR * DAY / 2, rel=0.03)
    assert moved(cloud).mean(axis=1) == pytest.approx(0, abs=40)


def test_towards_habitat_a_larva_takes_the_shortest_way_and_stops_inside(tmp_path):
    file = habitat(tmp_path, near=(3000, 4000, 3100, 9000), far=(-9000, -9000, -6000, 9000))
    keys = {"speed": 0.1, "heading": "habitat", "habitat": file}
    larva = swim(tmp_path, keys, every="10 hours")
    assert [east(larva)[0, 1], north(larva)[0, 1]] == pytest.approx([0.6 * 3600, 0.8 * 3600], rel=1e-3)
    assert (moved(larva) > [3000, 4000]).all() and (moved(larva) < [3003, 4003]).all()
    assert moved(swim(tmp_path, keys | {"feature": "far"})) == pytest.approx([-6001, 0], abs=1)
    assert moved(swim(tmp_path, keys | {"sensing_range": 4990})).tolist() == [0, 0]
    assert moved(swim(tmp_path, keys | {"sensing_range": 5010})) == pytest.approx(moved(larva))


def test_the_nearest_habitat_is_nearest_in_metres_also_across_the_dateline(tmp_path):
    file = habitat(tmp_path, unit=1, east=(-179.9, 59, -179, 60.05), north=(179, 60.12, 180, 61))
    keys, sea = {"speed": 0.01, "heading": "habitat", "habitat": file}, {"lon": (178, 182), "lat": (58, 62)}
    larva = swim(tmp_path, keys, sea=sea, release={"lon": 179.9, "lat": 60})
    assert moved(larva) == pytest.approx([864, 0], abs=3)


def test_depth_changes_with_age_at_the_vertical_speed(tmp_path):
    bands = [{"depth": [5, 20], "from_age": "0 days"}, {"depth": 40, "from_age": "2 hours"}]
    larva = swim(tmp_path, {"depth": bands, "vertical_speed": 0.005}, duration="5 hours", every="1 hour")
    assert larva.depth[0].values == pytest.approx([10, 10, 10, 28, 40, 40])


def test_depth_changes_with_stage_and_length(tmp_path):
    bands = [{"stage": "egg", "depth": 2}, {"depth": [30, 35]}, {"depth": 60, "from_length": 5}]
    others = {"egg_development": {}, "growth": {}}
    larva = swim(tmp_path, {"depth": bands}, others, duration="30 days", every="8 days", step="12 hours")
    assert larva.depth[0].values == pytest.approx([10, 2, 30, 60, 60])


@pytest.mark.parametrize(
    ("keys", "others", "message"),
    [
        ({}, {}, "give a speed"),
        ({"speed": 1, "body_lengths": 1}, {}, "not both"),
        ({"body_lengths": 1}, {}, "no kernel gives them one"),
        ({"speed": 1, "heading": "habitat"}, {}, "needs habitat"),
        ({"speed": 1, "heading": "home"}, {}, "'random', 'upstream' or 'habitat'"),
        ({"speed": 1, "sensing_range": 100}, {}, "sensing_range has no effect"),
        ({"depth": 5, "heading": 90}, {}, "heading has no effect"),
        ({"depth": [20, 5]}, {}, "shallower depth first"),
        ({"depth": [{"depth": 9, "from_age": "2 days"}, {"depth": 5}]}, {}, "entry 1 would never hold"),
        ({"depth": 5}, {"dvm": {}}, "both set the depth of the same larva"),
        ({"depth": 5}, {"foraging": {}}, "from_length = 15 to have it follow"),
        ({"depth": {"depth": 5, "stage": "egg"}}, {"egg_buoyancy": {"diffusivity": 0.01}}, "of the same egg"),
        ({"depth": {"depth": 5, "stage": "egg"}}, {}, "start as larvae"),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, keys, others, message):
    with pytest.raises(InputError, match=message):
        swim(tmp_path, keys, others)

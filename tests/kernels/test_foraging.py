import tomllib
from datetime import datetime, timedelta

import numpy as np
import pytest

import drifter
from drifter import InputError
from drifter.biology.foraging import weight_of
from drifter.biology.foraging_rule import daylight
from drifter.column.foraging.cohort import run_cohort
from drifter.column.foraging.environment import build_environment
from drifter.column.foraging.kernel_table import kernel_table
from drifter.column.foraging.settings import EnvironmentSettings
from drifter.kernels.foraging_settings import ForagingConstants
from tests.helpers import fates, ocean, tracks

SCHEDULE = np.array([[0, 0.1, 0.1, 4]] * 2 + [[0.025, 0.025, 0.1, 4]] * 8)
LEVELS = (*range(0, 70, 2), 100)
MAY = datetime(2009, 5, 1)  # day 121


def thermocline(x, y, z, t):
    return 5 + 3 / (1 + np.exp((z - 30) / 4))


def bloom(x, y, z, t):
    return 9 * np.exp(-0.5 * ((z - 20) / 15) ** 2)


def forage(folder, kernel=None, *, sea=None, lat=66, others=None, release=None, duration="3 days", **keys):
    sea = ocean(lat=(lat - 2, lat + 2), cells=2, depths=LEVELS, **{"temperature": thermocline} | (sea or {}))
    kernels, release = {"foraging": kernel or {}} | (others or {}), {"lat": lat, "start": MAY} | (release or {})
    return tracks(folder, sea, kernels=kernels, release=release, duration=duration, **{"step": "1 hour"} | keys)


def column_and_tracker(folder, environment, constants, start, **keys):
    """The column's 24 larvae, and the tracker's under the table that the column writes."""
    table = tomllib.loads(kernel_table(SCHEDULE, environment, constants))["kernels"]["foraging"]
    hourly = {"start": start, "end": start + timedelta(hours=23), "every": "1 hour"}
    kernel = table | {"hatch_weight": weight_of(5.0)}
    larvae = forage(folder, kernel, lat=environment.lat, release=hourly, **keys)
    return run_cohort(build_environment(environment, constants), SCHEDULE), larvae


def test_under_the_columns_daylight_each_larva_grows_and_survives_as_in_the_column(tmp_path, monkeypatch):
    monkeypatch.setattr("drifter.kernels.foraging_hour.daylight", lambda day, *rest: daylight(121, *rest))
    constants = ForagingConstants(capture_probability=0.6)
    column, larvae = column_and_tracker(
        tmp_path, EnvironmentSettings(), constants, MAY, duration="50 days", every="1 hour"
    )
    assert (larvae.length >= 15).argmax("obs").values.tolist() == column.hours[0].tolist()
    np.testing.assert_allclose(larvae.survival[:, -1], np.exp(-column.mortality[0].sum(axis=1)), rtol=1e-4)


def test_at_the_equator_where_days_are_alike_the_running_calendar_gives_the_columns_survival(tmp_path):
    equator, start = EnvironmentSettings(lat=0, day_of_year=121), datetime(2009, 4, 5)
    column, larvae = column_and_tracker(tmp_path, equator, ForagingConstants(), start, duration="80 days", step="1 day")
    assert larvae.length[:, -1].min() >= 15
    assert larvae.survival[:, -1].mean() == pytest.approx(column.fitness()[0], rel=0.01)


@pytest.mark.parametrize("step", ["7 min", "50 min", "5 hours"])
def test_larvae_choose_hourly_whatever_the_step(tmp_path, step):
    hourly, other = (forage(tmp_path, step=one, every="1 day") for one in ("1 hour", step))
    for name in ("dry_weight", "survival", "gut", "depth"):
        np.testing.assert_allclose(other[name], hourly[name], rtol=1e-9)
    assert 0.5 < hourly.survival[0, -1] < 0.8


def test_noon_comes_with_the_longitude(tmp_path):
    here, there = (
        forage(tmp_path, sea={"lon": (lon - 2, lon + 2)}, release={"lon": lon, "start": start}, every="3 hours")
        for lon, start in ((0, MAY + timedelta(hours=6)), (90, MAY))
    )
    np.testing.assert_allclose(there.depth[0, :6], here.depth[0, :6])
    assert np.ptp(here.depth[0, :6].values) > 10


@pytest.mark.parametrize(("size", "keys"), [(1, {"prey": "prey"}), (0.25, {"prey": "zooc", "prey_factor": 4})])
def test_a_field_of_prey_feeds_as_the_same_profile_does(tmp_path, size, keys):
    from_field = forage(tmp_path, keys, sea={keys["prey"]: lambda *place: size * bloom(*place)})
    np.testing.assert_allclose(from_field.dry_weight, forage(tmp_path).dry_weight, rtol=1e-5)


def test_each_larva_finds_the_prey_of_its_own_place_and_starves_where_there_is_none(tmp_path):
    sea, two = (
        {"prey": lambda x, y, z, t: np.where(x > 0, 9, -1e-3), "temperature": 14},
        {"lon": [-1, 1.9], "lat": [66] * 2},
    )
    larvae = forage(tmp_path, {"prey": "prey"}, sea=sea, release=two, duration="50 days", step="1 day")
    assert fates(larvae).tolist() == ["dead", "drifting"]
    assert larvae.end_survival[0] == 0 and larvae.length[1, -1] >= 15


def test_larvae_keep_above_the_floor_and_swim_up_from_below_the_cells(tmp_path):
    assert forage(tmp_path, sea={"floor": 9}, release={"depth": 5}, every="1 hour").depth.max() == 8
    deep = forage(tmp_path, sea={"floor": 200}, release={"depth": 150}, duration="6 hours", every="1 hour")
    assert deep.depth[0, 1] == pytest.approx(150 - 3.6 * deep.length[0, 0]) and deep.depth[0, -1] <= 68


def test_after_15_mm_growth_and_migration_take_over(tmp_path):
    others = {"growth": {"min_length": 15}, "dvm": {"min_length": 15}}
    larva = forage(tmp_path, {"hatch_weight": 3}, others=others, duration="20 days", every="1 day").isel(trajectory=0)
    grown = larva.isel(obs=larva.length.values >= 15)
    assert 5 < grown.obs.size < 20 and np.ptp(grown.survival.values) == 0 and larva.survival[-1] < 1
    assert (np.diff(grown.dry_weight) > 0).all() and (np.diff(larva.length) >= 0).all() and larva.length[-1] > 17
    assert (grown.depth[1:] % 2 != 0).any()  # no longer at the forager's depths


def test_the_losses_of_foraging_and_mortality_multiply_in_any_order(tmp_path):
    sea, both = ocean(temperature=7), [("foraging", {}), ("mortality", {"rate": 0.1})]
    alone, first, second = (tracks(tmp_path, sea, kernels=dict(k)).survival for k in (both[:1], both, both[::-1]))
    assert first.equals(second)
    assert first[0, -1] == pytest.approx(alone.values[0, -1] * np.exp(-0.1), rel=1e-6)


@pytest.mark.parametrize(
    ("kernel", "others", "message"),
    [
        ({}, {"dvm": {}}, "both set the depth of larvae from 0 to 15 mm"),
        ({}, {"growth": {"min_length": 10}}, "Set kernels.growth.min_length = 15"),
        ({"max_length": 12}, {"growth": {"min_length": 15}}, "which no larva would reach"),
        ({}, {"growth": {"min_length": 15, "hatch_weight": 0.1}}, "has no effect"),
        ({"max_length": 4}, {}, "hatch at 5.12 mm"),
        ({"prey": "plankton"}, {}, "needs plankton"),
        ({"prey": "zooc"}, {}, "prey_factor"),
        ({"prey_factor": 2}, {}, "is for a field"),
        ({"rule": [{"risk": 1}, {"risk": 2}]}, {}, "greater from_length"),
        ({"rule": {"hungry": 1}}, {}, 'Did you mean "hunger"'),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, kernel, others, message):
    with pytest.raises(InputError, match=message):
        forage(tmp_path, kernel, others=others, sea={"zooc": 1})


def test_the_bundled_season_is_the_plain_one_with_foraging():
    plain, foraging = (drifter.Scenario.load(name) for name in ("iceland-cod", "iceland-cod-foraging"))
    assert foraging.release == plain.release and foraging.kernels.keys() - plain.kernels.keys() == {"foraging"}

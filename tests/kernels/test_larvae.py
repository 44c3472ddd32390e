import numpy as np
import pytest

from tests.helpers import START, ocean, tracks


@pytest.mark.parametrize(("temperature", "days"), [(4, 23.355), (7, 14.025), (10, 8.422)])
def test_eggs_hatch_on_time_and_only_then_grow(tmp_path, temperature, days):
    keys = {"kernels": {"egg_development": {}, "growth": {}}, "step": "6 h", "every": "1 day", "duration": "25 days"}
    run = tracks(tmp_path, ocean(temperature=temperature), **keys).isel(trajectory=0)
    assert run.hatch_age == pytest.approx(days, abs=1e-3)
    np.testing.assert_array_equal(run.stage, run.age > days)
    np.testing.assert_array_equal(run.dry_weight > 0.0591, run.age > days)


def test_the_eggs_species_sets_their_incubation(tmp_path):
    kernels = {"egg_buoyancy": {"species": "saithe", "diffusivity": 0}, "egg_development": {}}
    run = tracks(tmp_path, ocean(temperature=7, salinity=35), kernels=kernels, step="1 day", duration="12 days")
    assert run.hatch_age[0] == pytest.approx(14.025 * 9 / 13, abs=1e-3)


def test_a_larva_of_110_days_weighs_278_mg_at_7_degrees(tmp_path):
    run = tracks(tmp_path, ocean(temperature=7), kernels={"growth": {}}, step="2 h", duration="110 days")
    assert run.dry_weight[0, -1] == pytest.approx(278, rel=0.005)


def migrating(tmp_path, dvm, release=None, floor=100, **keys):
    kernels = {"dvm": dvm, "growth": {"hatch_weight": 100}}
    sea = ocean(lon=(-100, 100), temperature=-2, floor=floor)
    return tracks(tmp_path, sea, kernels=kernels, release=release, **({"every": "1 h", "step": "5 min"} | keys))


def test_larvae_follow_the_depth_of_one_unit_of_light_by_local_time(tmp_path):
    free = {"random_body_lengths": 0, "shallowest": 0, "deepest_by_day": [90, 90], "deepest_by_night": [90, 90]}
    depth = migrating(tmp_path, free, {"lon": [0, 90]}).depth
    noon = np.log(1505.76) / 0.18
    np.testing.assert_allclose([depth[0, 12], depth[1, 6], depth[0, 24], depth[1, 18]], [noon, noon, 0, 0], atol=1.1)


def test_larvae_keep_to_their_band_and_swim_back_to_it(tmp_path):
    run = migrating(tmp_path, {}, [{"count": 200}, {"depth": 95}], floor=100)
    assert run.depth[:200].min() == 5
    assert 45 < run.depth[:200].max() <= 50
    assert run.depth[:200, -1].max() <= 30
    steady = migrating(tmp_path, {"random_body_lengths": 0}, {"depth": 95}, floor=100)
    assert steady.length[0, 0] <= (95 - steady.depth[0, 1]) / (0.1e-3 * 3600) <= steady.length[0, 1]
    assert run.depth[200, -1] <= 30
    assert migrating(tmp_path, {}, {"count": 50}, floor=12).depth.max() <= 12


@pytest.mark.parametrize("step", ["2 min", "20 min"])
def test_random_swimming_spreads_larvae_alike_at_any_step(tmp_path, step):
    wide = {"body_lengths": 0, "shallowest": 0, "deepest_by_day": [99, 99], "deepest_by_night": [99, 99]}
    release = {"count": 10_000, "depth": 50, "start": START}
    run = tracks(tmp_path, ocean(), kernels={"dvm": wide}, release=release, step=step, duration="2 h")
    assert run.end_depth.var() == pytest.approx(2 * (0.33e-3 * 4.35) ** 2 * 1200 / 6 * 7200, rel=0.05)

import numpy as np
import pytest

import drifter
from drifter import InputError
from tests.helpers import DAY, fates, ocean, tracks


class Sized(drifter.Kernel):
    """Larvae of 2 mg that grow a millimetre a day from 5 mm."""

    variables = {"length": 5.0, "dry_weight": 2.0}

    def step(self, particles, water, dt):
        particles.length += dt / DAY


def die(folder, keys, others=None, *, temperature=7, duration="10 days", step="1 day", **more):
    sea, kernels = ocean(temperature=temperature, salinity=30), {"mortality": keys} | (others or {})
    return tracks(folder, sea, kernels=kernels, duration=duration, step=step, **more)


@pytest.mark.parametrize("step", ["7 hours", "2 days"])
def test_a_constant_rate_gives_exponential_survival_at_any_step(tmp_path, step):
    cohort = die(tmp_path, {"rate": 0.2}, step=step, every="2 days")
    np.testing.assert_allclose(cohort.survival[0], np.exp(-0.2 * np.arange(0, 11, 2)), rtol=1e-6)


@pytest.mark.parametrize(
    ("size", "total"),
    [({"exponent": -1, "length": 4}, 0.2 * 4 * np.log(15 / 5)), ({"exponent": -0.25, "dry_weight": 32}, 0.2 * 2 * 10)],
)
def test_mortality_by_size_is_its_integral_over_growth(tmp_path, size, total):
    cohort = die(tmp_path, {"rate": 0.2, "size": size}, {"sized": Sized()}, step="1 hour")
    assert -np.log(cohort.survival[0, -1]) == pytest.approx(total, rel=0.003)


def test_mortality_rises_by_q10_for_each_ten_degrees(tmp_path):
    cohort = die(tmp_path, {"rate": 0.1, "temperature": {"q10": 4, "reference": 2}})
    assert cohort.survival[0, -1] == pytest.approx(np.exp(-0.1 * 2 * 10))


def test_eggs_die_at_their_own_rate_which_size_does_not_touch(tmp_path):
    keys = {"rate": 0.1, "egg_rate": 0.3, "size": {"exponent": 1, "dry_weight": 1}}
    cohort = die(tmp_path, keys, {"egg_development": {}, "sized": Sized()}, duration="20 days")
    days = np.ceil(46.1 * np.exp(-0.17 * 7))
    assert -np.log(cohort.survival[0, -1]) == pytest.approx(0.3 * days + 0.2 * (20 - days))


def test_removal_leaves_the_same_share_alive(tmp_path):
    cohort = die(tmp_path, {"rate": 0.1, "method": "removal"}, release={"count": 20_000}, every="5 days")
    assert np.isfinite(cohort.lon).mean("trajectory").values == pytest.approx(np.exp([0, -0.5, -1]), abs=0.01)
    assert (fates(cohort) == "dead").sum() == np.isnan(cohort.lon[:, -1]).sum() and "survival" not in cohort


@pytest.mark.parametrize("method", ["survival", "removal"])
def test_none_survives_beyond_a_lethal_limit(tmp_path, method):
    limits = {"lethal_below": {"temperature": 2, "salinity": 30}, "lethal_above": {"temperature": 12}, "method": method}
    three = [{"depth": depth} for depth in (5, 50, 95)]
    cohort = die(tmp_path, limits, temperature=lambda x, y, z, t: 14 - 0.14 * z, release=three)
    alive = cohort.survival[:, -1].values if method == "survival" else fates(cohort) == "drifting"
    assert alive.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "give a rate"),
        ({"rate": -0.1}, "greater than or equal to 0"),
        ({"rate": 0.1, "size": {"exponent": -1}}, "either the length"),
        ({"rate": 0.1, "size": {"exponent": -1, "length": 5}}, "no kernel gives them one"),
        ({"rate": 0, "temperature": {"q10": 2, "reference": 7}}, "a rate above zero"),
        ({"lethal_below": {"oxygen": 2}}, "needs oxygen"),
        ({"lethal_below": {"temperature": 9}, "lethal_above": {"temperature": 2}}, "no temperature would be survived"),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        die(tmp_path, keys)

import numpy as np
import pandas as pd
import pytest

import drifter
from drifter import InputError
from tests.helpers import METRES_PER_DEGREE, fates, load, ocean, scenario, tracks
from tests.kernels.habitats import habitat

REEFS = {"first": (5000, -500, 6000, 500), "second": (20_000, -500, 30_000, 500)}


def settle(folder, keys=None, others=None, *, sea=None, **more):
    kernels = {"advection": {}, "settlement": {"habitat": habitat(folder, **REEFS)} | (keys or {})} | (others or {})
    return tracks(folder, ocean(u=0.5, temperature=7, **sea or {}), kernels=kernels, step="10 min", **more)


def test_every_output_agrees_on_how_many_settled_between_observations(tmp_path):
    reefs = habitat(tmp_path, **REEFS)
    kernels = {"advection": {}, "settlement": {"habitat": reefs}}
    keys = {"kernels": kernels, "release": {"count": 100}, "step": "60 s", "connectivity": {"regions": reefs}}
    folder = drifter.run(scenario(ocean(u=0.5), **keys), tmp_path / "run", threads=1, report=False).folder
    larvae, matrix = load(folder), pd.read_csv(folder / "connectivity.csv")
    assert (fates(larvae) == "settled").sum() == (larvae.habitat == 0).sum() == 100
    assert (larvae.end_lon * METRES_PER_DEGREE).values == pytest.approx(5010, abs=5)
    assert matrix.particles.sum() == matrix.query("destination == 'first'").particles.sum() == 100


@pytest.mark.parametrize(
    ("keys", "index", "metres"),
    [
        ({"min_age": "0 days"}, 0, 5100),
        ({"min_age": "12 hours"}, 1, 21_600),
        ({"feature": "second"}, 1, 20_100),
        ({"min_age": "4 hours", "max_age": "10 hours"}, np.nan, 43_200),
        ({"depth": [5, 15]}, 0, 5100),
        ({"depth": [20, 30]}, np.nan, 43_200),
        ({"sea_floor": [62.4, 80]}, 1, 24_900),
    ],
)
def test_a_larva_settles_at_the_first_step_that_meets_every_condition(tmp_path, keys, index, metres):
    larva = settle(tmp_path, keys, sea={"floor": lambda x, y: 50 + np.maximum(x, 0) / 2000})
    np.testing.assert_equal(larva.habitat.values, [index])
    assert larva.end_lon[0] * METRES_PER_DEGREE == pytest.approx(metres, rel=1e-3)
    assert fates(larva) == ["drifting" if np.isnan(index) else "settled"]


def test_a_larva_is_competent_from_its_length(tmp_path):
    growing = tracks(tmp_path, ocean(temperature=7), kernels={"growth": {}}, step="10 min", every="12 hours")
    larva = settle(tmp_path, {"min_length": float(growing.length[0, 1]) - 1e-4}, {"growth": {}})
    assert larva.end_lon[0] * METRES_PER_DEGREE == pytest.approx(21_600, rel=1e-3)


def test_eggs_do_not_settle(tmp_path):
    assert fates(settle(tmp_path, others={"egg_development": {}})) == ["drifting"]


def test_a_settled_larva_keeps_the_survival_that_it_arrived_with(tmp_path):
    larva = settle(tmp_path, {"min_age": "12 hours"}, {"mortality": {"rate": 1}})
    assert larva.end_survival[0] == pytest.approx(np.exp(-0.5), rel=1e-6)


def test_a_settled_larva_has_the_size_that_it_was_last_seen_with(tmp_path):
    larva = settle(tmp_path, {"min_age": "12 hours"}, {"growth": {}}, every="12 hours")
    np.testing.assert_allclose(larva.end_dry_weight, larva.dry_weight[:, 1], rtol=1e-6)
    assert larva.end_dry_weight[0] > 1.03 * larva.dry_weight[0, 0]


def test_a_larva_that_settles_does_not_also_die_in_that_step(tmp_path):
    inside = {"lon": 5500 / METRES_PER_DEGREE, "count": 100}
    larvae = settle(tmp_path, others={"mortality": {"rate": 100, "method": "removal"}}, release=inside)
    assert (fates(larvae) == "settled").all() and (larvae.habitat == 0).all()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"habitat": "nowhere.geojson"}, "nowhere.geojson"),
        ({"feature": "secnod"}, 'Did you mean "second"'),
        ({"min_length": 10}, "no kernel gives them one"),
        ({"min_age": "2 days", "max_age": "1 day"}, "no larva could settle"),
        ({"sea_floor": [50, 10]}, "shallower depth first"),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        settle(tmp_path, keys)

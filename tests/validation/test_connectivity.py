"""The measures of a small made run, against SciPy, PROJ and sums by hand."""

import numpy as np
import pytest
from pyproj import Geod
from scipy import stats

from drifter.connectivity import analyse, convergence, fuv
from tests.connectivity.made_runs import going_to, make_regions, make_run

COUNTS = [120, 50, 0, 30]


@pytest.fixture(scope="module")
def regions(tmp_path_factory):
    return make_regions(tmp_path_factory.mktemp("regions") / "r.geojson", {"name": "A", "nursery": True}, *"BCD")


@pytest.fixture(scope="module")
def result(tmp_path_factory, regions):
    return analyse(make_run(tmp_path_factory.mktemp("run"), going_to(COUNTS)), regions)


def test_shares_have_scipys_wilson_interval(result):
    for name, count in zip("ABCD", COUNTS, strict=True):
        own = result.sel(source="A", destination=name)
        expected = stats.binomtest(count, 200).proportion_ci(method="wilson")
        assert (own.fraction_lower.item(), own.fraction_upper.item()) == pytest.approx(tuple(expected), abs=1e-7)


def test_fuv_is_one_less_the_square_of_pearsons_r():
    other = [80, 90, 10, 20]
    assert fuv(COUNTS, other) == pytest.approx(1 - stats.pearsonr(COUNTS, other).statistic ** 2)


def test_the_recruitment_index_is_a_mean_with_its_standard_error(result):
    assert result.recruitment_index.item() == pytest.approx(0.6)
    assert result.recruitment_standard_error.item() == pytest.approx(stats.sem([1] * 120 + [0] * 80))


def test_distances_are_percentiles_of_great_circles(tmp_path, regions):
    ends = np.linspace(0.6, 3.9, 101)
    found = analyse(make_run(tmp_path, np.column_stack([np.full(101, 0.5), ends])), regions).distance.values.ravel()
    km = [Geod(a=6371, b=6371).inv(0.5, 0.5, end, 0.5)[2] for end in ends]
    assert found == pytest.approx(np.percentile(km, [5, 25, 50, 75, 95]), rel=1e-5)


def test_spawning_is_a_normal_curve_in_time(tmp_path, regions):
    run = make_run(tmp_path, np.vstack([going_to([10, 0]), going_to([0, 10])]), day=np.repeat([0, 10], 10))
    weights = stats.norm.pdf([60, 70], 62, 7)
    found = analyse(run, regions, spawning={"peak": 62, "sd": "7 days"}).recruitment_index.item()
    assert found == pytest.approx(weights[0] / weights.sum())


def test_enough_particles_is_where_95_percent_of_subsamples_have_a_fuv_within_0_05(result):
    table, random = convergence(result), np.random.default_rng(5)

    def high(size):
        drawn = random.multinomial(size, np.divide(COUNTS, 200), 20_000)
        return np.percentile(1 - stats.pearsonr(drawn, np.broadcast_to(COUNTS, drawn.shape), axis=1)[0] ** 2, 95)

    sizes = table.particles[table.particles >= 30]
    expected = np.array([high(size) for size in sizes])
    assert np.mean(table.q95[sizes.index] / expected) == pytest.approx(1, abs=0.08)
    assert table.needed.iloc[0] == table.particles[table.q95 <= 0.05].min()

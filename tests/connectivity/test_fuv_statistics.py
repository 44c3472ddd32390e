import numpy as np
import pandas as pd
import pytest

from drifter.connectivity import analyse, convergence, fuv, fuv_quartiles, fuv_table, output
from tests.connectivity.made_runs import going_to, make_ensemble, make_regions, make_run


@pytest.fixture
def regions(tmp_path):
    return make_regions(tmp_path / "regions.geojson", *"ABCD")


def test_fuv_of_the_worked_example_and_of_a_constant_vector():
    assert fuv([50, 30, 20, 0], [40, 40, 10, 10]) == pytest.approx(4 / 13)
    assert np.isnan(fuv([3, 3, 3], [1, 2, 3]))


def test_fuv_between_years_variants_and_days_is_one_less_the_squared_correlation(tmp_path, regions):
    random = np.random.default_rng(2)
    keys = [(variant, year) for variant in ("reference", "deep") for year in (2009, 2010, 2011)]
    counts = {key: random.integers(0, 30, (3, 5)) for key in keys}  # by day and region; the fifth is outside
    members = {
        key: {"lon": np.vstack([going_to(row) for row in days]), "day": np.repeat([0, 1, 2], days.sum(axis=1))}
        for key, days in counts.items()
    }
    result = analyse(make_ensemble(tmp_path, members), regions)
    table = fuv_table(result)

    def expected(a, b):
        return 1 - np.corrcoef(a[:4], b[:4])[0, 1] ** 2

    sizes = {"years": 6, "variants": 3, "release_days": 18, "variants_by_day": 9}
    assert table.between.value_counts().to_dict() == sizes
    for row in table[table.between == "years"].itertuples():
        pooled = (counts[row.variant, year].sum(axis=0) for year in (row.first, row.second))
        assert row.fuv == pytest.approx(expected(*pooled))
    for row in table[table.between == "release_days"].itertuples():
        assert row.fuv == pytest.approx(expected(*counts[row.variant, row.year][[row.first - 60, row.second - 60]]))
    by_day = [
        expected(a, b) for _, y in keys[:3] for a, b in zip(counts["reference", y], counts["deep", y], strict=True)
    ]
    quartiles = fuv_quartiles(table).set_index("between").loc["variants_by_day"]
    assert quartiles.variant == "deep"
    assert quartiles[["q25", "median", "q75"]].tolist() == pytest.approx(np.percentile(by_day, [25, 50, 75]))

    output.write_connectivity(result, tmp_path)
    matrix = pd.read_csv(tmp_path / "connectivity.csv")
    assert list(matrix) == ["variant", "year", "source", "destination", "particles", "fraction"]
    assert matrix.groupby(["variant", "year"]).fraction.sum().tolist() == pytest.approx([1] * 6)


def test_the_needed_count_keeps_fuv_below_the_target_in_fresh_samples(tmp_path, regions):
    shares = np.array([0.4, 0.3, 0.2, 0.1])
    table = convergence(analyse(make_run(tmp_path, going_to((shares * 5000).astype(int))), regions))
    needed, random = table.needed[0], np.random.default_rng(3)

    def too_far(size):
        return np.mean([fuv(sample, shares) > 0.05 for sample in random.multinomial(size, shares, 1000)])

    assert too_far(needed) < 0.07 < too_far(needed // 2)
    assert table.enough.all()


def test_twenty_particles_are_not_enough(tmp_path, regions):
    assert not convergence(analyse(make_run(tmp_path, going_to([8, 6, 4, 2])), regions)).enough[0]

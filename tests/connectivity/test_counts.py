import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.stats import binomtest

from drifter import InputError
from drifter.connectivity import analyse, count_table, counts, output, pair_table, release_table
from drifter.store import trajectories
from drifter.store.connectivity import notes_of, read_connectivity
from tests.connectivity.made_runs import going_to, make_regions, make_run

NAN = np.nan


@pytest.fixture
def regions(tmp_path):
    groups = {"A": "west", "B": "east", "C": "east"}
    return make_regions(tmp_path / "regions.geojson", *({"name": name, "group": g} for name, g in groups.items()))


def test_local_retention_divides_by_released_and_self_recruitment_by_arrived(tmp_path, regions):
    lon = np.vstack([going_to([20, 10, 70], 0.5), going_to([60, 30, 110], 1.5)])
    run = make_run(tmp_path, lon, source=np.repeat([0, 1], [100, 200]), sources="AB", fate=lon[:, 1] < 2)
    result = analyse(run, regions, settled_only=True)
    assert result.local_retention.sel(destination=["A", "B"]).values == pytest.approx([0.20, 0.15])
    assert result.self_recruitment.sel(destination=["A", "B"]).values == pytest.approx([0.25, 0.75])
    assert result.in_regions.values == pytest.approx([0.30, 0.45])
    assert result.particles.sel(destination="unsettled").values.tolist() == [70, 110]


def test_every_particle_has_a_destination_at_every_age(tmp_path, regions):
    lon = [[0.5, 1.5, 2.5], [0.5, 1.5, 7], [0.5, 1.5, NAN], [0.5, NAN, NAN], [0.5, NAN, NAN], [0.5, 0.5, NAN]]
    run = make_run(tmp_path, lon, fate=[0, 0, 2, 3, 1, 4], end_lon=[2.5, 7, 1.6, 9, 1.5, 0.5])
    result = analyse(run, regions)
    expected = {"A": 0, "B": 1, "C": 1, "outside": 1, "left_domain": 1, "dead": 1, "stranded": 1}
    assert result.particles.sel(source="A").to_pandas().to_dict() == expected
    counts = count_table(result)
    assert counts.groupby("age").particles.sum().tolist() == [6, 6, 6]
    assert counts[counts.age == 10].set_index("destination").particles.to_dict() == {"A": 1, "B": 4, "left_domain": 1}
    assert analyse(run, regions, age="10 days").particles.sel(source="A", destination="B") == 4


def test_survival_weights_the_shares_and_the_rest_is_dead(tmp_path, regions):
    run = make_run(tmp_path, going_to([2, 2]), survival=[[1, 0.5], [1, 0.3], [1, 0.1], [1, 0.1]])
    shares = analyse(run, regions).weighted_fraction.sel(source="A", destination=["A", "B", "dead"])
    assert shares.values == pytest.approx([0.2, 0.05, 0.75])


def test_the_dominant_group_need_not_hold_the_dominant_region(tmp_path, regions):
    result = analyse(make_run(tmp_path, going_to([4, 3, 3, 20])), regions)
    assert (result.dominant_region.item(), result.dominant_group.item()) == ("A", "east")
    assert release_table(result).loc[0, ["dominant_region", "dominant_group"]].tolist() == ["A", "east"]


def test_intervals_are_wilsons_also_for_a_count_of_zero(tmp_path, regions):
    result = analyse(make_run(tmp_path, going_to([7, 0, 33])), regions).sel(source="A")
    for name, count in (("A", 7), ("B", 0), ("C", 33)):
        own = result.sel(destination=name)
        expected = binomtest(count, 40).proportion_ci(method="wilson")
        assert (own.fraction_lower.item(), own.fraction_upper.item()) == pytest.approx(tuple(expected), abs=1e-7)


def test_the_centre_of_gravity_and_distance_hold_across_the_dateline(tmp_path):
    run = make_run(tmp_path, [[179.5, 179], [179.5, -178], [179.5, NAN]], 0, fate=[0, 0, 2])
    result = analyse(run, grid=1)
    assert result.centre_lon.values[0] == pytest.approx([179.5, -179.5])
    assert result.distance.sel(quantile=0.5).item() == pytest.approx(1.5 * 111.195, rel=1e-4)
    assert result.attrs["regions"] == 4


def test_exposure_is_the_mean_over_the_way_by_destination(tmp_path, regions):
    run = make_run(tmp_path, [[0.5, 0.5, 0.5], [0.5, 1.5, 1.5]], temperature=[[99, 4, 6], [99, 7, 9]])
    assert pair_table(analyse(run, regions)).mean_temperature.tolist() == [5, 8]


def test_the_result_is_the_same_for_any_blocks(tmp_path, regions, monkeypatch):
    random = np.random.default_rng(1)
    lon, day = random.uniform(-1, 4, (300, 4)), random.integers(0, 3, 300)
    run = make_run(tmp_path, lon, day=day, source=day % 2, sources="XY", survival=lon / 5 + 0.2, chunk=70)
    whole = analyse(run, regions)
    monkeypatch.setattr(trajectories, "BLOCK_VALUES", 1)
    xr.testing.assert_allclose(analyse(run, regions), whole)
    by_hand = pd.crosstab(day % 2, np.floor(lon[:, -1]))[[0, 1, 2]]
    assert whole.particles.values[:, :3].tolist() == by_hand.values.tolist()


def test_very_many_release_times_are_pooled_by_day_with_a_note(tmp_path, regions, monkeypatch):
    monkeypatch.setattr(counts, "MOST_RELEASES", 5)
    result = analyse(make_run(tmp_path, going_to([20]), day=np.arange(20) / 10), regions)
    assert result.release_particles.values.tolist() == [10, 10]
    assert "counted together" in notes_of(result)[-1]


def test_an_age_without_output_is_refused_with_its_neighbours(tmp_path, regions):
    with pytest.raises(InputError, match=r'"10 days" or "20 days"'):
        analyse(make_run(tmp_path, [[0.5, 0.5, 0.5]]), regions, age="12 days")


@pytest.mark.parametrize("calendar", ["standard", "360_day"])
def test_files_hold_the_zeros_keep_names_inert_and_read_back(tmp_path, calendar):
    regions = make_regions(tmp_path / "regions.geojson", "=1+1", 'a, "b"', "Þorlákshöfn\0")
    result = analyse(make_run(tmp_path, going_to([1, 3]), sources=["@home"], calendar=calendar), regions)
    output.write_connectivity(result, tmp_path)
    assert (tmp_path / "connectivity.csv").read_text(encoding="utf-8").splitlines() == [
        "source,destination,particles,fraction",
        "'@home,'=1+1,1,0.25",
        '\'@home,"a, ""b""",3,0.75',
        *(f"'@home,{name},0,0.0" for name in ("Þorlákshöfn", "outside", "left_domain", "dead")),
    ]
    assert not any(",=1+1" in path.read_text(encoding="utf-8") for path in tmp_path.glob("*.csv"))
    pd.testing.assert_frame_equal(count_table(read_connectivity(tmp_path)), count_table(result))

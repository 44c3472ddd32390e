import numpy as np
import pandas as pd
import pytest

from drifter import InputError
from drifter.connectivity import analyse, output
from drifter.connectivity.analysis import check
from drifter.connectivity.recruitment import recruitment_index
from drifter.connectivity.settings import ConnectivitySettings
from drifter.settings import validate
from drifter.store.connectivity import notes_of
from tests.connectivity.made_runs import going_to, make_regions, make_run


@pytest.fixture
def regions(tmp_path):
    return make_regions(tmp_path / "regions.geojson", {"name": "A", "nursery": True}, {"name": "B", "group": "far"})


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Of ten particles on days 60 and 61, X sends 8 and 4 to the nursery and Y 2 and 0. Half of each survives."""
    lon = np.vstack([going_to([count, 10 - count]) for count in (8, 4, 2, 0)])
    keys = {"source": np.repeat([0, 1], 20), "sources": "XY", "day": np.repeat([0, 1, 0, 1], 10)}
    return make_run(tmp_path_factory.mktemp("run"), lon, survival=[1, 0.5], **keys)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 0.35),
        ({"nurseries": ["far"]}, 0.65),
        ({"spawning": {"grounds": {"X": 3, "Y": 1}}}, 0.75 * 0.6 + 0.25 * 0.1),
        ({"spawning": {"peak": 60, "sd": "1 day"}}, (0.5 + 0.2 * np.exp(-0.5)) / (1 + np.exp(-0.5))),
    ],
)
def test_the_index_weighs_survival_grounds_and_days(run, regions, keys, expected):
    assert analyse(run, regions, **keys).recruitment_index.item() == pytest.approx(expected / 2)


@pytest.mark.parametrize(
    "text",
    [
        "source,day,weight\nX,60,1\nX,61,2\nY,60,1\nY,61,0\n",
        "Spawning\n\nGround;Date;Eggs\nX;2009-03-01;0,5\nX;2009-03-02;1,0\nY;2009-03-01;0,5\nY;2009-03-02;0\n",
    ],
)
def test_a_table_gives_the_spawning_by_ground_and_day(run, regions, tmp_path, text):
    (tmp_path / "spawning.csv").write_text(text)
    output.write_connectivity(analyse(run, regions, spawning={"table": tmp_path / "spawning.csv"}), tmp_path)
    table = pd.read_csv(tmp_path / "recruitment-index.csv")
    assert list(table) == ["variant", "year", "index", "standard_error"]
    assert table.iloc[0, :3].tolist() == ["reference", 2009, pytest.approx((0.8 + 2 * 0.4 + 0.2) / 4 / 2)]


def test_the_standard_error_is_the_spread_of_repeated_runs():
    random, shares, chances = np.random.default_rng(4), np.array([0.6, 0.3, 0.1]), np.array([[0.5], [0.2], [0.8]])
    results = []
    for _ in range(1000):
        y = random.uniform(size=(3, 40)) * (random.uniform(size=(3, 40)) < chances)
        sums = pd.DataFrame({"particles": 40, "recruits": y.sum(axis=1), "recruits_squared": (y**2).sum(axis=1)})
        results.append(recruitment_index(sums, shares))
    index, error = np.transpose(results)
    assert index.mean() == pytest.approx(0.22, abs=0.003)
    assert error.mean() == pytest.approx(index.std(), rel=0.06)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"spawning": {"grounds": {"inshor": 1}}}, 'Did you mean "inshore"'),
        ({"nurseries": ["fra"]}, 'Did you mean "far"'),
        ({"age": "40 days"}, "The drift ends before that"),
    ],
)
def test_mistakes_are_refused_before_the_drift(regions, keys, message):
    with pytest.raises(InputError, match=message):
        check(validate(ConnectivitySettings, {"regions": regions, **keys}), ["inshore"], 30 * 86400, 10 * 86400)


def test_the_index_of_a_backward_run_says_what_it_means(tmp_path, regions):
    result = analyse(make_run(tmp_path, going_to([1, 1]), direction="backward"), regions)
    assert "came from a nursery" in notes_of(result)[-1]


def test_in_a_backward_run_those_released_are_the_arrivals(tmp_path, regions):
    """Of four recruits in the first region, one came from it: that is self-recruitment, and not local retention."""
    result = analyse(make_run(tmp_path, going_to([1, 3]), direction="backward"), regions)
    assert (result.self_recruitment[0].item(), result.local_retention[0].item()) == (0.25, 1)


def test_two_regions_are_said_to_be_too_few_for_fuv(tmp_path):
    result = analyse(make_run(tmp_path, going_to([1, 3])), grid={"size": 1, "lon": [0, 2], "lat": [0, 1]})
    assert "only two regions" in result.attrs["notes"]

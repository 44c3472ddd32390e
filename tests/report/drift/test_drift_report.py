import base64
import io
import json
import re
from html import unescape

import numpy as np
import pytest
from matplotlib.colors import to_hex
from PIL import Image

from drifter import InputError
from drifter.connectivity import analyse, output
from drifter.report.drift.api import figure, write_report
from drifter.report.drift.figure_list import FIGURES, IDEALISED
from drifter.report.drift.map_projection import View
from drifter.report.drift.sample import take_sample
from drifter.store import trajectories
from drifter.store.members import members_of
from drifter.store.result_folder import result_folder
from drifter.store.summary import read_summary
from tests.connectivity.made_runs import going_to, make_ensemble, make_regions, make_run

NAN = np.nan
SCRIPT = "<script>alert(1)</script>"
RANDOM = np.random.default_rng(5)


def report(folder):
    write_report(folder, members_of(folder), read_summary(folder))
    return (folder / "report.html").read_text(encoding="utf-8")


def island(lon, lat):
    """A floor that deepens away from land in the middle of the grid."""
    y, x = np.mgrid[-1:1:40j, -1:1:40j]
    return np.interp(x, (-1, 1), lon), np.interp(y, (-1, 1), lat), np.where(x**2 + y**2 < 0.05, NAN, 900 * x**2)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two years of two variants on an idealised ocean. The drift turns east after the second of four days."""
    folder = tmp_path_factory.mktemp("study")
    lon = np.vstack([going_to([8, 2, 0])] * 2 + [going_to([0, 3, 7])] * 2)
    keys = {"lon": lon, "sources": [SCRIPT], "length": [4, 30], "floor": island((-1, 4), (-1, 2))}
    members = {
        (variant, year): {**keys, "day": np.repeat([0, 1, 2, 3], 10) + 365 * (year - 2009)}
        for variant in ("reference", "$deep_")
        for year in (2009, 2010)
    }
    make_ensemble(folder, members, idealised=True, name=SCRIPT, warnings=["Take care."], assumptions=["A guess."])
    named = [
        {"name": SCRIPT, "group": "near"},
        {"name": "=1+1", "group": "near"},
        {"name": "C", "group": "far", "nursery": True},
    ]
    output.write_connectivity(analyse(folder, make_regions(folder / "regions.geojson", *named)), folder)
    return folder


def test_a_study_gets_every_figure_plain_words_first_and_names_as_text(study):
    html = report(study)
    assert {path.stem for path in (study / "figures").iterdir()} == set(FIGURES)
    assert "<script>alert" not in html
    assert not re.search(r'(src|href)="(?!data:|#)', html)
    top = unescape(html[: html.index("<img")])
    for words in (IDEALISED, "160 particles", "Take care.", "A guess.", "65 % were in near", f"{SCRIPT} (40 %)"):
        assert words in top


def test_the_periods_split_where_the_drift_turns_and_the_figure_says_it_is_idealised(study):
    drawn = figure(study, "periods")
    dates = [axes.get_title("left").split(", ")[1] for axes in drawn.axes[:2]]
    assert dates == ["2009-03-01 to 03-02", "2009-03-03 to 03-04"]
    assert [text.get_text() for text in drawn.axes[0].texts if text.get_zorder() == 7] == ["80", "20"]
    assert IDEALISED in [text.get_text() for text in drawn.texts]


def test_a_figure_that_a_run_cannot_have_says_what_it_needs(tmp_path):
    make_run(tmp_path, going_to([1, 1]))
    with pytest.raises(InputError, match=r"needs a scenario with \[connectivity\]\n.* has these: map\."):
        figure(tmp_path, "matrix")
    with pytest.raises(InputError, match='Did you mean "matrix"'):
        figure(tmp_path, "matix")


ODD_RUNS = {
    "one particle that stays": ({"lon": [[1, 1]]}, "1 particle was released"),
    "all lost": ({"lon": [[1, NAN, NAN]] * 3, "fate": [2, 3, 4], "end_lon": [1, 2, 3]}, "33 % had died"),
    "backward": ({"lon": going_to([2, 2]), "direction": "backward"}, "followed backward in time for 10 days"),
    "no floor": ({"lon": going_to([0, 3]), "floor": (*island((0, 2), (0, 1))[:2], np.inf)}, "about 111 km"),
    "dateline": ({"lon": [[179.5, -179.5]], "floor": island((178, 182), (-1, 2))}, "about 111 km"),
    "pole": ({"lon": [[0, 180]], "lat": 89.5, "floor": island((-180, 180), (85, 90))}, "about 111 km"),
    "360 days": ({"lon": [[0, 1]], "calendar": "360_day", "day": -205}, "on 2009-02-30"),
    "thousands of sources round the globe": (
        {
            "lon": RANDOM.uniform(-180, 180, (2000, 1)) * [1, 0.99],
            "lat": RANDOM.uniform(-80, 80, (2000, 1)),
            "source": np.arange(2000),
            "sources": [f"site {number}" for number in range(2000)],
            "floor": island((0, 360), (-89, 89)),
        },
        "from 2,000 sources",
    ),
}


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("counted", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("case", ODD_RUNS)
def test_odd_runs_get_a_page_and_a_map(tmp_path, case, counted):
    keys, words = ODD_RUNS[case]
    make_run(tmp_path, **keys)
    if counted:
        output.write_connectivity(analyse(tmp_path, grid=10 if "sources" in keys else 1), tmp_path)
    html = report(tmp_path)
    assert words in html
    assert not re.search(r"\bnan\b", re.sub(r'(?s)<script.*?</script>|src="[^"]*"', "", html))
    with Image.open(tmp_path / "map.png") as picture:
        assert picture.width > 1000


def test_the_slider_holds_each_particles_release_and_end(tmp_path):
    make_run(tmp_path, [[0, 1, 2], [0, NAN, NAN]], day=[0, 20], fate=[0, 3], end_lon=[2, 0.5])
    (season,) = json.loads(re.search(r'id="drift-data">(.*?)</script>', report(tmp_path))[1])["seasons"]
    start, life = (np.frombuffer(base64.b64decode(season[name]), "<f4") for name in ("start", "life"))
    x = np.frombuffer(base64.b64decode(season["points"]), "<u2").reshape(2, 3, 2)[np.argsort(start), :, 0].astype(float)
    assert (season["dates"][0], season["dates"][-1]) == ("2009-03-01", "2009-04-10")
    assert sorted(zip(start, life, strict=True)) == [(0, 0.5), (0.5, 0)]
    assert 2 * (x - x.min()) / np.ptp(x) == pytest.approx(np.array([[0, 1, 2], [0, 0.5, 0.5]]), abs=1e-3)


@pytest.mark.parametrize(("lon", "lat"), [(-20, 64), (180, 0), (30, -89.9)])
def test_maps_keep_true_proportions(lon, lat):
    from pyproj import Proj

    lons, lats = lon + RANDOM.uniform(-5, 5, 50), np.clip(lat + RANDOM.uniform(-3, 3, 50), -90, 90)
    view = View.round(lons, lats)
    points = view.project(lons, lats)
    expected = Proj(proj="laea", lon_0=view.lon, lat_0=view.lat, R=6_371_000)(lons, lats)
    assert points == pytest.approx(np.transpose(expected) / 1000, abs=1e-6)
    assert view.holds(points).all()
    assert view.unproject(*points.T)[1] == pytest.approx(lats)
    assert view.width < 2000


def test_a_sample_stays_small_counts_all_and_misses_no_small_source(tmp_path, monkeypatch):
    monkeypatch.setattr(trajectories, "BLOCK_VALUES", 1)
    make_run(tmp_path, going_to([5003]), source=np.repeat([0, 1], [5000, 3]), sources="AB")
    sample = take_sample(trajectories.Trajectories(tmp_path), {"A": 0, "B": 1}, 200, by_source=True)
    assert sample.fates[:, 0].tolist() == [5000, 3]
    assert np.bincount(sample.source) == pytest.approx([100, 3], rel=0.3)


def test_the_report_command_saves_figures_for_a_paper_and_removes_stale_ones(tmp_path, cli):
    make_run(tmp_path, going_to([1, 1]))
    with result_folder(tmp_path, [], False) as earlier:
        (earlier / "figures").mkdir()
        (earlier / "figures/matrix.png").touch()
    (tmp_path / "figures/mine.png").touch()
    assert cli("report", tmp_path).code == 0
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == ["map.pdf", "map.png", "mine.png"]
    (tmp_path / "summary.json").unlink()
    outcome = cli("report", tmp_path)
    assert (outcome.code, "has not finished" in outcome.err) == (2, True)


def test_figures_that_would_say_nothing_are_left_out(tmp_path):
    make_run(tmp_path, np.vstack([going_to([3, 1])] * 2), day=np.repeat([0, 1], 4), depth=np.arange(8.0)[:, None])
    output.write_connectivity(
        analyse(tmp_path, make_regions(tmp_path / "regions.geojson", {"name": "A"}, {"name": "B"})), tmp_path
    )
    for name, words in (("ages", "changes with age"), ("dominant", "destination that changes")):
        with pytest.raises(InputError, match=words):
            figure(tmp_path, name)


def test_a_reserve_has_one_colour_as_a_source_and_as_a_destination(tmp_path):
    make_run(tmp_path, going_to([1, 1, 1]), source=[0, 1, 1], day=[0, 0, 1], sources=("C", "A"))
    regions = make_regions(tmp_path / "regions.geojson", *({"name": name} for name in "ABC"))
    output.write_connectivity(analyse(tmp_path, regions), tmp_path)
    (sources, *_), (destinations,) = figure(tmp_path, "map").legends, figure(tmp_path, "release-days").legends
    of_source = {
        t.get_text(): to_hex(h.get_color()) for t, h in zip(sources.texts, sources.legend_handles, strict=True)
    }
    a, b, c = (to_hex(handle.get_facecolor()) for handle in destinations.legend_handles)
    assert (a, c) == (of_source["A"], of_source["C"])
    assert b not in (a, c)


def test_a_pdf_embeds_its_font_once(study):
    figure(study, "fuv").savefig(pdf := io.BytesIO(), format="pdf")
    assert pdf.getvalue().count(b"/FontFile2") == 1

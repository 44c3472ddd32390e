import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from drifter.store.result_folder import result_folder

PLAIN = """
[water]
depth = 100
temperature = 7
salinity = 35
diffusivity = 0.01
[eggs]
species = "cod"
diameter = 1.42
neutral_salinity = 32.8
bin = 2.5
"""
EVERYTHING = r"""
name = "<script>alert(1)</script>"
water = { profile = "ctd.csv", wind = 6, mixed_layer = 15 }
transient = { duration = "6 hours" }
sampler = [{ name = "=1+1", depth = [0, 10] }, { name = "too deep", depth = [50, 60] }]
[eggs]
count = 50
compare = [{ species = '$\frac$', diameter = 1, neutral_salinity = 35 }]
"""
CTD = "station,depth,temperature,salinity\nA,0,7,34\nA,40,7,34\n_$\\B$,0,8,33\n_$\\B$,30,7,35\n"


@pytest.fixture
def plain(tmp_path):
    (tmp_path / "plain.toml").write_text(PLAIN)
    return tmp_path / "plain.toml"


def test_json_gives_the_steady_state(cli, plain):
    printed = json.loads(cli("column", "eggs", plain, "--json").out)
    decay = 1.0982408e-3 / 0.01
    np.testing.assert_allclose(printed["depth"], np.arange(1.25, 100, 2.5))
    assert printed["fraction"][0] == pytest.approx(np.expm1(-2.5 * decay) / np.expm1(-100 * decay))
    assert printed["median_depth"] == pytest.approx(np.log(2) / decay, abs=0.1)


def test_tables_are_printed_for_people(cli, plain):
    outcome = cli("column", "eggs", plain)
    assert (outcome.code, outcome.err) == (0, "")
    assert ["cod", "all", "6.4"] in [line.split()[:3] for line in outcome.out.splitlines()]


def test_out_writes_tables_and_a_page_in_which_names_stay_text(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("drifter.report.style.DPI", 150)  # a quarter of the pixels
    (tmp_path / "ctd.csv").write_text(CTD)
    (tmp_path / "all.toml").write_text(EVERYTHING)
    out = tmp_path / "out"
    assert cli("column", "eggs", tmp_path / "all.toml", "--out", out).code == 0

    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<script>alert" not in page and "&lt;script&gt;alert" in page
    assert len(list(out.glob("figures/*.png"))) == page.count("<figure") == 6
    shares = pd.read_csv(out / "distribution.csv").groupby(["profile", "species", "stage"])["fraction"].sum()
    np.testing.assert_allclose(shares, np.ones(2 * 7))
    sampling = pd.read_csv(out / "sampling.csv").query("profile == 'A'").iloc[:2]
    assert not sampling["sampler"].iloc[0].startswith("=")
    assert sampling["multiplier"].iloc[0] == pytest.approx(10 / sampling["share"].iloc[0])
    assert sampling["share"].iloc[1] == 0 and np.isnan(sampling["multiplier"].iloc[1])
    assert xr.load_dataset(out / "egg-column.nc").attrs["format_version"] == 1

    refused = cli("column", "eggs", tmp_path / "all.toml", "--out", out)
    assert refused.code == 2 and "--overwrite" in refused.err


def test_a_failed_run_leaves_the_earlier_result(cli, plain, tmp_path):
    with result_folder(tmp_path, [], False) as earlier:
        (earlier / "summary.csv").write_text("earlier")
    plain.write_text(PLAIN.replace("salinity = 35", "salinty = 35"))
    outcome = cli("column", "eggs", plain, "--out", tmp_path, "--overwrite")
    assert outcome.code == 2 and "water.salinty" in outcome.err and "salinity" in outcome.err
    assert (tmp_path / "summary.csv").read_text() == "earlier"

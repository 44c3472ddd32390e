"""`stock collapse`, `stock regimes` and `stock reconstruct`, on a simulated stock whose K falls in 1995."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

NAME = "<b>=cod $x^$"


@pytest.fixture(scope="module")
def stock():
    random, biomass, years = np.random.default_rng(1), [700.0], np.arange(1975, 2015)
    harvest = random.uniform(0.15, 0.35, len(years))
    for year, taken in zip(years, harvest, strict=True):
        biomass.append(biomass[-1] * (1 + 0.5 * (1 - biomass[-1] / (1000 if year < 1995 else 250)) - taken))
    total = np.array(biomass[:-1])
    recruits = np.minimum(np.roll(total, 1), 150) * np.exp(random.normal(0, 0.1, len(years)))
    series = {"TSB (kt)": total, "SSB (kt)": total / 2, "Catch (t)": 1000 * total * harvest, "Recruits age 1": recruits}
    return pd.DataFrame({"Stock": NAME, "Year": years, **series, "Blim": 100})


@pytest.fixture
def table(stock, tmp_path):
    stock.to_csv(tmp_path / "stock.csv", index=False)
    return tmp_path / "stock.csv"


def as_json(cli, *arguments):
    outcome = cli("stock", *arguments, "--json")
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


def test_collapse_gives_the_years_below_blim_and_says_what_it_read(cli, table, stock):
    found = as_json(cli, "collapse", table, "--definition", "below-blim")["stocks"][NAME]
    assert found["collapsed_years"] == stock.Year[stock["SSB (kt)"] < 100].tolist() != []
    outcome = cli("stock", "collapse", table)
    assert 'SSB = "SSB (kt)"' in outcome.err and "--generation-time" in outcome.err
    assert "unknown: no generation time" in outcome.out


def test_collapse_over_a_download_keeps_not_evaluable_apart_from_not_collapsed(cli, table, stock):
    pd.concat([stock.assign(Stock="safe", Blim=2), stock.assign(Stock="unknown", Blim=None)]).to_csv(table)
    found = as_json(cli, "collapse", table, "--definition", 12)["stocks"]
    assert (found["safe"]["collapsed_years"], found["unknown"]["collapsed_years"]) == ([], None)


def test_collapse_loads_no_heavy_library(table):
    code = "import sys; from drifter.cli.main import main\ntry: main(sys.argv[1:])\nfinally: print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, "stock", "collapse", table], capture_output=True, check=True)
    assert not {b"numba", b"scipy", b"matplotlib", b"xarray", b"statsmodels"} & set(run.stdout.split())


def test_regimes_finds_the_break_with_the_catch_in_another_unit(cli, table):
    found = as_json(cli, "regimes", table, "--fmsy", 0.25, "--shape", 2)
    assert (found["breaks"], found["unit"]) == ([1995], "kt")
    assert [regime["pseudo_blim"] for regime in found["regimes"]] == pytest.approx([75, 18.75])
    assert [period["year_classes"] for period in found["hockey_stick"]] == ["1975-1994", "1995-2013"]


def test_regimes_without_total_biomass_fits_the_hockey_stick_alone(cli, table, stock):
    stock.drop(columns="TSB (kt)").to_csv(table)
    found = as_json(cli, "regimes", table)
    assert found["regimes"] is None and found["hockey_stick"][0]["blim"] == pytest.approx(75, rel=0.1)
    assert "no total biomass" in cli("stock", "regimes", table, "--breaks", 1995).err


def test_regimes_reads_a_folder_at_age_and_corrects_its_weights(cli, tmp_path):
    files = {"natage": "Year,1,2\n{},1000,100", "wcatch": "Year,1,2\n{},0.4,2", "catch": "Year,Catch\n{},60"}
    files["survey"] = "year,weight\n{},0.05"
    for name, text in files.items():
        header, row = text.split("\n")
        (tmp_path / f"{name}.csv").write_text("\n".join([header, *map(row.format, range(2000, 2006))]))
    for option, biomass in (((), 600), (("0,05",), 170), ((tmp_path / "survey.csv",), 170)):
        found = as_json(cli, "regimes", tmp_path, *["--survey-weight"] * len(option), *option)
        assert found["production"][0]["biomass"] == pytest.approx(biomass)


@pytest.mark.usefixtures("draft_pages")
def test_the_lengthened_series_feeds_collapse_as_it_is(cli, table, stock, tmp_path):
    stock.query("Year >= 1980").to_csv(table)
    stock.query("Year < 1980")[["Year", "Catch (t)"]].to_csv(older := tmp_path / "older.csv", index=False)
    options = ("--catch-table", older, "--fit-years", "1980-1994", "--methods", "linear", "--out", tmp_path / "out")
    assert "reconstructed for 1975-1979" in cli("stock", "reconstruct", table, *options).out
    lengthened = tmp_path / "out/lengthened.csv"
    np.testing.assert_allclose(pd.read_csv(lengthened)["total_biomass (kt)"], stock["TSB (kt)"], rtol=1e-9)
    stock.to_csv(table)
    found, wanted = (as_json(cli, "collapse", path, "--generation-time", 4)["stocks"] for path in (lengthened, table))
    assert found[NAME]["definitions"]["12"]["states"]["not evaluable"] == list(range(1975, 1980))  # SSB is as it was
    for definition in ("15.1", "16", "21.1"):
        assert found[NAME]["definitions"][definition] == wanted[NAME]["definitions"][definition]


@pytest.mark.parametrize(
    ("command", "tables", "figures"),
    [
        (["collapse", "--generation-time", 4], ["collapse", "collapse-definitions", "collapse-scores"], 2),
        (["regimes"], ["hockey-stick", "production", "regimes"], 5),
    ],
)
@pytest.mark.usefixtures("draft_pages")
def test_out_gets_tables_and_a_page_that_are_not_replaced_unasked(cli, table, tmp_path, command, tables, figures):
    arguments = ("stock", command[0], table, *command[1:], "--out", out := tmp_path / "out")
    assert cli(*arguments).code == 0
    assert sorted(path.stem for path in out.glob("*.csv")) == tables
    page = (out / "report.html").read_text(encoding="utf-8")
    assert page.count("<img") == figures and "&lt;b&gt;=cod" in page and NAME not in page
    assert "--overwrite" in cli(*arguments).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("collapse --definition proposed", "--generation-time"),
        ("collapse --generation-time -1", "above zero"),
        ("collapse --column ssb", "QUANTITY=HEADING"),
        ("regimes --breaks 1990,soon", '"soon" is not a year'),
        ("regimes --breaks 1990 --search 1", "both --breaks and --search"),
        ("regimes --survey-weight 0.05", "--at-age"),
        ("reconstruct", "nothing to reconstruct"),
        ("reconstruct --years 2000-1990", "not a first and a last year"),
        ("reconstruct --biomass spawning", "total, ssb"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_nothing(cli, table, tmp_path, arguments, message):
    outcome = cli("stock", *arguments.split(), table, "--out", tmp_path / "out")
    assert (outcome.code, outcome.out) == (2, "") and message in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("command", ["collapse", "regimes", "reconstruct --years 1990- --methods constant", "recruit"])
def test_notes_and_warnings_name_the_file_but_not_its_folder(cli, stock, tmp_path, command):
    gapped = stock.assign(**{"SSB (kt)": stock["SSB (kt)"].mask(stock.Year == 1980)})
    (tmp_path / "stock.csv").write_bytes(f"Þorskur\n{gapped.to_csv(index=False)}".encode("cp1252"))
    found = json.dumps(as_json(cli, *command.split(), tmp_path / "stock.csv"))
    assert "Columns of stock.csv" in found and tmp_path.name not in found


@pytest.mark.parametrize("brackets", ["\uff08\uff09", "\uff3b\uff3d", "\u3010\u3011"])
def test_a_unit_in_wide_brackets_is_read(cli, stock, tmp_path, brackets):
    stock.rename(columns={"SSB (kt)": "SSB" + "kt".join(brackets)}).to_csv(tmp_path / "stock.csv", index=False)
    assert as_json(cli, "recruit", tmp_path / "stock.csv")["units"]["biomass"] == "kt"

import numpy as np
import pandas as pd
import pytest

from drifter.errors import InputError
from drifter.stock.spict.fit import prepare
from drifter.stock.spict.grid import EulerGrid
from drifter.stock.spict.reader import read_observations

YEARS = range(2000, 2008)
WIDE = "year,catch,index\n" + "".join(f"{year},{year - 1990}.5,{2010 - year}.25\n" for year in YEARS)
LONG = "series,time,interval,value\n" + "".join(
    f"catch,{year},1,{year - 1990}.5\nindex,{year},0,{2010 - year}.25\n" for year in YEARS
)


@pytest.fixture
def read(tmp_path):
    def from_text(text, **options):
        (tmp_path / "stock.csv").write_text(text)
        return read_observations(tmp_path / "stock.csv", **options)

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        LONG.replace("catch", "fangst"),
        LONG.replace(",", ";").replace(".", ",").replace("catch;2003", "Catch;2003"),
        LONG.replace(",interval", "").replace(",1,", ",").replace(",0,", ","),
        "\n".join([LONG.splitlines()[0], *LONG.splitlines()[:0:-1]]),
        "Cod of the bay\n\n" + WIDE.replace("year,catch", "Year,Landings (t)"),
    ],
)
def test_every_form_of_a_table_gives_the_same_observations(read, text):
    pd.testing.assert_frame_equal(read(text).frame(), read(WIDE).frame())


def test_indices_are_known_by_their_headings_and_their_errors_are_not(read):
    frame = pd.DataFrame({"Year": YEARS, "Catch (kt)": 1.0})
    frame[["CPUE", "Survey Q1", "index_cv", "IndexLow", "temperature"]] = 2.0
    data = read(frame.to_csv(index=False), index_times=[0.5, 0.1])
    assert (data.names, data.unit) == (["catch", "CPUE", "Survey Q1"], "kt")
    assert data.frame().groupby("series", observed=True)["time"].min().tolist() == [2000, 2000.5, 2000.1]
    assert read(frame.to_csv(index=False), columns={"index": "temperature"}).names == ["catch", "temperature"]


def test_an_assessments_biomass_stands_for_an_index_with_a_warning(read):
    data = read(WIDE.replace("index", "SSB"))
    assert data.names == ["catch", "ssb"]
    assert "not independent" in data.warnings[0]


def test_an_ices_stock_size_that_is_described_as_an_index_is_one(read):
    frame = pd.DataFrame({"Year": YEARS, "Landings": 9, "StockSize": 1.5, "StockSizeDescription": "Biomass index"})
    data = read(frame.to_csv(index=False))
    assert data.names == ["catch", "StockSize"]
    assert not any("independent" in warning for warning in data.warnings)


def test_quarters_come_as_a_column_or_as_fractions_of_years(read):
    frame = pd.DataFrame({"year": np.repeat(YEARS, 4), "quarter": [1, 2, 3, 4] * 8, "catch": 3.0})
    frame["index"] = [np.nan, 2, np.nan, np.nan] * 8
    by_column = read(frame.to_csv(index=False)).frame()
    fractions = frame.assign(year=frame["year"] + (frame.pop("quarter") - 1) / 4)
    pd.testing.assert_frame_equal(read(fractions.to_csv(index=False)).frame(), by_column)
    assert by_column.iloc[1:3, :3].to_numpy().tolist() == [["catch", 2000.25, 0.25], ["index", 2000.25, 0]]


@pytest.mark.parametrize("digits", [2, 3, 6])
@pytest.mark.parametrize("columns", [["series", "time", "value"], ["series", "time", "interval", "value"]])
def test_rounded_months_each_get_two_whole_steps(digits, columns):
    catches = pd.DataFrame({"series": "catch", "time": 2000 + np.arange(72) / 12, "interval": 1 / 12, "value": 1})
    index = pd.DataFrame({"series": "index", "time": YEARS[:6], "interval": 0, "value": 1})
    data, settings, _ = prepare(pd.concat([catches, index])[columns].round(digits), None, {})
    grid = EulerGrid(data, settings)
    assert grid.terms.catches[:, :2].tolist() == [[2 * month, 2 * month + 2] for month in range(72)]


def test_a_zero_index_is_left_out_with_a_warning(read):
    data = read(WIDE.replace("7.25", "0"))
    assert len(data.time) == 15
    assert "index in 2003" in data.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE.replace("7.25", "-99"), r'row 5, column "index": "-99" is negative'),
        (WIDE.replace("index", "depth"), "no abundance index"),
        (WIDE.replace("catch", "effort"), "recognised as catch"),
        (WIDE.replace("2003", "2002"), "duplicate year"),
        (WIDE.replace("2007", "2700"), "300 years"),
        ("\n".join(WIDE.splitlines()[:5]), "at least 5"),
        (LONG.replace("catch,2003", "catch,2002"), "row 8.*repeats"),
        (LONG.replace("catch,2003", "catch,2002.5"), "overlap"),
        (LONG.replace("catch,2003,1", "catch,2003,12"), "no catch interval"),
        (LONG.replace("index,2003,0", "index,2003,1"), "interval for an index"),
        (LONG.replace("catch", "removed").replace(",1,", ",,"), "no series is the catch"),
        (LONG.replace("index", "effort"), "catch per unit"),
        (LONG.replace("index,200", "index,190"), "no time in common"),
        (LONG.replace("index,2003", "indx,2003"), "indx has fewer than 2"),
        (LONG.replace("value", "amount"), "no column for value"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)

"""Summary tables with several stocks, assessments and units."""

import pytest

from drifter import InputError
from drifter.stock import read_stock_table
from drifter.stock.summary_table import read_summary
from drifter.stock.units import individuals_in, tonnes_in

DOWNLOAD = """AssessmentYear,Purpose,FishStock,Year,Low_StockSize,StockSize,StockSizeUnits,Catches,Landings,Blim
2003,Advice,cod,2001,1,10,tonnes,,4,6
2003,Advice,cod,2002,1,20,tonnes,9,5,6
2003,Advice,cod,2003,1,30,tonnes,,0,6
2003,InitAdvice,cod,2001,1,11,tonnes,,4,7
2002,Advice,cod,2001,1,12,tonnes,,4,8
2003,Advice,ling,2001,1,0.5,Kg/h,3
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="stock.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def test_a_purpose_in_another_letter_case_is_the_same_assessment(saved):
    cod = read_summary(saved(DOWNLOAD.replace("Advice,cod,2002", "advice,cod,2002")), stock="cod")
    assert cod.values("ssb").tolist() == [10, 20, 30]


def test_the_latest_advice_is_taken_unless_another_assessment_is_named(saved):
    cod = read_summary(saved(DOWNLOAD), stock="COD")
    assert (cod.values("ssb").tolist(), cod.reference("blim"), cod.unit("ssb")) == ([10, 20, 30], 6, "tonnes")
    assert 'SSB = "StockSize" (tonnes)' in cod.notes()[0] and "2003 Advice is taken" in cod.notes()[1]
    for assessment, ssb in ((2002, 12), ("InitAdvice", 11)):
        assert read_summary(saved(DOWNLOAD), stock="cod", assessment=assessment).values("ssb").tolist() == [ssb]


def test_the_fuller_of_catches_and_landings_is_taken_without_the_unfinished_year(saved):
    assert read_summary(saved(DOWNLOAD), stock="cod").values("catch").to_dict() == {2001: 4, 2002: 5}


@pytest.mark.parametrize(("written", "year"), [("2003.0", 2003), ("9" * 5000, None)], ids=["with a point", "endless"])
def test_the_assessment_year_is_four_digits(saved, written, year):
    assert read_summary(saved(f"AssessmentYear,year,ssb\n{written},2001,1\n")).assessment_year == year


def test_each_stock_of_a_wide_download_keeps_its_units(saved):
    table = read_stock_table(saved(DOWNLOAD.replace("Blim", "Blim" + ",Custom" * 50)))
    assert (table.attrs["units"]["ling"]["ssb"], table.ssb.tolist()) == ("Kg/h", [10, 20, 30, 0.5])


def test_an_index_in_the_place_of_ssb_is_warned_of(saved):
    table = read_stock_table(saved(DOWNLOAD))
    assert table.attrs["warnings"] == ['ling: SSB is given in "Kg/h", which is not a mass']


def test_masses_are_converted_where_both_units_are_stated(saved):
    summary = read_summary(saved("year,SSB (kt),catch (t),Blim (tonnes)\n2001,10,2500,4000\n"))
    assert (summary.values("catch", like="ssb").tolist(), summary.reference("blim")) == ([2.5], 4)


def test_a_column_can_be_named_and_years_may_come_in_any_order(saved):
    summary = read_summary(saved("År;Gytebestand\n2002;2\n2001;1\n"), columns={"ssb": "gytebestand"})
    assert list(summary.values("ssb").items()) == [(2001, 1), (2002, 2)]


def test_reference_points_are_those_of_the_same_assessment(saved):
    points = saved("StockKeyLabel,AssessmentYear,Bpa\ncod,2004,99\ncod,2003,15\n", "points.csv")
    assert read_summary(saved(DOWNLOAD), stock="cod", reference_points=points).reference("bpa") == 15


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("year,ssb\n2001,1\n2002,2\n2001,3\n", {}, "row 4.*duplicate year.*row 2"),
        ("year,ssb\n2001,1\n2004,2\n", {}, "no value for 2002-2003"),
        ("year,ssb\n2001,1\n2002,0\n", {}, "row 3.*is zero, and the logarithm"),
        ("year,ssb\n2001,-1\n", {}, "row 2.*is negative"),
        ("year,ssb\n2001.5,1\n", {}, "not a whole number"),
        ("year,SSB,Spawning biomass\n2001,1,2\n", {}, "more than one column could be SSB"),
        ("year,gytebestand\n2001,1\n", {}, "columns={'ssb': HEADING}"),
        ("year,ssb\n2001,1\n", {"columns": {"sbb": "ssb"}}, "not a quantity"),
        ("stock,year,ssb\ncod1,2001,1\ncod2,2002,1\ncod1,2003,1\n", {"stock": "cod1"}, 'Row 3 .* "cod2"'),
        (DOWNLOAD, {}, "holds 2 stocks"),
        (DOWNLOAD, {"stock": "cot"}, 'Did you mean "cod"'),
        (DOWNLOAD, {"stock": "cod", "assessment": 1999}, "holds: 2003 Advice, 2002 Advice, 2003 InitAdvice"),
    ],
)
def test_a_fault_is_named(saved, text, options, message):
    with pytest.raises(InputError, match=message):
        read_summary(saved(text), **options).values("ssb", positive=True)


def test_units_in_free_text_have_their_size():
    masses = {"tonnes": 1, "t": 1, "kt": 1e3, "'000 t": 1e3, "million tonnes": 1e6, "kg": 1e-3, "Kg/h": None}
    assert {unit: tonnes_in(unit) for unit in masses} == masses
    counts = {"thousands": 1e3, "millions": 1e6, "numbers": 1, "relative": None}
    assert {unit: individuals_in(unit) for unit in counts} == counts

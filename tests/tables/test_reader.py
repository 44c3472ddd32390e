"""A table as people save it gives the clean table's values, or a message with the row and heading."""

import unicodedata

import numpy as np
import pandas as pd
import pytest

from drifter import InputError
from drifter.tables import read_table, reader, text, write_csv
from tests.tables.workbooks import cell, write_workbook

CLEAN = "place,year,ssb\nFaxaflói sør,2001,1234.5\nNordsjø,2002,0.25\nNordsjø,2003,987654\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    **{page: CLEAN.encode(page) for page in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman")},
    "one stray byte": CLEAN.encode().replace("ø".encode(), b"\xf8", 1),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "no-break space": CLEAN.replace(" ", "\xa0"),
    "old mac": CLEAN.replace("\n", "\r"),
    "dos": CLEAN.replace("\n", "\r\n") + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "blanks": CLEAN.replace(",", "   ").replace("Faxaflói sør", '"Faxaflói sør"'),
    "decimal comma": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1234", "1.234").replace("987654", "987.654"),
    "thousands spaces": SEMICOLONS.replace("1234", "1\u202f234").replace("987654", "987 654"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("987654", '"987,654"'),
    "full-width digits": CLEAN.replace("1234.5", "１２３４．５"),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "capitals": CLEAN.replace("place,year,ssb", " Place ,YEAR,SSB (t)"),
    "title": "Table 3. Cod, 2001 to 2003\n\nExported,2020\n" + CLEAN,
    "units row": CLEAN.replace("ssb\n", "ssb\n,,(t)\n"),
    "dashes for units": CLEAN.replace("ssb\n", "ssb\n,-,-\n"),
    "empty rows": CLEAN.replace("\n", ",\n,,,\n\n"),
    "header again": CLEAN.replace("0.25\n", "0.25\nplace,year,ssb\n# a comment\n"),
    "total and source": CLEAN + "Total,,988888.75\nSource: a report\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "markdown": "".join(
        f"| {line.replace(',', ' | ')} |\n" for line in CLEAN.replace("b\n", "b\n---,---,---\n").splitlines()
    ),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return read


@pytest.mark.parametrize("expect", [(), ("year", "ssb")])
@pytest.mark.parametrize("form", SAVED)
def test_a_table_as_people_save_it_gives_the_clean_values(read, form, expect):
    table = read(SAVED[form], expect=expect)
    assert table.require("place").text() == ["Faxaflói sør", "Nordsjø", "Nordsjø"]
    assert table.require("year").numbers().tolist() == [2001, 2002, 2003]
    assert table.require("ssb").numbers().tolist() == [1234.5, 0.25, 987654]


def test_an_inferred_code_page_and_a_dropped_total_are_noted(read):
    table = read("stock,ssb\nТреска Баренцева моря,1\nПикша,2\nTotal,3\n".encode("cp1251"))
    assert table.require("stock").text() == ["Треска Баренцева моря", "Пикша"]
    assert "cp1251" in table.notes[0] and "Row 4" in table.notes[1]
    assert read(CLEAN).notes == ()


def test_several_rows_named_total_are_records(read):
    assert len(read("stock,year\ncod,2001\nTotal,2001\nTotal,2002\n")) == 3


@pytest.mark.parametrize("heading", ["Depth (m)", "depth [m]", "DEPTH_m", "depth in m"])
def test_a_heading_gives_its_unit(read, heading):
    assert read(f"lon,{heading}\n1,2\n").require("depth").unit == "m"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("title\n\nyear,ssb\n2001,5\n\n2002,about 6\n", 'row 6, column "ssb": "about 6" is not a number'),
        ("year,ssb\n2001,inf\n", '"inf" is not a number'),
        ("year,ssb\n2001,1e999\n", "is not a number"),
        ("year,ssb\n2001,NA\n", 'row 2, column "ssb": "NA" is missing'),
        ("year,ssb\n2001,-3\n", "is negative"),
        ("year;ssb\n2001;1.234\n2002;5.678\n", '"1.234" is ambiguous'),
        ("year\tssb\n2001\t1,234\n", '"1,234" is ambiguous'),
        ("year,ssb\n2001,12\n2002,1,234\n", "row 3: there are 3 cells under 2 headings"),
        ('year,ssb\n2001,1\n2002,"2\n2003,3\n', "row 3: a quotation mark is never closed"),
        ("year,ssb,SSB\n2001,1,2\n", "more than one column could be ssb"),
        ("year,ssbb\n2001,1\n", 'Did you mean "ssbb"'),
        ("year,ssb\n", "no rows under its header"),
        (" \n", "is empty"),
        ("<!DOCTYPE html><html>", "a web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"PK\x03\x04 and no more", "cannot be read as a workbook"),
    ],
)
def test_a_fault_is_named_with_its_place(read, content, message):
    with pytest.raises(InputError, match=message) as fault:
        read(content, expect=("year", "ssb")).require("ssb").numbers(minimum=0)
    assert "table.csv" in str(fault.value)


def test_bounds_settle_a_doubtful_mark(read):
    assert read("name;lat\na;63.750\n").require("lat").numbers(maximum=90).tolist() == [63.75]


@pytest.mark.parametrize(
    "written",
    ["2009-03-15T12:00:00Z", "2009-03-15 14:00+02:00", "15.03.2009 12:00", "3/15/2009 12:00 PM", "15 Mar 2009 12:00"],
)
def test_times_are_read_as_utc_in_any_spelling(read, written):
    assert read(f"n,time\n1,{written}\n").require("time").times() == np.datetime64("2009-03-15T12:00")


def test_day_or_month_first_is_settled_by_the_column_or_refused(read):
    assert read("n,date\n1,03/04/2009\n2,25/04/2009\n").require("date").times()[0] == np.datetime64("2009-04-03")
    with pytest.raises(InputError, match="day or the month first"):
        read("n,date\n1,03/04/2009\n").require("date").times()


def test_the_sheet_with_the_expected_headings_is_taken(tmp_path):
    rows = [["Cod"], [], ["Year", "SSB"], [2001, 1.234], [2002, None]]
    path = write_workbook(tmp_path / "book.xlsx", {"Cover": [["Made by", "us"], ["in", 2020]], "Data": rows})
    table = read_table(path, expect=("year", "ssb"))
    np.testing.assert_array_equal(table.require("ssb").numbers(allow_missing=True), [1.234, np.nan])
    assert table.rows.tolist() == [4, 5]
    assert read_table(path, sheet="cover").headings == ["Made by", "us"]
    with pytest.raises(InputError, match='Did you mean "Data"'):
        read_table(path, sheet="Dat")


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_loaded(tmp_path):
    stray = f'<row r="1000000">{cell("XFD1000000", 1)}</row>'
    with pytest.raises(InputError, match="reaches to XFD1000000"):
        read_table(write_workbook(tmp_path / "book.xlsx", {"Data": [["year"], [2001]]}, stray))


def test_a_table_past_the_limits_is_refused(read, monkeypatch):
    with pytest.raises(InputError, match="16,384 columns"):
        read("a," * 20_000 + "\n" + "1," * 20_000)
    monkeypatch.setattr(reader, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="more than 100 rows"):
        read("a,b\n" + "1,2\n" * 1000)
    monkeypatch.setattr(text, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        read("a,b\n" + "1,2\n" * 1000)


def test_a_data_frame_is_read_with_its_index():
    table = read_table(pd.DataFrame({"SSB": [1.234, 5.678]}, pd.Index([2001, 2002], name="Year")))
    assert table.require("year").numbers().tolist() == [2001, 2002]
    assert table.require("ssb").numbers().tolist() == [1.234, 5.678]


def test_written_text_is_never_a_formula(tmp_path):
    write_csv(pd.DataFrame({"=name": ["=1+1", "@x", "-2.5", "cod"], "n": [-1, 2, 3, 4]}), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().split() == ["'=name,n", "'=1+1,-1", "'@x,2", "-2.5,3", "cod,4"]

"""Seeded properties of the reader, and its parsers fuzzed: a result or an InputError, and nothing else."""

import csv
import io
import random
import warnings
from contextlib import suppress
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drifter import InputError
from drifter.collapse import assess, generation_time
from drifter.stock import read_age_table, read_stock_table
from drifter.tables import read_table, reader
from drifter.tables.numbers import parse, parse_either
from drifter.tables.times import parse_time
from tests.tables.workbooks import write_workbook

SAMPLES = {
    "summary": "FishStock,AssessmentYear,Purpose,Year,SSB (t),Catches,Blim\n"
    + "".join(f"{name},2020,Advice,{year},{year % 7}00.5,12,150\n" for name in "ab" for year in range(2001, 2005)),
    "semicolons": 'Title\n\nYear;SSB;Date\n;(t);\n2001;1.234,5;03.04.2009\n2002;"7,25";2009-04-05 12:00\nTotal;9;\n',
    "matrix": "Year\t1\t2\t3+\n2001\t1.5\t2\t3\n2002\t4\tNA\t6\n",
    "long": "year,age,n,weight,maturity\n2001,1,10,0.5,0\n2001,2+,5,1.5,1\n2002,1,9,0.5,0\n2002,2+,4,1.5,1\n",
    "tuning": "Title\n102\nA\n2001 2002\n1 1 0 0.25\n1 2\n1 5 6\n2 7 8\nB\n2001 2001\n1 1 0 1\n0 0\n1 9\n",
    "lowestoft": "Title\n1 2\n2001 2002\n1 3\n1\n1.5 2 3\n4 5 6\n",
}
PIECES = [
    *',;\t|"\n #-+.019eE()²٣\0\xa0',
    "NA",
    "1e308",
    "9" * 25,
    "9" * 5000,
    "year",
    "age",
    "Total",
    "+gp",
    "2001",
    "\n\n",
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table.csv"


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(st.text('abø ,;"', max_size=6), st.integers(-(10**9), 10**9)), min_size=1, max_size=6),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"), (".", "'")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    title=st.sampled_from([[], [["A title, with a comma"], []]]),
)
def test_any_way_of_saving_gives_the_numbers_back(path, rows, separator, marks, encoding, ending, quoting, title):
    style = str.maketrans({".": marks[0], ",": marks[1]})
    records = [[2000 + n, f"x{name}x", f"{cents / 100:,.2f}".translate(style)] for n, (name, cents) in enumerate(rows)]
    writer = csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows([*title, ["Year", "Name", "SSB"], *records])
    path.write_bytes(text.getvalue().encode(encoding))
    table = read_table(path, expect=("year", "ssb"))
    assert table.require("ssb").numbers().tolist() == [cents / 100 for _, cents in rows]
    assert table.rows.tolist() == list(range(len(title) + 2, len(title) + 2 + len(rows)))


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_is_read_back_exactly(number):
    assert parse(repr(number), ".") == parse(repr(number).replace(".", ","), ",") == number


@settings(max_examples=200)
@given(st.text("0123456789+-.,:/ eETZamp²٣\0\xa0−１*'"))
def test_any_cell_is_a_finite_number_or_a_time_or_nothing(cell):
    number, time = parse_either(cell), parse_time(cell, day_first=True)
    assert number is None or np.isfinite(number)
    assert time is None or time.tzinfo is None


def mutated(text, chance):
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(text) + 1)
        put = chance.choice([chance.choice(PIECES), "", text[chance.randrange(len(text) + 1) :][:12]])
        text = text[:place] + put + text[place + chance.choice([0, 0, 1, 1, 4, 30]) :]
    return text


def everything_in(path):
    """Each column's numbers or the complaint about them, its text and the row numbers."""
    try:
        table = read_table(path, expect=("year", "ssb"))
    except InputError as fault:
        return str(fault)
    found = [table.rows.tolist()]
    for column in table.columns:
        with suppress(InputError):
            column.times(allow_missing=True)
        try:
            found += [column.text(), column.numbers(allow_missing=True).astype("float32").tobytes()]
        except InputError as fault:
            found.append(str(fault))
    return found


@pytest.mark.parametrize("rounds", [60, pytest.param(3000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_gives_a_result_or_an_input_error(path, kind, rounds):
    chance, outcomes = random.Random(kind), set()
    summary = [read_stock_table, lambda path: assess(path, [3, 12, 21.2], generation_time=2)]
    for _ in range(rounds):
        path.write_text(mutated(SAMPLES[kind], chance), encoding="utf-8")
        for read in summary if kind in ("summary", "semicolons") else [read_age_table, generation_time]:
            try:
                read(path)
                outcomes.add("result")
            except InputError:
                outcomes.add("message")
    assert outcomes == {"result", "message"}


@pytest.mark.parametrize("rounds", [60, pytest.param(3000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("sample", [SAMPLES["summary"], "lon lat\n1.5 2\n3 4.25\n5 6\n", "a;b;c\n1;2,5;x\n3;1.234;y\n"])
def test_the_quick_way_for_large_files_agrees_with_the_general_way(path, sample, rounds):
    chance = random.Random(sample)
    for _ in range(rounds):
        path.write_text(text := mutated(sample, chance), encoding="utf-8")
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # the cast to float32
            general = everything_in(path)
            with patch.object(reader, "LARGE", 0):
                assert everything_in(path) == general, text


@pytest.mark.parametrize("rounds", [100, pytest.param(3000, marks=pytest.mark.slow)])
def test_damaged_bytes_give_a_result_or_an_input_error(path, rounds):
    chance, kinds = random.Random(1), set()
    book = write_workbook(path, {"Data": [["year", "ssb"], [2001, 1.5]]}).read_bytes()
    for _ in range(rounds):
        content = bytearray(chance.choice([book, SAMPLES["summary"].encode(chance.choice(["utf-8", "utf-16"]))]))
        for _ in range(chance.randint(1, 8)):
            content[chance.randrange(len(content))] = chance.randrange(256)
        path.write_bytes(content)
        kinds.add(type(everything_in(path)))
    assert kinds == {str, list}

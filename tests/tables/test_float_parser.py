import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drifter.tables.float_parser import read_numbers


@pytest.mark.parametrize(("style", "tolerance"), [("%.6f", 0), ("%d", 0), ("%.17g", 3e-16), ("%.18e", 3e-16)])
def test_numbers_are_read_as_python_reads_them(style, tolerance):
    cells = [[style % value for value in row] for row in np.random.default_rng(1).uniform(-360, 360, (2000, 3))]
    table = read_numbers("\n".join(map(",".join, cells)).encode(), 3)
    np.testing.assert_allclose(table.T, np.array(cells).astype(float), rtol=tolerance, atol=0)


@given(st.text("0123456789.,-+e \n", max_size=12))
def test_any_text_gives_its_numbers_or_nothing(text):
    if (table := read_numbers(f"1,2\n{text}".encode(), 2)) is not None:
        rows = [[float(cell) for cell in line.split(",")] for line in f"1,2\n{text}".split()]
        np.testing.assert_allclose(table.T, rows, rtol=3e-16)


@pytest.mark.parametrize("row", ["3", "3,", "3,4,5", "3,.", "3,-", "3,1.2.3", "3,1e+", "3,1e+400", "3,nan", "\n3,4"])
def test_anything_else_is_left_to_the_general_reader(row):
    assert read_numbers(f"1,2\n{row}\n5,6".encode(), 2) is None

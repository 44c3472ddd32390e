"""One file of numbers or rates at age: a matrix of years by ages, a long table, or a Lowestoft file."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from drifter.stock.lowestoft import MAX_AGE, is_lowestoft, is_tuning, parse_lowestoft, parse_tuning
from drifter.stock.summary_headings import chosen_column, no_column, only_column
from drifter.tables.column import TableColumn
from drifter.tables.headings import key
from drifter.tables.numbers import parse_either
from drifter.tables.reader import read_table
from drifter.tables.table import Table
from drifter.tables.text import decode, read_bytes
from drifter.tables.workbook import is_workbook

# Patterns for the key of a heading or of a file's name: plain words, then the names of FLR, SAM, TAF and Lowestoft.
PATTERNS = {
    "n": r"(stock)?(n|numbers?|abundance)(at)?(age)?|naa",
    "f": r"(f|fishingmortality|selection|selectivity|sel)(at)?(age)?|faa|harvest",
    "m": r"m|natmort?|naturalmortality(atage)?|nm",
    "weight": r"(stock|mean)?(w|wt|weights?)(at)?(age)?|waa|wstock|sw|swt|west",
    "maturity": r"(maturity|mat|propmat(ure)?|proportionmature)(ogive|atage)?|mo(raw)?|matprop|patage",
    "catch_n": r"catch(n|numbers?)(atage)?|catage|caa|cn|canum",
    "catch_weight": r"catch(w|wt|weights?)(atage)?|w(atage)?catch|cw|cwt|weca",
    "f_before_spawning": r"fbeforespawning|pf|propf|fprop|harvestspwn",
    "m_before_spawning": r"mbeforespawning|pm|propm|mprop|mspwn",
}
SHARES = ("maturity", "f_before_spawning", "m_before_spawning")
_AGE = re.compile(r"(?:age|[anx])?[ _.]?(\d{1,3}) ?(\+|plus|\.|\+ ?gp)?", re.IGNORECASE)
_PLUS_GROUP = re.compile(r"\+ ?(gp|group)?|plus ?(gp|group)?", re.IGNORECASE)
_EXPECTED = ("year", "age", "ages", "n", "weight", "maturity")


def quantity_named(name: str) -> str | None:
    return next((quantity for quantity, pattern in PATTERNS.items() if re.fullmatch(pattern, key(name))), None)


def read_age_file(
    source: str | Path | pd.DataFrame, chosen: Mapping[str, str], sheet: str | None = None
) -> dict[str | None, pd.DataFrame]:
    """Matrices of years by ages: a long table's by quantity, or one under None. `attrs` say where each came from."""
    if not isinstance(source, pd.DataFrame):
        content = read_bytes(source)
        text = "" if is_workbook(content) else decode(content, str(source))
        if is_tuning(text):
            fleets = parse_tuning(text, source).items()
            return {f"index {fleet}": _described(index, Path(source).name, None, False) for fleet, index in fleets}
        if is_lowestoft(text):
            return {None: _described(parse_lowestoft(text, source), Path(source).name, None, False)}
    table = read_table(source, expect=(*_EXPECTED, *chosen.values()), sheet=sheet)
    name = table.source if isinstance(source, pd.DataFrame) else Path(source).name
    down = table.find("year") or table.columns[0]
    headed_by_age = [column for column in table.columns if column is not down and _is_age(column.heading)]
    headed_by_year = [column for column in table.columns[1:] if re.fullmatch(r"X?[12]\d{3}", column.heading)]
    if headed_by_age and table.find("age", "ages") in (None, down):
        ages, plus = _ages([column.heading for column in headed_by_age])
        if len(set(ages)) < len(ages):
            raise table.error("two columns are headed by the same age", "Remove or rename one.")
        years = _years(down, unique=True)
        used = {down, *headed_by_age}
        if left := [f'"{other.heading[:40]}"' for other in table.columns if other.heading and other not in used]:
            name += f" (without {', '.join(left[:5])})"
        return {None: _described(_matrix(_values(headed_by_age).T, years, ages), name, None, plus)}
    if headed_by_year:
        years = np.array([int(column.heading[-4:]) for column in headed_by_year])
        if len(set(years)) < len(years):
            raise table.error("two columns are headed by the same year", "Remove or rename one.")
        ages, plus = _age_column(column := table.find("age") or table.columns[0])
        column.refuse(pd.Index(ages).duplicated(), "is a duplicate age", "Remove one of the rows.")
        return {None: _described(_matrix(_values(headed_by_year), years, ages), name, None, plus)}
    return _long(table, chosen)


def _long(table: Table, chosen: Mapping[str, str]) -> dict[str | None, pd.DataFrame]:
    named = {quantity: chosen_column(table, quantity, heading) for quantity, heading in chosen.items()}
    age, year = named.pop("age", None) or table.find("age", "ages"), named.pop("year", None) or table.find("year")
    if age is None:
        raise no_column(table, "age")
    ages, plus = _age_column(age)
    years = _years(year, unique=False) if year else np.zeros(len(table), dtype=int)
    index = pd.MultiIndex.from_arrays([years, ages], names=["year", "age"])
    fault = "is a duplicate age in its year" if year else "is a duplicate age"
    age.refuse(index.duplicated(), fault, "Remove one of the rows.")
    places: dict[str, list[int]] = {}
    for place, column in enumerate(table.columns):
        if (quantity := quantity_named(column.name)) and quantity not in named and column not in named.values():
            places.setdefault(quantity, []).append(place)
    named |= {quantity: found for quantity in places if (found := only_column(table, places, quantity))}
    if not named:
        raise no_column(table, "n")
    matrices: dict[str | None, pd.DataFrame] = {}
    for quantity, column in named.items():
        values = column.numbers(minimum=0, maximum=1 if quantity in SHARES else np.inf, allow_missing=True)
        matrix = pd.Series(values, index).unstack("age")
        matrices[quantity] = _described(matrix, f'"{column.heading}"', column.unit, plus)
        matrix.attrs["yearly"] = year is not None
    return matrices


def _whole(label: str) -> str:
    """A spreadsheet gives the headings the number format of their columns: 1.00, or 1E+00."""
    number = parse_either(label)
    return str(int(number)) if number is not None and number.is_integer() and label[-1] != "." else label


def _is_age(label: str) -> bool:
    return bool(_AGE.fullmatch(_whole(label)) or _PLUS_GROUP.fullmatch(label))


def _ages(labels: list[str]) -> tuple[np.ndarray, bool]:
    """The ages, and whether the last is a plus group. One labelled "+gp" is a year older than the rest."""
    matches = [_AGE.fullmatch(_whole(label)) for label in labels]
    oldest = max((int(match[1]) for match in matches if match), default=-1)
    ages = np.array([int(match[1]) if match else oldest + 1 for match in matches])
    return ages, any(not match or match[2] for match in matches)


def _age_column(column: TableColumn) -> tuple[np.ndarray, bool]:
    wrong = np.array([not _is_age(cell) for cell in column.cells])
    column.refuse(wrong, "is not an age", "Write ages as whole numbers, and a plus group as 10+.")
    ages, plus = _ages(column.cells)
    column.refuse(ages > MAX_AGE, f"is above {MAX_AGE}", "Correct the age.")
    return ages, plus


def _years(column: TableColumn, *, unique: bool) -> np.ndarray:
    years = column.numbers(minimum=0, maximum=9999, whole=True).astype(int)
    if unique:
        column.refuse(pd.Index(years).duplicated(), "is a duplicate year", "Remove one of the rows.")
    return years


def _values(columns: list[TableColumn]) -> np.ndarray:
    return np.array([column.numbers(minimum=0, allow_missing=True) for column in columns])


def _matrix(values: np.ndarray, years: np.ndarray, ages: np.ndarray) -> pd.DataFrame:
    return (
        pd.DataFrame(values, pd.Index(years, name="year"), pd.Index(ages, name="age")).sort_index().sort_index(axis=1)
    )


def _described(matrix: pd.DataFrame, origin: str, unit: str | None, plus_group: bool) -> pd.DataFrame:
    matrix.attrs = {"origin": origin, "unit": unit, "plus_group": plus_group, "yearly": True}
    return matrix

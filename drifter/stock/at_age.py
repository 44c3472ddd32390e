"""Numbers, weights and rates at age, from a long table, a matrix, a Lowestoft file, or a folder of them.

data = read_at_age("north_sea/")                       # or a long table: [year,] age, n, f, m, weight, maturity
n, weight, maturity = data.aligned("n", "weight", "maturity")    # DataFrames, years by ages, same shape, no NaN
data.matrices["catch_weight"], data.yearly, data.unit("n"), data.notes()
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from drifter.errors import InputError, suggestion
from drifter.stock.at_age_files import PATTERNS, SHARES, quantity_named, read_age_file
from drifter.stock.summary import year_ranges
from drifter.tables.headings import key
from drifter.tables.text import without_folder

_ENDINGS = {".csv", ".txt", ".tsv", ".tab", ".dat", ".xlsx", ".xls", ".ods", ""}
_M_OR_MATURITY = "matage"  # "M at age" to some, "mat(urity by) age" to others


@dataclass(eq=False)
class DataAtAge:
    """Matrices of years by ages, for any of the quantities in `at_age_files.PATTERNS`, each over its own range."""

    source: str
    matrices: dict[str, pd.DataFrame]
    remarks: list[str] = field(default_factory=list)

    @property
    def yearly(self) -> bool:
        """False for a table of ages alone, whose matrices have one row, labelled 0."""
        return all(matrix.attrs["yearly"] for matrix in self.matrices.values())

    def unit(self, quantity: str) -> str | None:
        return self.matrices[quantity].attrs["unit"]

    def notes(self) -> list[str]:
        """Which file or column was taken for what, and what was assumed in aligning them."""
        taken = "; ".join(f"{quantity} = {matrix.attrs['origin']}" for quantity, matrix in self.matrices.items())
        return [without_folder(f"At age in {self.source}: {taken}", self.source), *dict.fromkeys(self.remarks)]

    def aligned(
        self, *quantities: str, first: int | None = None, last: int | None = None, allow_missing: bool = False
    ) -> list[pd.DataFrame]:
        """The quantities over the years and ages that they share, up to the oldest age of the first one.

        Incomplete years at either end are dropped, and any other missing value is refused, unless `allow_missing`.
        """
        for quantity in quantities:
            if quantity not in self.matrices:
                raise InputError(
                    f"{self.source}: nothing was recognised as {quantity} at age",
                    f"It holds: {', '.join(self.matrices)}.",
                    f'Name a column or a file "{quantity}".',
                )
        given = [self.matrices[quantity] for quantity in quantities]
        start = max(first or 0, *(matrix.index[0] for matrix in given))
        end = min(9999 if last is None else last, *(matrix.index[-1] for matrix in given))
        years = pd.Index(np.arange(start, end + 1), name="year")
        ages = pd.Index(np.arange(max(matrix.columns[0] for matrix in given), given[0].columns[-1] + 1), name="age")
        matrices = [self._on(quantity, years, ages) for quantity in quantities]
        known = [matrix.notna().all(axis=1).to_numpy() for matrix in matrices]
        complete = years[np.logical_and.reduce(known)]
        if not len(years) or not len(ages):
            raise InputError(
                f"{self.source}: {', '.join(quantities)} have no year and age in common"
                + (" in the period" if first or last else ""),
                *(
                    f"{q}: years {m.index[0]}-{m.index[-1]}, ages {m.columns[0]}-{m.columns[-1]}"
                    for q, m in zip(quantities, given, strict=True)
                ),
            )
        if allow_missing:
            return matrices
        if len(complete):
            if left := years[(years < complete[0]) | (years > complete[-1])].tolist():
                self.remarks.append(f"Not every age has a value in {year_ranges(left)}, which is left out.")
            matrices = [matrix.loc[complete[0] : complete[-1]] for matrix in matrices]
        for quantity, matrix in zip(quantities, matrices, strict=True):
            self._refuse(quantity, matrix, matrix.isna(), "is missing", "Fill it in.")
        return matrices

    def _on(self, quantity: str, years: pd.Index, ages: pd.Index) -> pd.DataFrame:
        matrix = self.matrices[quantity]
        oldest, wanted = matrix.columns[-1], ages[-1] if len(ages) else matrix.columns[-1]
        cut = matrix.reindex(index=years, columns=ages)
        if quantity == "maturity":
            # Surveys leave the youngest ages blank in years when they saw no mature fish of them.
            unseen = cut.isna().cummin(axis=1) & (cut.bfill(axis=1) < 0.1)
            if blank := years[unseen.any(axis=1)].tolist():
                cut = cut.mask(unseen, 0.0)
                self.remarks.append(f"The youngest fish have no maturity in {year_ranges(blank)}; it is taken as 0.")
        if oldest < wanted and quantity not in ("n", "catch_n"):
            cut.loc[:, ages > oldest] = (
                matrix[oldest].reindex(years).to_numpy()[:, None].repeat((ages > oldest).sum(), 1)
            )
            self.remarks.append(f"Ages above {oldest} take the {quantity} of age {oldest}.")
        elif oldest > wanted and quantity in ("n", "catch_n"):
            cut[wanted] = matrix.loc[:, wanted:].sum(axis=1, skipna=False)
        elif oldest > wanted:
            self.remarks.append(f"The oldest group, {wanted}+, takes the {quantity} of age {wanted}.")
        return cut

    def _refuse(self, quantity: str, matrix: pd.DataFrame, wrong: pd.DataFrame, problem: str, remedy: str) -> None:
        for row, place in np.argwhere(wrong.to_numpy())[:1]:
            year = f" in {matrix.index[row]}" if self.yearly else ""
            origin = self.matrices[quantity].attrs["origin"]
            raise InputError(
                f"{self.source}, {origin}: {quantity} at age {matrix.columns[place]}{year} {problem}", remedy
            )


def read_at_age(
    source: str | Path | pd.DataFrame, *, columns: Mapping[str, str] | None = None, sheet: str | None = None
) -> DataAtAge:
    """`columns` maps quantities to headings of a long table, or to names of files in a folder."""
    chosen = dict(columns or {})
    for name in chosen.keys() - {*PATTERNS, "year", "age"}:
        raise InputError(f'"{name}" is not a quantity at age', suggestion(name, PATTERNS))
    if isinstance(source, pd.DataFrame):
        data = DataAtAge("the table", _named(read_age_file(source, chosen), ""))
    elif Path(source).is_dir():
        data = DataAtAge(str(source), _read_folder(Path(source), chosen))
    else:
        data = DataAtAge(str(source), _named(read_age_file(source, chosen, sheet), sheet or Path(source).stem))
    for quantity in data.matrices.keys() & SHARES:
        matrix = data.matrices[quantity]
        data._refuse(quantity, matrix, matrix > 1, "is above 1", "Give a proportion, not a percentage.")
    return data


def read_age_table(
    source: str | Path | pd.DataFrame, *, columns: Mapping[str, str] | None = None, sheet: str | None = None
) -> pd.DataFrame:
    """Read at-age data (a long table, a matrix, a Lowestoft file or a folder of them) as a row for each year and age.

    `columns` maps quantities (n, f, m, weight, maturity, …) to headings, or to files of a folder, that are not
    recognised. `attrs["notes"]` says what was taken for what.
    """
    data = read_at_age(source, columns=columns, sheet=sheet)
    names = [name for name in dict.fromkeys([*PATTERNS, *data.matrices]) if name in data.matrices]
    frame = pd.concat({name: data.matrices[name].stack(future_stack=True) for name in names}, axis=1)
    frame = frame.sort_index().reset_index().drop(columns=[] if data.yearly else ["year"])
    frame.attrs = {"notes": data.notes()}
    return frame


def _named(matrices: Mapping[str | None, pd.DataFrame], stem: str) -> dict[str, pd.DataFrame]:
    """A lone matrix is named after its file; one whose name says nothing is plain "value"."""
    return {name or _quantity_of(stem, matrix) or "value": matrix for name, matrix in matrices.items()}


def _quantity_of(stem: str, matrix: pd.DataFrame) -> str | None:
    if key(stem) != _M_OR_MATURITY:
        return quantity_named(stem)
    by_age = matrix.mean().to_numpy()
    return "maturity" if by_age[0] < by_age[-1] <= 1 and by_age[-1] > 0.5 else "m"


def _read_folder(folder: Path, chosen: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    files = sorted(path for path in folder.iterdir() if path.is_file() and path.name[0] not in ".~")
    matrices = {}
    for quantity, name in chosen.items():
        path = next((path for path in files if name in (path.name, path.stem)), None)
        if path is None:
            raise InputError(f'{folder} has no file "{name}"', suggestion(name, [path.name for path in files]))
        matrices[quantity] = _matrix_in(path)
        files.remove(path)
    for path in files:
        if path.suffix.lower() not in _ENDINGS or not (quantity_named(path.stem) or key(path.stem) == _M_OR_MATURITY):
            continue
        if quantity_named(path.stem) in chosen:
            continue
        matrix = _matrix_in(path)
        quantity = _quantity_of(path.stem, matrix) or ""
        if quantity in matrices and quantity not in chosen and not matrix.equals(matrices[quantity]):
            other = matrices[quantity].attrs["origin"]
            raise InputError(f"{folder}: both {other} and {path.name} could be {quantity}", "Remove or rename one.")
        matrices.setdefault(quantity, matrix)
    if not matrices:
        raise InputError(
            f"{folder} has no file that was recognised as data at age",
            f"Name each file after what it holds: {', '.join(PATTERNS)}.",
        )
    return matrices


def _matrix_in(path: Path) -> pd.DataFrame:
    matrices = read_age_file(path, {})
    if len(matrices) > 1:
        raise InputError(f"{path} holds several quantities", "Give this file itself, not its folder.")
    return next(iter(matrices.values()))

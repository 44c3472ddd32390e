"""Sea-Bird's .cnv files, which name their columns in a preamble and not in a row of headings."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from drifter.errors import InputError
from drifter.tables import Table, read_table
from drifter.tables.text import read_text

_NAME = re.compile(r"^# name \d+ = ([^:\n]+):[^\[\n]*(\[[^\]\n]*\])?", re.MULTILINE)
_BAD_FLAG = "-9.990e-29"


def read_seabird(path: Path) -> Table | None:
    """The table in a .cnv file, or None for any other file."""
    if path.suffix.lower() != ".cnv":
        return None
    preamble, found, body = read_text(path).partition("*END*")
    headings = [f"{name} {unit}".strip() for name, unit in _NAME.findall(preamble)]
    if not (found and headings):
        return None
    lines = enumerate(body.replace(_BAD_FLAG, " NA").splitlines(), len(preamble.splitlines()) + 1)
    records = {number: cells for number, line in lines if (cells := line.split())}
    for number, cells in records.items():
        if len(cells) != len(headings):
            raise InputError(
                f"{path}, row {number}: there are {len(cells)} values for {len(headings)} names",
                "Mend the row, or convert the cast again as ASCII.",
            )
    if not records:
        raise InputError(f"{path} has no rows after *END*", "Convert the cast again as ASCII.")
    table = read_table(pd.DataFrame(list(records.values()), columns=headings))
    rows = pd.Index(records).to_numpy()
    columns = [replace(column, origin=replace(column.origin, source=str(path)), rows=rows) for column in table.columns]
    return Table(str(path), columns, rows)

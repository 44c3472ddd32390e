"""The one reader of users' tables, and the safe CSV writer.

    table = read_table("release.csv", expect=("lon", "longitude", "lat", "latitude"))
    lon = table.require("lon", "longitude").numbers(minimum=-180, maximum=360)   # float64, no NaN
    if depth := table.find("depth", "z"):          # "Depth (m)", "DEPTH_M", "depth [m]"; None if absent
        depth.heading, depth.unit                  # "Depth (m)", "m"
        metres = depth.numbers(minimum=0, allow_missing=True)                    # NaN where empty or NA
    table.require("time", "date").times()          # datetime64[us], UTC
    table.require("stage").text()                  # list[str], "" where missing
    raise depth.error(3, "is below the sea floor", "Give 80 m or less.")         # names file, row, heading, value
    raise table.error("the cast has one depth only", "Give at least two.")       # names the file
    table.rows[3]                                  # the file's own row number of the fourth record
    table.take(mask)                               # some records, which keep their row numbers

Aliases are tried in order, in any letter case and ignoring spaces and punctuation. `expect` lists headings that
mark the header row (and the sheet of a workbook). `read_table` also takes a DataFrame.
"""

from typing import TYPE_CHECKING

from drifter.exports import on_first_use

if TYPE_CHECKING:
    from drifter.tables.column import TableColumn
    from drifter.tables.reader import read_table
    from drifter.tables.table import Table
    from drifter.tables.writer import write_csv

__all__ = ["Table", "TableColumn", "read_table", "write_csv"]

# Lazy, so that `drifter.tables.text` costs neither numpy nor pandas.
_HOMES = {"TableColumn": "column", "Table": "table", "read_table": "reader", "write_csv": "writer"}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

"""The long form of a table: a row for each value, under series, time, interval, value and perhaps sd_factor."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from drifter.errors import InputError, suggestion
from drifter.stock.spict.observations import CATCH
from drifter.stock.summary_headings import chosen_column
from drifter.tables import Table, TableColumn
from drifter.tables.headings import key, split_unit

_ALIASES = {
    "series": ("series", "type", "variable"),
    "time": ("time", "year"),
    "interval": ("interval", "dt", "dtc", "duration"),
    "value": ("value", "obs", "observation"),
    "sdfactor": ("sd_factor", "stdevfac"),
}
_MOST_SERIES = 200
LONG_HEADINGS = ("series", "time", "interval", "value")
_CATCH = re.compile(r"(total)?(catch(es)?|landings?)|yield|(obs)?c")


def is_long(table: Table, chosen: Mapping[str, str]) -> bool:
    has = [quantity in chosen or table.find(*_ALIASES[quantity]) is not None for quantity in ("series", "value")]
    return all(has) or (table.find("series", "value") is not None and table.find("catch") is None)


def read_long(
    table: Table, chosen: Mapping[str, str], indices: Sequence[str]
) -> tuple[dict[str, pd.DataFrame], str | None]:
    """Each series' records, catches first, and the unit of the catches."""
    for quantity in chosen.keys() - _ALIASES.keys():
        raise InputError(f'`columns`: a long table has no "{quantity}"', suggestion(quantity, _ALIASES))

    def optional(quantity: str) -> TableColumn | None:
        return (
            chosen_column(table, quantity, chosen[quantity]) if quantity in chosen else table.find(*_ALIASES[quantity])
        )

    labels, times, values = (optional(name) or table.require(*_ALIASES[name]) for name in ("series", "time", "value"))
    written = labels.text()
    labels.refuse(np.array(written) == "", "is missing", "Name the series in every row.")
    spelling = {key(label): label for label in reversed(written)}
    names = np.array([spelling[key(label)] for label in written])
    records = pd.DataFrame(
        {"time": times.numbers(minimum=0, maximum=9999), "value": values.numbers(allow_missing=True)}
    )
    values.refuse(records["value"].to_numpy() < 0, "is negative", "Leave the cell empty if the value is missing.")
    repeated = records[["time"]].assign(series=names).duplicated().to_numpy()
    times.refuse(repeated, "repeats an earlier time of its series", "Remove one of the rows.")
    if factors := optional("sdfactor"):
        records["sd_factor"] = factors.numbers(positive=True, minimum=1e-4, maximum=1e4, allow_missing=True)

    titles = list(dict.fromkeys(names.tolist()))
    if len(titles) > _MOST_SERIES:
        raise table.error(
            f'column "{labels.heading}" names {len(titles):,} series', "Give all rows of a series one name."
        )
    catches = [title for title in titles if _CATCH.fullmatch(key(split_unit(title)[0]))]
    intervals = optional("interval")
    given = intervals.numbers(minimum=0, allow_missing=True) if intervals else np.full(len(table), np.nan)
    catches = catches or [title for title in titles if (given[names == title] > 0).all()]
    if len(catches) != 1:
        problem = f"{' and '.join(catches)} could each be the catch" if catches else "no series is the catch"
        raise table.error(problem, f'Name one series "catch". They are now: {", ".join(titles[:30])}.')
    caught = names == catches[0]
    for name in indices:
        if spelling.get(key(name), catches[0]) == catches[0]:
            raise table.error(f'there is no index "{name}"', suggestion(name, set(titles) - set(catches)))
    used = [spelling[key(name)] for name in indices] or sorted(set(titles) - set(catches), key=_in_natural_order)
    for title in used:
        if "effort" in key(title):
            raise table.error(f'"{title}" is effort, which is not modelled', "Give catch per unit of effort instead.")

    spacing = np.diff(np.unique(records["time"][caught])).min(initial=1)
    records["interval"] = np.where(caught, spacing, 0.0)
    if intervals:
        intervals.refuse(
            caught & ((given == 0) | (given > 1)), "is no catch interval", "Give years, above 0 and up to 1."
        )
        remedy = "An index belongs to an instant: give 0, and the middle of its period as its time."
        intervals.refuse(np.isin(names, used) & (given > 0), "is an interval for an index", remedy)
        records["interval"] = np.where(np.isnan(given), records["interval"], given)
    series = {CATCH: records[caught]} | {title: records[names == title].copy() for title in used}
    return series, split_unit(catches[0])[1]


def _in_natural_order(title: str) -> list[str]:
    """By name, so that q1 and q2 do not depend on the order of the rows."""
    return [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", title.lower())]

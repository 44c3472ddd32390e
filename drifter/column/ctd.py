"""CTD tables as people save them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from drifter.column.seabird import read_seabird
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.physics.seawater import depth_from_pressure
from drifter.settings.values import HIGHEST_SALINITY
from drifter.tables import Table, TableColumn, read_table
from drifter.tables.headings import key

COLDEST, WARMEST = -3.0, 40.0  # °C
STRONGEST_MIXING = 100.0  # m²/s
DEEPEST = 11_000.0  # m

_DEPTH = ("depth", "depSM", "depth water", "dep", "deph", "z", "dýpi", "dyp", "tiefe", "profondeur", "profundidad")
_PRESSURE = ("pressure", "sea pressure", "pres", "press", "prDM", "prdM", "prSM", "ctdprs", "trykk", "druck", "p")
_POTENTIAL = ("potential temperature", "potemp090C", "ptemp", "theta", "tpot")
_QUANTITIES = {
    "temperature": (
        *("temperature", "temp", "t090C", "tv290C", "t068C", "ctdtmp", "water temperature", "sea water temperature"),
        *("temperatur", "temperatura", "hiti", "t", *_POTENTIAL),
    ),
    "salinity": (
        *("salinity", "practical salinity", "sal", "psal", "sal00", "ctdsal", "salt", "sea water salinity"),
        *("selta", "saltholdighet", "salzgehalt", "salinité", "salinidad", "s"),
    ),
    "diffusivity": (*(f"{kind}diffusivity" for kind in ("", "vertical ", "eddy ", "vertical eddy ")), "kz", "kv", "k"),
    "potential_temperature": _POTENTIAL,
}
_LIMITS = {"salinity": (0.0, HIGHEST_SALINITY), "diffusivity": (0.0, STRONGEST_MIXING)}
_PLACES = (("station", "station name", "station id", "stn", "site"), ("cast", "cast number", "profile", "profile id"))
_TIMES = (("year",), ("month",), ("date", "datetime", "date time", "day", "day of year", "doy"), ("time",))
_TO_METRES = {"m": 1.0, "meter": 1.0, "meters": 1.0, "metre": 1.0, "metres": 1.0, "cm": 0.01, "ft": 0.3048, "km": 1e3}
_TO_DECIBARS = {"db": 1.0, "dbar": 1.0, "decibar": 1.0, "decibars": 1.0, "bar": 10.0, "kpa": 0.1, "mpa": 100.0}
_TO_DECIBARS |= {"pa": 1e-4, "hpa": 0.01, "mbar": 0.01, "psi": 0.689476}
_NO_VALUE = (-9.0, -99.0, -999.0, -9999.0, -99.9, -99.99, -999.9, -999.99, -9.99e-29, 99999.0)
_USUAL_LATITUDE = 45.0  # the pole or the equator would change a depth by 0.3 %


@dataclass(frozen=True)
class Cast:
    """Measurements by name. Each is its increasing depths in m and the values there."""

    name: str
    samples: Mapping[str, tuple[Float64s, Float64s]] = field(default_factory=dict)
    floor: float | None = None  # m; the deepest sample, or the sea floor of an ocean model


def read_casts(
    source: Path | pd.DataFrame,
    select: Mapping[str, str | float],
    latitude: float | None,
    notes: list[str],
    further: Mapping[str, tuple[tuple[str, ...], Callable[[TableColumn], Float64s]]] | None = None,
) -> list[Cast]:
    """The casts in a table, in order of time if they are dated. What was assumed is added to `notes`.

    `further` gives the headings and the reader of what is wanted beside temperature, in place of the eggs' needs.
    """
    wanted: dict[str, tuple[tuple[str, ...], Callable[[TableColumn], Float64s]]]
    wanted = {name: (names, partial(_values, name)) for name, names in _QUANTITIES.items()}
    wanted = {"temperature": wanted["temperature"], **further} if further else wanted
    expect = (*_DEPTH, *_PRESSURE, *(name for names, _ in wanted.values() for name in names))
    table = (read_seabird(source) if isinstance(source, Path) else None) or read_table(source, expect=expect)
    table = _selected(table, select)
    depth = _depths(table, latitude, notes)
    values = {name: read(column) for name, (names, read) in wanted.items() if (column := table.find(*names))}
    if not values:
        table.require(*list(wanted)[:3])
    casts = []
    for name, rows in _split(table, depth).items():
        rows = _downcast(rows, depth, notes)
        samples = {quantity: _by_depth(depth[rows], column[rows]) for quantity, column in values.items()}
        samples = {quantity: sample for quantity, sample in samples.items() if sample[0].size}
        if np.ptp(depth[rows]) == 0:
            raise table.error(f'the cast "{name}" has one depth only', "Give at least two.", index=rows[0])
        casts.append(Cast(name, samples, float(depth[rows].max())))
    return casts


def _selected(table: Table, select: Mapping[str, str | float]) -> Table:
    for heading, wanted in select.items():
        column = table.require(heading)
        if isinstance(wanted, str):
            chosen = np.array([cell.casefold() == wanted.strip().casefold() for cell in column.text()])
        else:
            chosen = column.numbers(allow_missing=True) == wanted
        if not chosen.any():
            found = ", ".join(cell[:40] for cell in list(dict.fromkeys(column.cells))[:20])
            raise table.error(f"no row has {heading} = {wanted}, as `select` asks", f"Choose from: {found}.")
        table = table.take(chosen)
    return table


def measured_values(column: TableColumn) -> Float64s:
    values = column.numbers(allow_missing=True)
    return np.where(np.isin(values, _NO_VALUE), np.nan, values)


def _depths(table: Table, latitude: float | None, notes: list[str]) -> Float64s:
    """In m, positive down; NaN for a row without one, or above the surface."""
    by_depth = table.find(*_DEPTH)
    column = by_depth or table.find(*_PRESSURE) or table.require("depth", "pressure")
    unit = key((column.unit or "").split(",")[-1])
    values = column.numbers(allow_missing=True)
    upward = (values < 0).sum() > (values > 0).sum()
    if upward:
        notes.append(f'"{column.heading}" is negative, so it is read as height above the surface.')
    values = -values if upward else measured_values(column)
    if unit in _TO_DECIBARS or by_depth is None:
        if unit and unit not in _TO_DECIBARS:
            raise table.error(f'the unit of "{column.heading}" is not known', "Give pressure in dbar.")
        column.refuse(values * _TO_DECIBARS.get(unit, 1) > 1.1 * DEEPEST, "is deeper than any sea", "Give dbar.")
        latitude = _USUAL_LATITUDE if latitude is None else latitude
        values = depth_from_pressure(values * _TO_DECIBARS.get(unit, 1.0), latitude)
        notes.append(f'Depth is computed from "{column.heading}" as sea pressure, at latitude {latitude:g}°.')
    else:
        values = values * _TO_METRES.get(unit, 1.0)
    column.refuse(values > DEEPEST, "is deeper than any sea", "Give depths in m.")
    column.refuse(values < -2, "is above the surface", "Give every depth the same sign.")
    if not (values >= 0).any():
        raise table.error(f'"{column.heading}" holds no depth', "Fill it in.")
    if unplaced := int((~(values >= 0)).sum()):
        notes.append(f"Rows without a depth, or above the surface, are left out: {unplaced:,} of {values.size:,}.")
    return np.where(values >= 0, values, np.nan)


def _values(quantity: str, column: TableColumn) -> Float64s:
    values, unit = measured_values(column), key((column.unit or "").split(",")[-1])
    if "temperature" in quantity and unit in ("k", "kelvin", "degk", "degreesk"):
        values = values - 273.15
    elif "temperature" in quantity and unit in ("f", "fahrenheit", "degf", "degreesf"):
        values = (values - 32) / 1.8
    elif quantity == "diffusivity" and unit.startswith("cm2"):
        values = values * 1e-4
    low, high = _LIMITS.get(quantity, (COLDEST, WARMEST))
    column.refuse(
        (values < low) | (values > high),
        f"is not a {quantity.replace('_', ' ')} between {low:g} and {high:g}",
        "Correct the value or its unit in the heading, or leave the cell empty.",
    )
    return values


def _split(table: Table, depth: Float64s) -> dict[str, np.ndarray]:
    """The rows of each cast. A time that runs on within a cast, as a logger writes it, splits nothing."""
    wet = np.flatnonzero(~np.isnan(depth))
    depths = pd.Series(depth[wet])
    labels = pd.Series("", index=depths.index)
    for names in (*_PLACES, *_TIMES):
        if (column := table.find(*names)) is None:
            continue
        cells = pd.Series(column.text()).replace("", None).ffill().fillna("").iloc[wet].reset_index(drop=True)
        numbered = cells.str.fullmatch(r"[\d.]{1,7}")
        finer = labels + " " + cells.where(~numbered, column.name[:20] + " " + cells)
        if names in _PLACES or _repeats_the_depths(depths, labels, finer):
            labels = finer
    return {str(name).strip() or "cast": wet[rows] for name, rows in _in_order(table, labels, wet).items()}


def _repeats_the_depths(depths: pd.Series, labels: pd.Series, finer: pd.Series) -> bool:
    """Whether the finer groups are casts of their own: most of them span over a fifth of the depths of the coarser."""
    spans = [depths.groupby(by).transform("max") - depths.groupby(by).transform("min") for by in (labels, finer)]
    tops = depths.groupby(finer).transform("min") - depths.groupby(labels).transform("min")
    return bool(((spans[1] > 0.2 * spans[0]) & (tops < 0.2 * spans[0])).mean() > 0.9)


def _in_order(table: Table, labels: pd.Series, wet: np.ndarray) -> dict[str, np.ndarray]:
    """The groups as the file lists them; but those of one place by date, so that a season is in order."""
    groups = dict(sorted(labels.groupby(labels).indices.items(), key=lambda group: group[1][0]))
    places = [table.find(*names) for names in _PLACES[:1]]
    if any(column and len(set(column.cells)) > 1 for column in places) or (date := table.find(*_TIMES[2])) is None:
        return groups
    firsts = date.take(np.array([wet[rows[0]] for rows in groups.values()]))
    if any(len(cell) < 8 for cell in firsts.cells):  # day numbers, which may run over New Year
        return groups
    try:
        order = np.argsort(firsts.times(), kind="stable")
    except InputError:  # the dates only name the casts, so an unclear one is no reason to stop
        return groups
    listed = list(groups.items())
    return dict(listed[index] for index in order)


def _downcast(rows: np.ndarray, depth: Float64s, notes: list[str]) -> np.ndarray:
    """Of a cast that goes down and comes up again, the way down: on the way up the sensors trail in stirred water."""
    path = depth[rows]
    turn, span = int(path.argmax()), np.ptp(path)
    returns = span > 0 and max(path[0], path[-1]) < path.min() + 0.25 * span
    if returns and np.abs(np.diff(path)).sum() < 3 * span and min(turn, path.size - 1 - turn) >= 2:
        notes.append("A cast that goes down and up again is read on its way down only.")
        return rows[: turn + 1]
    return rows


def _by_depth(depth: Float64s, values: Float64s) -> tuple[Float64s, Float64s]:
    """The mean at each depth that has a value."""
    known = ~np.isnan(values)
    levels, places = np.unique(depth[known], return_inverse=True)
    return levels, np.bincount(places, values[known]) / np.bincount(places)

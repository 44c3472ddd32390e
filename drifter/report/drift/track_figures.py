"""The figures that every run has: its tracks, and what the particles met as they aged."""

import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from drifter.numerics.arrays import Float64s
from drifter.report.drift.basemap import Basemap
from drifter.report.drift.panels import (
    FOOT,
    SERIES_COLOURS,
    chart_key,
    chart_sheet,
    key_height,
    map_key,
    map_sheet,
    short,
)
from drifter.report.drift.run_data import RunData
from drifter.report.drift.sample import QUANTITIES, Sample
from drifter.report.style import INK, styled
from drifter.store.trajectories import DEAD

TRACKS = 500
END_POINTS = 4000
_RELEASE: dict[str, Any] = {"marker": "D", "markersize": 2.6, "mfc": "white", "mec": INK, "markeredgewidth": 0.6}
_LOST: dict[str, Any] = {"marker": "x", "markersize": 2.4, "mec": INK, "markeredgewidth": 0.4}


@styled
def empty_map(drift: RunData) -> tuple[Figure, Axes]:
    """Coast, floor, regions, places of release and the key: all but the drift itself."""
    basemap = drift.basemap
    handles = [Line2D([], [], color=colour, marker="o", markersize=3) for colour in SERIES_COLOURS[: len(drift.series)]]
    handles.append(Line2D([], [], linestyle="", **_RELEASE))
    labels = [*map(short, drift.series), "released"]
    if drift.fates[:, DEAD:].any():
        handles, labels = [*handles, Line2D([], [], linestyle="", **_LOST)], [*labels, "lost"]
    depth_key = 0.18 * bool(basemap.levels)
    figure, (axes,) = map_sheet([basemap], 1, depths=True, foot=FOOT + depth_key + key_height(labels))
    map_key(figure, handles, labels, depth_key)
    if basemap.levels:
        depths = [f"under {basemap.levels[0]} m", *(f"{level} m" for level in basemap.levels)]
        map_key(figure, [Patch(color=colour) for colour in basemap.sea_colours], depths)
    if drift.arrivals:
        drift.arrivals.shapes_on(basemap).draw_borders(axes)
    starts = np.concatenate([basemap.view.project(sample.lon[:, 0], sample.lat[:, 0]) for sample in drift.main])
    step = basemap.view.width / 150
    _, apart = np.unique(np.round(starts / step), axis=0, return_index=True)
    crowded = {"markersize": 1.2, "markeredgewidth": 0.25, "zorder": 3.5} if len(apart) > 150 else {"zorder": 8}
    axes.plot(*starts[apart].T, linestyle="", **_RELEASE | crowded)
    return figure, axes


def draw_map(drift: RunData) -> Figure:
    figure, axes = empty_map(drift)
    add_tracks(drift, axes)
    return figure


@styled
def add_tracks(drift: RunData, axes: Axes) -> None:
    each = -(-END_POINTS // len(drift.main))
    turn = np.argsort(np.concatenate([np.arange(len(sample.fate[:each])) for sample in drift.main]), kind="stable")
    tracks = np.concatenate([_tracks(drift.basemap, sample, each, drift.main[0]) for sample in drift.main])[turn]
    colours = np.array(SERIES_COLOURS)[np.concatenate([drift.series_of(sample)[:each] for sample in drift.main])][turn]
    lost = np.concatenate([sample.fate[:each] >= DEAD for sample in drift.main])[turn]
    few = len(tracks) < 100
    lines = LineCollection(list(tracks[:TRACKS]), colors=colours[:TRACKS], linewidths=0.7 if few else 0.3, zorder=4)
    lines.set_alpha(0.7 if few else 0.35)
    axes.add_collection(lines, autolim=False)
    axes.scatter(
        tracks[~lost, -1, 0], tracks[~lost, -1, 1], s=9 if few else 2, c=colours[~lost], linewidths=0, zorder=5
    )
    axes.plot(*tracks[lost, -1].T, linestyle="", zorder=6, **_LOST)


def _tracks(basemap: Basemap, sample: Sample, count: int, like: Sample) -> Float64s:
    """With as many points as the tracks of `like`, since runs that are analysed together may differ in that."""
    kept = np.linspace(0, len(sample.ages) - 1, len(like.ages)).round().astype(int)
    return basemap.view.project(sample.lon[:count, kept], sample.lat[:count, kept])


def varying(drift: RunData) -> list[str]:
    """The quantities that are worth a panel: those that change as some particle ages."""
    return [name for name, values in drift.main[0].values.items() if name in QUANTITIES and _changes(values)]


def _changes(values: Float64s) -> bool:
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    return bool((high - low > 1e-6 * np.abs(high)).any())


@styled
def draw_ages(drift: RunData) -> Figure:
    names, ages = varying(drift), drift.main[0].ages
    columns = 2 if len(names) in (2, 4) else min(len(names), 3)
    rows = -(-len(names) // columns)
    figure, grid = chart_sheet(rows, columns, 2 * rows + 0.2)
    scale, unit = (1, "days") if ages[-1] >= 3 else (24, "hours")
    for axes, name in zip(grid.flat, names, strict=False):
        alike = [sample for sample in drift.main if name in sample.values and np.array_equal(sample.ages, ages)]
        values = np.concatenate([sample.values[name] for sample in alike])
        series = np.concatenate([drift.series_of(sample) for sample in alike])
        for own in np.unique(series):
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # an age that none reached
                low, median, high = np.nanquantile(values[series == own], (0.1, 0.5, 0.9), axis=0)
            axes.fill_between(ages * scale, low, high, color=SERIES_COLOURS[own], alpha=0.16, linewidth=0)
            axes.plot(ages * scale, median, color=SERIES_COLOURS[own], marker="." if len(ages) < 15 else "")
        axes.set(xlabel=f"Age ({unit})", title=QUANTITIES[name], xlim=(0, ages[-1] * scale))
        axes.locator_params(nbins=5)
        axes.yaxis.set_inverted(name == "depth")
    for axes in grid.flat[len(names) :]:
        axes.remove()
    if len(drift.series) > 1:
        chart_key(figure, drift.series, SERIES_COLOURS[: len(drift.series)])
    return figure

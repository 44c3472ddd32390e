"""Maps of the regions, of the shares that reached them, and of centres of gravity."""

from itertools import takewhile

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize, PowerNorm, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.text import Text

from drifter.connectivity.tables import sharpest_change
from drifter.numerics.arrays import Float64s
from drifter.report.drift.basemap import Basemap
from drifter.report.drift.map_projection import View
from drifter.report.drift.panels import (
    FOOT,
    SERIES_COLOURS,
    colour_bar,
    key_height,
    map_key,
    map_sheet,
    root_scale_ticks,
    short,
    title,
)
from drifter.report.drift.run_data import RunData
from drifter.report.drift.shapes import BORDER
from drifter.report.style import INK, styled
from drifter.report.text import percent

MOST_MAPS = 16
MOST_CENTRES = 400  # lines in a panel
_TINT = 0.35


@styled
def draw_regions(drift: RunData) -> Figure:
    arrivals, starts = drift.counted, [(sample.lon[:, 0], sample.lat[:, 0]) for sample in drift.main]
    lon, lat = np.concatenate(starts, axis=1)
    wide = Basemap(_view_of_regions(drift), drift.floor)
    close = Basemap(View.round(lon, lat, 0.5, wide.view.width / 16).shaped_like(wide.view), drift.floor)
    shapes, nursery = arrivals.shapes_on(wide), np.flatnonzero(arrivals.result.nursery)
    groups = range(arrivals.named_classes if arrivals.grouped else 0)
    key = [(short(arrivals.classes[k]), Patch(color=arrivals.colours[k], alpha=_TINT, linewidth=0)) for k in groups]
    if len(nursery):
        key.append(("nursery", Patch(fill=False, hatch="////", color=BORDER, linewidth=0)))
    key += [(short(name), Patch(color=colour)) for name, colour in zip(drift.series, SERIES_COLOURS, strict=False)]
    labels, handles = zip(*key, strict=True)
    figure, (left, right) = map_sheet([wide, close], 2, depths=True, foot=FOOT + key_height(labels))
    map_key(figure, handles, labels)

    tints = to_rgba_array(arrivals.colours)[np.where(arrivals.grouped, arrivals.class_of[shapes.visible], -3)]
    shapes.fill(left, shapes.visible, 1 - _TINT * (1 - tints))
    shapes.fill(left, nursery, np.zeros((len(nursery), 4)), hatch="////", edgecolor=BORDER, hatch_linewidth=0.4)
    colours = np.array(SERIES_COLOURS)[np.concatenate([drift.series_of(sample) for sample in drift.main])]
    _, distinct = np.unique(np.round(close.view.project(lon, lat) / close.view.width * 300), axis=0, return_index=True)
    for axes, basemap, size in ((left, wide, 1.5), (right, close, 14 if len(distinct) < 100 else 2)):
        arrivals.shapes_on(basemap).draw_borders(axes)
        points = basemap.view.project(lon[distinct], lat[distinct])
        axes.scatter(points[:, 0], points[:, 1], s=size, c=colours[distinct], linewidths=0, zorder=5)
    for region, place in shapes.labels.items():
        _label(left, place, short(arrivals.destinations[region], 14))
    title(left, 0, "Regions")
    title(right, 1, "Places of release")
    return figure


def _view_of_regions(drift: RunData) -> View:
    """The drift, and as much of the regions as lies within half its width of it, or else their nearest corners."""
    view = drift.basemap.view
    lon, lat = shapely.get_coordinates(drift.counted.polygons).T
    points = view.project(lon, lat)
    near = view.holds(points, max(view.width / 2, 2 * np.linalg.norm(points, axis=1).min()))
    tracks = [(sample.lon.ravel(), sample.lat.ravel()) for sample in drift.main]
    lon, lat = np.concatenate([(lon[near], lat[near]), *tracks], axis=1)
    return View.round(lon, lat, margin=0.03)


class _Label(Text):
    """Left out where it would cover an earlier one, which is known only when the figure is drawn."""

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes
        earlier = takewhile(lambda text: text is not self, self.axes.texts)
        shown = [text.get_window_extent(renderer) for text in earlier if isinstance(text, _Label) and text.fits]
        self.fits: bool = not self.get_window_extent(renderer).count_overlaps(shown)
        if self.fits:
            super().draw(renderer)


def _label(axes: Axes, place: Float64s, text: str) -> None:
    """On a pale ground, since a region may be dark, or smaller than its label."""
    ground = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6}
    axes.add_artist(_Label(place[0], place[1], text, size=6, ha="center", va="center", zorder=7, bbox=ground))


def _share_maps(drift: RunData, panels: list[tuple[str, pd.DataFrame]]) -> Figure:
    arrivals, panels = drift.counted, panels[:MOST_MAPS]
    shapes = arrivals.shapes_on(drift.basemap)
    shares = [100 * arrivals.in_regions(own) / own.particles.sum() for _, own in panels]
    largest = max((own.max() for own in shares if len(own)), default=100)
    scale = ScalarMappable(PowerNorm(0.5, 0, largest), "YlOrBr")
    figure, grid = map_sheet([drift.basemap] * len(panels), _columns(drift, len(panels)))
    for place, (axes, (name, _), own) in enumerate(zip(grid, panels, shares, strict=True)):
        shapes.fill(axes, own.index.to_numpy(), scale.to_rgba(own.to_numpy(float)))
        shapes.draw_borders(axes)
        for region, share in own[own.index.isin(shapes.labels) & (own >= 0.1)].items():
            _label(axes, shapes.labels[region], percent(share / 100).removesuffix(" %"))
        if len(panels) > 1:
            title(axes, place, name)
    colour_bar(figure, scale, "Share of the particles released (%)", ticks=root_scale_ticks(largest), format="%g")
    return figure


def _columns(drift: RunData, maps: int) -> int:
    return 3 if len(drift.counted.panels) == 3 or maps > 12 else min(maps, 2)


@styled
def draw_shares(drift: RunData) -> Figure:
    return _share_maps(drift, [(short(name), own) for name, own in drift.counted.by_panel()])


@styled
def draw_variants(drift: RunData) -> Figure:
    return _share_maps(drift, _by_variant(drift, drift.counted.counts))


def _by_variant(drift: RunData, counts: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    arrivals, several = drift.counted, len(drift.counted.variants) > 1
    return [
        (f"{short(arrivals.variants[variant], 20)}, {short(name, 20)}" if several else short(name, 20), own)
        for variant, rows in counts.groupby("variant")
        for name, own in arrivals.by_panel(rows)
    ]


@styled
def draw_periods(drift: RunData) -> Figure:
    arrivals = drift.counted
    years = {
        year: sharpest_change(own, "panel") for year, own in arrivals.main.groupby("year") if own.day.nunique() > 1
    }
    year = max(years, key=lambda year: years[year][0])
    season, panels = arrivals.main[arrivals.main.year == year], []
    for _, period in season.groupby(season.day > years[year][1]):
        first, last = (arrivals.date(period.release[row]) for row in (period.day.idxmin(), period.day.idxmax()))
        dates = first if first == last else f"{first} to {last[5:]}"
        panels += [(f"{short(name, 16)}, {dates}", own) for name, own in arrivals.by_panel(period)]
    return _share_maps(drift, panels)


@styled
def draw_centres(drift: RunData) -> Figure:
    arrivals, view = drift.counted, drift.basemap.view
    releases = arrivals.counts.drop_duplicates("release")
    releases = releases[releases.year == releases.groupby("variant").year.transform("min")]
    panels = _by_variant(drift, releases)[:MOST_MAPS]
    scale = ScalarMappable(Normalize(releases.day.min(), max(releases.day.max(), releases.day.min() + 1)), "plasma")
    figure, grid = map_sheet([drift.basemap] * len(panels), _columns(drift, len(panels)), depths=True)
    for place, (axes, (name, own)) in enumerate(zip(grid, panels, strict=True)):
        own = own.iloc[:: -(-len(own) // MOST_CENTRES)]
        lines = view.project(*(arrivals.result[x].to_numpy()[own.release] for x in ("centre_lon", "centre_lat")))
        colours = scale.to_rgba(own.day.to_numpy())
        axes.add_collection(LineCollection(list(lines), colors=colours, linewidths=0.6, zorder=4), autolim=False)
        axes.scatter(lines[:, -1, 0], lines[:, -1, 1], s=7, c=colours, edgecolors=INK, linewidths=0.2, zorder=5)
        if len(panels) > 1:
            title(axes, place, name)
    days = np.unique(np.linspace(releases.day.min(), releases.day.max(), 5).round())
    colour_bar(figure, scale, "Day of the year of the release", ticks=days)
    return figure

"""What lies under every map: the run's own coast and sea floor, a graticule and a scale."""

from functools import cached_property
from typing import Any

import contourpy
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from drifter.numerics.arrays import Float64s
from drifter.report.drift.map_projection import View, near_the_rim
from drifter.report.style import GREY, INK
from drifter.store.sea_floor import Bathymetry

LAND, COAST, NO_OCEAN = "#e6e0d2", "#857e6e", "#f1f2f3"
SEA = LinearSegmentedColormap.from_list("sea", ["#eef7fb", "#a9c9e2"])
DEPTHS = np.array([5, 10, 20, 50, 100, 200, 500, 1000, 2000, 3000, 4000])  # m
MOST_VECTORS = 20_000  # vertices
Polygons = list[list[Float64s]]  # each is its outer ring and its holes


def outline(rings: list[Float64s]) -> Outline:
    """Closed rings as one path."""
    ends = np.cumsum([len(ring) for ring in rings], dtype=int)
    codes = np.full(ends[-1] if rings else 0, Outline.LINETO)
    codes[ends - 1], codes[ends[:-1]], codes[:1] = Outline.CLOSEPOLY, Outline.MOVETO, Outline.MOVETO
    return Outline(np.concatenate([*rings, np.empty((0, 2))]), codes)


def add_outlines(axes: Axes, outlines: list[Outline], **look: Any) -> None:
    """Very fine ones go into a PDF as a picture, which is many times quicker and smaller."""
    collection = PathCollection(outlines)
    collection.set(rasterized=sum(map(len, outlines)) + 20 * len(outlines) > MOST_VECTORS, **look)
    axes.add_collection(collection, autolim=False)


class Basemap:
    """Traced once, and drawn under any number of panels."""

    def __init__(self, view: View, floor: Bathymetry | None) -> None:
        self.view = view
        self.levels: list[int] = []  # the depths at which the sea gets darker
        self.land: Polygons = []
        self._seas: list[Polygons] = []
        if floor is not None:
            self._trace(view.project(floor.lon, floor.lat), floor.depth)

    def _trace(self, points: Float64s, depth: Float64s) -> None:
        hidden = near_the_rim(points)
        points = np.nan_to_num(points)
        cell = max(np.median(np.linalg.norm(np.diff(points, axis=axis), axis=-1)) for axis in (0, 1))
        rows, columns = np.nonzero(self.view.holds(points, 2 * cell) & ~hidden)
        crop = tuple(slice(max(at.min() - 2, 0), at.max() + 3) if len(at) else slice(None) for at in (rows, columns))
        points, depth, hidden = points[crop], depth[crop], hidden[crop]

        def above(values: NDArray, levels: list[float]) -> list[Polygons]:
            masked: np.ma.MaskedArray = np.ma.array(values, mask=hidden, dtype=float)
            tracer = contourpy.contour_generator(points[..., 0], points[..., 1], masked, fill_type="OuterOffset")
            traced = (zip(*tracer.filled(level, np.inf), strict=True) for level in levels)
            return [[np.split(vertices, starts[1:-1]) for vertices, starts in polygons] for polygons in traced]

        known = depth[np.isfinite(depth)]
        if known.size:
            self.levels = DEPTHS[(known.min() < DEPTHS) & (known.max() > DEPTHS)][-7:].tolist()
        everywhere, self.land = above(np.isnan(depth), [-1, 0.5])
        self._seas = [everywhere, *above(np.where(np.isfinite(depth), depth, 0), [*self.levels])]

    @cached_property
    def _outlines(self) -> list[Outline]:
        return [outline([ring for rings in polygons for ring in rings]) for polygons in (*self._seas, self.land)]

    @property
    def sea_colours(self) -> Float64s:
        return SEA(np.linspace(0, 1, len(self.levels) + 1) if self.levels else [0.15])

    def draw(self, axes: Axes, depths: bool = True, left: bool = True, bottom: bool = True) -> None:
        """Land lies at zorder 3, so that regions can go under it and tracks over it."""
        view, (*seas, land) = self.view, self._outlines
        colours = self.sea_colours if depths else np.ones((1, 4))
        axes.set(xlim=(view.west, view.east), ylim=(view.south, view.north), aspect=1)
        axes.set_facecolor(NO_OCEAN if seas else colours[0])
        axes.spines[:].set_visible(True)
        lines, meridians, parallels = self._graticule
        add_outlines(axes, seas[: len(colours)], facecolors=colours, linewidths=0, zorder=0.1)
        add_outlines(axes, [land], facecolors=LAND, edgecolors=COAST, linewidths=0.4, zorder=3)
        axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.3, alpha=0.45, zorder=3.1), autolim=False)
        # Plain texts, since matplotlib's ticks take longer than the rest of the map.
        axes.set(xticks=[], yticks=[])
        width, height = np.array(axes.bbox.size) / axes.figure.dpi
        for x, text in _spaced(meridians, width) if bottom else []:
            axes.annotate(text, (x, 0), (0, -3), "axes fraction", "offset points", size=6.5, ha="center", va="top")
        for y, text in _spaced(parallels, height) if left else []:
            place = ((0, y), (-2, 0), "axes fraction", "offset points")
            axes.annotate(text, *place, size=6.5, ha="right", va="center", rotation=90)

    def draw_scale(self, axes: Axes) -> None:
        power = 10 ** np.floor(np.log10(self.view.width / 5))
        length = max(step * power for step in (1, 2, 5) if step * power <= self.view.width / 5)
        x, y = self.view.west + 0.03 * self.view.width, self.view.south + 0.04 * self.view.height
        axes.plot([x, x + length], [y, y], color=INK, linewidth=1.2, solid_capstyle="butt", zorder=9)
        axes.annotate(f"{length:g} km", (x, y), (0, 3), textcoords="offset points", size=6.5, zorder=9)

    @cached_property
    def _graticule(self) -> tuple[list[Float64s], list[tuple[float, str]], list[tuple[float, str]]]:
        """The lines, and where along the bottom and the left edge they are labelled."""
        view, along = self.view, np.linspace(0.03, 0.97, 400)
        west, east, south, north = view.degrees
        steps = [1, 2, 3, 5, 10] if east - west < 150 else [3, 6, 9]
        meridians = MaxNLocator(7, steps=steps).tick_values(west, east)
        parallels = [lat for lat in MaxNLocator(6, steps=[1, 2, 3, 5, 10]).tick_values(south, north) if abs(lat) < 90]
        lines = [view.project(lon, np.linspace(south, north, 120)) for lon in meridians]
        lines += [view.project(np.linspace(west, east, 240), lat) for lat in parallels]
        bottom = view.unproject(view.west + along * view.width, view.south)[0]
        left = view.unproject(view.west, view.south + along * view.height)[1]

        def labels(edge: Float64s, values: list[float], sides: str) -> list[tuple[float, str]]:
            smooth = np.abs(np.diff(edge)) < 90
            crossings = ((np.flatnonzero(np.diff(edge > value) & smooth), value) for value in values)
            return [(along[place], _degrees(value, sides)) for places, value in crossings for place in places]

        lines = [np.where(near_the_rim(line)[:, None], np.nan, line) for line in lines]
        return lines, labels(bottom, list(meridians), "EW"), labels(left, parallels, "NS")


def _spaced(labels: list[tuple[float, str]], inches: float) -> list[tuple[float, str]]:
    """Those that do not run into each other along a side of this length."""
    kept: list[tuple[float, str]] = []
    for place, text in sorted(labels):
        if not kept or (place - kept[-1][0]) * inches > 0.035 * (len(text) + len(kept[-1][1]) + 2):
            kept.append((place, text))
    return kept


def _degrees(value: float, sides: str) -> str:
    value = round((value + 180) % 360 - 180, 6)
    return f"{abs(value):.8g}°" + ("" if abs(value) in (0, 180) else sides[int(value < 0)])

"""The regions as they lie on one map."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.path import Path as Outline
from numpy.typing import NDArray

from drifter.numerics.arrays import Float64s
from drifter.regions.dateline import fold, polygon_parts
from drifter.report.drift.basemap import Basemap, add_outlines, outline

BORDER = "#566370"
MOST_BORDERS = 600  # more would hide the map
MOST_LABELS = 40


class Shapes:
    def __init__(self, polygons: NDArray[np.object_], basemap: Basemap) -> None:
        self._basemap, view = basemap, basemap.view
        west, east, south, north = view.degrees
        far_side = shapely.box(view.lon + 168, -view.lat - 12, view.lon + 192, -view.lat + 12)
        window = fold(shapely.box(west, south, east, north)).difference(fold(far_side))
        shapely.prepare(window)
        self.visible = np.flatnonzero(shapely.intersects(window, polygons))
        seen = polygons[self.visible]
        cut = ~shapely.contains(window, seen)
        seen[cut] = shapely.intersection(shapely.make_valid(seen[cut], method="structure"), window)
        parts, owners = polygon_parts(seen)
        parts = shapely.orient_polygons(shapely.segmentize(parts, min(max(east - west, 0.01) / 50, 1)))
        parts = shapely.transform(parts, lambda points: view.project(*points.T))
        self._parts, self._owners = (
            shapely.simplify(parts, view.width / 5000, preserve_topology=False),
            self.visible[owners],
        )
        self._areas = np.bincount(self._owners, shapely.area(self._parts), minlength=len(polygons))

    @cached_property
    def _outlines(self) -> dict[int, Outline]:
        rings, part = shapely.get_rings(self._parts, return_index=True)
        points = np.split(shapely.get_coordinates(rings), np.cumsum(shapely.get_num_coordinates(rings))[:-1])
        by_region = defaultdict(list)
        for region, ring in zip(self._owners[part].tolist(), points, strict=False):
            by_region[region].append(ring)
        return {region: outline(own) for region, own in by_region.items()}

    def draw_borders(self, axes: Axes) -> None:
        if len(self.visible) <= MOST_BORDERS:
            add_outlines(
                axes, list(self._outlines.values()), facecolors="none", edgecolors=BORDER, linewidths=0.35, zorder=2
            )

    def fill(self, axes: Axes, regions: NDArray[np.intp], colours: Float64s, **look: Any) -> None:
        """The largest first, so that a region that lies within another shows."""
        order = [
            place for place in np.argsort(-self._areas[regions], kind="stable") if regions[place] in self._outlines
        ]
        outlines = [self._outlines[region] for region in regions[order]]
        add_outlines(axes, outlines, facecolors=colours[order], linewidths=0, zorder=1, **look)

    @cached_property
    def labels(self) -> dict[int, Float64s]:
        """For each region, the point of its visible sea furthest from a border; for a small one, just above it.

        None if they are many.
        """
        if len(self.visible) > MOST_LABELS:
            return {}
        view, fine = self._basemap.view, self._basemap.view.width / 300
        land = [shapely.Polygon(rings[0], rings[1:]) for rings in self._basemap.land]
        frame = shapely.box(view.west, view.south, view.east, view.north).buffer(-view.width / 30)
        sea = frame.difference(shapely.union_all(shapely.make_valid(shapely.simplify(land, fine), method="structure")))
        places = {}
        for region in self.visible.tolist():
            own = shapely.make_valid(shapely.simplify(self._parts[self._owners == region], fine), method="structure")
            pieces = polygon_parts(shapely.intersection(own, sea))[0]
            if len(pieces):
                piece = max(pieces, key=shapely.area)
                places[region] = shapely.get_coordinates(shapely.maximum_inscribed_circle(piece, fine))[0]
                above = np.array([places[region][0], piece.bounds[3] + view.width / 45])
                small = piece.area < (view.width / 20) ** 2  # its label would hide it
                if small and view.holds(above) and not shapely.intersects_xy(self._parts, *above).any():
                    places[region] = above
        return places

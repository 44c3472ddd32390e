"""A map of an ocean's domain and its surface currents."""

from typing import Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from drifter.engine.plan import planned
from drifter.numerics.arrays import Float64s
from drifter.ocean.inspection import Inspection, opened
from drifter.ocean.model import Ocean, StructuredGrid
from drifter.ocean.overview import Overview, overview
from drifter.physics.earth import east_and_north, lon_lat, unit_vectors
from drifter.report.drift.basemap import SEA, Basemap
from drifter.report.drift.map_projection import View, near_the_rim
from drifter.report.style import INK, RED, WIDTH, new_figure, styled
from drifter.scenario.members import members
from drifter.scenario.model import Scenario
from drifter.store.sea_floor import Bathymetry

_ARROWS = 38  # across the map


class Checked(Protocol):
    scenario: Scenario


def inspection_figures(inspection: Inspection) -> dict[str, Figure]:
    with opened(inspection.settings) as ocean:
        return {"ocean": ocean_figure(ocean)}


def check_figures(check: Checked) -> dict[str, Figure]:
    """Of an ensemble, its first member."""
    scenario = members(check.scenario)[0].scenario if check.scenario.ensemble else check.scenario
    with planned(scenario, scenario.kernels) as plan:
        return {"releases": ocean_figure(plan.ocean, plan.schedule.outline())}


@styled
def ocean_figure(ocean: Ocean, releases: Float64s | None = None) -> Figure:
    """`releases` are longitudes and latitudes to mark."""
    seen = overview(ocean)
    view = View.round(seen.lon, seen.lat, margin=0.03)
    figure, axes = new_figure(height=WIDTH * view.height / view.width + 0.6)
    structured = isinstance(ocean.grid, StructuredGrid)
    basemap = Basemap(view, Bathymetry(seen.lon, seen.lat, seen.floor) if structured else None)
    basemap.draw(axes, depths=structured)
    if not isinstance(ocean.grid, StructuredGrid):
        corners = view.project(seen.lon, seen.lat)[ocean.grid.triangles]
        axes.add_collection(PolyCollection(list(corners), facecolors=SEA(0.3), edgecolors=SEA(1.0), linewidths=0.2))
    elif basemap.levels:
        labels = [f"to {basemap.levels[0]} m", *(f"over {depth} m" for depth in basemap.levels)]
        swatches = [Patch(color=colour) for colour in basemap.sea_colours]
        figure.legend(swatches, labels, loc="outside lower center", ncols=8, fontsize=6.5, columnspacing=1)
    basemap.draw_scale(axes)
    _arrows(axes, view, seen)
    if releases is not None:
        axes.scatter(*view.project(*releases).T, s=14, color=RED, edgecolors="white", linewidths=0.4, zorder=6)
    when = "" if seen.time is None else f" on {ocean.calendar.label(seen.time)}"
    axes.set_title(
        f"{ocean.convention}: the current at the top level{when}" + (" (idealised)" if ocean.idealised else "")
    )
    return figure


def _arrows(axes: Axes, view: View, seen: Overview) -> None:
    """One in each square of a lattice on the map, however uneven the grid."""
    lon, lat, east, north = (np.ravel(part) for part in (seen.lon, seen.lat, seen.east, seen.north))
    points, spacing = view.project(lon, lat), view.width / _ARROWS
    usable = np.flatnonzero(np.isfinite(east + north) & ~near_the_rim(points))
    squares = np.round(points[usable] / spacing)
    order = np.argsort(np.linalg.norm(points[usable] / spacing - squares, axis=1))
    chosen = usable[order[np.unique(squares[order], axis=0, return_index=True)[1]]]
    speed = np.hypot(east[chosen], north[chosen])
    if not speed.any():
        return
    here = unit_vectors(lon[chosen], lat[chosen])
    towards_east, towards_north = east_and_north(here)
    ahead = here + 1e-6 * (east[chosen, None] * towards_east + north[chosen, None] * towards_north)
    heading = view.project(*lon_lat(ahead)) - points[chosen]
    arrows = heading * (speed / np.maximum(np.linalg.norm(heading, axis=1), 1e-30))[:, None]
    usual = float(f"{np.percentile(speed[speed > 0], 90):.1g}")
    drawn = axes.quiver(
        *points[chosen].T,
        *arrows.T,
        angles="xy",
        scale_units="xy",
        scale=usual / spacing,
        width=0.0018,
        color=INK,
        zorder=4,
    )
    axes.quiverkey(drawn, 0.96, 1.02, usual, f"{usual:g} m/s", labelpos="W", fontproperties={"size": 6.5}, zorder=9)

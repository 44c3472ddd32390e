"""Where the panels, key and colour bar of a figure go."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Context
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from drifter.report.drift.basemap import Basemap
from drifter.report.style import BLUE, GREEN, ORANGE, PURPLE, RED, WIDTH, blank_figure, new_figure

SERIES_COLOURS = (RED, "#332288", GREEN, ORANGE, PURPLE, BLUE, "#999933", "#882255")  # the first stand out from the sea
FOOT = 0.16  # inches, kept free for the note that the currents are idealised
_SIDE, _GAP, _TITLE, _KEY = 0.22, 0.08, 0.22, 0.58  # inches


def short(name: object, most: int = 26) -> str:
    """A user's name on one line, at a length that leaves room for the figure."""
    text = " ".join(str(name).split())
    return text if len(text) <= most else f"{text[: most - 9]}…{text[-8:]}"


def title(axes: Axes, place: int, text: str) -> None:
    axes.set_title(f"{ascii_uppercase[place % 26]}  {text}")


def map_sheet(
    basemaps: Sequence[Basemap], columns: int, depths: bool = False, foot: float = _KEY
) -> tuple[Figure, list[Axes]]:
    """A panel on each basemap, in true proportions, above `foot` inches for a key."""
    rows, alike = -(-len(basemaps) // columns), len(set(basemaps)) == 1
    gap, top = _GAP if alike else _SIDE, _TITLE if len(basemaps) > 1 else _GAP
    width = (WIDTH - _SIDE - _GAP - gap * (columns - 1)) / columns
    height = width * max(basemap.view.height / basemap.view.width for basemap in basemaps)
    figure = blank_figure(WIDTH, rows * (height + top) + _SIDE + foot)
    panels = []
    for place, basemap in enumerate(basemaps):
        row, column = divmod(place, columns)
        left, bottom = _SIDE + column * (width + gap), foot + _SIDE + (rows - 1 - row) * (height + top)
        panels.append(add_axes(figure, left, bottom, width, height))
        basemap.draw(panels[-1], depths, left=column == 0 or not alike, bottom=place + columns >= len(basemaps))
        if place == 0 or not alike:
            basemap.draw_scale(panels[-1])
    return figure, panels


def add_axes(figure: Figure, *inches: float) -> Axes:
    return figure.add_axes(tuple(np.array(inches) / np.tile(figure.get_size_inches(), 2)))


def colour_bar(figure: Figure, scale: ScalarMappable, label: str, **options: Any) -> Colorbar:
    """Under a sheet of maps."""
    axes = add_axes(figure, WIDTH / 2 - 0.6, 0.4, 3, 0.1)
    bar = figure.colorbar(scale, cax=axes, orientation="horizontal", **options)
    axes.text(-0.04, 0.5, label, transform=axes.transAxes, ha="right", va="center")
    return bar


def root_scale_ticks(largest: float) -> list[float]:
    """Round numbers that lie about evenly on a square-root scale from zero."""
    below = [float(Context(1, ROUND_DOWN).create_decimal(largest * (n / 4) ** 2 * (1 + 1e-9))) for n in range(5)]
    return sorted(set(below))


def map_key(figure: Figure, handles: Sequence[Any], labels: Sequence[str], above: float = 0.0) -> None:
    """Under a sheet of maps, starting `above` inches higher than the foot."""
    corner = (_SIDE / WIDTH, (FOOT + above) / figure.get_figheight())
    options = {"columnspacing": 1.2, "handlelength": 1.3, "handletextpad": 0.5, "borderpad": 0, "fontsize": 7.5}
    figure.legend(handles, labels, loc=corner, ncols=key_columns(labels), **options)


def key_columns(labels: Sequence[str]) -> int:
    fits_one_row = sum(len(label) + 6 for label in labels) < 115
    return len(labels) if fits_one_row else 115 // (max(map(len, labels)) + 7)


def key_height(labels: Sequence[str]) -> float:
    """In inches."""
    return 0.17 * -(-len(labels) // key_columns(labels))


def chart_sheet(rows: int, columns: int, height: float, **subplots: Any) -> tuple[Figure, Any]:
    """Charts that lay themselves out; the axes are by row and column."""
    figure, axes = new_figure(rows, columns, height=height + FOOT, squeeze=False, **subplots)
    foot = FOOT / (height + FOOT)
    figure.set_layout_engine("constrained", rect=(0, foot, 1, 1 - foot))
    return figure, axes


def chart_key(figure: Figure, names: Sequence[str], colours: Sequence[str]) -> None:
    labels, handles = [short(name) for name in names], [Patch(color=colour) for colour in colours]
    figure.legend(
        handles, labels, loc="outside upper left", ncols=key_columns(labels), handlelength=1, columnspacing=1.4
    )

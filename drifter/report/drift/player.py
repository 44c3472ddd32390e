"""The map with a time slider: a picture, and a sample of tracks in its pixels."""

import base64
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from drifter.physics.earth import DAY
from drifter.report.drift.panels import SERIES_COLOURS
from drifter.report.drift.run_data import RunData
from drifter.report.drift.sample import Sample
from drifter.report.page import SCREEN_DPI, Page, data_address, pixels
from drifter.store.trajectories import DEAD

MOST_POINTS = 300_000  # of all members; each takes a little over 5 bytes of the page
MOST_PARTICLES = 3000  # of one member
MOST_MEMBERS = 40
STEPS = 240


def add_player(page: Page, drift: RunData, figure: Figure, axes: Axes) -> None:
    """`axes` holds the drift's basemap."""
    image = pixels(figure, SCREEN_DPI)
    left, bottom, width, height = axes.get_position().bounds
    samples = drift.samples[:MOST_MEMBERS]
    seasons = [
        _season(drift, sample, min(MOST_POINTS // (len(samples) * (len(sample.ages) + 2)), MOST_PARTICLES))
        for sample in samples
    ]
    page.include(
        "player.html",
        source=data_address(image),
        size=image.size,
        members=[member.label for member in drift.members[:MOST_MEMBERS]],
        all_members=len(drift.members),
        steps=STEPS,
        data={"frame": [left, 1 - bottom, width, -height], "colours": SERIES_COLOURS, "seasons": seasons},
    )


def _season(drift: RunData, sample: Sample, count: int) -> dict[str, Any]:
    """Times are shares of the season's length, and positions shares of the map's sides."""
    view, way = drift.basemap.view, -1 if (sample.end < sample.start).any() else 1
    first = sample.released[way < 0]
    length = sample.released[1] - sample.released[0] + sample.ages[-1] * DAY
    points = (view.project(sample.lon[:count], sample.lat[:count]) - (view.west, view.south)) / (
        view.width,
        view.height,
    )
    dates = map(sample.calendar.date, first + way * np.linspace(0, length, STEPS + 1))
    shown = 10 if length > 30 * DAY else 16  # the date, or the date and time
    return {
        "dates": [str(date)[:shown] for date in dates],
        "ages": (sample.ages * DAY / length).tolist(),
        "points": _packed(np.clip(points, 0, 1) * 65535, "<u2"),
        "start": _packed(way * (sample.start[:count] - first) / length, "<f4"),
        "life": _packed(np.abs(sample.end - sample.start)[:count] / length, "<f4"),
        "series": _packed(drift.series_of(sample)[:count], "u1"),
        "lost": _packed(sample.fate[:count] >= DEAD, "u1"),
    }


def _packed(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()

"""Every figure of a drift: its name, what it needs, and its caption."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from matplotlib.figure import Figure

from drifter.report.drift.run_data import RunData
from drifter.report.drift.track_figures import varying
from drifter.report.style import GREY, styled

IDEALISED = "The currents are idealised: this is a demonstration, not a hindcast."


def _has_contrasts(drift: RunData) -> bool:
    from drifter.report.drift.variation_charts import contrasts_shown

    return bool(contrasts_shown(drift.counted))


def _has_rivals(drift: RunData) -> bool:
    days = drift.counted.dominant_days
    return bool(days.groupby("panel").kind.nunique().max() > 1)


_NEEDS: dict[str, tuple[str, Callable[[RunData], bool]]] = {
    "change": ("a depth, size or exposure that changes with age", lambda drift: bool(varying(drift))),
    "counts": ("a scenario with [connectivity]", lambda drift: drift.arrivals is not None),
    "arrivals": ("particles in a region", lambda drift: len(drift.counted.in_regions(drift.counted.main)) > 0),
    "years": ("several years", lambda drift: len(drift.counted.years) > 1),
    "days": ("several release days", lambda drift: drift.counted.several_days),
    "rivals": ("a dominant destination that changes", _has_rivals),
    "variants": ("several variants", lambda drift: len(drift.counted.variants) > 1),
    "members": ("an ensemble", lambda drift: len(drift.members) > 1),
    "nursery": ("a nursery region", lambda drift: "recruitment_index" in drift.counted.result),
    "contrasts": ("two patterns to compare", _has_contrasts),
    "pattern": ("regions that differ in their counts", lambda drift: len(drift.counted.convergence) > 0),
}


@dataclass(frozen=True)
class FigureSpec:
    module: str  # which has draw_<name>; imported only when it is used, so that a small run ends quickly
    needs: str
    caption: str

    def lacks(self, drift: RunData) -> str | None:
        """The first thing that the figure needs and the run does not have."""
        return next((words for words, met in map(_NEEDS.__getitem__, self.needs.split()) if not met(drift)), None)


FIGURES = {
    "map": FigureSpec("track_figures", "", "Tracks of a random sample of the particles, and where they ended."),
    "ages": FigureSpec(
        "track_figures",
        "change",
        "The median (line) and the middle 80 % (band) of a sample of the particles still adrift at each age.",
    ),
    "regions": FigureSpec("region_maps", "counts", "The regions, and where the particles were released."),
    "shares": FigureSpec("region_maps", "counts", "The share of the particles released that is in each region."),
    "matrix": FigureSpec(
        "share_charts", "counts", "The connectivity matrix. Each row adds up to 100 %; white is none."
    ),
    "groups": FigureSpec(
        "share_charts", "counts", "Shares of the particles released. The lines are 95 % sampling intervals."
    ),
    "years": FigureSpec("share_charts", "counts years", "Where each year's particles are."),
    "regions-by-year": FigureSpec(
        "share_charts", "counts arrivals years", "The regions that received most, year by year."
    ),
    "release-days": FigureSpec("share_charts", "counts days", "Where the particles of each release day are."),
    "dominant": FigureSpec(
        "share_charts",
        "counts arrivals days rivals",
        "The dominant destination of each release day: its share of all days, of each year's days, and day by day.",
    ),
    "periods": FigureSpec("region_maps", "counts days", "The two adjacent periods of one season that differ most."),
    "variants": FigureSpec("region_maps", "counts variants", "The share in each region under each variant."),
    "centres": FigureSpec(
        "region_maps",
        "counts",
        "Each line joins one release's centres of gravity at successive ages, and ends in a dot. "
        "Of several years, the first is shown.",
    ),
    "fuv": FigureSpec(
        "variation_charts",
        "counts contrasts",
        "The fraction of unexplained variance (FUV) between pairs of patterns: median, quartiles, and 5th to 95th "
        "percentile. Variants are compared on each release day.",
    ),
    "convergence": FigureSpec(
        "variation_charts",
        "counts pattern",
        "FUV between random subsamples and all of a source's particles (95th percentile). The dashed line is 0.05.",
    ),
    "recruitment": FigureSpec(
        "variation_charts", "counts nursery members", "The recruitment index, with its 95 % sampling interval."
    ),
}


def draw(drift: RunData, name: str) -> Figure:
    module = import_module(f"drifter.report.drift.{FIGURES[name].module}")
    return stamped(drift, getattr(module, f"draw_{name.replace('-', '_')}")(drift))


@styled
def stamped(drift: RunData, figure: Figure) -> Figure:
    """A figure may leave the page, so it carries the notice itself."""
    if drift.summary.get("idealised"):
        figure.text(0.99, 0.04 / figure.get_figheight(), IDEALISED, size=6.5, color=GREY, ha="right")
    return figure

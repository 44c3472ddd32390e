"""A connectivity result, arranged for figures: sources as a few panels, destinations as a few classes."""

from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from drifter.connectivity import tables
from drifter.connectivity.fuv_statistics import fuv_table
from drifter.connectivity.outlines import unpack_outlines
from drifter.connectivity.particle_convergence import convergence
from drifter.connectivity.tables import crossed
from drifter.report.drift.basemap import Basemap
from drifter.report.drift.panels import SERIES_COLOURS
from drifter.report.drift.shapes import Shapes
from drifter.report.style import COLOURS
from drifter.store.names import FATES
from drifter.store.trajectories import DEAD

MOST_PANELS = 4  # more sources are pooled
MOST_CLASSES = 7
_REST = {"other regions": "#9aa5b1", "in no region": "#dde3e8", "lost": "#3e4c59"}


class Arrivals:
    """`counts` has a row for each release and destination; `main` has those of the first variant."""

    def __init__(self, result: xr.Dataset) -> None:
        self.result = result
        self.regions: int = result.attrs["regions"]
        self.destinations = result.destination.to_numpy()
        self.grouped = bool(result.sizes["group"])
        self.variants = list(dict.fromkeys(tables.by_member(result, "variant").tolist()))
        by_source = result.sizes["source"] <= MOST_PANELS
        self.panels: list[str] = result.source.to_numpy().tolist() if by_source else ["all sources"]
        counts = tables.arrivals(result)
        variant = pd.factorize(tables.by_member(result, "variant"))[0][counts.member]
        year = tables.by_member(result, "year")[counts.member]
        counts = counts.assign(variant=variant, year=year, panel=counts.source * by_source)
        self.classes, self.colours, self.class_of = self._classes(counts[counts.variant == 0])
        self.counts = counts.assign(kind=self.class_of[counts.destination])
        self.main = self.counts[self.counts.variant == 0]
        self.years = np.unique(self.main.year)
        self.polygons = unpack_outlines(result)
        self._shapes: dict[Basemap, Shapes] = {}

    def _classes(self, counts: pd.DataFrame) -> tuple[list[str], list[str], NDArray[np.intp]]:
        """The groups, or without groups the regions that most particles reached; then the rest."""
        is_region = np.arange(len(self.destinations)) < self.regions
        unit = tables.group_indices(self.result) if self.grouped else np.where(is_region, np.arange(len(is_region)), -1)
        names = self.result.group.to_numpy() if self.grouped else self.destinations[: self.regions]
        totals = np.bincount(unit[counts.destination] + 1, counts.particles, len(names) + 1)[1:]
        kept = np.sort(np.argsort(-totals, kind="stable")[:MOST_CLASSES])
        kept = kept if self.grouped else kept[totals[kept] > 0]
        rest = len(kept) + np.where(is_region, 0, 1 + np.isin(self.destinations, FATES[DEAD:]))
        class_of = np.where(np.isin(unit, kept), np.searchsorted(kept, unit), rest)
        named = names[kept].tolist()
        return [*named, *_REST], [*self._colours(named), *_REST.values()], class_of

    def _colours(self, names: list[str]) -> list[str]:
        """A region that is also a source keeps the source's colour."""
        sources = self.result.source.to_numpy().tolist()
        taken = dict(zip(sources, SERIES_COLOURS, strict=False)) if len(sources) <= len(SERIES_COLOURS) else {}
        if not taken.keys() & set(names):
            return list(COLOURS[: len(names)])
        free = (c for c in sorted(COLOURS, key=lambda c: c in taken.values()) if c not in map(taken.get, names))
        return [taken.get(name) or next(free) for name in names]

    @property
    def named_classes(self) -> int:
        return len(self.classes) - len(_REST)

    def by_panel(self, counts: pd.DataFrame | None = None) -> list[tuple[str, pd.DataFrame]]:
        return [(self.panels[panel], own) for panel, own in (self.main if counts is None else counts).groupby("panel")]

    def in_regions(self, counts: pd.DataFrame) -> pd.Series:
        """The particles in each region that has any, the most first."""
        inside = counts[counts.destination < self.regions].groupby("destination").particles.sum()
        return inside.sort_values(ascending=False, kind="stable")

    def shapes_on(self, basemap: Basemap) -> Shapes:
        if basemap not in self._shapes:
            self._shapes[basemap] = Shapes(self.polygons, basemap)
        return self._shapes[basemap]

    def date(self, release: int) -> str:
        return str(self.result.release_time.to_numpy()[release])[:10]

    @cached_property
    def several_days(self) -> bool:
        return bool(self.main.groupby(["year", "panel"]).day.nunique().max() > 1)

    @cached_property
    def dominant_days(self) -> pd.DataFrame:
        """The class that most particles reached, for each panel, year and day of release."""
        of = "group" if self.grouped else "destination"
        inside = self.main[self.main.destination < self.regions]
        winners = tables.largest(inside, ["panel", "year", "day"], of).merge(inside[[of, "kind"]].drop_duplicates(of))
        days = self.main[["panel", "year", "day"]].drop_duplicates().merge(winners, how="left")
        return days.assign(kind=days.kind.fillna(len(self.classes) - 2).astype(int), particles=1)

    @cached_property
    def contrasts(self) -> pd.DataFrame:
        return fuv_table(self.result)

    @cached_property
    def convergence(self) -> pd.DataFrame:
        return convergence(self.result)


def percentages(counts: pd.DataFrame, rows: str, columns: str) -> pd.DataFrame:
    """Each row adds up to 100."""
    table = crossed(counts, rows, columns)
    return 100 * table.div(table.sum(axis=1), axis=0)

"""Putting particles at points, or evenly over the sea in polygons."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

import numpy as np

from drifter.engine.grids.domain import Domain
from drifter.engine.population import Position
from drifter.errors import InputError
from drifter.numerics.arrays import Bools, Float64s, Int64s
from drifter.numerics.random import keys_of, uniforms

if TYPE_CHECKING:
    from drifter.regions import Regions

_PROBES = (8, 256, 8192, 131_072)  # a region that so many tries cannot hit has no sea worth the name
_TRIES_AT_ONCE = 262_144


class Places(Protocol):
    def outline(self) -> tuple[Float64s, Float64s, Position]:
        """Longitude, latitude and position of a point at sea in each place."""

    def draw(self, sites: Int64s, keys: Int64s) -> tuple[Position, Float64s]:
        """A position and its floor depth for each particle, from its place's number and its own random key."""


def covers(domain: Domain) -> str:
    west, east, south, north = domain.extent()
    return f"The ocean covers longitudes {west:.2f} to {east:.2f} and latitudes {south:.2f} to {north:.2f}."


class ReleasePoints:
    def __init__(
        self, domain: Domain, lon: Float64s, lat: Float64s, least: Float64s, label: Callable[[int], str]
    ) -> None:
        """`least` is the depth of water that each point must have, and `label` names one in messages."""
        self._lon, self._lat = lon, lat
        self._position, (inside, self._floor) = domain.find(lon, lat)

        def refuse(wrong: Bools, problem: str, *lines: str) -> InputError:
            first, others = int(wrong.argmax()), int(wrong.sum()) - 1
            also = f"The same holds for {others:,} more of its points." if others else ""
            return InputError(f"{label(first)} at lon {lon[first]:g}, lat {lat[first]:g} is {problem}", also, *lines)

        if not inside.all():
            swapped = np.abs(lon).max() <= 90 and domain.find(lat[~inside], lon[~inside])[1].inside.all()
            remedy = "Are longitude and latitude swapped? The other way round it is inside." if swapped else "Move it."
            raise refuse(~inside, "outside the ocean", covers(domain), remedy)
        if (land := np.isnan(self._floor)).any():
            first = int(land.argmax())
            raise refuse(land, "on land in the ocean's grid", _way_to_sea(domain, lon[first], lat[first]))
        if (deep := least > self._floor + 1e-3).any():
            first = int(deep.argmax())
            found = f"The sea is {self._floor[first]:.1f} m deep there, and the release is at {least[first]:g} m."
            raise refuse(deep, "below the sea floor", found, 'Give a smaller depth, or "bottom".')

    def outline(self) -> tuple[Float64s, Float64s, Position]:
        return self._lon, self._lat, self._position

    def draw(self, sites: Int64s, keys: Int64s) -> tuple[Position, Float64s]:
        x, y, cell = self._position
        return Position(x[sites], y[sites], cell[sites]), self._floor[sites]


def _way_to_sea(domain: Domain, lon: float, lat: float) -> str:
    bearings = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    for degrees in np.geomspace(0.001, 2, 34):
        lons = np.round(lon + degrees * np.cos(bearings) / max(np.cos(np.radians(lat)), 0.05), 4)
        lats = np.round(np.clip(lat + degrees * np.sin(bearings), -90, 90), 4)
        if (sea := ~np.isnan(domain.find(lons, lats)[1].floor)).any():
            return f"Move it to sea: the nearest is about lon {lons[sea][0]:.4f}, lat {lats[sea][0]:.4f}."
    return "Move it to sea; `drifter inspect` can draw the ocean's coast."


class ReleaseAreas:
    """Draws points in a polygon's triangles until one is at sea, so every particle's place depends on its key alone."""

    def __init__(self, domain: Domain, regions: "Regions", sea_floor: tuple[float, float]) -> None:
        import shapely

        self._domain, self._sea_floor = domain, sea_floor
        triangles, owner = shapely.get_parts(
            shapely.constrained_delaunay_triangles(regions.polygons), return_index=True
        )
        self._corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        south, north = self._corners[..., 1].min(axis=1), self._corners[..., 1].max(axis=1)
        self._widest = np.cos(np.radians(np.clip(0, south, north)))  # of a degree of longitude in each triangle
        weight = shapely.area(triangles) * self._widest
        self._ladder = np.cumsum(weight / np.bincount(owner, weight)[owner])  # region n spans n to n + 1
        self._first = np.searchsorted(owner, np.arange(len(regions) + 1))

        sites = np.arange(len(regions))
        self._lon, self._lat = self._search(sites, keys_of(sites, 0), _PROBES)
        self.without_sea = np.isnan(self._lon)
        """For each region, whether it has no sea of the right depth. None may, once particles are drawn."""

    def outline(self) -> tuple[Float64s, Float64s, Position]:
        return self._lon, self._lat, self._domain.find(self._lon, self._lat)[0]

    def draw(self, sites: Int64s, keys: Int64s) -> tuple[Position, Float64s]:
        lon, lat = self._search(sites, keys, tuple(4**n for n in range(15)))
        position, sea_floor = self._domain.find(lon, lat)
        if np.isnan(sea_floor.floor).any():
            raise InputError("a release region has almost no sea of the right depth", "Draw it closer round that sea.")
        return position, sea_floor.floor

    def _search(self, sites: Int64s, keys: Int64s, rounds: tuple[int, ...]) -> tuple[Float64s, Float64s]:
        """Each particle's first good try, or NaN. Each round goes on to a given number of tries."""
        lon, lat, tried = np.full(sites.size, np.nan), np.full(sites.size, np.nan), 0
        for tries in rounds:
            while tried < tries and (left := np.flatnonzero(np.isnan(lon))).size:
                batch = min(tries - tried, max(1, _TRIES_AT_ONCE // left.size))
                own = keys_of((keys[left, None] + np.arange(tried, tried + batch)).ravel(), 0)
                lons, lats, good = (part.reshape(-1, batch) for part in self._try(sites[left].repeat(batch), own))
                rows = np.flatnonzero(good.any(axis=1))
                first = good[rows].argmax(axis=1)
                lon[left[rows]], lat[left[rows]], tried = lons[rows, first], lats[rows, first], tried + batch
        return lon, lat

    def _try(self, sites: Int64s, keys: Int64s) -> tuple[Float64s, Float64s, Bools]:
        triangle = np.searchsorted(self._ladder, sites + uniforms(keys, 0))
        triangle = np.clip(triangle, self._first[sites], self._first[sites + 1] - 1)
        a, b, c = self._corners[triangle].transpose(1, 2, 0)
        lon, lat = a + np.sqrt(uniforms(keys, 1)) * (b - a + uniforms(keys, 2) * (c - b))
        lon, lat = np.ascontiguousarray(lon), np.ascontiguousarray(lat)
        floor = self._domain.find(lon, lat)[1].floor
        even = uniforms(keys, 3) * self._widest[triangle] <= np.cos(np.radians(lat))
        return lon, lat, even & (floor >= self._sea_floor[0]) & (floor <= self._sea_floor[1])

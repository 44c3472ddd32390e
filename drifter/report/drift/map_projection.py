"""Lambert's azimuthal equal-area projection about a map's own middle: it has no seam at the dateline or a pole."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from drifter.numerics.arrays import Bools, Float64s
from drifter.physics.earth import RADIUS, east_and_north, lon_lat, unit_vectors, wrap_longitude

EARTH = RADIUS / 1000  # km, as all map coordinates are
SMALLEST = 0.5  # km from the middle to a side
ASPECTS = (0.55, 0.85)  # height over width


@dataclass(frozen=True)
class View:
    lon: float
    lat: float
    west: float = -2 * EARTH
    east: float = 2 * EARTH
    south: float = -2 * EARTH
    north: float = 2 * EARTH

    @classmethod
    def round(cls, lon: ArrayLike, lat: ArrayLike, margin: float = 0.12, smallest: float = SMALLEST) -> "View":
        """The view that holds these positions, with north up in its middle."""
        vectors = unit_vectors(lon, lat).reshape(-1, 3)
        vectors = vectors[np.isfinite(vectors).all(axis=1)]
        middle = (vectors.min(axis=0) + vectors.max(axis=0)) / 2
        if np.linalg.norm(middle) < 0.2:  # they are all round the globe
            middle = vectors.mean(axis=0) * (1, 1, 0)
        view = cls(*map(float, lon_lat(middle)))
        points = view._project(vectors)
        low, high = points.min(axis=0), points.max(axis=0)
        (x, y), (across, up) = (low + high) / 2, np.clip((high - low) / 2 * (1 + 2 * margin), None, 2.05 * EARTH)
        across = max(across, up / ASPECTS[1], smallest)
        up = max(up, across * ASPECTS[0])
        return cls(view.lon, view.lat, x - across, x + across, y - up, y + up)

    def shaped_like(self, other: "View") -> "View":
        """Widened or heightened to the other's proportions."""
        scale = max(self.width / other.width, self.height / other.height)
        x, y = (scale * other.width - self.width) / 2, (scale * other.height - self.height) / 2
        return View(self.lon, self.lat, self.west - x, self.east + x, self.south - y, self.north + y)

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def height(self) -> float:
        return self.north - self.south

    @cached_property
    def _axes(self) -> Float64s:
        middle = unit_vectors(self.lon, self.lat)
        return np.stack([*east_and_north(middle), middle])

    def project(self, lon: ArrayLike, lat: ArrayLike) -> Float64s:
        """x and y on a new last axis."""
        return self._project(unit_vectors(lon, lat))

    def _project(self, vectors: Float64s) -> Float64s:
        local = vectors @ self._axes.T
        return EARTH * local[..., :2] * np.sqrt(2 / np.maximum(1 + local[..., 2:], 1e-12))

    def unproject(self, x: ArrayLike, y: ArrayLike) -> tuple[Float64s, Float64s]:
        """Longitudes within 180° of the middle's, and latitudes; NaN beyond the globe."""
        across, up = np.broadcast_arrays(np.divide(x, EARTH), np.divide(y, EARTH))
        square = np.where(np.hypot(across, up) <= 2, across**2 + up**2, np.nan)
        shrink = np.sqrt(np.maximum(1 - square / 4, 0))
        lon, lat = lon_lat(np.stack([across * shrink, up * shrink, 1 - square / 2], axis=-1) @ self._axes)
        return wrap_longitude(lon, self.lon - 180), lat

    def holds(self, points: Float64s, margin: float = 0.0) -> Bools:
        low, high = (self.west - margin, self.south - margin), (self.east + margin, self.north + margin)
        return np.asarray(((points >= low) & (points <= high)).all(axis=-1))

    @cached_property
    def degrees(self) -> tuple[float, float, float, float]:
        """West, east, south and north of a box a little larger than the view."""
        steps = np.linspace(-0.05, 1.05, 45)
        lon, lat = self.unproject(self.west + self.width * steps, self.south + self.height * steps[:, None])
        south_pole, north_pole = self.holds(self.project(0, [-90, 90]), 0.05 * self.height)
        west, east = (self.lon - 180, self.lon + 180) if south_pole or north_pole else (np.nanmin(lon), np.nanmax(lon))
        return west, east, -90 if south_pole else np.nanmin(lat), 90 if north_pole else np.nanmax(lat)


def near_the_rim(points: Float64s) -> Bools:
    """Within about 15° of the far side of the globe, which the projection spreads round its whole rim."""
    return ~(np.linalg.norm(points, axis=-1) < 1.983 * EARTH)

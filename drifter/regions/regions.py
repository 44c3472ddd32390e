"""A set of named regions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from drifter.errors import InputError, suggestion
from drifter.numerics.arrays import Bools, Int32s
from drifter.regions.locator import Locator

RESERVED_NAMES = ("outside", "left_domain", "dead", "stranded")
"""Destinations that are not places. A region with such a name gets " (region)" after it."""
MAX_REGIONS = 200_000


@dataclass(frozen=True, eq=False, repr=False)
class Regions:
    """Regions in the order of their file."""

    names: tuple[str, ...]
    polygons: NDArray[np.object_]
    """A valid shapely polygon or multipolygon for each, in degrees within ±180, split at the dateline."""
    groups: tuple[str | None, ...]
    nursery: Bools
    """False wherever the file does not say."""
    remarks: tuple[str, ...] = ()
    """Whole sentences on what was assumed or repaired."""
    source: str = "the regions"
    overlaps: tuple[str, ...] = ()
    """Likewise on overlaps, which matter only where points are located."""

    @property
    def notes(self) -> tuple[str, ...]:
        return self.remarks + self.overlaps

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<{len(self)} regions of {self.source}>"

    def select(self, names: str | Iterable[str]) -> "Regions":
        """Only these regions, in the order given."""
        index = {name: i for i, name in enumerate(self.names)}
        chosen = []
        for name in [names] if isinstance(names, str) else dict.fromkeys(names):
            if name not in index:
                raise InputError(f'{self.source} has no region "{name}"', suggestion(name, self.names))
            chosen.append(index[name])
        if not chosen:
            raise InputError(f"no region of {self.source} was chosen", suggestion("", self.names))
        named, groups = tuple(self.names[i] for i in chosen), tuple(self.groups[i] for i in chosen)
        return replace(self, names=named, polygons=self.polygons[chosen], groups=groups, nursery=self.nursery[chosen])

    def locate(self, lon: ArrayLike, lat: ArrayLike) -> Int32s:
        """The index of the region that holds each point, or -1 for a point that is in none or is missing.

        A border belongs to its region. A point in several regions goes to the smallest, and among equals to the first.
        """
        return self._locator.locate(lon, lat)

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.polygons)

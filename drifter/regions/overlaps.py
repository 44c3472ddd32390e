"""Which regions overlap."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.regions.locator import relative_areas

MAX_NEIGHBOURS = 3_000_000
_MEASURED_PAIRS = 20_000
_SLIVER = 1e-6  # of the smaller region: below this, an overlap is the rounding of a shared border


def overlap_notes(polygons: NDArray[np.object_], names: Sequence[str], source: str) -> list[str]:
    """A sentence on the largest overlaps and on the rule that settles them, if there are any."""
    first, second = _neighbours(polygons, source)
    areas = relative_areas(polygons)
    found: list[tuple[float, int, int]] = []
    for start in range(0, first.size, 1000):
        a, b = first[start : start + 1000], second[start : start + 1000]
        shares = relative_areas(shapely.intersection(polygons[a], polygons[b])) / np.minimum(areas[a], areas[b])
        found += [pair for pair in zip(shares, a, b, strict=True) if pair[0] > _SLIVER]
        if len(found) >= _MEASURED_PAIRS:
            break
    if not found:
        return []
    largest = sorted(found, key=lambda pair: -pair[0])[:3]
    examples = ", ".join(
        f'"{names[a]}" and "{names[b]}" ({100 * share:.3g} % of the smaller)' for share, a, b in largest
    )
    count = "One pair of regions overlaps" if len(found) == 1 else f"{len(found):,} pairs of regions overlap"
    return [
        f"{'At least ' if len(found) >= _MEASURED_PAIRS else ''}{count} in {source}"
        f"{', most of all' if len(found) > 3 else ':'} {examples}. "
        "A point in several regions counts for the smallest, and among equals for the first in the file."
    ]


def _neighbours(polygons: NDArray[np.object_], source: str) -> NDArray[np.intp]:
    """The pairs whose bounding boxes share some area, as two rows."""
    tree, bounds = shapely.STRtree(polygons), shapely.bounds(polygons)
    pairs, count = [], 0
    for start in range(0, len(polygons), 64):
        a, b = tree.query(polygons[start : start + 64])
        a += start
        shared = np.minimum(bounds[a, 2:], bounds[b, 2:]) > np.maximum(bounds[a, :2], bounds[b, :2])
        pairs.append(np.stack([a, b])[:, (a < b) & shared.all(axis=1)])
        count += pairs[-1].shape[1]
        if count > MAX_NEIGHBOURS:
            raise InputError(
                f"{source}: more than {MAX_NEIGHBOURS:,} pairs of regions lie across each other",
                "Regions should mostly lie side by side. Remove repeated features.",
            )
    return np.concatenate(pairs, axis=1)

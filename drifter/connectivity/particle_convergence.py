"""Were enough particles released? FUV between random subsamples and the whole, as the count grows."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from drifter.connectivity.fuv_statistics import unexplained
from drifter.connectivity.tables import indexed, named
from drifter.numerics.arrays import Int64s

TARGET = 0.05
DRAWS = 200
MOST_SOURCES = 100  # counted over all members; beyond it, evenly spaced ones stand for all
MOST_ENTRIES = 10_000  # of their vectors together, which is what the time depends on
_COUNTS = [round(step * 10**power) for power in range(1, 8) for step in (1, 1.5, 2, 3, 5, 7)]
_COLUMNS = ["member", "source", "released", "particles", "median", "q95", "needed", "enough"]


def convergence(result: xr.Dataset) -> pd.DataFrame:
    """For each source, the median and 95th percentile of FUV between subsamples of `particles` and the whole.

    `needed` is the count from which that percentile stays at or below 0.05. Subsamples are drawn with replacement,
    since otherwise FUV falls to 0 at the full count however few were released. The whole is itself a sample, so
    `enough` asks for twice the count that is needed.
    """
    pairs, regions = indexed(result, "pair"), result.attrs["regions"]
    groups = list(pairs.groupby(["member", "source"]).indices.items())
    stride = max(-(-len(groups) // MOST_SOURCES), -(-len(pairs) // MOST_ENTRIES))
    particles, inside = pairs.particles.to_numpy(), pairs.destination.to_numpy() < regions
    rows = []
    for key, own in groups[::stride]:
        released = int(particles[own].sum())
        curve = list(_curve(particles[own][inside[own]], released, regions))
        if curve:
            above = [place for place, (_, _, high) in enumerate(curve) if high > TARGET]
            needed = curve[min(max(above, default=-1) + 1, len(curve) - 1)][0]
            rows += [(*key, released, *point, needed, released >= 2 * needed) for point in curve]
    table = named(result, pd.DataFrame(rows, columns=_COLUMNS).astype({"member": int, "source": int, "enough": bool}))
    table.attrs["thinned"] = stride > 1
    return table


def _curve(counts: Int64s, released: int, regions: int) -> Iterator[tuple[int, float, float]]:
    whole, random = counts.astype(float), np.random.default_rng(0)
    total, square = whole.sum(), whole @ whole
    if np.isnan(unexplained(square, (total, total), (square, square), regions)):
        return
    for size in _COUNTS:
        drawn = random.multinomial(size, np.append(whole, released - total) / released, DRAWS)[:, :-1].astype(float)
        values = unexplained(drawn @ whole, (drawn.sum(axis=1), total), ((drawn**2).sum(axis=1), square), regions)
        median, high = np.quantile(np.nan_to_num(values, nan=1), (0.5, 0.95))  # no pattern explains nothing
        yield size, median, high
        if high <= TARGET and (size >= released or high < TARGET / 10):
            return

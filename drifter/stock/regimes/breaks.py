"""The search for the years in which new regimes start."""

import numpy as np
import pandas as pd

from drifter.numerics.arrays import Float64s
from drifter.stock.pella_tomlinson import PellaTomlinson

NEARLY_AS_GOOD = 1.05  # of the least sum of squares


def search_breaks(years: pd.DataFrame, curve: PellaTomlinson, most: int, shortest: int) -> pd.DataFrame:
    """For each number of breaks up to `most`, those with the least sum of squares, found exactly.

    Columns: `breaks`, `ssq`, `bic`, and `nearly_as_good`: for each break, the first and last year to which it alone
    could move for under 5 % more. BIC counts a K for each regime and a year for each break.
    """
    count, first = len(years), int(years.index[0])
    biomass, rate = years["biomass"].to_numpy(), years["rate"].to_numpy()
    cost = np.full((count + 1, count + 1), np.inf)  # of one regime over years start ≤ i < stop
    for start in range(count - shortest + 1):
        cost[start, start + shortest :] = curve.running_ssq(biomass[start:], rate[start:])[shortest - 1 :]
    least, edges, rows = cost[0], [[0, stop] for stop in range(count + 1)], []
    for breaks in range(most + 1):
        if not np.isfinite(least[-1]):
            break
        ssq = max(float(least[-1]), 1e-12)  # below that it is rounding error
        rows.append(
            {
                "breaks": [first + edge for edge in edges[-1][1:-1]],
                "ssq": ssq,
                "bic": count * np.log(ssq / count) + (2 * breaks + 1) * np.log(count),
                "nearly_as_good": [(first + a, first + b) for a, b in _room(cost, edges[-1], ssq)],
            }
        )
        totals = least[:, None] + cost
        least, edges = totals.min(axis=0), [[*edges[last], stop] for stop, last in enumerate(totals.argmin(axis=0))]
    return pd.DataFrame(rows)


def _room(cost: Float64s, edges: list[int], ssq: float) -> list[tuple[int, int]]:
    room = []
    for before, edge, after in zip(edges, edges[1:], edges[2:], strict=False):
        moved = cost[before] + cost[:, after]
        near = np.flatnonzero(moved <= moved[edge] + (NEARLY_AS_GOOD - 1) * ssq)
        room.append((int(near[0]), int(near[-1])))
    return room

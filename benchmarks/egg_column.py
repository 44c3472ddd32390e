"""The egg column: 75,000 random eggs in 100 bins on one thread, beside the same equations in plain NumPy.

python benchmarks/egg_column.py [DRAWS]
"""

import sys
import time

import numpy as np
import pandas as pd

from drifter.biology.species import SPECIES
from drifter.column import egg_column

COD = SPECIES["cod"]
DEPTH = np.linspace(0, 250, 101)
CAST = pd.DataFrame(
    {
        "depth": DEPTH,
        "temperature": 6 + 2 * np.exp(-DEPTH / 30),
        "salinity": 35.1 - 3 * np.exp(-DEPTH / 15),
        "diffusivity": 1e-5 + 1e-2 * np.exp(-DEPTH / 20),
    }
)


def with_drifter(draws):
    """The whole public call, from checking the scenario to the finished Dataset."""
    traits = {"diameter": COD.diameter.mean, "neutral_salinity": vars(COD.neutral_salinity)}
    eggs = {"species": "cod without stages", "variation": "draws", "count": draws, **traits}
    return egg_column({"eggs": eggs}, profile=CAST)["fraction"].values[0, 0]


def with_numpy(draws):
    t, s, k = (CAST[name].to_numpy() for name in ("temperature", "salinity", "diffusivity"))
    b = np.polyval([5.3875e-9, -8.2467e-7, 7.6438e-5, -4.0899e-3, 8.24493e-1], t)
    c = np.polyval([-1.6546e-6, 1.0227e-4, -5.72466e-3], t)
    mu, d = 1e-3 * (1.7915 - 0.0538 * t + 0.0007 * t**2 + 0.0023 * s), COD.diameter.mean / 1000
    scores, total = np.random.default_rng(1).standard_normal((2, draws))[1], 0
    for block in np.array_split(scores[:, None], -(-draws // 500)):  # blocks that fit the cache
        egg = COD.neutral_salinity.mean + COD.neutral_salinity.sd * block
        lighter = b * (s - egg) + c * (s**1.5 - egg**1.5) + 4.8314e-4 * (s**2 - egg**2)
        limit = np.cbrt(9 * mu**2 / (1025 * 9.81 * abs(lighter)))
        dallavalle = 0.08825 * (d - 0.4 * limit) * lighter / np.cbrt(abs(lighter) * mu)
        ratio = np.where(d <= limit, 9.81 * d**2 * lighter / (18 * mu), dallavalle) / k
        x = 1.25 * (ratio[:, 1:] + ratio[:, :-1])
        logs = x - x.cumsum(axis=1) + np.log(-np.expm1(-abs(x)) / abs(x)) + np.maximum(-x, 0)
        shares = np.exp(logs - logs.max(axis=1, keepdims=True))
        total += (shares / shares.sum(axis=1, keepdims=True)).sum(axis=0)
    return total / draws


def timed(work, draws):
    """The least processor time of three, and the result."""
    times = []
    for _ in range(3):
        start = time.process_time()
        result = work(draws)
        times.append(time.process_time() - start)
    return min(times), result


def main(draws=75_000):
    with_drifter(10)  # compiles
    (ours, found), (plain, expected) = timed(with_drifter, draws), timed(with_numpy, draws)
    print(f"{draws:,} draws in 100 bins: {ours:.3f} s, {plain / ours:.1f} times as fast as NumPy")
    print(f"largest difference in a bin's share: {abs(found - expected).max():.1e}")
    print(f"ten times the draws: {timed(with_drifter, 10 * draws)[0] / ours:.1f} times as long")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""The yearly recruitment index: the share of the spawning that is alive in a nursery."""

import numpy as np
import pandas as pd

from drifter.connectivity.statistics import variance_of_mean
from drifter.numerics.arrays import Float64s


def recruitment_index(releases: pd.DataFrame, shares: Float64s) -> tuple[float, float]:
    """The index Σ wₕ·ȳₕ and its standard error √(Σ wₕ²·sₕ²/nₕ), as in stratified sampling.

    Each release h is a stratum with a share wₕ of the spawning. A particle's y is its survival if it is in a
    nursery, and 0 if not.
    """
    n, total = releases.particles.to_numpy(), releases.recruits.to_numpy()
    means = total / n
    index = float(shares @ means)
    # A release of one particle has no variance of its own. Its distance from the index errs on the large side.
    alone = (means - index) ** 2 * len(n) / (len(n) - 1) if len(n) > 1 else np.nan
    variances = np.where(n > 1, variance_of_mean(total, releases.recruits_squared.to_numpy(), n), alone)
    return index, float(np.sqrt(shares**2 @ variances))

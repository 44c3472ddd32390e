"""Reconstructions set against the assessment, and combined."""

import numpy as np
import pandas as pd


def errors_against(assessed: pd.Series, reconstructed: pd.DataFrame) -> pd.DataFrame:
    """RMSE and MRE of each column's relative errors: over all shared years, and over those that every method solves.

    A method that does not solve every year of a period has no score for it.
    """
    years = reconstructed.index.intersection(assessed.index)
    relative = reconstructed.loc[years].div(assessed[years], axis=0) - 1
    common = relative.dropna(axis=1, how="all").dropna().index
    rows = [
        {
            "method": method,
            "years": f"{period[0]}-{period[-1]}",
            "rmse": np.sqrt(np.mean(relative.loc[period, method].to_numpy() ** 2)),
            "mre": np.mean(relative.loc[period, method].to_numpy()),
        }
        for period in ([years] if len(common) in (0, len(years)) else [years, common])
        for method in (relative if len(period) else ())
    ]
    return pd.DataFrame(rows, columns=["method", "years", "rmse", "mre"])


def inverse_variance_weights(biomass: pd.DataFrame, variance: pd.DataFrame) -> pd.DataFrame:
    """Each method's weight in each year, among those that have a value.

    Methods without any variance share the weight. Where no variance is known, the weights are equal.
    """
    solved = biomass.notna()
    variance = variance.where(solved & np.isfinite(variance))
    least = variance.min(axis=1)
    weights = variance.rdiv(least, axis=0).mask(variance == 0, 1.0).fillna(0.0)
    weights.loc[least.isna()] = solved.loc[least.isna()].astype(float)
    return weights.div(weights.sum(axis=1), axis=0)


def weighted_average(biomass: pd.DataFrame, weights: pd.DataFrame) -> pd.Series:
    return (biomass * weights).sum(axis=1, min_count=1)

"""One-step-ahead residuals, and the tests that they are unbiased, independent and normal."""

import math

import numpy as np
import pandas as pd

from drifter.stock.spict.banded import band_from
from drifter.stock.spict.density import HALF_LOG_2PI, OFFSET
from drifter.stock.spict.grid import SERIES, SPARE
from drifter.stock.spict.laplace import find_mode, gradient_in_inputs
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import INSTANT
from drifter.stock.spict.terms import F

_LAGS = 4
TESTS = ("p_bias", "p_acf", "p_box", "p_shapiro")


def one_step_ahead(model: SpictModel, theta: np.ndarray, fitted_states: np.ndarray) -> pd.DataFrame:
    """Each observation against its prediction from the earlier ones; NaN where those give the states no mode.

    With v the rise of the objective on adding an observation and G its derivative in that log observation, the
    residual has G's sign and solves R² exp(R²) = G² exp(2v) / 2π (Thygesen et al. 2017).
    """
    from scipy.special import wrightomega

    data, grid, inputs = model.data, model.grid, model.inputs(theta)
    conditioned = data.time < grid.start + 1 - INSTANT
    known = data.end - 2 * INSTANT * data.is_catch
    order = np.array([place for place in np.lexsort((data.series, known, ~conditioned)) if data.value[place] > 0])
    given = max(1, conditioned[order].sum())
    states, before, residuals = fitted_states.copy(), math.nan, []
    for count in range(given, len(order) + 1):
        # Steps beyond the latest observation integrate to one, so the grid can stop there.
        points = max(2, grid.ends[order[:count]].max())
        size = grid.at[points - 1, F] + 1
        terms, band = grid.terms_of(order[:count], points, single_out_last=True), band_from(grid.band.first[:size])
        inputs.groups[SPARE] = inputs.groups[SERIES + data.series[order[count - 1]]]
        mode = find_mode(terms, inputs, band, states[:size]) or find_mode(terms, inputs, band, fitted_states[:size])
        residual = math.nan
        if mode:
            slope = gradient_in_inputs(terms, inputs, band, mode).groups[SPARE, OFFSET]
            log_right = 2 * (math.log(max(abs(slope), 1e-300)) + mode.objective - before - HALF_LOG_2PI)
            residual = math.copysign(math.sqrt(wrightomega(log_right)), slope)
            states[:size] = mode.states
        residuals.append(residual)
        before = mode.objective if mode else math.nan
    table = data.frame().iloc[order[given:]][["series", "time"]].assign(residual=residuals[1:])
    return table.iloc[np.argsort(data.series[order[given:]], kind="stable")].reset_index(drop=True)


def autocorrelations(residuals: np.ndarray, lags: int = _LAGS) -> np.ndarray:
    centred = residuals - residuals.mean()
    return np.array([centred[lag:] @ centred[:-lag] for lag in range(1, lags + 1)]) / (centred @ centred)


def residual_tests(residuals: pd.DataFrame) -> pd.DataFrame:
    """By series: the t test of zero mean, the least p of four autocorrelations, Box-Pierce, and Shapiro-Wilk."""
    from scipy import stats

    rows = []
    for name, values in residuals.groupby("series", sort=False)["residual"]:
        sample = values.dropna().to_numpy()
        count, found = len(sample), [math.nan] * len(TESTS)
        if count > _LAGS:
            scores = autocorrelations(sample) * math.sqrt(count)
            found = [
                stats.ttest_1samp(sample, 0).pvalue,
                2 * stats.norm.sf(np.abs(scores).max()),
                stats.chi2.sf(scores @ scores, _LAGS - 1),
                stats.shapiro(sample).pvalue,
            ]
        rows.append((name, count, *found))
    return pd.DataFrame(rows, columns=["series", "n", *TESTS])

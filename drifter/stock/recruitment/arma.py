"""ARMA models of recruitment residuals: zero mean, exact Gaussian likelihood, and the signs of Box and Jenkins.

x[t] = φ1 x[t−1] + … + φp x[t−p] + a[t] − θ1 a[t−1] − … − θq a[t−q],   a ~ N(0, σ²)
"""

import warnings
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from drifter.display import Displayed
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.stock.recruitment.fit import SPARE_YEAR_CLASSES, small_sample_penalty

HIGHEST_ORDER = 3
NEAREST_ROOT = 1.01  # a root nearer the unit circle marks a degenerate optimum, which short series often have


@dataclass(frozen=True, eq=False, repr=False)
class ArmaFit(Displayed):
    """An ARMA model of recruitment residuals: `phi`, `theta`, `sigma2`, `loglik`, `n`, and whether it is `usable`.

    `theta` has the opposite sign to R's and statsmodels'.
    """

    phi: Float64s
    theta: Float64s
    sigma2: float
    loglik: float
    n: int
    usable: bool
    """The search converged, to a model that is stationary and invertible with a margin."""
    history: pd.DataFrame
    """residual and innovation for each year class; in a gap, their expected values."""
    _drawn_by = "stock.recruitment_figures:of_arma"

    @property
    def order(self) -> tuple[int, int]:
        """(p, q)."""
        return len(self.phi), len(self.theta)

    @property
    def aic(self) -> float:
        """AIC, with σ² not counted."""
        return -2 * self.loglik + 2 * sum(self.order)

    @property
    def aicc(self) -> float:
        """AIC corrected for a short series."""
        return self.aic + small_sample_penalty(sum(self.order), self.n)

    def simulate(self, first: int, count: int, runs: int, random: np.random.Generator) -> Float64s:
        """Internal: residuals of `count` year classes from `first`, by run, carrying on from the history."""
        past = self.history.loc[: first - 1]
        skipped = first - 1 - int(past.index[-1]) if len(past) else 0
        x, a = np.zeros((2, HIGHEST_ORDER + skipped + count, runs))
        known = past.to_numpy()[-HIGHEST_ORDER:]
        x[HIGHEST_ORDER - len(known) : HIGHEST_ORDER], a[HIGHEST_ORDER - len(known) : HIGHEST_ORDER] = known.T[
            ..., None
        ]
        a[HIGHEST_ORDER:] = np.sqrt(self.sigma2) * random.standard_normal((skipped + count, runs))
        p, q = self.order
        for t in range(HIGHEST_ORDER, len(x)):
            x[t] = self.phi[::-1] @ x[t - p : t] + a[t] - self.theta[::-1] @ a[t - q : t]
        return x[len(x) - count :]

    def _caption(self) -> str:
        return f"ARMA{self.order} of {self.n} residuals, AICc {self.aicc:.2f}"

    def _table(self) -> pd.DataFrame:
        return arma_table([self])


def fit_arma(residuals: pd.Series, order: tuple[int, int] | None = None) -> ArmaFit:
    """Fit ARMA(p, q) to recruitment residuals by year class; by default the usable order with the lowest AICc."""
    if order is None:
        return best_arma(fit_arma_orders(residuals))
    from statsmodels.tsa.arima.model import ARIMA

    p, q = order
    if not (0 <= p <= HIGHEST_ORDER and 0 <= q <= HIGHEST_ORDER and p + q + SPARE_YEAR_CLASSES <= len(residuals)):
        raise InputError(
            f"ARMA({p}, {q}) cannot be fitted to {len(residuals)} residuals",
            f"Choose p and q from 0 to {HIGHEST_ORDER}, with p + q at least {SPARE_YEAR_CLASSES} below their number.",
        )
    series = residuals.reindex(range(int(residuals.index.min()), int(residuals.index.max()) + 1))
    scale = max(float(np.sqrt(np.square(residuals).mean())), 1e-12)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about starting values and convergence; `usable` carries the verdict
        model = ARIMA(series.to_numpy() / scale, order=(p, 0, q), trend="n", concentrate_scale=True)
        result = model.fit(cov_type="none", method_kwargs={"maxiter": 200}) if p + q else model.filter([])
        roots = np.abs(np.concatenate([result.arroots, result.maroots]))
    converged = p + q == 0 or result.mle_retvals["converged"]
    history = pd.DataFrame(
        {
            "residual": series.where(series.notna(), scale * result.fittedvalues),
            "innovation": scale * np.nan_to_num(result.resid),
        }
    )
    return ArmaFit(
        phi=result.params[:p],
        theta=-result.params[p:],
        sigma2=float(result.scale) * scale**2,
        loglik=float(result.llf - len(residuals) * np.log(scale)),
        n=len(residuals),
        usable=bool(converged and (roots > NEAREST_ROOT).all()),
        history=history,
    )


def fit_arma_orders(residuals: pd.Series) -> list[ArmaFit]:
    """Every order up to (3, 3) that has at least four residuals for each coefficient."""
    fits = []
    for p, q in product(range(HIGHEST_ORDER + 1), repeat=2):
        if 4 * (p + q) <= len(residuals):
            try:
                fits.append(fit_arma(residuals, (p, q)))
            except np.linalg.LinAlgError:  # the search stepped onto the unit circle: no such model fits
                continue
    return fits


def best_arma(fits: list[ArmaFit]) -> ArmaFit:
    return min((fit for fit in fits if fit.usable), key=lambda fit: fit.aicc)


def arma_table(fits: list[ArmaFit]) -> pd.DataFrame:
    """A row for each order, best AICc first."""
    rows = [
        {
            **dict(zip("pq", fit.order, strict=True)),
            **{name: getattr(fit, name) for name in ("sigma2", "loglik", "aic", "aicc", "usable")},
            **{f"phi{lag}": value for lag, value in enumerate(fit.phi, 1)},
            **{f"theta{lag}": value for lag, value in enumerate(fit.theta, 1)},
        }
        for fit in fits
    ]
    return pd.DataFrame(rows).sort_values("aicc", kind="stable", ignore_index=True)


def autocorrelation(residuals: pd.Series, lag: int) -> float:
    """About zero. The lag is in years, so that a gap pairs no year classes that are farther apart."""
    earlier = residuals.set_axis(residuals.index + lag)
    return float((residuals * earlier).sum() / max(np.square(residuals).sum(), 1e-24))

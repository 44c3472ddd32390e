"""A production curve for each regime, with its reference points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral

import numpy as np
import pandas as pd

from drifter.display import Displayed
from drifter.errors import InputError
from drifter.stock.pella_tomlinson import GADOID_SHAPE, NORTH_SEA_COD_FMSY, PellaTomlinson
from drifter.stock.regimes.breaks import search_breaks
from drifter.stock.surplus_production import regress, surplus_production, yearly

BLIM_SHARE = 0.30  # of SSB at MSY
FEWEST_YEARS = 3  # for a trend with a p-value
_MOST_BREAKS_UNASKED = 3


@dataclass(frozen=True, eq=False, repr=False)
class Regimes(Displayed):
    """Production regimes, in the unit of the biomass.

    `periods` has a row for each regime with its K and reference points, `whole` the same for one curve through all the
    years, `years` the production and residuals, and `search` the best breaks for each number of them. See `warnings`.
    """

    periods: pd.DataFrame
    """A row for each regime: first, last, n, k, bmsy, msy, pseudo_blim, ssb_share, ssq, residual_slope and its p."""
    years: pd.DataFrame
    """By year: biomass, catch, production, rate, regime, and the rate's residual with and without regimes."""
    whole: pd.Series
    """The same as a row of `periods`, for one curve through all the years."""
    search: pd.DataFrame | None
    """The best breaks for each number of them, if they were searched for."""
    curve: PellaTomlinson
    warnings: list[str]
    _drawn_by = "stock.regimes_page:of_regimes"

    @property
    def breaks(self) -> list[int]:
        """The years in which new regimes start."""
        return self.periods["first"].tolist()[1:]

    def _caption(self) -> str:
        return ", ".join(self.periods["years"])

    def _table(self) -> pd.DataFrame:
        return self.periods


def fit_regimes(
    biomass: pd.Series,
    catch: pd.Series,
    breaks: Sequence[int] | None = None,
    *,
    search: int | None = None,
    fmsy: float | None = None,
    shape: float = GADOID_SHAPE,
    shortest: int = 8,
    ssb_share: float | pd.Series | None = None,
) -> Regimes:
    """Fit a Pella–Tomlinson curve to each regime's surplus production, from total biomass and catch by year.

    `breaks` are the years in which new regimes start. Without them `search` breaks are looked for, with regimes of at
    least `shortest` years; by default BIC chooses up to three. `fmsy` is catch over total biomass at MSY. `ssb_share`
    is SSB over total biomass, for the pseudo-Blim: a number, or a series by year that is averaged over each regime.
    """
    if breaks is not None and (search is not None or isinstance(breaks, Integral)):
        raise InputError("the breaks are not clear", "Give a list of years as `breaks`, or their number as `search`.")
    _check_options(fmsy, shape, shortest, ssb_share)
    years = surplus_production(yearly(biomass, "the biomass", positive=True), yearly(catch, "the catch"))
    if len(years) < FEWEST_YEARS:
        raise InputError(
            f"there is surplus production for {len(years)} years, and {FEWEST_YEARS} are needed",
            "A year needs its catch, its biomass and the next year's biomass.",
        )
    curve, searched = PellaTomlinson(fmsy or NORTH_SEA_COD_FMSY, shape), None
    if breaks is None:
        searched, breaks = _searched(years, curve, search, shortest)
    spans = split_years(int(years.index[0]), int(years.index[-1]), breaks, FEWEST_YEARS)
    fits = [_fit_period(years.loc[first:last], curve, ssb_share) for first, last in spans]
    whole, unbroken = _fit_period(years, curve, ssb_share)
    periods = pd.DataFrame([row for row, _ in fits])
    years = years.assign(
        regime=np.repeat(periods["years"].to_numpy(), periods["n"]),
        residual=np.concatenate([residuals for _, residuals in fits]),
        residual_without_regimes=unbroken,
    )
    warnings = [warning for row, _ in fits for warning in _warnings(row)]
    if fmsy is None:
        warnings.insert(0, f"Fmsy is not given, so {curve.fmsy} is used, the value for North Sea cod. Give `fmsy`.")
    return Regimes(periods, years, pd.Series(whole), searched, curve, warnings)


def split_years(first: int, last: int, breaks: Sequence[int], fewest: int) -> list[tuple[int, int]]:
    """The first and last year of each period, each of `breaks` starting a new one."""
    edges = [first, *sorted(int(year) for year in breaks), last + 1]
    for year in edges[1:-1]:
        if not first < year <= last:
            raise InputError(f"a new regime cannot start in {year}", f"Choose a year from {first + 1} to {last}.")
    for start, stop in pairwise(edges):
        if stop - start < fewest:
            raise InputError(
                f"the regime that starts in {start} has {stop - start} of the {fewest} years that a fit needs",
                f"Move or remove a break. The years run from {first} to {last}.",
            )
    return [(start, stop - 1) for start, stop in pairwise(edges)]


def trend(residuals: pd.Series) -> tuple[float, float]:
    """The slope of residuals against year, and its two-sided p-value."""
    from scipy.special import stdtr

    slope, rss, spread, _ = regress(residuals.index.to_numpy(float), residuals.to_numpy())
    freedom = len(residuals) - 2
    error = math.sqrt(max(rss, 1e-20) / freedom / spread)
    return slope, float(2 * stdtr(freedom, -abs(slope) / error))


def _check_options(fmsy: float | None, shape: float, shortest: int, ssb_share: float | pd.Series | None) -> None:
    share = None if isinstance(ssb_share, pd.Series) else ssb_share
    for name, value, low, high in (("fmsy", fmsy, 0.001, 5), ("shape", shape, 0.1, 10), ("ssb_share", share, 0.001, 5)):
        if value is not None and not low <= value <= high:
            raise InputError(f"`{name}` cannot be {value:g}", f"Give a number from {low:g} to {high:g}.")
    if shortest < FEWEST_YEARS:
        raise InputError(f"`shortest` cannot be {shortest}", f"A regime needs at least {FEWEST_YEARS} years.")


def _searched(
    years: pd.DataFrame, curve: PellaTomlinson, count: int | None, shortest: int
) -> tuple[pd.DataFrame | None, list[int]]:
    room = max(len(years) // shortest - 1, 0)
    if count is not None and not 0 <= count <= room:
        raise InputError(
            f"{count} breaks cannot be placed in {len(years)} years with regimes of {shortest} years or more",
            f"Search for 0 to {room}, or lower `shortest`.",
        )
    if count == 0 or room == 0:
        return None, []
    search = search_breaks(years, curve, count or _MOST_BREAKS_UNASKED, shortest)
    return search, search["breaks"][count or search["bic"].idxmin()]


def _fit_period(
    years: pd.DataFrame, curve: PellaTomlinson, ssb_share: float | pd.Series | None
) -> tuple[dict, pd.Series]:
    k, misfit = curve.fit(years["biomass"].to_numpy(), years["rate"].to_numpy())
    residuals = pd.Series(misfit, years.index)
    share = ssb_share.reindex(years.index).mean() if isinstance(ssb_share, pd.Series) else ssb_share or math.nan
    slope, p = trend(residuals)
    bmsy, first, last = k * curve.bmsy_share, int(years.index[0]), int(years.index[-1])
    return {
        "years": f"{first}-{last}",
        "first": first,
        "last": last,
        "n": len(years),
        "k": k,
        "bmsy": bmsy,
        "msy": curve.fmsy * bmsy,
        "pseudo_blim": BLIM_SHARE * share * bmsy,
        "ssb_share": share,
        "ssq": float(misfit @ misfit),
        "residual_slope": slope,
        "residual_slope_p": p,
    }, residuals


def _warnings(period: dict) -> list[str]:
    if math.isnan(period["k"]):
        return [f"{period['years']}: no finite K fits this production, so it has no reference points. Check Fmsy."]
    if period["residual_slope_p"] < 0.05:
        p = period["residual_slope_p"]
        return [f"{period['years']}: the residuals have a trend (p = {p:.2g}), so this may not be one regime."]
    return []

"""The figures by which a SPiCT fit is judged."""

from statistics import NormalDist

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from drifter.numerics.confidence import Z_95
from drifter.report.stock.axes import mark_years
from drifter.report.stock.spict_figures import band
from drifter.report.style import BLUE, COLOURS, GREY, RED, new_figure, styled
from drifter.stock.spict.estimates import STATUS
from drifter.stock.spict.residuals import autocorrelations
from drifter.stock.spict.result import SpictFit

_LAGS = 8


@styled
def draw_residuals(fit: SpictFit) -> Figure:
    """A row for each series. A panel whose test fails is red."""
    tests = fit.residual_tests.to_dict("records")
    figure, axes = new_figure(len(tests), 3, height=0.3 + 1.5 * len(tests), squeeze=False, width_ratios=(2, 1, 1))
    for (series, lags, quantiles), test in zip(axes, tests, strict=True):
        rows = fit.residuals[fit.residuals["series"] == test["series"]].dropna()
        values, count = rows["residual"].to_numpy(), len(rows)
        colours = []
        for panel, title, p in (
            (series, f"{test['series'][:24]}: bias", test["p_bias"]),
            (lags, "Autocorrelation", min(test["p_box"], test["p_acf"])),
            (quantiles, "Normality", test["p_shapiro"]),
        ):
            panel.set_title(f"{title}, p = {p:.2f}" if p >= 0 else title, fontsize=8)
            colours.append(RED if p < 0.05 else BLUE)
        series.axhline(0, color=GREY, linewidth=0.6)
        series.plot(rows["time"], values, ".", color=colours[0])
        mark_years(series, 6)
        if count > 2:
            shown = min(_LAGS, count - 1)
            lags.bar(range(1, shown + 1), autocorrelations(values, shown), 0.4, color=colours[1])
            lags.axhspan(-Z_95 / count**0.5, Z_95 / count**0.5, color=GREY, alpha=0.2, linewidth=0, zorder=0)
            lags.set(ylim=(-1, 1), xticks=range(1, shown + 1))
        expected = [NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)]
        quantiles.axline((0, 0), slope=1, color=GREY, linewidth=0.6)
        quantiles.plot(expected, np.sort(values), ".", color=colours[2])
    for panel, label in zip(axes[-1], ("Year", "Lag", "Normal quantile"), strict=True):
        panel.set_xlabel(label)
    return figure


@styled
def draw_retrospective(fit: SpictFit, peels: xr.Dataset) -> Figure:
    figure, axes = new_figure(2, 2, height=4.4)
    rho = peels["mohns_rho"].to_series().dropna()
    for panel, (name, series) in zip(axes.flat, STATUS.items(), strict=True):
        title = name.replace("_over_", "/") + (f", Mohn's rho {rho[name]:+.2f}" if name in rho else "")
        band(panel, fit.states[series].loc[: fit.last_time], title, GREY)
        for peel in peels["peel"].to_numpy()[peels["converged"]]:
            path = peels[name].sel(peel=peel).to_series().dropna()
            style = {"color": COLOURS[(peel - 1) % len(COLOURS)], "linewidth": 1, "marker": "o", "markersize": 3}
            label = f"to {peels['last_year'].sel(peel=peel).item()}" if name == "B" else None
            panel.plot(path, markevery=[-1], label=label, **style)
            panel.set_ylim(0, max(panel.get_ylim()[1], min(1.05 * path.max(), 2 * panel.get_ylim()[1])))
    if peels["converged"].any():
        figure.legend(loc="outside upper center", ncols=7)
    return figure


@styled
def draw_search(search: pd.DataFrame) -> Figure:
    figure, axes = new_figure(height=2.2)
    axes.plot(search["aic"], ".-")
    axes.axhline(search["aic"].min() + 2, color=GREY, linestyle="--", linewidth=0.8)
    axes.set(xlabel="First year of the second regime", ylabel="AIC")
    mark_years(axes, 6)
    return figure

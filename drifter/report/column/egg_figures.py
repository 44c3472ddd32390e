"""Figures of the egg column."""

from itertools import combinations, cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from drifter.column.eggs.tables import EggColumnResult, whole_species
from drifter.report.style import BLUE, COLOURS, FAINT, GREY, INK, RED, new_figure, styled

_SHARE = "Share of eggs (% per m)"
_MOST_PANELS = 4


def least_and_most_stratified(result: xr.Dataset) -> list[xr.Dataset]:
    return [result.isel(profile=int(index)) for index in result["n2"].values.argsort()[[0, -1]]]


def figures(of: EggColumnResult) -> dict[str, Figure]:
    """Every figure that the result has the data for."""
    result = of.dataset
    least, most = least_and_most_stratified(result)
    drawn = {"profile": draw_profile(most)}
    if result.sizes["profile"] > 1:
        drawn["least-stratified"] = draw_profile(least)
        drawn["season"] = draw_season(result)
        drawn["stratification"] = draw_against_stratification(result)
    if staged := result["species"].values[(result["eggs"] != result["species"]).values].tolist():
        drawn["stages"] = draw_stages(most, list(dict.fromkeys(staged)))
    if "concentration" in result:
        drawn["transient"] = draw_transient(most)
    return drawn


def _depth_axis(axes: Axes, deepest: float) -> None:
    axes.set_ylim(deepest, 0)
    axes.set_ylabel("Depth (m)")


def _depth_shown(result: xr.Dataset) -> float:
    """Down to where the eggs are, so that a surface layer is not lost in a deep column."""
    reach = max(1.5 * float(result["quantile_depth"].max()), 12 * result.attrs["bin"])
    return min(float(result["column_depth"].max()), reach)


def _bins(axes: Axes, result: xr.Dataset, shares: xr.DataArray, **style: Any) -> None:
    per_metre = 100 * shares.values / result.attrs["bin"]
    axes.stairs(per_metre, result["face"].values, orientation="horizontal", **{"lw": 1.4, "baseline": None, **style})


@styled
def draw_profile(one: xr.Dataset) -> Figure:
    """The water of one profile, and the eggs in it."""
    figure, panels = new_figure(1, 5, sharey=True, width_ratios=[1, 1, 1.15, 1.1, 2.3])
    labels = {"temperature": "Temperature (°C)", "salinity": "Salinity", "diffusivity": "Diffusivity (m²/s)"}
    for axes, (name, label) in zip(panels, labels.items(), strict=False):
        axes.plot(one[name], one["face"], color=INK)
        axes.set_xlabel(label)
        axes.xaxis.set_major_locator(MaxNLocator(2))
        axes.margins(x=0.15)
    decades = np.log10([float(one["diffusivity"].min()), float(one["diffusivity"].max())])
    low, high = np.floor(decades[0] - 0.05), np.ceil(decades[1] + 0.05)
    panels[2].set(xscale="log", xlim=(10**low, 10**high), xticks=[10**low, 10**high])
    panels[2].minorticks_off()
    whole = whole_species(one)
    for name, colour in zip(whole["eggs"].values, cycle(COLOURS)):
        eggs = whole.sel(eggs=name)
        panels[3].plot(1000 * eggs["rise"], one["face"], color=colour)
        _bins(panels[4], one, eggs["fraction"], color=colour, label=f" {name}")
        _bins(panels[4], one, eggs["fraction_mean_only"], color=colour, lw=0.8, ls=":")
    panels[3].axvline(0, color=GREY, lw=0.6)
    panels[3].set_xlabel("Rise (mm/s)")
    panels[4].plot([], [], color=GREY, lw=0.8, ls=":", label=" mean egg only")
    panels[4].set(xlabel=_SHARE, xlim=(0, None))
    panels[4].legend(loc="best")
    _depth_axis(panels[0], float(one["column_depth"]))
    return figure


@styled
def draw_stages(one: xr.Dataset, names: list[str]) -> Figure:
    names = names[:_MOST_PANELS]
    figure, panels = new_figure(1, len(names), sharey=True, squeeze=False, height=2.9)
    for axes, name in zip(panels[0], names, strict=True):
        whole, *stages = np.flatnonzero(one["species"].values == name)
        _bins(axes, one, one["fraction"][whole], color=FAINT, fill=True, baseline=0, label=" all")
        for stage, shade in zip(stages, colormaps["viridis"](np.linspace(0.05, 0.8, len(stages))), strict=True):
            _bins(axes, one, one["fraction"][stage], color=shade, lw=1.0, label=f" {one['stage'].values[stage]}")
        axes.set(title=name, xlabel=_SHARE, xlim=(0, None))
        if len(stages) <= 12:
            axes.legend(loc="best")
    _depth_axis(panels[0, 0], _depth_shown(one))
    return figure


def _picture(axes: Axes, edges: np.ndarray, faces: np.ndarray, values: np.ndarray, top: float) -> QuadMesh:
    norm = LogNorm(top / 1000, top, clip=True)
    shown = np.maximum(values.T, top / 1000)
    return axes.pcolormesh(edges, faces, shown, norm=norm, cmap="Reds", rasterized=True)


@styled
def draw_season(result: xr.Dataset) -> Figure:
    """Depth by profile for each species, under the stratification."""
    whole = whole_species(result).isel(eggs=slice(_MOST_PANELS))
    count, rows = result.sizes["profile"], whole.sizes["eggs"] + 1
    figure, panels = new_figure(rows, 1, sharex=True, height=0.6 + 1.35 * rows)
    for name, label, colour in (("n2", "total", INK), ("n2_thermal", "thermal", RED), ("n2_haline", "haline", BLUE)):
        panels[0].plot(1e4 * result[name].values, color=colour, lw=1.0, label=label, marker="o" if count < 20 else "")
    panels[0].set_ylabel("N² (10⁻⁴/s²)")
    panels[0].legend(ncols=3, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0)
    shares = 100 * whole["fraction"].values / result.attrs["bin"]
    outline = withStroke(linewidth=2.2, foreground=INK)
    for index, axes in enumerate(panels[1:]):
        mesh = _picture(axes, np.arange(count + 1) - 0.5, result["face"].values, shares[:, index], shares.max())
        median = whole["median_depth"].values[:, index]
        axes.plot(median, color="white", lw=1.0, marker="o" if count < 20 else "", path_effects=[outline])
        axes.set_title(str(whole["eggs"].values[index]))
        _depth_axis(axes, _depth_shown(whole))
    ticks = np.unique(np.linspace(0, count - 1, 6).round().astype(int))
    panels[-1].set_xticks(ticks, [str(name)[:20] for name in result["profile"].values[ticks]])
    figure.colorbar(mesh, ax=panels[1:], label=_SHARE, aspect=12 * (rows - 1))
    return figure


@styled
def draw_against_stratification(result: xr.Dataset) -> Figure:
    whole, n2 = whole_species(result), 1e4 * result["n2"].values
    names = whole["eggs"].values
    figure, (left, right) = new_figure(1, 2, sharex=True)
    for name, colour in zip(names, cycle(COLOURS)):
        left.plot(n2, whole["median_depth"].sel(eggs=name), "o", color=colour, ms=3, label=f" {name}")
    pairs = list(combinations(names[:_MOST_PANELS], 2))
    for pair, colour in zip(pairs, cycle(COLOURS[len(names) % len(COLOURS) :])):
        differences = whole["rmsd"].sel(eggs=pair[0], other=pair[1])
        right.plot(n2, differences, "o", color=colour, ms=3, label=f" {pair[0]} and {pair[1]}")
    if not pairs:
        right.plot(n2, whole["rmsd_variation"][:, 0], "o", ms=3, label="varied eggs and the mean egg")
    left.set(ylabel="Median depth (m)", ylim=(1.1 * float(whole["median_depth"].max()), 0))
    right.set(ylabel="RMSD (eggs/m³)", ylim=(0, None))
    for axes in (left, right):
        axes.set_xlabel("N² (10⁻⁴/s²)")
        axes.legend(ncols=2, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, columnspacing=0.5)
    return figure


@styled
def draw_transient(one: xr.Dataset) -> Figure:
    figure, (left, right) = new_figure(1, 2, sharey=True, width_ratios=[2.2, 1])
    hours, values = one["hours"].values, one["concentration"].values
    edges = np.concatenate([hours[:1], (hours[:-1] + hours[1:]) / 2, hours[-1:]])
    mesh = _picture(left, edges, one["face"].values, values, values.max())
    figure.colorbar(mesh, ax=left, label="Eggs/m³")
    left.set_xlabel("Hours since the start")
    _bins(right, one, one["fraction"][0], color=FAINT, fill=True, baseline=0, label="steady state")
    if (total := values[-1].sum()) > 0:
        _bins(right, one, one["concentration"][-1] / total, color=RED, label=f"after {hours[-1]:g} h")
    right.set_xlabel(_SHARE)
    right.legend(loc="best")
    _depth_axis(left, float(one["column_depth"]))
    return figure

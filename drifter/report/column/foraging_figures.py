"""The figures of the foraging column, each drawn from one of its tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from drifter.column.foraging.model import ForagingResult
from drifter.report.style import BLUE, COLOURS, GREEN, GREY, ORANGE, PURPLE, RED, SKY, new_figure, styled
from drifter.store.names import REFERENCE

RULE_COLOURS = {"BL": GREY, "F-m": ORANGE, "FP": GREEN, "pLdP": SKY, "LdP": BLUE}
SCORE_COLOURS = {"F-m": ORANGE, "F/m": RED, "Γ-m": PURPLE, "Γ/m": COLOURS[6]}
QUANTITY_LABELS = {
    "depth": ("Depth (m)", 1),
    "activity": ("Activity\n(lengths/s)", 1),
    "fish": ("Fish mortality\n(0.001/h)", 1000),
    "invertebrates": ("Invertebrate\nmortality (0.001/h)", 1000),
    "growth": ("Growth\n(0.001/h)", 1000),
}
_PERCENT = "% of the optimum"


def where(table: pd.DataFrame, **values: str) -> pd.DataFrame:
    return table[(table[list(values)] == pd.Series(values)).all(axis=1)].drop(columns=list(values))


def figures(result: ForagingResult) -> dict[str, Figure]:
    """Every figure that the result has the data for."""
    tables, names = result.tables, [environment.name for environment in result.scenario.environment]
    strategies, per_mm = (where(tables[name], variant=REFERENCE) for name in ("strategies", "survival_per_mm"))
    drawn = {
        "survival": draw_shares(strategies[strategies["strategy"].isin(RULE_COLOURS)], "strategy", RULE_COLOURS),
        "survival-per-mm": draw_survival_per_mm(per_mm, RULE_COLOURS),
        **{f"behaviour-{name}": draw_behaviour(where(tables["behaviour"], environment=name)) for name in names[:4]},
        "cues": draw_shares(tables["cues"], "cues"),
        "boldness": draw_boldness(where(tables["boldness"], environment=names[0])),
        "water": draw_water(tables["water"]),
    }
    if "moved" in tables:
        drawn["moved"] = draw_shares(tables["moved"], "strategy_from", {"generic": GREEN})
    if result.scenario.analyses.scores:
        drawn["scores"] = draw_survival_per_mm(per_mm, SCORE_COLOURS)
    if result.scenario.analyses.simplified:
        variants = where(tables["survival_per_mm"], environment=names[0]).query("variant != 'no activity'")
        drawn["simplified"] = draw_survival_per_mm(variants, RULE_COLOURS, by="variant")
    return drawn


def _panels(table: pd.DataFrame, by: str, height: float) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    """A titled panel for each value of a column, at most four to a row."""
    groups = table.groupby(by, sort=False)
    columns = min(len(groups), 4)
    rows = -(-len(groups) // columns)
    figure, axes = new_figure(rows, columns, height=0.5 + height * rows, sharex=True, sharey=True, squeeze=False)
    for spare in axes.flat[len(groups) :]:
        spare.set_visible(False)
    for ax, (name, _) in zip(axes.flat, groups, strict=False):
        ax.set_title(str(name)[:24])
    return figure, zip(axes.flat, (part for _, part in groups), strict=False)


def _legend(figure: Figure) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=min(len(labels), 6))
    return figure


@styled
def draw_water(water: pd.DataFrame) -> Figure:
    figure, axes = new_figure(1, 3, height=2.8, sharey=True)
    labels = {"temperature": "Temperature (°C)", "prey": "Prey (mg/m³)", "noon_light": "Light at noon (µmol/m²/s)"}
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        for number, (environment, part) in enumerate(water.groupby("environment", sort=False)):
            dashes = ("-", "--", "-.", ":")[number % 4]
            ax.plot(part[name], part["depth"], dashes, label=f" {environment}")  # a leading _ would hide a label
        ax.set_xlabel(label)
    axes[2].set_xscale("log")
    axes[0].set_ylabel("Depth (m)")
    axes[0].invert_yaxis()
    return _legend(figure)


@styled
def draw_behaviour(behaviour: pd.DataFrame) -> Figure:
    """The paper's figure 5, for one environment."""
    strategies = ("optimum", "BL", "F-m", "FP", "LdP")
    figure, axes = new_figure(5, 5, height=6.6, sharex=True, sharey="row")
    parts = dict(iter(behaviour.groupby(["quantity", "strategy", "period"])))
    for row, (quantity, (label, scale)) in zip(axes, QUANTITY_LABELS.items(), strict=True):
        row[0].set_ylabel(label)
        for ax, strategy in zip(row, strategies, strict=True):
            for period, colour in (("day", ORANGE), ("night", BLUE)):
                part = parts[quantity, strategy, period]
                middle, mean, sd = part["length"] + 0.5, scale * part["mean"], scale * part["sd"]
                ax.fill_between(middle, mean - sd, mean + sd, color=colour, alpha=0.25, linewidth=0)
                ax.plot(middle, mean, color=colour, label=period)
            ax.grid(axis="y")
    for ax, strategy in zip(axes[0], strategies, strict=True):
        ax.set(title=strategy, xticks=[5, 10, 15])
    axes[0, 0].invert_yaxis()
    figure.supxlabel("Length (mm)", fontsize=8)
    return _legend(figure)


@styled
def draw_survival_per_mm(per_mm: pd.DataFrame, colours: dict[str, str], by: str = "environment") -> Figure:
    """The paper's figures 6, A1 and B1."""
    figure, panels = _panels(per_mm, by, 2.2)
    for ax, part in panels:
        for strategy, colour in colours.items():
            line = part[part["strategy"] == strategy]
            ax.plot(line["length"] + 0.5, line["percent_of_optimum"], color=colour, label=strategy)
        ax.set_xticks([5, 10, 15])
        ax.grid(axis="y")
    figure.supxlabel("Length (mm)", fontsize=8)
    figure.supylabel(f"Survival per mm, {_PERCENT}", fontsize=8)
    return _legend(figure)


@styled
def draw_shares(table: pd.DataFrame, of: str, colours: dict[str, str] | None = None) -> Figure:
    """Survival to 15 mm as a bar for each value of the column `of`: the paper's figures 6E, 7 and A2."""
    figure, panels = _panels(table, "environment", 0.3 + 0.22 * table[of].nunique())
    for ax, part in panels:
        percent, places = part["percent_of_optimum"].fillna(0), np.arange(len(part))
        bars = ax.barh(places, percent, color=[(colours or {}).get(name, BLUE) for name in part[of]])
        ax.bar_label(bars, [f"{value:.0f}" for value in percent], padding=2)
        ax.set_yticks(places, [name[:24] for name in part[of]])
        ax.set(ylim=(len(part) - 0.4, -0.6), xlim=(0, max(100, 1.15 * table["percent_of_optimum"].fillna(0).max())))
    figure.supxlabel(f"Survival to 15 mm, {_PERCENT}", fontsize=8)
    return figure


@styled
def draw_boldness(boldness: pd.DataFrame) -> Figure:
    """The paper's figure B2, for one environment."""
    shown = boldness[boldness["length"].isin([5, 8, 11, 14])].fillna(0)
    figure, panels = _panels(shown.assign(size=[f"{n}–{n + 1} mm" for n in shown["length"]]), "size", 1.9)
    for ax, part in panels:
        cues = ["risk", "light", "hunger"]
        ax.stackplot(part["hour"], part[cues].to_numpy().T, labels=cues, colors=[GREY, ORANGE, GREEN], step="mid")
        ax.set_xticks([0, 6, 12, 18, 24])
    figure.supxlabel("Hour", fontsize=8)
    figure.axes[0].set_ylabel("Boldness θ")
    return _legend(figure)

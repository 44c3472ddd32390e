"""FUV, the count of particles that is needed, and the recruitment index."""

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from drifter.connectivity.particle_convergence import TARGET
from drifter.connectivity.tables import index_table
from drifter.numerics.confidence import Z_95
from drifter.report.drift.arrivals import Arrivals
from drifter.report.drift.panels import SERIES_COLOURS, chart_key, chart_sheet, short
from drifter.report.drift.run_data import RunData
from drifter.report.drift.share_charts import whole_numbers
from drifter.report.style import COLOURS, GREY, INK, styled

MOST_VARIANTS = len(COLOURS)


def contrasts_shown(arrivals: Arrivals) -> dict[str, pd.DataFrame]:
    """Those within the first variant, and the other variants against it."""
    table, first = arrivals.contrasts.dropna(subset="fuv"), arrivals.variants[0]
    shown = {
        f"between {kind.replace('_', ' ')}": table[(table.between == kind) & (table.variant == first)]
        for kind in ("years", "release_days", "sources")
    }
    against = table[(table.between == "variants_by_day") & (table["first"] == first)]
    for variant in arrivals.variants[1:MOST_VARIANTS]:
        shown[f"{short(variant, 20)} against {short(first, 20)}"] = against[against.second == variant]
    return {name: own for name, own in shown.items() if len(own)}


def _series(drift: RunData, table: pd.DataFrame) -> np.ndarray:
    """Each row's colour; -1 where it has no source."""
    found = pd.Index(drift.sources).get_indexer(table.source)
    return found if drift.by_source else np.minimum(found, 0)


@styled
def draw_fuv(drift: RunData) -> Figure:
    shown, count = contrasts_shown(drift.counted), len(drift.series)
    figure, ((axes,),) = chart_sheet(1, 1, 0.8 + len(shown) * (0.15 + 0.12 * count))
    for row, table in enumerate(shown.values()):
        for series, values in table.fuv.groupby(_series(drift, table)):
            y, colour = (
                (row + 0.8 * ((series + 0.5) / count - 0.5), SERIES_COLOURS[series]) if series >= 0 else (row, GREY)
            )
            low, lower, median, upper, high = values.quantile([0.05, 0.25, 0.5, 0.75, 0.95])
            axes.hlines([y, y], [low, lower], [high, upper], color=colour, linewidth=[0.8, 5])
            axes.plot(median, y, "o", color="white", markeredgecolor=colour, clip_on=False)
    axes.set_yticks(range(len(shown)), list(shown))
    axes.set(xlim=(0, 1), ylim=(len(shown) - 0.5, -0.5), xlabel="FUV: 0 is the same pattern, 1 an unrelated one")
    axes.grid(axis="x")
    if count > 1:
        chart_key(figure, drift.series, SERIES_COLOURS[:count])
    return figure


@styled
def draw_convergence(drift: RunData) -> Figure:
    table = drift.counted.convergence
    table = table.assign(series=_series(drift, table), q95=table.q95.clip(lower=1e-4))
    curves = [own for _, own in table.groupby([key for key in ("variant", "year", "source") if key in table])]
    figure, ((axes,),) = chart_sheet(1, 1, 2.5)
    colours = [SERIES_COLOURS[own.series.iloc[0]] for own in curves]
    lines = [own[["particles", "q95"]].to_numpy() for own in curves]
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=1.3 if len(curves) < 9 else 0.5))
    axes.scatter(*np.transpose([line[-1] for line in lines]), s=8, c=colours)
    axes.axhline(TARGET, color=INK, linewidth=0.7, linestyle="--")
    axes.set(xscale="log", yscale="log", xlabel="Particles in a subsample", ylabel="FUV against the whole")
    axes.set(xlim=(8, 1.3 * max(table.particles.max(), 100)), ylim=(min(table.q95.min(), TARGET) / 1.5, 1.2))
    axes.minorticks_off()
    axes.grid()
    if len(drift.series) > 1:
        chart_key(figure, drift.series, SERIES_COLOURS[: len(drift.series)])
    return figure


@styled
def draw_recruitment(drift: RunData) -> Figure:
    table, variants = index_table(drift.counted.result), drift.counted.variants[:MOST_VARIANTS]
    figure, ((axes,),) = chart_sheet(1, 1, 2.5)
    by_year = table.year.nunique() > 1
    for place, variant in enumerate(variants):
        own = table[table.variant == variant].sort_values("year")
        at = own.year if by_year else [place]
        axes.errorbar(at, own["index"], Z_95 * own.standard_error.fillna(0), fmt="o-", color=COLOURS[place], capsize=2)
    axes.set(ylim=(0, None), ylabel="Recruitment index")
    axes.grid(axis="y")
    if not by_year:
        axes.set_xticks(range(len(variants)), [short(variant, 18) for variant in variants])
        return figure
    whole_numbers(axes)
    if len(variants) > 1:
        chart_key(figure, variants, COLOURS[: len(variants)])
    return figure

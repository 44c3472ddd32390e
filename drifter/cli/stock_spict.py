"""`drifter stock spict`."""

from functools import partial
from typing import Annotated, Any

import typer

from drifter.cli import chain_options as chain
from drifter.cli import spict_options as spict
from drifter.cli import stock_options as shared
from drifter.cli.printing import note
from drifter.cli.stock_output import deliver

_FILES = ("spict-*.csv", "figures/spict-*")


def command(
    table: shared.Table,
    abundance_index: spict.AbundanceIndex = None,
    index_time: spict.IndexTime = None,
    productivity: spict.Productivity = None,
    regime_start: spict.RegimeStart = None,
    seasonal_productivity: spict.SeasonalProductivity = False,
    compare: spict.Compare = False,
    seasonal_f: spict.SeasonalF = None,
    prior: spict.Prior = None,
    fix: spict.Fix = None,
    robust: spict.Robust = None,
    deterministic: spict.Deterministic = False,
    steps_per_year: spict.StepsPerYear = None,
    max_iterations: spict.MaxIterations = None,
    covariate: spict.Covariate = None,
    covariate_table: chain.CovariateTable = None,
    drift_index: chain.DriftIndex = None,
    covariate_lag: spict.CovariateLag = 0,
    checklist: spict.Checklist = False,
    peels: spict.Peels = None,
    restarts: spict.Restarts = None,
    horizon: spict.Horizon = None,
    f: spict.F = None,
    catch: spict.Catch = None,
    runs: Annotated[int, typer.Option(metavar="N", min=1, help="Simulated futures.")] = 2000,
    definition: spict.Definition = None,
    generation_time: Annotated[float | None, typer.Option(metavar="YEARS", help="The mean age of spawners.")] = None,
    seed: shared.Seed = 1,
    stock: shared.Stock = None,
    column: shared.Column = None,
    assessment: shared.Assessment = None,
    sheet: shared.Sheet = None,
    out: shared.Out = None,
    overwrite: shared.Overwrite = False,
    as_json: shared.Json = False,
) -> None:
    """Fit SPiCT, a surplus production model, to catches and abundance indices: status, advice and risk of collapse."""
    from drifter.chain.spict_analysis import analyse_spict

    model = {
        "productivity": productivity,
        "regime_starts": regime_start,
        "seasonal_productivity": seasonal_productivity or None,
        "seasonal_f": seasonal_f,
        "priors": spict.priors_from(prior),
        "fixed": spict.fixed_from(fix),
        "robust": robust,
        "deterministic": deterministic,
        "steps_per_year": steps_per_year,
        "max_iterations": max_iterations,
        "indices": abundance_index,
        "index_times": index_time,
        **shared.choice(stock, column, assessment, sheet),
    }
    given: dict[str, Any] = {key: value for key, value in model.items() if value is not None}
    analyse = partial(
        analyse_spict,
        table,
        covariate=covariate or None,
        covariate_table=covariate_table,
        drift_index=drift_index,
        covariate_lag=covariate_lag,
        compare=compare,
        checklist=checklist or out is not None,
        peels=peels,
        restarts=restarts,
        horizon=horizon,
        f=f or (),
        catch=catch or (),
        runs=runs,
        definition=definition,
        generation_time=generation_time,
        seed=seed,
        **given,
    )
    if compare:
        note("Fitting each variant …")
    deliver(analyse, "spict", _FILES, out, overwrite, as_json)

"""`drifter stock spict`."""

from contextlib import nullcontext
from typing import Annotated, Any

import typer

from drifter.cli import chain_options as chain
from drifter.cli import spict_options as spict
from drifter.cli import stock_options as shared
from drifter.cli.printing import note, result_folder, warn
from drifter.errors import InputError

_FILES = ("spict-*.csv", "report.html", "figures/spict-*")
_PEELS = _RESTARTS = 5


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
    from drifter.cli import spict_output
    from drifter.report.stock.spict_result import Outlook, SpictResult
    from drifter.stock.spict.fit import fit_spict
    from drifter.stock.spict.reader import read_observations
    from drifter.stock.spict.retrospective import most_peels
    from drifter.stock.spict.variants import compare_spict

    given = {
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
    }
    options: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    thorough = checklist or out is not None
    options |= {"restarts": _RESTARTS * thorough if restarts is None else restarts, "seed": seed}
    outlook = None
    if horizon or f or catch or definition or generation_time is not None:
        outlook = Outlook(horizon or 10, runs, f or [], catch or [], definition, generation_time, seed)
    if covariate_lag and not (covariate or drift_index):
        raise InputError("--covariate-lag has no covariate to shift", "Add --covariate HEADING or --drift-index TABLE.")

    with result_folder(out, _FILES, overwrite) if out else nullcontext() as folder:
        which: dict[str, Any] = {"stock": stock, "assessment": assessment, "sheet": sheet}
        which["columns"] = shared.columns_from(column)
        data = read_observations(table, indices=abundance_index or (), index_times=index_time or (), **which)
        series = spict.covariate_from(covariate, covariate_table, drift_index, table, which)
        if series is not None:
            options["covariate"] = series.set_axis(series.index + covariate_lag)
        comparison = None
        if compare:
            note("Fitting each variant …")
            comparison, fits = compare_spict(data, **options)
            fit = fits[comparison.index[0]]
        else:
            fit = fit_spict(data, **options)
        if peels is None:
            peels = min(_PEELS, most_peels(fit._solution.model)) * thorough
        result = SpictResult(fit, data, comparison, peels, outlook)
        if folder:
            from drifter.report.stock.spict_page import spict_page
            from drifter.tables import write_csv

            for name, frame in result.tables().items():
                write_csv(frame, folder / f"spict-{name.replace('_', '-')}.csv")
            spict_page(result).write(folder)

    note(*result.notes)
    warn(*result.warnings)
    (spict_output.as_json if as_json else spict_output.as_text)(result)
    shared.tell_written(out)

"""`drifter stock project`."""

from pathlib import Path
from typing import Annotated

import typer

from drifter.cli import chain_options as chain
from drifter.cli import stock_options as shared
from drifter.errors import InputError


def command(
    table: shared.Table,
    at_age: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="Numbers, F, M, weight and maturity at age: a table or a folder of them."),
    ] = None,
    f: Annotated[
        list[float] | None,
        typer.Option("--f", metavar="F", help="A constant F. May be repeated. [default: 0.5, 1 and 1.5 times today's]"),
    ] = None,
    catch: Annotated[
        list[float] | None, typer.Option(metavar="WEIGHT", help="A constant catch, in SSB's unit. May be repeated.")
    ] = None,
    advice_rule: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="F BTRIGGER", help="The ICES advice rule: F falls in proportion to SSB below BTRIGGER."),
    ] = None,
    recruitment: Annotated[
        str | None, typer.Option(metavar="METHOD", help="bootstrap, arma or deterministic. [default: bootstrap]")
    ] = None,
    arma_order: chain.ArmaOrder = None,
    parameter_uncertainty: Annotated[bool, typer.Option(help="Each run draws its own parameters of the fit.")] = True,
    horizon: Annotated[int, typer.Option(metavar="YEARS", help="Years to project after the starting year.")] = 10,
    runs: Annotated[int, typer.Option(metavar="N", help="Simulated futures.")] = 2000,
    seed: shared.Seed = 1,
    start: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The year of the starting numbers. [default: the last]")
    ] = None,
    f_ages: Annotated[str | None, typer.Option(metavar="FIRST-LAST", help="The ages that F is averaged over.")] = None,
    threshold: Annotated[
        float | None, typer.Option(metavar="SSB", help="The SSB not to fall below. [default: the table's Blim]")
    ] = None,
    risk: Annotated[
        float, typer.Option(metavar="P", help="Find the F with this risk of ending below the threshold.")
    ] = 0.05,
    definition: Annotated[
        str | None, typer.Option(metavar="ID", help="The definition of collapse, as in stock collapse. [default: 21.2]")
    ] = None,
    generation_time: Annotated[
        float | None, typer.Option(metavar="YEARS", help="The mean age of spawners. [default: from --at-age]")
    ] = None,
    model: chain.Model = "ricker",
    age: chain.Age = None,
    year_classes: chain.YearClasses = None,
    covariate: chain.Covariate = None,
    covariate_table: chain.CovariateTable = None,
    covariate_years: Annotated[
        str | None, typer.Option(metavar="FIRST-LAST", help="Draw covariates from these years. [default: the fitted]")
    ] = None,
    drift_index: chain.DriftIndex = None,
    drift_scale: chain.DriftScale = "auto",
    drift_years: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=YEAR,…", help="Also project under the drift of these years. May be repeated."),
    ] = None,
    stock: shared.Stock = None,
    reference_points: shared.ReferencePoints = None,
    column: shared.Column = None,
    assessment: shared.Assessment = None,
    sheet: shared.Sheet = None,
    out: shared.Out = None,
    overwrite: shared.Overwrite = False,
    as_json: shared.Json = False,
) -> None:
    """Project a stock under levels of fishing: SSB, yield, risk and the probability of collapse."""
    keys = {
        "project": True,
        "seed": seed,
        "at_age": at_age,
        "f": f,
        "catch": catch,
        "advice_rule": {"f_target": advice_rule[0], "b_trigger": advice_rule[1]} if advice_rule else None,
        "recruitment": recruitment or ("arma" if arma_order else None),
        "arma_order": chain.arma_order_from(arma_order),
        "parameter_uncertainty": parameter_uncertainty,
        "horizon": horizon,
        "runs": runs,
        "start": start,
        "f_ages": shared.span_from(f_ages, "--f-ages", ages=True),
        "threshold": threshold,
        "risk": risk,
        "definition": definition,
        "generation_time": generation_time,
        "model": model,
        "recruitment_age": age,
        "year_classes": shared.span_from(year_classes, "--year-classes"),
        "covariates": covariate,
        "covariate_table": covariate_table,
        "covariate_years": shared.span_from(covariate_years, "--covariate-years"),
        "drift_index": drift_index,
        "drift_scale": drift_scale,
        "drift_years": dict(map(_named_years, drift_years or ())),
        "reference_points": reference_points,
        **shared.choice(stock, column, assessment, sheet),
    }
    chain.run_stock(table, keys, out, overwrite, as_json)


def _named_years(option: str) -> tuple[str, list[int]]:
    name, _, listed = option.rpartition("=")
    years = listed.replace(",", " ").split()
    if not (name.strip() and years and all(year.isdecimal() and len(year) <= 4 for year in years)):
        raise InputError(f'--drift-years "{option}" is not NAME=YEAR,…', "Write it as in --drift-years cold=2002,2005.")
    return name.strip(), [int(year) for year in years]

"""`drifter stock recruit`."""

from typing import Annotated

import typer

from drifter.cli import chain_options as chain
from drifter.cli import stock_options as shared


def command(
    table: shared.Table,
    model: chain.Model = "ricker",
    age: chain.Age = None,
    year_classes: chain.YearClasses = None,
    covariate: chain.Covariate = None,
    covariate_table: chain.CovariateTable = None,
    drift_index: chain.DriftIndex = None,
    drift_scale: chain.DriftScale = "auto",
    arma: Annotated[bool, typer.Option("--arma", help="Fit ARMA models to the residuals, and choose by AICc.")] = False,
    arma_order: chain.ArmaOrder = None,
    stock: shared.Stock = None,
    column: shared.Column = None,
    assessment: shared.Assessment = None,
    sheet: shared.Sheet = None,
    out: shared.Out = None,
    overwrite: shared.Overwrite = False,
    as_json: shared.Json = False,
) -> None:
    """Fit a stock-recruitment curve, compare it with the others, and test depensation and covariates."""
    keys = {
        "project": False,
        "method": "recruitment",
        "model": model,
        "recruitment_age": age,
        "year_classes": shared.span_from(year_classes, "--year-classes"),
        "covariates": covariate,
        "covariate_table": covariate_table,
        "drift_index": drift_index,
        "drift_scale": drift_scale,
        "recruitment": "arma" if arma or arma_order else None,
        "arma_order": chain.arma_order_from(arma_order),
        **shared.choice(stock, column, assessment, sheet),
    }
    chain.run_stock(table, keys, out, overwrite, as_json)

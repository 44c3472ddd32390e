"""What `stock recruit` and `stock project` share. Their flags fill in the settings of a scenario's [stock] table."""

import re
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from drifter.cli.stock_output import deliver
from drifter.errors import InputError

Model = Annotated[
    str, typer.Option("--model", metavar="CURVE", help="ricker, beverton-holt, shepherd, saila-lorda or hockey-stick.")
]
Age = Annotated[
    int | None,
    typer.Option("--age", metavar="YEARS", help="The age of the table's recruits. [default: as the table says]"),
]
YearClasses = Annotated[
    str | None, typer.Option("--year-classes", metavar="FIRST-LAST", help="The year classes to fit. [default: all]")
]
Covariate = Annotated[
    list[str] | None,
    typer.Option("--covariate", metavar="HEADING", help="A covariate, by year of spawning. May be repeated."),
]
CovariateTable = Annotated[
    Path | None, typer.Option("--covariate-table", metavar="TABLE", help="Where the covariates are, if not in TABLE.")
]
DriftIndex = Annotated[
    Path | None,
    typer.Option("--drift-index", metavar="TABLE", help="A yearly drift index, such as a run's recruitment-index.csv."),
]
DriftScale = Annotated[
    str,
    typer.Option("--drift-scale", metavar="SCALE", help="log or linear; auto is log if the index is above zero."),
]
ArmaOrder = Annotated[
    str | None, typer.Option("--arma-order", metavar="P,Q", help="The order of the ARMA model. [default: by AICc]")
]


def arma_order_from(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if match := re.fullmatch(r"\s*\(?([0-9]{1,4})\s*[,\s]\s*([0-9]{1,4})\)?\s*", text):
        return int(match[1]), int(match[2])
    raise InputError(f'--arma-order "{text}" is not two whole numbers', "Write it as in --arma-order 1,0.")


def run_stock(table: Path, keys: dict[str, Any], out: Path | None, overwrite: bool, as_json: bool) -> None:
    from drifter.chain.api import analyse_stock
    from drifter.store.names import STOCK_FILES

    deliver(partial(analyse_stock, table, **keys), "chain", (*STOCK_FILES, "figures/stock-*"), out, overwrite, as_json)

"""What `stock recruit` and `stock project` share. Their flags fill in the settings of a scenario's [stock] table."""

from __future__ import annotations

import re
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from drifter.cli.printing import note, print_json, print_table, result_folder, warn
from drifter.cli.stock_options import tell_written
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

_FLAGS = {
    "recruitment_age": "age",
    "covariates": "covariate",
    "advice_rule.f_target": "advice-rule F",
    "advice_rule.b_trigger": "advice-rule BTRIGGER",
}


def arma_order_from(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if match := re.fullmatch(r"\s*\(?([0-9]{1,4})\s*[,\s]\s*([0-9]{1,4})\)?\s*", text):
        return int(match[1]), int(match[2])
    raise InputError(f'--arma-order "{text}" is not two whole numbers', "Write it as in --arma-order 1,0.")


def run_stock(
    keys: dict[str, Any], out: Path | None, overwrite: bool, as_json: bool, *, project: bool, seed: int = 1
) -> None:
    """Check the flags, do the work, and print and write what was found."""
    from drifter.chain.api import analyse
    from drifter.chain.result import FILES
    from drifter.chain.settings import StockSettings
    from drifter.report.stock.chain_tables import printed_tables
    from drifter.settings import validate

    try:
        settings = validate(StockSettings, {key: value for key, value in keys.items() if value is not None})
    except InputError as error:
        raise InputError(_as_flag(error.args[0]), *error.args[1:]) from None
    with result_folder(out, (*FILES, "report.html", "figures/stock-*"), overwrite) if out else nullcontext() as folder:
        result = analyse(settings, seed=seed, project=project)
        if folder:
            from drifter.report.stock.chain_page import stock_page

            result.write(folder)
            stock_page(result).write(folder)

    note(*dict.fromkeys(result.notes))
    warn(*dict.fromkeys(result.warnings))
    if as_json:
        print_json(result.as_dict())
    else:
        for number, (title, table) in enumerate(printed_tables(result)):
            print_table(table, "\n" * bool(number) + title)
        print("", *result.headline, sep="\n")
    tell_written(out)


def _as_flag(headline: str) -> str:
    match = re.match(r"([\w.]+)(?:\[\d+\])? = ", headline)
    if not match:
        return headline.replace("the scenario", "these options")
    return f"--{_FLAGS.get(match[1], match[1].replace('_', '-'))} {headline[match.end() :]}"

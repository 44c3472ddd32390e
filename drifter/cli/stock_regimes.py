"""`drifter stock regimes`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from drifter.cli import stock_options as shared
from drifter.cli.stock_output import deliver

_FILES = ("regimes.csv", "production.csv", "hockey-stick.csv", "figures/regimes-*")


def command(
    table: Annotated[
        Path,
        typer.Argument(metavar="TABLE", help="A summary table, or a folder of data at age with a file of catches."),
    ],
    breaks: Annotated[
        list[str] | None,
        typer.Option(metavar="YEARS", help="The years in which new regimes start: 1988,1998. [default: searched for]"),
    ] = None,
    search: Annotated[
        int | None, typer.Option(metavar="N", help="Search for this many breaks. [default: up to 3, by BIC]")
    ] = None,
    shortest: Annotated[int, typer.Option(metavar="YEARS", help="The shortest regime that a search may find.")] = 8,
    fmsy: Annotated[
        float | None, typer.Option(metavar="RATE", help="Catch over total biomass at MSY. [default: 0.55, as for cod]")
    ] = None,
    shape: Annotated[float, typer.Option(metavar="N", help="Pella-Tomlinson's n; 2 is Schaefer's curve.")] = 1.45,
    ssb_share: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="SSB over total biomass at MSY. [default: each regime's mean]"),
    ] = None,
    years: Annotated[str | None, typer.Option(metavar="FIRST-LAST", help="Use these years only.")] = None,
    at_age: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Numbers and weights at age, for the total biomass.")
    ] = None,
    survey_weight: Annotated[
        str | None,
        typer.Option(
            metavar="WEIGHT|TABLE",
            help="Correct catch weights to 1 January, with this weight (or a table of year, weight) at the first age.",
        ),
    ] = None,
    recruitment_breaks: Annotated[
        list[str] | None,
        typer.Option(metavar="YEARS", help="Year classes that start a new hockey stick. [default: as the regimes]"),
    ] = None,
    age: Annotated[int | None, typer.Option(metavar="YEARS", help="The age at recruitment, if not in TABLE.")] = None,
    stock: shared.Stock = None,
    column: shared.Column = None,
    assessment: shared.Assessment = None,
    sheet: shared.Sheet = None,
    out: shared.Out = None,
    overwrite: shared.Overwrite = False,
    as_json: shared.Json = False,
) -> None:
    """Fit a production curve and a hockey stick to each regime of a stock, with their reference points."""
    from drifter.stock.regimes.analysis import analyse_regimes

    analyse = partial(
        analyse_regimes,
        table,
        breaks=shared.years_from(breaks, "--breaks"),
        search=search,
        shortest=shortest,
        fmsy=fmsy,
        shape=shape,
        ssb_share=ssb_share,
        years=shared.span_from(years, "--years"),
        at_age=at_age,
        survey_weight=survey_weight,
        recruitment_breaks=shared.years_from(recruitment_breaks, "--recruitment-breaks"),
        age=age,
        **shared.choice(stock, column, assessment, sheet),
    )
    deliver(analyse, "regimes", _FILES, out, overwrite, as_json)

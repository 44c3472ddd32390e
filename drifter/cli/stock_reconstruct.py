"""`drifter stock reconstruct`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from drifter.cli import stock_options as shared
from drifter.cli.printing import note
from drifter.cli.stock_output import deliver

_TABLES = tuple(f"reconstruction{part}.csv" for part in ("", "-fits", "-bootstrap", "-errors"))
_FILES = ("lengthened.csv", *_TABLES, "figures/reconstruction-*")


def command(
    table: shared.Table,
    catch_table: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Catches from before the assessment, if TABLE lacks them.")
    ] = None,
    biomass: Annotated[
        str | None, typer.Option(metavar="total|ssb", help="Which to reconstruct. [default: total, if TABLE has it]")
    ] = None,
    years: Annotated[
        str | None,
        typer.Option(metavar="FIRST-LAST", help="Use these assessed years only; earlier ones then score the methods."),
    ] = None,
    fit_years: Annotated[
        str | None, typer.Option(metavar="FIRST-LAST", help="Fit to these of the years used. [default: all of them]")
    ] = None,
    methods: Annotated[
        str, typer.Option(metavar="NAMES", help="The methods to run and to average.")
    ] = "constant,linear,log,schaefer",
    direction: Annotated[
        str, typer.Option(metavar="backward|forward", help="Go forward where backward steps have no solution.")
    ] = "backward",
    first_biomass: Annotated[
        float | None,
        typer.Option(metavar="BIOMASS", help="A forward run's first biomass. [default: the one that ends closest]"),
    ] = None,
    replicates: Annotated[int, typer.Option(metavar="N", help="Replicates of the bootstrap.")] = 5000,
    seed: shared.Seed = 1,
    stock: shared.Stock = None,
    reference_points: shared.ReferencePoints = None,
    column: shared.Column = None,
    assessment: shared.Assessment = None,
    sheet: shared.Sheet = None,
    out: shared.Out = None,
    overwrite: shared.Overwrite = False,
    as_json: shared.Json = False,
) -> None:
    """Reconstruct biomass before the first assessed year from catches alone."""
    from drifter.stock.reconstruction.analysis import analyse_reconstruction
    from drifter.stock.summary_headings import label

    analyse = partial(
        analyse_reconstruction,
        table,
        catch_table=catch_table,
        biomass=biomass,
        years=shared.span_from(years, "--years"),
        fit_years=shared.span_from(fit_years, "--fit-years"),
        methods=methods.replace(",", " ").split(),
        direction=direction.strip().lower(),
        first_biomass=first_biomass,
        replicates=replicates,
        seed=seed,
        lengthen=out is not None,
        reference_points=reference_points,
        **shared.choice(stock, column, assessment, sheet),
    )
    what = label(deliver(analyse, "reconstruction", _FILES, out, overwrite, as_json).quantity)
    if out:
        note(f"`drifter stock collapse` reads {out / 'lengthened.csv'} as it is, with the longer {what}.")

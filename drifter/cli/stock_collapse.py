"""`drifter stock collapse`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from drifter.cli import stock_options as shared
from drifter.cli.stock_output import deliver

_FILES = ("collapse.csv", "collapse-scores.csv", "collapse-definitions.csv", "figures/collapse-*")


def command(
    table: shared.Table,
    definition: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID",
            help="A number (3, 21.2), a name (proposed, below-blim) or a group (literature, simulated, all). "
            "May be repeated. [default: published, which lists the numbers and names]",
        ),
    ] = None,
    stock: shared.Stock = None,
    generation_time: Annotated[float | None, typer.Option(metavar="YEARS", help="The mean age of spawners.")] = None,
    at_age: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Numbers, weight and maturity at age, for the generation time.")
    ] = None,
    blim: Annotated[float | None, typer.Option(metavar="SSB", help="Blim, in the unit of SSB.")] = None,
    bpa: Annotated[float | None, typer.Option(metavar="SSB", help="Bpa, in the unit of SSB.")] = None,
    msy_btrigger: Annotated[float | None, typer.Option(metavar="SSB", help="MSY Btrigger, in the unit of SSB.")] = None,
    tbmsy: Annotated[float | None, typer.Option(metavar="BIOMASS", help="Total biomass at MSY.")] = None,
    msy: Annotated[float | None, typer.Option(metavar="CATCH", help="MSY, in the unit of catch.")] = None,
    reference_points: shared.ReferencePoints = None,
    column: shared.Column = None,
    assessment: shared.Assessment = None,
    sheet: shared.Sheet = None,
    out: shared.Out = None,
    overwrite: shared.Overwrite = False,
    as_json: shared.Json = False,
) -> None:
    """Find the years in which stocks were collapsed, and score definitions against SSB below Blim."""
    from drifter.collapse.analysis import analyse_collapse

    analyse = partial(
        analyse_collapse,
        table,
        definition or "published",
        generation_time=generation_time,
        at_age=at_age,
        blim=blim,
        bpa=bpa,
        msy_btrigger=msy_btrigger,
        tbmsy=tbmsy,
        msy=msy,
        reference_points=reference_points,
        **shared.choice(stock, column, assessment, sheet),
    )
    deliver(analyse, "collapse", _FILES, out, overwrite, as_json)

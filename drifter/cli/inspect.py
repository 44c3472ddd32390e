"""drifter inspect"""

from pathlib import Path
from typing import Annotated

import typer

from drifter.errors import InputError


def command(
    files: Annotated[list[str], typer.Argument(help="NetCDF files or Zarr stores, or patterns for them.")],
    grid: Annotated[list[str] | None, typer.Option(help="A file with the grid, if it is kept apart.")] = None,
    changes: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="A key of [ocean], as in ocean.crs=32633.")
    ] = None,
    picture: Annotated[Path | None, typer.Option(help="Draw the domain and its currents: a PNG, PDF or SVG.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier picture.")] = False,
) -> None:
    """Say what is recognised in ocean files, what is assumed and what is missing."""
    from drifter.cli.printing import note
    from drifter.cli.scenario_options import parse_assignment
    from drifter.ocean.inspection import inspect
    from drifter.report.drift.terminal_text import inspection_text

    if picture and picture.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"--picture {picture} is not a PNG, PDF or SVG file", "Give a name such as ocean.png.")
    if picture and picture.exists() and not overwrite:
        raise InputError(f"{picture} exists", "Add --overwrite to replace it, or give --picture another name.")
    table = {"files": files, "grid": grid}
    if changes:
        from drifter.scenario.overrides import overridden

        pairs = (parse_assignment(change, Path.cwd()) for change in changes)
        table = overridden({"ocean": table}, {f"ocean.{key.removeprefix('ocean.')}": v for key, v in pairs})["ocean"]
    result = inspect(**table)
    print(inspection_text(result))
    if picture:
        picture.parent.mkdir(parents=True, exist_ok=True)
        result.plot()["ocean"].savefig(picture, dpi=200)
        note(f"Wrote {picture}")

"""drifter new"""

import re
from pathlib import Path
from typing import Annotated

import typer

from drifter.cli.printing import note
from drifter.cli.scenario_options import parse_assignment
from drifter.errors import InputError


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The scenario is written to NAME.toml.")],
    more: Annotated[list[str] | None, typer.Argument(metavar="", hidden=True)] = None,
    ocean: Annotated[
        list[str] | None, typer.Option(metavar="FILE…", help="Your ocean files. Default: the built-in Iceland.")
    ] = None,
    grid: Annotated[list[str] | None, typer.Option(metavar="FILE", help="The grid, if it is kept apart.")] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="A key of [ocean] that the files need, as in ocean.crs=EPSG:32633."
        ),
    ] = None,
) -> None:
    """Write a commented scenario that runs as it is."""
    from drifter.scenario.overrides import overridden
    from drifter.scenario.template import write_template

    path = Path(name if name.endswith(".toml") else f"{name}.toml")
    if more and not ocean:
        raise InputError(f"{more[0]} was not expected", "Put --ocean before the ocean's files.")
    given = {"files": [*ocean, *(more or [])]} if ocean else {"builtin": "iceland"}
    changes = dict(parse_assignment(text, Path()) for text in assignments or [])
    if other := [key for key in changes if not key.startswith("ocean.")]:
        raise InputError(f"--set {other[0]} is not a key of [ocean]", "Edit the scenario once it is written.")
    try:
        write_template(path, overridden({"ocean": given | ({"grid": grid} if grid else {})}, changes)["ocean"])
    except InputError as error:
        if re.search(r"(?<![\w/])ocean\.(?!files|nc|zarr)[a-z]", str(error)):
            error.args += ("Here, give such a key as --set ocean.KEY=VALUE.",)
        raise
    print(path)
    note(f"run it with: drifter run {path}")

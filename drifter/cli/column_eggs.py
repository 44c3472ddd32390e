"""`drifter column eggs`: where eggs lie in a water column."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

_TABLES = ("summary", "distribution", "eggs", "water", "stratification", "rmsd", "rmsd-stratification", "sampling")
_FILES = (*(f"{name}.csv" for name in (*_TABLES, "transient")), "egg-column.nc", "report.html", "figures/eggs-*")


def command(
    scenario: Annotated[str, typer.Argument(help="A scenario file, or the bundled egg-column.", metavar="SCENARIO")],
    out: Annotated[Path | None, typer.Option(help="Write the tables and a page here.", metavar="DIR")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier result in DIR.")] = False,
) -> None:
    """The vertical distribution of eggs, from their buoyancy and the water's mixing."""
    from drifter.cli.printing import note, print_json, print_table, warn
    from drifter.column.eggs.model import egg_column
    from drifter.report.column.egg_tables import IDEALISED, MOST_ROWS, egg_json, readable_tables
    from drifter.store.result_folder import result_folder

    with result_folder(out, _FILES, overwrite, guest=True) if out else nullcontext() as folder:
        result = egg_column(scenario)
        if result.attrs["idealised"]:
            note(IDEALISED)
        note(*result.attrs["assumptions"].splitlines())
        warn(*result.attrs["warnings"].splitlines())
        if folder:
            from drifter.report.column.egg_page import write_egg_column

            write_egg_column(result, folder)
    if as_json:
        print_json(egg_json(result))
    else:
        for number, (title, table) in enumerate(readable_tables(result).values()):
            print_table(table, f"\n{title}" if number else title, digits=3, most=MOST_ROWS)
    if out:
        note(f"Wrote {out / 'report.html'} and the tables beside it.")

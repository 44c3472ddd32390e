"""`drifter connectivity`: count finished runs again, in other regions or at another age."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer


def command(
    runs: Annotated[list[Path], typer.Argument(help="Folders that `drifter run` wrote.", metavar="RUN...")],
    regions: Annotated[
        Path | None, typer.Option(help="GeoJSON, shapefile, GeoPackage or KML. Default: the run's own.", metavar="FILE")
    ] = None,
    age: Annotated[str | None, typer.Option(help='Count at this age, such as "60 days".', metavar="DURATION")] = None,
    out: Annotated[Path | None, typer.Option(help="Write the tables and a page here.", metavar="DIR")] = None,
    grid: Annotated[
        float | None, typer.Option(help="Cells of this size in place of regions.", metavar="DEGREES")
    ] = None,
    name_column: Annotated[str | None, typer.Option(help="The property that names a region.", metavar="NAME")] = None,
    nursery: Annotated[
        list[str] | None, typer.Option(help="A region or group of the recruitment index; repeat it.", metavar="NAME")
    ] = None,
    settled_only: Annotated[
        bool | None, typer.Option("--settled-only/--all-particles", help="Which particles count in a region.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier result in DIR.")] = False,
) -> None:
    """Count finished runs again, in other regions or at another age."""
    from drifter.cli.printing import note, print_table
    from drifter.connectivity.api import count
    from drifter.report.drift.api import REPORT_FILES, write_analysis
    from drifter.report.drift.connectivity_text import printed_tables
    from drifter.store.names import CONNECTIVITY_FILES, REPORT
    from drifter.store.result_folder import result_folder

    keys = {"grid": grid, "name_column": name_column, "age": age, "settled_only": settled_only}
    with result_folder(out, (*CONNECTIVITY_FILES, *REPORT_FILES), overwrite) if out else nullcontext() as folder:
        result = count(runs, regions, nurseries=nursery or None, **keys)
        note(*result.notes)
        if folder:
            write_analysis(result, folder)
    for title, table, most in printed_tables(result.dataset):
        print_table(table, title, digits=3, most=most)
    note(f"Wrote {out / REPORT} and the tables beside it." if out else "Add --out DIR for all tables and a page.")

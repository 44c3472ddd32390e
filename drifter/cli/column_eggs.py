"""`drifter column eggs`: where eggs lie in a water column."""

from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_TABLES = ("summary", "distribution", "eggs", "water", "stratification", "rmsd", "rmsd-stratification", "sampling")
_FILES = (*(f"{name}.csv" for name in (*_TABLES, "transient")), "egg-column.nc", "report.html", "figures/eggs-*")


def command(
    scenario: Annotated[str, typer.Argument(help="A scenario file, or the bundled egg-column.", metavar="SCENARIO")],
    out: Annotated[Path | None, typer.Option(help="Write the tables and a page here.", metavar="DIR")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier result in DIR.")] = False,
) -> None:
    """The vertical distribution of eggs, from their buoyancy and the water's mixing."""
    from drifter.cli.printing import note, print_json, print_table, result_folder, warn
    from drifter.column.eggs.model import egg_column
    from drifter.column.eggs.tables import tables_of
    from drifter.report.column.egg_tables import IDEALISED, MOST_ROWS, readable_tables

    with result_folder(out, _FILES, overwrite) if out else nullcontext() as folder:
        result = egg_column(scenario)
        tables = tables_of(result)
        note(*[IDEALISED] * result.attrs["idealised"], *result.attrs["assumptions"].splitlines())
        warn(*result.attrs["warnings"].splitlines())
        if folder:
            _write(result, tables, folder)
    if as_json:
        print_json(_as_json(result, tables))
    else:
        for number, (title, table) in enumerate(readable_tables(result).values()):
            print_table(table, "\n" * bool(number) + title, digits=3, most=MOST_ROWS)
    if out:
        note(f"Wrote {out / 'report.html'} and the tables beside it.")


def _write(result: xr.Dataset, tables: dict[str, pd.DataFrame], folder: Path) -> None:
    from drifter.report.column.egg_page import egg_column_page
    from drifter.tables import write_csv

    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    result.to_netcdf(folder / "egg-column.nc")
    egg_column_page(result).write(folder)


def _as_json(result: xr.Dataset, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """The first species at the top, with all profiles pooled; then the tables that sum up the rest."""
    from drifter.column.eggs.statistics import mean_and_spread, quantile_depths

    first, bin_height = result.isel(eggs=0), result.attrs["bin"]
    pooled = first["fraction"].values.mean(axis=0)
    mean_depth, spread = mean_and_spread(pooled, bin_height)
    return {
        "format_version": result.attrs["format_version"],
        "species": first["species"].item(),
        "depth": result["depth"],
        "fraction": pooled,
        "median_depth": quantile_depths(pooled, bin_height, [0.5])[0],
        "mean_depth": mean_depth,
        "spread": spread,
        "fraction_mean_only": first["fraction_mean_only"].values.mean(axis=0),
        "profiles": result["profile"],
        "fraction_by_profile": first["fraction"],
        **{name.replace("-", "_"): tables[name] for name in tables if name not in ("distribution", "water")},
        "idealised": bool(result.attrs["idealised"]),
        "assumptions": result.attrs["assumptions"].splitlines(),
        "warnings": result.attrs["warnings"].splitlines(),
    }

"""`drifter stock reconstruct`."""

from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from drifter.cli import stock_options as shared
from drifter.cli.printing import note, print_json, print_table, result_folder, warn

if TYPE_CHECKING:
    from drifter.stock.reconstruction.biomass import Reconstruction

_TABLES = tuple(f"reconstruction{part}.csv" for part in ("", "-fits", "-bootstrap", "-errors"))
_FILES = ("lengthened.csv", *_TABLES, "report.html", "figures/reconstruction-*")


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
    from drifter.report.stock.reconstruction_tables import headline, tables
    from drifter.stock.reconstruction.biomass import reconstruct_biomass
    from drifter.stock.reconstruction.inputs import as_summary_table, biomass_of, joined_catches, older_catches
    from drifter.stock.reconstruction.methods import method_names
    from drifter.stock.summary_headings import label
    from drifter.stock.summary_table import read_summary

    used, fitted = shared.span_from(years, "--years"), shared.span_from(fit_years, "--fit-years")
    names = method_names(methods.replace(",", " ").split())
    with result_folder(out, _FILES, overwrite) if out else nullcontext() as folder:
        summary = read_summary(
            table,
            stock=stock,
            columns=shared.columns_from(column),
            assessment=assessment,
            sheet=sheet,
            reference_points=reference_points,
        )
        quantity = biomass_of(summary, biomass)
        older = older_catches(catch_table, summary.name) if catch_table else None
        last = used and used[1]
        result = reconstruct_biomass(
            summary.values(quantity, last=last, positive=True),
            joined_catches(summary, older, quantity, last),
            summary.values("f", last=last, allow_gaps=True) if "schaefer" in names and summary.has("f") else None,
            years=used,
            fit_years=fitted,
            methods=names,
            direction=direction.strip().lower(),
            first_biomass=first_biomass,
            replicates=replicates,
            seed=seed,
        )
        unit, notes = summary.unit(quantity), summary.notes() + (older.notes() if older else [])
        what, said = label(quantity) + f" ({unit})" * bool(unit), headline(result, summary.name, label(quantity))
        lengthened = as_summary_table(summary, result.lengthened, quantity) if folder else None
        warnings = list(dict.fromkeys([*summary.warnings, *result.warnings]))
        if folder:
            from drifter.report.stock.reconstruction_page import reconstruction_page
            from drifter.tables import write_csv

            frames = (lengthened, result.biomass, result.fits, result.bootstrap, result.errors)
            for name, frame in zip(_FILES, frames, strict=False):
                if frame is not None and len(frame):
                    write_csv(frame, folder / name)
            reconstruction_page(result, summary.name, said, what, notes, warnings).write(folder)

    note(*notes)
    warn(*warnings)
    if as_json:
        about = {"stock": summary.name, "quantity": quantity, "unit": unit}
        print_json({**about, **_as_json(result), "notes": notes, "warnings": warnings})
    else:
        for place, (title, frame) in enumerate(tables(result, what).items()):
            print_table(frame, f"{said}\n" * (place == 0) + f"\n{title}", most=1000)
    shared.tell_written(out)
    if out:
        note(f"`drifter stock collapse` reads {out / 'lengthened.csv'} as it is, with the longer {label(quantity)}.")


def _as_json(result: Reconstruction) -> dict[str, Any]:
    return {
        "fits": result.fits.to_dict("index"),
        "biomass": result.biomass.reset_index(),
        "errors": result.errors,
        "bootstrap": result.bootstrap.reset_index(),
    }

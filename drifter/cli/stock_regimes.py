"""`drifter stock regimes`."""

from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from drifter.cli import stock_options as shared
from drifter.cli.printing import note, print_json, print_table, result_folder, warn
from drifter.errors import InputError

if TYPE_CHECKING:
    from drifter.report.stock.regimes_tables import Findings

_FILES = ("regimes.csv", "production.csv", "hockey-stick.csv", "report.html", "figures/regimes-*")
_SHARE_NOTES = {
    False: "Pseudo-Blim takes SSB/B as observed in each regime, which overfishing lowers: see --ssb-share.",
    True: "There is no SSB, so there is no pseudo-Blim: see --ssb-share.",
}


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
    from drifter.report.stock.regimes_tables import Findings
    from drifter.stock.regimes.analysis import hockey_sticks
    from drifter.stock.regimes.fit import fit_regimes
    from drifter.stock.regimes.inputs import catch_file_in, read_production
    from drifter.stock.summary_table import read_summary

    given, own = shared.years_from(breaks, "--breaks"), shared.years_from(recruitment_breaks, "--recruitment-breaks")
    span = shared.span_from(years, "--years") or (None, None)
    if given is not None and search is not None:
        raise InputError("both --breaks and --search are given", "Leave one out.")
    with result_folder(out, _FILES, overwrite) if out else nullcontext() as folder:
        file, at_age = (catch_file_in(table), at_age or table) if table.is_dir() else (table, at_age)
        columns = shared.columns_from(column)
        summary = read_summary(file, stock=stock, columns=columns, assessment=assessment, sheet=sheet)
        if file != table and summary.name == file.stem:
            summary.name = table.resolve().name
        regimes, unit = None, None
        asked = any(option is not None for option in (given, search, fmsy, ssb_share, at_age, survey_weight))
        if asked or summary.has("total_biomass") or not summary.has("recruitment"):
            data = read_production(summary, at_age, survey_weight, *span)
            share, unit = data.ssb_share if ssb_share is None else ssb_share, data.unit
            regimes = fit_regimes(
                data.biomass,
                data.catch,
                given,
                search=search,
                fmsy=fmsy,
                shape=shape,
                shortest=shortest,
                ssb_share=share,
            )
            summary.remarks += data.notes + [_SHARE_NOTES[share is None]] * (ssb_share is None)
            summary.warnings += regimes.warnings
        sticks = hockey_sticks(summary, regimes, own, age, span)
        findings = Findings(summary.name, regimes, unit, sticks, summary.unit("ssb"), summary.unit("recruitment"))
        notes, warnings = summary.notes(), list(dict.fromkeys(summary.warnings))
        if folder:
            _write(findings, notes, warnings, folder)

    note(*notes)
    warn(*warnings)
    if as_json:
        print_json({**_as_json(findings), "notes": notes, "warnings": warnings})
    else:
        for place, (title, frame) in enumerate(findings.tables().items()):
            print_table(frame, f"{findings.headline()}\n" * (place == 0) + f"\n{title}")
    shared.tell_written(out)


def _write(findings: Findings, notes: list[str], warnings: list[str], folder: Path) -> None:
    from drifter.report.stock.regimes_page import regimes_page
    from drifter.tables import write_csv

    if findings.regimes:
        write_csv(findings.regimes.periods, folder / "regimes.csv")
        write_csv(findings.regimes.years, folder / "production.csv")
    if findings.sticks:
        write_csv(findings.sticks[1], folder / "hockey-stick.csv")
    regimes_page(findings, notes, warnings).write(folder)


def _as_json(findings: Findings) -> dict[str, Any]:
    regimes = findings.regimes
    return {
        "stock": findings.stock,
        "unit": findings.unit,
        "fmsy": regimes and regimes.curve.fmsy,
        "shape": regimes and regimes.curve.shape,
        "breaks": regimes and regimes.breaks,
        "regimes": regimes and regimes.periods,
        "as_one_regime": regimes and regimes.whole.to_dict(),
        "search": regimes and regimes.search,
        "production": regimes and regimes.years.reset_index(),
        "hockey_stick": findings.sticks and findings.sticks[1],
    }

"""The arguments and options that the stock commands share."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from drifter.errors import InputError

if TYPE_CHECKING:
    from drifter.stock.summary_table import TableChoice

Table = Annotated[Path, typer.Argument(metavar="TABLE", help="An ICES download or your own table, as text or Excel.")]
Stock = Annotated[str | None, typer.Option("--stock", metavar="NAME", help="The stock, in a table of several.")]
Column = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="QUANTITY=HEADING", help="Say which column holds what, as in ssb=StockSize."),
]
Assessment = Annotated[
    str | None,
    typer.Option("--assessment", metavar="YEAR", help="An assessment's year, key or purpose. [default: latest advice]"),
]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook.")]
ReferencePoints = Annotated[
    Path | None,
    typer.Option("--reference-points", metavar="TABLE", help="Blim and the like by stock, if TABLE lacks them."),
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", min=0, help="The seed of the random draws.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write CSV files and a page here.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier result in --out.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


def choice(stock: str | None, options: list[str] | None, assessment: str | None, sheet: str | None) -> TableChoice:
    """What to read from the table. `options` are each `--column QUANTITY=HEADING`."""
    columns: dict[str, str] = {}
    for option in options or ():
        quantity, _, heading = (part.strip() for part in option.partition("="))
        if not quantity or not heading:
            raise InputError(f'--column "{option}" is not QUANTITY=HEADING', "Write it as in --column ssb=StockSize.")
        if columns.setdefault(quantity.lower(), heading) != heading:
            raise InputError(f"--column names two headings for {quantity}", "Keep one.")
    return {"stock": stock, "columns": columns, "assessment": assessment, "sheet": sheet}


def span_from(text: str | None, option: str, *, ages: bool = False) -> tuple[int, int] | None:
    """The first and last year in "1982-2011", or age in "2-8". An end of the years that is left out is open."""
    if text is None:
        return None
    match = re.fullmatch(r"\s*(\d{1,4})?\s*(?:[-–:,]|\.\.|to)\s*(\d{1,4})?\s*", text, re.ASCII)
    if match and (all(match.groups()) or not ages):
        first, last = int(match[1] or 0), int(match[2] or 9999)
        if first <= last:
            return first, last
    what, example = ("age", "2-8") if ages else ("year", "1982-2011")
    raise InputError(f'{option} "{text}" is not a first and a last {what}', f"Write it as in {option} {example}.")


def years_from(options: list[str] | None, option: str) -> list[int] | None:
    """The years in a repeated or comma-separated option; "none" gives none."""
    if not options:
        return None
    words = [word for word in re.split(r"[\s,;]+", " ".join(options).lower()) if word not in ("", "none")]
    for word in words:
        if not re.fullmatch(r"[0-9]{1,4}", word):
            raise InputError(f'{option}: "{word}" is not a year', f"Write it as in {option} 1988,1998.")
    return sorted(set(map(int, words)))

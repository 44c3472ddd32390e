"""How every stock command prints its result and writes it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from drifter.cli.flags import as_flags
from drifter.cli.printing import note, print_json, print_table, print_text, warn
from drifter.store.names import REPORT
from drifter.store.result_folder import result_folder

if TYPE_CHECKING:
    from drifter.stock.analysis import Analysis

Result = TypeVar("Result", bound="Analysis")


def deliver(
    analyse: Callable[[], Result], name: str, files: Iterable[str], out: Path | None, overwrite: bool, as_json: bool
) -> Result:
    """`files` are all that it may write besides the page. The result is worded by two modules of `report/stock/`:
    NAME_tables has `printed` and `as_json`, and NAME_page has `fill`."""
    with result_folder(out, (*files, REPORT), overwrite, guest=True) if out else nullcontext() as folder:
        result = analyse()
        result.notes, result.warnings = list(map(as_flags, result.notes)), list(map(as_flags, result.warnings))
        if folder:
            from drifter.report.page import Page

            result.write(folder)
            import_module(f"drifter.report.stock.{name}_page").fill(page := Page(""), result)
            page.reword_summary(as_flags)
            page.write(folder)

    note(*(_shortened(result.notes) if name == "collapse" else result.notes))
    warn(*(_shortened(result.warnings) if name == "collapse" else result.warnings))
    wording = import_module(f"drifter.report.stock.{name}_tables")
    if as_json:
        print_json({**wording.as_json(result), "notes": result.notes, "warnings": result.warnings})
    else:
        for number, block in enumerate(wording.printed(result)):
            if number:
                print()
            if isinstance(block, str):
                print_text(as_flags(block))
            else:
                print_table(block[1], block[0], most=1000)
    if out:
        note(f"Wrote {out / REPORT} and the tables beside it.")
    return result


def _shortened(lines: list[str], most: int = 12) -> list[str]:
    """A download of many stocks has a remark on each."""
    more = len(lines) - most
    return lines if more < 2 else [*lines[:most], f"… and {more} more; --json and --out have them all."]

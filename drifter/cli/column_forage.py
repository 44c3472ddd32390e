"""drifter column forage"""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

_TABLES = "strategies survival-per-mm differences behaviour cues boldness search water moved rules"
_FILES = ("report.html", "best-rule*.toml", *(f"{name}.csv" for name in _TABLES.split()))
_FIGURES = ("survival*", "behaviour*", "cues.*", "boldness.*", "moved.*", "scores.*", "simplified.*", "water.*")


def command(
    scenario: Annotated[str, typer.Argument(help="A scenario file, or the bundled foraging-column.")],
    out: Annotated[Path | None, typer.Option(help="A folder for the tables, the best rules and the page.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    threads: Annotated[int | None, typer.Option(min=1, max=1024, help="Threads for the search; default all.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier result in --out.")] = False,
) -> None:
    """Find the best foraging rules for cod larvae, and compare them with the optimum."""
    from drifter.cli.printing import note, print_json, print_table, warn
    from drifter.column.foraging.model import foraging_column
    from drifter.column.foraging.tables import overview
    from drifter.store.result_folder import result_folder

    names = (*_FILES, *(f"figures/{name}" for name in _FIGURES))
    with result_folder(out, names, overwrite, guest=True) if out else nullcontext() as folder:
        result = foraging_column(scenario, threads=threads, progress=True)
        if folder:
            from drifter.report.column.foraging_page import write_foraging

            write_foraging(result, folder)
    warn(*result.warnings)
    if as_json:
        print_json(result.as_dict())
    else:
        title = "Survival from 5 to 15 mm; rules as % of the optimum"
        print_table(overview(result.tables["strategies"]), title, digits=3)
        print("\nThe best rule in the first environment, for a drift scenario:\n")
        print(next(iter(result.best_rules.values())), end="")
    note("Most constants are assumed, so the percentages published in Butler's thesis are not reproduced.")
    note(f"Wrote {out / 'report.html'}" if out else "Add --out DIR for the tables and a page with figures.")

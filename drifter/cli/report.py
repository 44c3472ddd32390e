"""`drifter report`: write a finished run's page and figures again."""

from pathlib import Path
from typing import Annotated

import typer


def command(run: Annotated[Path, typer.Argument(help="A folder that `drifter run` wrote.", metavar="RUN")]) -> None:
    """Write a run's report.html again, with every figure as PNG and PDF."""
    from drifter.report.drift.api import write_report
    from drifter.store.members import members_of
    from drifter.store.summary import read_summary

    run = run.expanduser()
    write_report(run, members_of(run), read_summary(run), paper=True)
    print(run / "report.html")

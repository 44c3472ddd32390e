"""`drifter report`: write a finished run's page and figures again."""

from pathlib import Path
from typing import Annotated

import typer


def command(run: Annotated[Path, typer.Argument(help="A folder that `drifter run` wrote.", metavar="RUN")]) -> None:
    """Write a run's report.html again, with every figure as PNG and PDF."""
    from drifter.report.drift.api import rewrite_report

    print(rewrite_report(run.expanduser()))

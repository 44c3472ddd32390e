"""drifter run"""

from pathlib import Path
from typing import Annotated

import typer

from drifter.cli import interrupts
from drifter.cli.printing import note, warn
from drifter.cli.scenario_options import Assignments, ScenarioName, load
from drifter.errors import InputError
from drifter.exports import collector_paused
from drifter.report.drift.terminal_text import IDEALISED_NOTE, run_text


def command(
    scenario: ScenarioName,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The run's folder. Default: runs/NAME.")] = None,
    assignments: Assignments = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="In each process. Default: one for each core of the job.")
    ] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Share the work among N local processes.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use a Dask cluster that is running.")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on with a run that was stopped.")] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier result, once this one is whole.")
    ] = False,
    report: Annotated[
        bool, typer.Option(" /--no-report", help="Leave out the page and figures.", show_default=False)
    ] = True,
) -> None:
    """Drift, connectivity, stock and report: all that a scenario asks for."""
    with collector_paused():
        from drifter.study.advice import Attempt
        from drifter.study.api import default_folder, run

        loaded = load(scenario, assignments)
    out = out.expanduser() if out else default_folder(loaded)
    attempt = Attempt(out, overwrite)

    def going_on() -> str:
        if attempt.can_resume:
            return "--resume in place of --overwrite" if overwrite else "--resume"
        return "--overwrite in place of --resume" if resume else "--overwrite"

    options = {"threads": threads, "workers": workers, "client": scheduler, "resume": resume, "overwrite": overwrite}
    interrupts.if_stopped_say(lambda: f"stopped; the same command with {going_on()} goes on from what was saved")
    try:
        result = run(loaded, out, report=report, progress=True, **options)  # type: ignore[arg-type]
    except KeyboardInterrupt:
        interrupts.say_last_words()
        raise typer.Exit(interrupts.STOPPED) from None
    except OSError as error:
        place = f": {error.filename}" if error.filename else f" while writing {out}"
        remedy = f"Check the path, its permissions and the free space on the disk; then go on with {going_on()}."
        raise InputError(f"{error.strerror or error}{place}", remedy) from None
    except MemoryError:
        raise InputError(
            "the run ran out of memory",
            f"Lower release.count or cut the ocean down, or free some and use {going_on()}.",
        ) from None
    print(run_text(result.summary, out))
    if result.summary["idealised"]:
        note(IDEALISED_NOTE)
    warn(*result.summary["warnings"], *result.summary.get("stock", {}).get("warnings", []))

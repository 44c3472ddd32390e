"""`drifter.run`: check everything, drift, analyse, and put the result in its place."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from drifter.errors import InputError
from drifter.numerics.address_space import spare_address_space
from drifter.numerics.stopwatch import when_compiling
from drifter.numerics.threads import Threads
from drifter.scenario.model import Scenario, ScenarioArgument, as_scenario
from drifter.store import folder
from drifter.store.names import SCENARIO
from drifter.store.summary import Summary
from drifter.study import cluster, limits, mending
from drifter.study.advice import Attempt
from drifter.study.analysis import analyse, analysis_files
from drifter.study.executor import Executor
from drifter.study.finished_run import Run
from drifter.study.preflight import Preflight, preflight_of
from drifter.study.progress import COMPILING, progress_bar, say
from drifter.study.resume import ResumePoint, begin, decide, identity
from drifter.study.tasks import split

if TYPE_CHECKING:
    from distributed import Client

MOST_THREADS = 1024


def run(
    scenario: ScenarioArgument,
    out: str | Path | None = None,
    *,
    threads: int | None = None,
    workers: int | None = None,
    client: Client | str | None = None,
    resume: bool = False,
    overwrite: bool = False,
    report: bool = True,
    progress: bool = False,
) -> Run:
    """Do all that the scenario asks for, into the folder `out`, by default runs/NAME.

    `threads` is for each process, by default one for each of the job's cores.
    `workers` starts a local Dask cluster; `client` is a dask.distributed.Client, or its scheduler's address.
    The result is the same to the bit for any of these.
    `report=False` leaves out the page and its figures, and `progress=True` tells standard error how far it is.
    """
    scenario = as_scenario(scenario)
    out = default_folder(scenario) if out is None else Path(out).expanduser()
    for name, count in (("threads", threads), ("workers", workers)):
        if count is not None and not 1 <= count <= MOST_THREADS:
            raise InputError(f"{count} {name} cannot be used", f"Give `{name}` a number from 1 to {MOST_THREADS}.")
    if workers and client is not None:
        raise InputError("`workers` and `client` cannot both be given", "Start a local cluster, or use one that runs.")
    spare_address_space()
    threads = threads or (1 if client is not None else limits.default_threads(workers or 1))
    limits.refuse_beyond_address_space(threads)
    folder.refuse_taken(out, resume, overwrite)
    tell: Callable[[str], None] = say if progress else lambda _: None

    with (
        Threads(threads),
        when_compiling(lambda: tell(COMPILING)),
        preflight_of(scenario) as preflight,
        folder.locked(out),
    ):
        folder.refuse_taken(out, resume, overwrite)
        start = decide(preflight, out.absolute(), resume)
        if start is None:
            tell(f"the run in {out} has already finished")
            return Run(out)
        folder.refuse_users_files(out, [one.place for one in preflight.drifts], analysis_files(scenario, report, out))
        drift, had_scenario = None, (start.work / SCENARIO).exists() and start.work == out.absolute()
        attempt = Attempt(out, overwrite)
        try:
            if start.kept:
                tell("only the analysis has changed, so the finished drift is used again")
                begin(preflight, start, [])
            drift = start.kept or _drift(preflight, start, threads, workers, client, progress)
            whole = analyse(preflight, drift, out if start.kept else start.work, start.work, report, tell)
        except Exception as error:
            if not folder.holds_work(start.work):
                folder.abandon(out.absolute(), start.work, had_scenario)
            elif drift and isinstance(error, InputError) and "`overwrite=True`" not in str(error):
                error.args += ("The drift is finished and kept: mend this, and go on with `resume=True`.",)
            elif (
                isinstance(error, InputError)
                and attempt.can_resume
                and not any("`" in str(line) for line in error.args)
            ):
                mending.note_passed(preflight, start.work, error)
                error.args += ("The work so far is kept: mend this, and go on with `resume=True`.",)
            if isinstance(error, InputError):
                attempt.correct(error)
            raise
        whole |= identity(preflight)
        folder.finish(start.work, whole)
        folder.publish(out)
    return Run(out)


def default_folder(scenario: Scenario) -> Path:
    encoding = sys.getfilesystemencoding()
    name = scenario.name.encode(encoding, "replace").decode(encoding)
    return Path("runs", re.sub(r"[^\w+-]+", "-", name).strip("-")[:60] or "drift")


def _drift(
    preflight: Preflight,
    start: ResumePoint,
    threads: int,
    workers: int | None,
    client: Client | str | None,
    progress: bool,
) -> Summary:
    if client is None:
        limits.refuse_beyond_memory(preflight.particles, preflight.memory(workers or 1))
        limits.refuse_beyond_address_space(threads, preflight.memory(workers or 1) / (workers or 1))
    if start.edges is None:
        limits.refuse_beyond_disk(preflight.particles, preflight.disk(workers or 1), start.work)
    with ExitStack() as stack:
        dask = stack.enter_context(cluster.connected(workers, client)) if workers or client is not None else None
        edges = start.edges or split(preflight.drifts, cluster.slots(dask) if dask else 0)
        begin(preflight, start, edges)
        tell = stack.enter_context(progress_bar() if progress else nullcontext(lambda _: None))
        return Executor(preflight, start.work, edges, threads, tell).finish(dask)

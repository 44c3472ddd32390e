"""Writing a drift's page, and drawing its figures for a notebook."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from drifter.errors import InputError, suggestion
from drifter.report.drift.figure_list import FIGURES, draw
from drifter.report.drift.run_data import RunData
from drifter.report.drift.sections import drift_page
from drifter.store import names
from drifter.store.members import MemberFolder, members_of
from drifter.store.result_folder import result_folder
from drifter.store.summary import Summary, read_summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from drifter.connectivity.api import Connectivity

REPORT_FILES = (
    names.REPORT,
    names.MAP,
    *(f"{names.FIGURES}/{name}.{kind}" for name in FIGURES for kind in ("png", "pdf")),
    f"{names.FIGURES}/stock-*",
)
DRAFT_BELOW = 10_000  # particles; figures for a paper would take longer than such a drift


class FinishedRun(Protocol):
    folder: Path
    summary: Summary


@contextmanager
def _sweeping_only_new_objects() -> Iterator[None]:
    """Figures set the collector off again and again, and each time it would go through all the loaded libraries."""
    callers_own = gc.get_freeze_count()
    if not callers_own:
        gc.freeze()
    try:
        yield
    finally:
        if not callers_own:
            gc.unfreeze()


@_sweeping_only_new_objects()
def write_report(
    folder: Path, members: Sequence[MemberFolder], summary: Summary, out: Path | None = None, paper: bool = False
) -> Path:
    """Write report.html, map.png and figures/ in `out`, or else in the run's folder.

    If `out` holds another analysis of the run, the page shows that one. A small run gets draft figures, unless
    `paper` is asked for.
    """
    out, counts = out or folder, None
    if out != folder and (out / names.CONNECTIVITY).is_file():
        from drifter.store.connectivity import read_connectivity

        counts = read_connectivity(out)
    drift = RunData(folder, members, summary, counts)
    page = drift_page(drift, draft=not paper and drift.fates.sum() < DRAFT_BELOW, stock=counts is None)
    page.files[names.MAP] = page.files[f"{names.FIGURES}/{names.MAP}"]
    with result_folder(out, REPORT_FILES, overwrite=True) as fresh:
        page.write(fresh)
    return out / names.REPORT


def rewrite_report(folder: Path) -> Path:
    """A finished run's page, with figures for a paper."""
    return write_report(folder, members_of(folder), read_summary(folder), paper=True)


def write_analysis(result: Connectivity, out: Path) -> None:
    """The tables of runs that were counted again, and their page."""
    from drifter.connectivity.output import write_connectivity

    write_connectivity(result.dataset, out)
    write_report(result.folders[0], result.members, result.summary, out, paper=True)


def run_figures(run: FinishedRun) -> dict[str, Figure]:
    drift = RunData(run.folder, members_of(run.folder), run.summary)
    return {name: draw(drift, name) for name, spec in FIGURES.items() if not spec.lacks(drift)}


def connectivity_figures(result: Connectivity) -> dict[str, Figure]:
    drift = RunData(result.folders[0], result.members, result.summary, result.dataset)
    return {
        name: draw(drift, name) for name, spec in FIGURES.items() if "counts" in spec.needs and not spec.lacks(drift)
    }


def figure(folder: Path, name: str) -> Figure:
    """One figure of a finished run's report, by its name under figures/."""
    folder = Path(folder).expanduser()
    if name not in FIGURES:
        raise InputError(f'there is no figure "{name}"', suggestion(name, FIGURES))
    drift = RunData(folder, members_of(folder), read_summary(folder))
    if lacking := FIGURES[name].lacks(drift):
        possible = [other for other, kind in FIGURES.items() if not kind.lacks(drift)]
        raise InputError(f'the figure "{name}" needs {lacking}', f"{folder} has these: {', '.join(possible)}.")
    return draw(drift, name)

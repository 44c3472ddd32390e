"""The page and the figures of a drift."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from drifter.errors import InputError, suggestion
from drifter.report.drift.figure_list import FIGURES, draw
from drifter.report.drift.run_data import RunData
from drifter.report.drift.sections import drift_page
from drifter.store import names
from drifter.store.members import MemberFolder, members_of
from drifter.store.summary import Summary, read_summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPORT_FILES = (
    names.REPORT,
    names.MAP,
    *(f"{names.FIGURES}/{name}.{kind}" for name in FIGURES for kind in ("png", "pdf")),
)
DRAFT_BELOW = 10_000  # particles; figures for a paper would take longer than such a drift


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
) -> None:
    """Write report.html, map.png and figures/ in `out`, or else in the run's folder.

    If `out` holds another analysis of the run, the page shows that one. A small run gets draft figures, unless
    `paper` is asked for.
    """
    out = out or folder
    analysed = out if (out / names.CONNECTIVITY).is_file() else folder
    drift = RunData(folder, members, summary, analysed)
    page = drift_page(drift, draft=not paper and drift.fates.sum() < DRAFT_BELOW, stock=analysed == folder)
    page.files[names.MAP] = page.files[f"{names.FIGURES}/{names.MAP}"]
    page.write(out)
    for stale in set(REPORT_FILES[1:]) - set(page.files):
        (out / stale).unlink(missing_ok=True)


def figure(folder: Path, name: str) -> Figure:
    """One figure of a finished run's report, by its name under figures/."""
    folder = Path(folder).expanduser()
    if name not in FIGURES:
        raise InputError(f'there is no figure "{name}"', suggestion(name, FIGURES))
    drift = RunData(folder, members_of(folder), read_summary(folder), folder)
    if lacking := FIGURES[name].lacks(drift):
        possible = [other for other, kind in FIGURES.items() if not kind.lacks(drift)]
        raise InputError(f'the figure "{name}" needs {lacking}', f"{folder} has these: {', '.join(possible)}.")
    return draw(drift, name)

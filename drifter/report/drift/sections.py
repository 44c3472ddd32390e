"""The page of a drift, from top to bottom."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from drifter.report.drift.drift_text import about_the_drift, duration, listed
from drifter.report.drift.figure_list import FIGURES, IDEALISED, draw, stamped
from drifter.report.drift.player import add_player
from drifter.report.drift.run_data import RunData
from drifter.report.drift.track_figures import add_tracks, empty_map
from drifter.report.page import LONGEST_TABLE, Page
from drifter.store.names import FATES, SCENARIO, STOCK, STOCK_RESULT, SUMMARY

if TYPE_CHECKING:
    from drifter.report.drift.arrivals import Arrivals

MOST_NOTES = 60
LONGEST_LISTING = 50_000  # characters


def drift_page(drift: RunData, draft: bool, stock: bool) -> Page:
    summary = drift.summary
    page = Page(summary.get("name") or drift.folder.name, f"Ocean: {summary.get('ocean', 'not recorded')}", draft=draft)
    if summary.get("idealised"):
        page.banner(IDEALISED)
    page.summary(*about_the_drift(drift))
    page.warn(*_cut(summary.get("warnings", [])))
    page.section("What was assumed")
    notes = list(summary.get("assumptions", []))
    if drift.arrivals:
        from drifter.store.connectivity import notes_of

        notes += notes_of(drift.arrivals.result)
    page.bullets(_cut(notes))
    page.warn(*drift.warnings)

    page.section("The drift")
    figure, axes = empty_map(drift)  # one figure serves twice, since every run waits for it
    add_player(page, drift, stamped(drift, figure), axes)
    add_tracks(drift, axes)
    page.figure(figure, "map", FIGURES["map"].caption)
    _fates(page, drift)
    if drift.arrivals:
        _connectivity(page, drift, drift.arrivals)
    page.section("On the way")
    _show(page, drift, "ages")
    if stock and "stock" in drift.summary and (drift.folder / STOCK / STOCK_RESULT).exists():
        from drifter.report.stock.chain_page import add_chain

        add_chain(page, drift.folder)
    page.section("How it was made")
    if draft:
        page.paragraph("The figures of so small a run are drafts. `drifter report` saves them at 300 dpi and as PDF.")
    versions = [f"{name} {version}" for name, version in summary.get("versions", {}).items()]
    if versions:
        page.bullets([f"Software: {listed(versions, 20)}."])
    if (scenario := drift.folder / SCENARIO).is_file():
        with scenario.open(encoding="utf-8", errors="replace") as file:
            page.listing(file.read(LONGEST_LISTING) + ("…" if file.read(1) else ""), "The scenario as run")
    return page


def _cut(sentences: list[str]) -> list[str]:
    distinct = list(dict.fromkeys(sentences))
    if len(distinct) > MOST_NOTES:
        distinct[MOST_NOTES:] = [f"{len(distinct) - MOST_NOTES} more are in {SUMMARY}."]
    return distinct


def _show(page: Page, drift: RunData, *names: str) -> None:
    for name in names:
        if not FIGURES[name].lacks(drift):
            page.figure(draw(drift, name), name, FIGURES[name].caption)


def _fates(page: Page, drift: RunData) -> None:
    met = np.flatnonzero(drift.fates.any(axis=0))
    columns = {FATES[fate].replace("_", " "): drift.fates[:, fate] for fate in met}
    table = {"source": drift.sources, "released": drift.fates.sum(axis=1), **columns}
    rows = list(islice(zip(*table.values(), strict=True), LONGEST_TABLE))
    caption = "The fate of every particle of all runs." if len(drift.members) > 1 else "The fate of every particle."
    page.rows(list(table), rows, len(drift.sources), caption)


def _connectivity(page: Page, drift: RunData, arrivals: Arrivals) -> None:
    from drifter.report.drift import connectivity_text

    page.summary(*connectivity_text.sentences(arrivals, drift.backward))
    page.warn(*connectivity_text.warnings(arrivals))
    page.section("Where they came from" if drift.backward else "Where they went")
    age = duration(arrivals.result.attrs["age_days"])
    page.paragraph(
        f"Particles are counted {f'{age} before their release' if drift.backward else f'at the age of {age}'}."
    )
    _show(page, drift, "regions", "shares", "matrix", "groups")
    page.table(
        connectivity_text.pairs(arrivals), "The largest connections, with the mean distance and exposure.", digits=3
    )
    page.table(
        connectivity_text.distances(arrivals), "Percentiles of the distance from release, of those not lost.", digits=3
    )
    if len(retention := connectivity_text.retention(arrivals)):
        caption = (
            "Local retention (of those that set out from a region) and self-recruitment (of those that reached it)."
        )
        page.table(retention, caption)
    for section, names in (
        ("From year to year", ("years", "regions-by-year")),
        ("Through the season", ("release-days", "dominant", "periods")),
        ("Variants", ("variants",)),
        ("Centres of gravity", ("centres",)),
        ("How alike the patterns are", ("fuv",)),
    ):
        page.section(section)
        _show(page, drift, *names)
    if len(quartiles := connectivity_text.quartiles(arrivals)):
        thinned = " Evenly spaced patterns stand for all." if arrivals.contrasts.attrs["thinned"] else ""
        page.table(quartiles, f"Quartiles of FUV.{thinned}", digits=2)
    if len(arrivals.convergence):
        page.section("Enough particles?")
        page.paragraph(connectivity_text.enough(arrivals))
        _show(page, drift, "convergence")
    if "recruitment_index" in arrivals.result:
        page.section("Recruitment index")
        _show(page, drift, "recruitment")
        page.table(
            connectivity_text.index(arrivals),
            f"{connectivity_text.index_meaning(drift.backward).capitalize()}.",
            digits=3,
        )

"""What follows the drift: connectivity, the stock, and the report."""

from collections.abc import Callable
from pathlib import Path

from drifter.exports import collector_paused
from drifter.scenario.model import Scenario
from drifter.store import names
from drifter.store.members import listed_in
from drifter.store.summary import Summary
from drifter.study.preflight import Preflight


def analysis_files(scenario: Scenario, report: bool, out: Path) -> list[str]:
    """What `analyse` may write."""
    files = list(names.CONNECTIVITY_FILES) if scenario.connectivity else []
    if scenario.stock:
        files += [f"{names.STOCK}/{name}" for name in names.STOCK_FILES]
    if report and (out / names.FIGURES).exists():
        from drifter.report.drift.api import REPORT_FILES

        return [*files, *REPORT_FILES]
    return [*files, names.REPORT, names.MAP] if report else files


def analyse(
    preflight: Preflight, drift: Summary, drift_folder: Path, work: Path, report: bool, say: Callable[[str], None]
) -> Summary:
    """Write the analysis of the drift in `drift_folder` into `work`, and return the run's whole summary."""
    scenario = preflight.scenario
    summary = drift | {"name": scenario.name, "analysis_fingerprints": preflight.analysis_fingerprints}
    summary.pop("stock", None)
    members, index = listed_in(drift, drift_folder), None
    if scenario.connectivity:
        from drifter.connectivity import analysis, output, tables

        say("counting connectivity")
        counts = analysis.analyse(members, scenario.connectivity)
        output.write_connectivity(counts, work)
        index = tables.index_table(counts) if "recruitment_index" in counts else None
    if scenario.stock:
        from drifter.chain.api import run_chain

        say("fitting and projecting the stock")
        summary["stock"] = run_chain(scenario.stock, index, work, scenario.seed)
    if report:
        say("drawing the report")
        with collector_paused():
            from drifter.report.drift.api import write_report

        write_report(work, members, summary)
    return summary

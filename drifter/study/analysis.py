"""What follows the drift: connectivity, the stock, and the report."""

from collections.abc import Callable
from pathlib import Path

from drifter.store.members import Member
from drifter.store.names import REFERENCE
from drifter.study.importing import collector_paused
from drifter.study.preflight import Survey
from drifter.study.summary import Summary


def analyse(
    survey: Survey, drift: Summary, drift_folder: Path, work: Path, report: bool, say: Callable[[str], None]
) -> Summary:
    """Write the analysis of the drift in `drift_folder` into `work`, and return the run's whole summary."""
    scenario = survey.scenario
    summary = {key: value for key, value in drift.items() if key != "stock"}
    summary |= {"name": scenario.name, "analysis_fingerprints": survey.analysis_fingerprints}
    listed = [Member(one["variant"], one["year"], drift_folder / one["folder"]) for one in drift.get("members", [])]
    members = listed or [Member(REFERENCE, None, drift_folder)]
    if scenario.connectivity:
        from drifter.connectivity import analysis

        say("counting connectivity")
        analysis.write(analysis.analyse(members, scenario.connectivity), work)
    if scenario.stock:
        import pandas as pd

        from drifter.chain.running import run_chain

        say("fitting and projecting the stock")
        index = (
            None
            if scenario.stock.drift_index
            else pd.read_csv(work / "recruitment-index.csv", converters={"variant": str})
        )
        summary["stock"] = run_chain(scenario.stock, index, work, scenario.seed)
    if report:
        say("drawing the report")
        with collector_paused():
            from drifter.report.drift.api import write_report

        write_report(work, members, summary)
    return summary

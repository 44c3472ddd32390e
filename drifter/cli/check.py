"""drifter check"""

from drifter.cli.printing import note
from drifter.cli.scenario_options import Assignments, ScenarioName, load


def command(scenario: ScenarioName, assignments: Assignments = None) -> None:
    """Check a scenario without running it, and say what it needs."""
    from drifter.numerics.stopwatch import when_compiling
    from drifter.report.drift.terminal_text import check_text
    from drifter.study.progress import COMPILING
    from drifter.study.scenario_check import check

    with when_compiling(lambda: note(COMPILING)):
        result = check(load(scenario, assignments))
    print(check_text(result.scenario.name, result.rows()))

"""drifter check"""

from pathlib import Path

from drifter.cli.printing import note
from drifter.cli.scenario_options import Assignments, ScenarioName, load


def command(scenario: ScenarioName, assignments: Assignments = None) -> None:
    """Check a scenario without running it, and say what it needs."""
    from drifter.numerics.stopwatch import when_compiling
    from drifter.study import limits
    from drifter.study.api import COMPILING
    from drifter.study.preflight import surveyed

    with when_compiling(lambda: note(COMPILING)), surveyed(load(scenario, assignments)) as survey:
        first, members = survey.drifts[0], len(survey.drifts)
        limits.refuse_beyond_memory(survey.particles, survey.memory())
        limits.refuse_beyond_disk(survey.particles, survey.disk(), Path())
        facts = {
            "ocean": survey.ocean,
            "drift": first.period + f", in the first of {members} members" * (members > 1),
            "kernels": ", ".join(survey.scenario.kernels) or "none, so nothing will move",
            "particles": f"{survey.particles:,} from {len(first.sources):,} source{'s' * (len(first.sources) > 1)}",
            "steps": f"{sum(drift.work for drift in survey.drifts):,} particle-steps",
            "memory": f"about {limits.size(survey.memory())}",
            "disk": f"about {limits.size(sum(drift.disk[0] for drift in survey.drifts))}; "
            f"up to {limits.size(survey.disk())} while it runs",
        }
        print(f"{survey.scenario.name} can be run")
        for name, fact in [*facts.items(), *(("assumed", sentence) for sentence in survey.notes)]:
            print(f"  {name:<10} {fact}")

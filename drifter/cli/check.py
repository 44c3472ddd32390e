"""drifter check"""

from pathlib import Path

from drifter.cli.printing import note
from drifter.cli.scenario_options import Assignments, ScenarioName, load


def command(scenario: ScenarioName, assignments: Assignments = None) -> None:
    """Check a scenario without running it, and say what it needs."""
    from drifter.numerics.stopwatch import when_compiling
    from drifter.study import limits
    from drifter.study.api import COMPILING
    from drifter.study.preflight import preflight_of

    with when_compiling(lambda: note(COMPILING)), preflight_of(load(scenario, assignments)) as preflight:
        first, members = preflight.drifts[0], len(preflight.drifts)
        limits.refuse_beyond_memory(preflight.particles, preflight.memory())
        limits.refuse_beyond_disk(preflight.particles, preflight.disk(), Path())
        facts = {
            "ocean": preflight.ocean,
            "drift": first.period + f", in the first of {members} members" * (members > 1),
            "kernels": ", ".join(preflight.scenario.kernels) or "none, so nothing will move",
            "particles": f"{preflight.particles:,} from {len(first.sources):,} source{'s' * (len(first.sources) > 1)}",
            "steps": f"{sum(drift.work for drift in preflight.drifts):,} particle-steps",
            "memory": f"about {limits.size(preflight.memory())}",
            "disk": f"about {limits.size(sum(drift.disk[0] for drift in preflight.drifts))}; "
            f"up to {limits.size(preflight.disk())} while it runs",
        }
        print(f"{preflight.scenario.name} can be run")
        for name, fact in [*facts.items(), *(("assumed", sentence) for sentence in preflight.notes)]:
            print(f"  {name:<10} {fact}")

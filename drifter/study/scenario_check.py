"""`drifter.check`: all that a run would refuse, and what it needs, without running it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from drifter.display import Displayed
from drifter.engine.footprint import Footprint
from drifter.engine.plan import planned
from drifter.numerics.address_space import spare_address_space
from drifter.report.text import byte_size, counted
from drifter.scenario.model import Scenario, ScenarioArgument, as_scenario
from drifter.study import limits
from drifter.study.disk_bound import most_disk
from drifter.study.preflight import Preflight, preflight_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Check(Displayed):
    """What a `scenario` that can be run needs: its `members`, `particles` and `particle_steps` if none ends early.

    `memory_bytes` and `disk_bytes` are estimates. `peak_disk_bytes` is an upper bound, with the checkpoints, the
    analysis and the report, but without caches of the ocean. `read_bytes`
    is what the ocean's files hold, as they are stored, of the tiles and levels in which particles start. `ocean` and
    `period` are text; the period and the `sources` are those of the first member. `assumptions` are sentences.
    """

    scenario: Scenario
    ocean: str
    period: str
    members: int
    sources: list[str]
    particles: int
    particle_steps: int
    memory_bytes: float
    disk_bytes: float
    peak_disk_bytes: float
    read_bytes: float
    assumptions: list[str]

    _drawn_by = "drift.ocean_map:check_figures"

    def _caption(self) -> str:
        return f"{self.scenario.name} can be run"

    def rows(self) -> list[tuple[str, str]]:
        """Internal: the facts in words, for a terminal or a notebook."""
        most = byte_size(1.05 * self.peak_disk_bytes)  # so that it is never rounded down
        reading = f"about {byte_size(self.read_bytes)}"
        return [
            ("ocean", self.ocean),
            ("drift", f"{self.period}, in the first of {self.members} members" if self.members > 1 else self.period),
            ("kernels", ", ".join(self.scenario.kernels) or "none, so nothing will move"),
            ("particles", f"{self.particles:,} from {counted(len(self.sources), 'source')}"),
            ("steps", f"{self.particle_steps:,} particle-steps"),
            ("memory", f"about {byte_size(self.memory_bytes)}"),
            ("disk", f"about {byte_size(self.disk_bytes)}; up to {most} while it runs"),
            ("reading", f"{reading} where particles start, and more as they spread" if self.read_bytes else "none"),
            *(("assumed", sentence) for sentence in self.assumptions),
        ]

    def _table(self) -> pd.DataFrame:
        import pandas as pd

        names, facts = zip(*self.rows(), strict=True)
        return pd.DataFrame({"": facts}, list(names))


def check(scenario: ScenarioArgument) -> Check:
    """Refuse all that `run` would refuse before its first step, and say what it needs. Nothing is written."""
    scenario = as_scenario(scenario)
    spare_address_space()
    limits.refuse_beyond_address_space(1)
    with preflight_of(scenario) as preflight:
        drifts = preflight.drifts
        limits.refuse_beyond_memory(preflight.particles, preflight.memory())
        limits.refuse_beyond_disk(preflight.particles, preflight.disk(), Path())
        return Check(
            scenario=scenario,
            ocean=preflight.ocean,
            period=drifts[0].period,
            members=len(drifts),
            sources=drifts[0].sources,
            particles=preflight.particles,
            particle_steps=sum(drift.work for drift in drifts),
            memory_bytes=preflight.memory(),
            disk_bytes=sum(drift.disk[0] for drift in drifts),
            peak_disk_bytes=most_disk(preflight),
            read_bytes=_bytes_to_read(preflight),
            assumptions=preflight.notes,
        )


def _bytes_to_read(preflight: Preflight) -> float:
    """The first member stands for every year, whose variants share their reading."""
    first = preflight.drifts[0].member.scenario
    if first.ocean.builtin:
        return 0.0
    uncached = first.model_copy(update={"ocean": first.ocean.model_copy(update={"cache": None, "cache_size": None})})
    with planned(uncached, first.kernels) as plan:
        return Footprint(plan).bytes_to_read() * len({drift.member.year for drift in preflight.drifts})

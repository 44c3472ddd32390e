"""The one interface for every process, built in or a user's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal

from drifter.settings import Settings

if TYPE_CHECKING:
    from drifter.engine.api.particles import Particles
    from drifter.engine.api.setup import Setup
    from drifter.engine.api.water import Water


@dataclass(frozen=True)
class Variable:
    """A number that a kernel keeps for each particle.

    `output` says whether it is written at every "observation" (and at the particle's end, as end_NAME), once for the
    "trajectory" (its last value), or "never". Only a variable that starts as NaN may be NaN, for "not yet".
    """

    initial: float = 0.0
    units: str = "1"
    description: str = ""
    output: Literal["observation", "trajectory", "never"] = "observation"


class Kernel(Settings):
    """Base of a kernel: one process that acts on particles at every step.

    Annotated attributes are its parameters, which are the keys of its scenario table. A kernel is frozen and is
    called from several threads at once, so whatever changes belongs in its particle variables.

    Four class attributes describe it. `needs` names the ocean's fields that it reads. `variables` maps each particle
    variable that it writes to a `Variable`, or just to a starting value. `stage` is "egg" or "larva" if it is to get
    only those. `reversible` is true if it is right with a negative `dt`, in a backward run.
    """

    needs: ClassVar[tuple[str, ...]] = ()
    variables: ClassVar[Mapping[str, Variable | float]] = {}
    stage: ClassVar[Literal["egg", "larva"] | None] = None
    reversible: ClassVar[bool] = False

    def prepare(self, setup: Setup) -> None:
        """Optional. Before the run, ask for fields and variables that depend on parameters, or refuse the scenario."""

    def release(self, particles: Particles) -> None:
        """Optional. Give newly released particles their own traits."""

    def step(self, particles: Particles, water: Water, dt: float) -> None:
        """Act on some of the particles for `dt` seconds."""
        raise NotImplementedError(f"{type(self).__name__} has no step method")

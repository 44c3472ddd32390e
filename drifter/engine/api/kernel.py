"""The one interface for every process, built in or a user's."""

from collections.abc import Mapping
from typing import ClassVar

from drifter.engine.api.declarations import Stage
from drifter.engine.api.particles import Particles
from drifter.engine.api.setup import Setup
from drifter.engine.api.variable import Variable
from drifter.engine.api.water import Water
from drifter.settings import Settings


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
    stage: ClassVar[Stage | None] = None
    reversible: ClassVar[bool] = False

    def prepare(self, setup: Setup) -> None:
        """Optional. Before the run, say what this kernel needs, reads and controls, or refuse the scenario."""

    def release(self, particles: Particles) -> None:
        """Optional. Give newly released particles their own traits."""

    def step(self, particles: Particles, water: Water, dt: float) -> None:
        """Act on some of the particles for `dt` seconds."""
        raise NotImplementedError(f"{type(self).__name__} has no step method")

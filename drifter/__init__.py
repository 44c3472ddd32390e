"""Drift of fish eggs and larvae, and the chain from connectivity to collapse risk."""

from typing import TYPE_CHECKING

from drifter.errors import InputError
from drifter.exports import on_first_use
from drifter.version import __version__

if TYPE_CHECKING:
    from drifter.engine.api.kernel import Kernel, Variable
    from drifter.engine.api.particles import Particles
    from drifter.engine.api.setup import Setup
    from drifter.engine.api.water import Water
    from drifter.scenario.model import Scenario
    from drifter.study.api import run
    from drifter.study.finished_run import Run, open_run

__all__ = [
    "InputError",
    "Kernel",
    "Particles",
    "Run",
    "Scenario",
    "Setup",
    "Variable",
    "Water",
    "__version__",
    "open_run",
    "run",
]

_HOMES = {
    "Kernel": "engine.api.kernel",
    "Variable": "engine.api.kernel",
    "Particles": "engine.api.particles",
    "Setup": "engine.api.setup",
    "Water": "engine.api.water",
    "Scenario": "scenario.model",
    "Run": "study.finished_run",
    "open_run": "study.finished_run",
    "run": "study.api",
    "collapse": "collapse",
    "column": "column",
    "connectivity": "connectivity",
    "stock": "stock",
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

"""Drift of fish eggs and larvae, and the chain from connectivity to collapse risk."""

from typing import TYPE_CHECKING

from drifter.errors import InputError
from drifter.exports import on_first_use
from drifter.version import __version__

if TYPE_CHECKING:
    from drifter.engine.api.kernel import Kernel
    from drifter.engine.api.particles import Particles
    from drifter.engine.api.setup import Setup
    from drifter.engine.api.variable import Variable
    from drifter.engine.api.water import Water
    from drifter.ocean.inspection import Inspection, inspect
    from drifter.scenario.model import Scenario
    from drifter.study.api import run
    from drifter.study.finished_run import Run, open_run
    from drifter.study.scenario_check import Check, check

__all__ = [
    "Check",
    "InputError",
    "Inspection",
    "Kernel",
    "Particles",
    "Run",
    "Scenario",
    "Setup",
    "Variable",
    "Water",
    "__version__",
    "check",
    "inspect",
    "open_run",
    "run",
]

_HOMES = {
    "Kernel": "engine.api.kernel",
    "Variable": "engine.api.variable",
    "Particles": "engine.api.particles",
    "Setup": "engine.api.setup",
    "Water": "engine.api.water",
    "Scenario": "scenario.model",
    "Inspection": "ocean.inspection",
    "inspect": "ocean.inspection",
    "Check": "study.scenario_check",
    "check": "study.scenario_check",
    "Run": "study.finished_run",
    "open_run": "study.finished_run",
    "run": "study.api",
    "chain": "chain",
    "collapse": "collapse",
    "column": "column",
    "connectivity": "connectivity",
    "kernels": "kernels",
    "stock": "stock",
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

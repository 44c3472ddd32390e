"""All that a kernel may touch. The built-in kernels import nothing else of the engine, and all of this is public."""

from drifter.engine.api.declarations import Control, Totals
from drifter.engine.api.kernel import Kernel
from drifter.engine.api.particles import Particles
from drifter.engine.api.setup import Setup
from drifter.engine.api.variable import Variable
from drifter.engine.api.water import Water
from drifter.engine.loops import loop, replayable
from drifter.engine.sampling.profile import Profile, columns_of, values_at

__all__ = [
    "Control",
    "Kernel",
    "Particles",
    "Profile",
    "Setup",
    "Totals",
    "Variable",
    "Water",
    "columns_of",
    "loop",
    "replayable",
    "values_at",
]

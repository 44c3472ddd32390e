"""The built-in processes, one in each file."""

from importlib import import_module

from drifter.engine.api.kernel import Kernel

# The kernel `egg_buoyancy` is the class EggBuoyancy in the module egg_buoyancy, which is imported only if it is used.
BUILT_IN = (
    "advection",
    "horizontal_walk",
    "vertical_walk",
    "wind_drag",
    "stokes_drift",
    "egg_buoyancy",
    "egg_development",
    "growth",
    "dvm",
    "foraging",
    "mortality",
    "swimming",
    "settlement",
)


def built_in(name: str) -> type[Kernel]:
    return getattr(import_module(f"{__name__}.{name}"), name.title().replace("_", ""))

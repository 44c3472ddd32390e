"""The built-in processes, one in each file, and what they are written with."""

from importlib import import_module

from drifter.engine.api import Control, Kernel, Profile, Totals, columns_of, loop, replayable, values_at
from drifter.exports import on_first_use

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


def _class_name(name: str) -> str:
    return name.title().replace("_", "")


def built_in(name: str) -> type[Kernel]:
    return getattr(import_module(f"{__name__}.{name}"), _class_name(name))


_HOMES = {_class_name(name): name for name in BUILT_IN} | {"light": "daylight", "sun_height": "daylight"}
__all__ = ["Control", "Profile", "Totals", "columns_of", "loop", "replayable", "values_at"]
__all__ += list(_HOMES)
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

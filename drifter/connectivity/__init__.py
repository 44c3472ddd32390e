"""Where particles went: matrices, FUV, centres of gravity and the recruitment index.

The tables are made from the Dataset that `analyse` and `run.connectivity` return, and that connectivity.nc holds.
"""

from typing import TYPE_CHECKING

from drifter.exports import on_first_use

if TYPE_CHECKING:
    from drifter.connectivity.api import Connectivity, analyse, count
    from drifter.connectivity.fuv_statistics import fuv, fuv_quartiles, fuv_table
    from drifter.connectivity.particle_convergence import convergence
    from drifter.connectivity.tables import count_table, pair_table, release_table

__all__ = [
    "Connectivity",
    "analyse",
    "convergence",
    "count",
    "count_table",
    "fuv",
    "fuv_quartiles",
    "fuv_table",
    "pair_table",
    "release_table",
]

_HOMES = {
    "Connectivity": "api",
    "analyse": "api",
    "count": "api",
    "convergence": "particle_convergence",
    "count_table": "tables",
    "fuv": "fuv_statistics",
    "fuv_quartiles": "fuv_statistics",
    "fuv_table": "fuv_statistics",
    "pair_table": "tables",
    "release_table": "tables",
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

"""An environment as the arrays that the compiled model reads."""

from typing import NamedTuple

import numpy as np

from drifter.biology.foraging import ForagingParameters
from drifter.biology.foraging_rule import DepthCells, daylight
from drifter.column.foraging.settings import EnvironmentSettings
from drifter.kernels.depth_profiles import values_of
from drifter.kernels.foraging_settings import ForagingConstants
from drifter.numerics.arrays import Float64s
from drifter.physics.earth import unit_vectors

FIXED_INVERTEBRATE_MORTALITY = 0.01  # per hour, in the simplified environment


class Environment(NamedTuple):
    """All that a larva meets: the cells and their temperature, the light of each hour, and the constants."""

    cells: DepthCells
    temperature: Float64s
    surface_light: Float64s
    light_cue: Float64s
    top_activity: float
    constants: ForagingParameters

    def only_cell(self, cell: int) -> "Environment":
        one = slice(cell, cell + 1)
        return self._replace(
            cells=DepthCells(*(values[one] for values in self.cells)), temperature=self.temperature[one]
        )

    def simplified(self) -> dict[str, "Environment"]:
        """The three variants of the paper's Appendix B, each with one gradient removed."""
        warm, rich = (np.full_like(values, values.max()) for values in (self.temperature, self.cells.prey))
        fixed = self.constants._replace(
            invertebrate_rate=FIXED_INVERTEBRATE_MORTALITY / 3600, invertebrate_exponent=0.0, ambush_share=0.0
        )
        return {
            "even temperature": self._replace(temperature=warm),
            "even prey": self._replace(cells=self.cells._replace(prey=rich)),
            "fixed invertebrates": self._replace(constants=fixed),
        }


def build_environment(given: EnvironmentSettings, constants: ForagingConstants) -> Environment:
    x, y, z = unit_vectors(0, given.lat)[:, None].copy()  # at longitude 0, UTC is solar time
    light, cue = np.hstack([daylight(given.day_of_year, h, x, y, z, constants.noon_light) for h in range(24)])
    cells = constants.cells_with(given.chlorophyll, given.prey)
    temperature = values_of(given.temperature, cells.depth)
    return Environment(cells, temperature, light, cue, constants.top_activity, constants.for_equations())

"""One hour of foraging for some of the tracker's larvae, by the same `choose` and `live` as the column's."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drifter.biology.foraging import length_of, reach, share_shorter
from drifter.biology.foraging_rule import NOWHERE, DepthCells, boldness, choose, daylight, hunger_cue, live
from drifter.engine.api import Profile
from drifter.kernels.foraging_settings import ForagingConstants
from drifter.numerics.arrays import Float32s, Float64s
from drifter.numerics.elementary import exp, log, maximum
from drifter.numerics.jit import compiled
from drifter.numerics.piecewise import between, level_in, row_of


class Larvae(NamedTuple):
    """What an hour changes. The names are those of the particle variables."""

    depth: Float64s
    dry_weight: Float64s
    length: Float64s
    gut: Float64s
    activity: Float64s
    survival: Float64s
    greatest_length: Float64s


class Surroundings(NamedTuple):
    zenith: Float64s
    floor: Float64s
    temperature: Profile
    prey: Profile | None
    """A field, by which the prey of the cells is multiplied."""


class Forager(NamedTuple):
    """What all the larvae of a run share."""

    switches: Float64s
    """The length from which each rule but the first holds."""
    betas: Float64s
    max_length: float
    cells: DepthCells
    constants: ForagingConstants

    def hour(self, larvae: Larvae, around: Surroundings, day_of_year: int, hour: int) -> Larvae:
        cells, c, weight, gut = self.cells, self.constants.for_equations(), larvae.dry_weight, larvae.gut
        x, y, z = around.zenith
        light, cue = daylight(day_of_year, hour, x, y, z, self.constants.noon_light)
        theta = _boldness(self.betas, self.switches.searchsorted(larvae.greatest_length, "right"), cue, gut, weight)
        field = around.prey and around.prey.columns()
        scale = _in_cells(*field, cells.depth, weight.size) if field else np.ones((1, weight.size))
        cell, activity = choose(
            weight, gut, larvae.depth, theta, light, around.floor, scale, cells, self.constants.top_activity, c
        )
        depth, light = cells.depth[cell], light * cells.transmission[cell]
        prey = cells.prey[cell] * (1.0 if around.prey is None else scale[cell, np.arange(cell.size)])
        if (lost := cell == NOWHERE).any():  # far below the cells: it swims up at full speed, in the dark
            depth[lost], light[lost] = (larvae.depth - reach(1.0) * larvae.length)[lost], 0.0
        temperature = around.temperature.at(depth)
        after = live(weight, gut, activity, depth - larvae.depth, light, cells.beam[cell], prey, temperature, c)
        length, survived = _reckon(weight, after.weight, after.fish + after.invertebrates, self.max_length)
        greatest = np.maximum(larvae.greatest_length, length)
        return Larvae(depth, after.weight, length, after.gut, activity, larvae.survival * survived, greatest)


@compiled
def _boldness(
    betas: Float64s, rule: NDArray[np.intp], light_cue: Float64s, gut: Float64s, weight: Float64s
) -> Float64s:
    theta = np.empty(rule.size)
    for p in range(rule.size):
        theta[p] = betas[rule[p], 3]
    for p in range(rule.size):
        theta[p] = hunger_cue(gut[p], weight[p], theta[p])
    for p in range(rule.size):
        theta[p] = boldness(betas[rule[p], 0], betas[rule[p], 1], betas[rule[p], 2], light_cue[p], theta[p])
    return theta


@compiled
def _in_cells(depths: Float32s, values: Float32s, cells: Float64s, count: int) -> Float64s:
    """A field by (cell, larva). Ocean models leave small negative concentrations, which count as none."""
    found, level, fraction = np.empty((cells.size, count)), np.empty(cells.size, np.int64), np.empty(cells.size)
    for p in range(count):
        if p < len(depths):
            for k in range(cells.size):
                level[k], fraction[k] = level_in(row_of(depths, p), depths.shape[1], cells[k])
        row = row_of(values, p)
        for k in range(cells.size):
            found[k, p] = maximum(between(row, level[k], fraction[k]), 0.0)
    return found


@compiled
def _reckon(before: Float64s, after: Float64s, mortality: Float64s, max_length: float) -> tuple[Float64s, Float64s]:
    """The new length, and the share that survives. As in the column, mortality stops at the moment foraging does."""
    length, survived = np.empty(after.size), mortality.copy()
    for p in range(after.size):
        length[p] = length_of(log(after[p]))
    for p in range(after.size):
        if length[p] >= max_length:
            survived[p] *= share_shorter(max_length, before[p], after[p])
    for p in range(after.size):
        survived[p] = exp(-survived[p])
    return length, survived

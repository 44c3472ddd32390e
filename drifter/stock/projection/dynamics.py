"""The stock from year to year, for a block of runs at once."""

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.stock.projection.age_structure import AgeStructure
from drifter.stock.projection.harvest_rules import Fishing
from drifter.stock.projection.recruitment_draws import RecruitmentDraws

QUANTITIES = ("ssb", "recruits", "yield", "f", "biomass")
_BLOCK = 4096  # runs, whose numbers at age stay in the processor's cache


def simulate(
    population: AgeStructure, draws: RecruitmentDraws, fishing: Fishing, earlier_ssb: Float64s
) -> dict[str, Float64s]:
    """Each quantity by year and run. `earlier_ssb` spawned the year classes that are yet to recruit at the start."""
    horizon, runs = draws.deviations.shape
    paths = np.empty((len(QUANTITIES), horizon + 1, runs))
    for first in range(0, runs, _BLOCK):
        block = slice(first, first + _BLOCK)
        _step_through(population, draws.of_runs(block), fishing, earlier_ssb, paths[:, :, block])
    return dict(zip(QUANTITIES, paths, strict=True))


def _step_through(
    population: AgeStructure, draws: RecruitmentDraws, fishing: Fishing, earlier_ssb: Float64s, paths: Float64s
) -> None:
    ssb, recruits, catch, mortality, biomass = paths
    numbers, f = np.repeat(population.numbers, ssb.shape[1], axis=1), np.zeros(1)
    for year in range(len(ssb)):
        spawned = year - population.first_age
        if year and spawned < year:
            numbers[0] = draws.recruits(year - 1, ssb[spawned] if spawned >= 0 else earlier_ssb[year - 1])
        # Recruits of age 0, F and SSB at spawning time depend on each other within the year; a few passes settle them.
        for _ in range(4 if population.f_before_spawning.any() else 1):
            if year and spawned == year:
                numbers[0] = draws.recruits(year - 1, population.ssb(numbers, f))
            f = fishing.mortality(population, numbers, f)
        ssb[year], biomass[year] = population.ssb(numbers, f), population.biomass(numbers)
        recruits[year], mortality[year] = numbers[0], f
        catch[year], survivors = population.fish(numbers, f)
        numbers[1:] = survivors[:-1]
        numbers[-1] += survivors[-1]

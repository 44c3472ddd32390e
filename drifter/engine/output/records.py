"""What is written of particles: their observations and their ends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from drifter.engine.plan import Plan
from drifter.engine.population import BORN, CELL, DEAD, DEPTH, ID, LARVA, SETTLED, STATE, Position, X, Y, exposure_row
from drifter.engine.step_state import StepState
from drifter.numerics.arrays import Float64s, Int64s

Rows = Mapping[str, int]


@dataclass
class Leg:
    """What some particles have to show for a leg. Records have a column each, and rows as in `TrajectoryLayout`."""

    observations: list[Float64s] = field(default_factory=list)
    ends: list[Float64s] = field(default_factory=list)
    particle_steps: int = 0
    long_moves: int = 0


def note_release(plan: Plan, now: StepState, tick: int, leg: Leg) -> None:
    """A first observation has the water of the moment, in place of a mean."""
    exposure = [now.sample(name) for name in plan.exposure]
    leg.observations.append(_observations(plan, now.row, now.ints, tick, np.zeros(now.count), exposure))


def note_observations(plan: Plan, row: Rows, particles: Int64s, tick: int, leg: Leg) -> None:
    """Of those at sea that are due. Any that have reached their last age end here."""
    clock, age, at_sea = plan.clock, tick - particles[BORN], particles[STATE] <= LARVA
    old = at_sea & (age == clock.duration)
    if not (due := np.flatnonzero(old | at_sea & (age % clock.every == 0))).size:
        return
    observed = particles if due.size == age.size else particles.take(due, axis=1)
    number, sums = np.searchsorted(clock.ages, age[due]), [row[exposure_row(name)] for name in plan.exposure]
    exposure = observed[sums].view(np.float64) / ((clock.ages[number] - clock.ages[number - 1]) / 1000)
    leg.observations.append(_observations(plan, row, observed, tick, number, list(exposure)))
    for total in sums:
        particles[total, due] = 0
    if count := np.count_nonzero(old):
        ended = particles if count == age.size else particles.compress(old, axis=1)
        leg.ends.append(_ends(plan, row, ended, np.zeros(count), np.full(count, clock.time(tick))))
        particles[STATE, old] = DEAD  # recorded as drifting; this only has them forgotten


def note_ends(plan: Plan, row: Rows, ended: Int64s, began: Float64s, dt: Float64s, leg: Leg) -> None:
    """A kernel ends a particle where it is, when the step `began`; an edge or a shore ends it on its way."""
    state = ended[STATE]
    leg.ends.append(_ends(plan, row, ended, state - SETTLED + 1, np.where(state <= DEAD, began, began + dt)))


def _observations(
    plan: Plan, row: Rows, particles: Int64s, tick: int, number: np.ndarray, exposure: Sequence[np.ndarray]
) -> Float64s:
    rows = [particles[ID], number, np.full(number.size, plan.clock.time(tick)), *_positions(plan, particles)]
    if plan.starts_as_eggs:
        rows.append(particles[STATE] == LARVA)
    return np.array([*rows, *(particles[row[name]].view(np.float64) for name in plan.observed), *exposure], float)


def _ends(plan: Plan, row: Rows, particles: Int64s, fate: np.ndarray, time: Float64s) -> Float64s:
    final = (particles[row[name]].view(np.float64) for name in plan.final_variables.values())
    return np.array([particles[ID], fate, time, *_positions(plan, particles), *final], float)


def _positions(plan: Plan, particles: Int64s) -> tuple[Float64s, Float64s, Float64s]:
    x, y, depth = (np.ascontiguousarray(particles[row]).view(np.float64) for row in (X, Y, DEPTH))
    return *plan.domain.lon_lat(Position(x, y, np.ascontiguousarray(particles[CELL]))), np.maximum(depth, 0)

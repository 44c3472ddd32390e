"""One step of some particles: locate them, add up what they are exposed to, call the kernels, and move them."""

import numpy as np

from drifter.engine.loops import loop
from drifter.engine.plan import Plan
from drifter.engine.population import ID, SETTLED, STATE, exposure_row
from drifter.engine.sampling.frames import Frames
from drifter.engine.step_state import StepState
from drifter.errors import InputError
from drifter.numerics.arrays import Bools, Float32s, Float64s, Int64s


def step(plan: Plan, frames: Frames, now: StepState, since_last: float, seconds: float) -> None:
    """Each is 0 where there is no such step: before the first of a leg, and after its last."""
    now.locate(frames)
    for name in plan.exposure if since_last else ():
        _accumulate(now.floats[now.row[exposure_row(name)]], now.sample(name), since_last)
    if seconds:
        now.dt = plan.clock.direction * seconds
        for kernel in plan.dispatches:
            kernel.step(now)
        _hold_settlers(plan, now)
        now.sampler.move(now.moves, now.in_metres, now.ints[STATE], plan.settings.drift.coast)
    if now.workspace.faulty():
        worst = np.nan_to_num(np.abs(now.moves[:, : now.count]), nan=np.inf).max(axis=0).argmax()
        raise InputError(
            f"particle {now.ints[ID, worst]} was moved impossibly far at {plan.ocean.calendar.label(now.time)}",
            "Check the kernels' parameters, and the ocean's currents at that time.",
        )


def _hold_settlers(plan: Plan, now: StepState) -> None:
    """They settle at the start of the step, so before its growth and its risks."""
    for some, settled, own in now.settled:
        _mark_settled(settled, now.ints[STATE, some])
        for name in plan.observed:
            if name in now.at_start and name not in own:
                _restore(settled, now.at_start[name][some], now.floats[now.row[name], some])


@loop
def _accumulate(total: Float64s, values: Float32s, seconds: float) -> None:
    for p in range(values.size):
        total[p] += values[p] * seconds


@loop
def _mark_settled(which: Bools, states: Int64s) -> None:
    for p in range(which.size):
        states[p] = SETTLED if which[p] else states[p]


@loop
def _restore(which: Bools, before: Float64s, values: Float64s) -> None:
    for p in range(which.size):
        values[p] = before[p] if which[p] else values[p]

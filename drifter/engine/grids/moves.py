"""What a step does alike on every kind of grid."""

from drifter.numerics.arrays import Float64s
from drifter.numerics.memory import Pointer, subroutine

Trio = tuple[Pointer, Pointer, Pointer]


@subroutine
def stage_seconds(stages: Float64s, stage: int, dt: float) -> tuple[float, float, float]:
    """When in the step a stage samples, its share of the step, and how far ahead the next stage looks."""
    return stages[stage, 0] * dt, stages[stage, 1] * dt, stages[min(stage + 1, len(stages) - 1), 0] * dt


@subroutine
def advance_depth(
    w: Pointer, rise: Pointer, per_second: float, share: float, ahead: float, n: int, depths: Trio
) -> None:
    """One stage in the vertical. `depths` is the start, the move so far and the next stage's trial."""
    start, move, trial = depths
    for p in range(n):  # depth is counted from a surface that itself rises
        speed = rise[p] * per_second - w[p]
        move[p], trial[p] = move[p] + share * speed, start[p] + ahead * speed


@subroutine
def take_moves(position: Trio, moves: Trio, n: int) -> None:
    """Add the moves of a block to its positions, and set them back to zero."""
    for axis in range(3):
        at, move = position[axis], moves[axis]
        for p in range(n):
            at[p] += move[p]
            move[p] = 0.0

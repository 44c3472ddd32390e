"""Taking batches of particles through recorded steps."""

from typing import NamedTuple

import numpy as np

from drifter.engine.loops import FAULTY, LONG_MOVES, MISSED
from drifter.engine.population import regroup
from drifter.engine.replay.native import call_entry
from drifter.engine.replay.placeholders import BATCH, EGGS_END, EVERYONE_END, PITCH
from drifter.numerics.arrays import Int32s, Int64s
from drifter.numerics.jit import compiled
from drifter.numerics.memory import Pointer, pointer, row, subroutine

ARENA = 3  # in the player's `variables`, after the bounds of the stages
DONE, NOT_LOADED, FAULT = range(3)  # what became of a batch. Unless it is done, its particles are as they were
_MOVES = 5
Tables = tuple[Int64s, ...]


class Program(NamedTuple):
    tables: Tables
    """Steps: where the step's calls, patches and own words start and stop.
    Calls: the entry point, the first word, and the bounds of the stages without which the call is left out.
    Patches: (word, c, i, a, j, b) sets a word to c + a·variables[i] + b·variables[j].
    Steps' own words: the word, and its value."""
    words: Int64s
    """The arguments of all the calls."""
    arena_size: int
    arrays: list[np.ndarray]
    """Those that the words point into, which must not be freed."""

    def play(self, particles: Int64s, columns: slice, ended_at: Int32s) -> tuple[Int64s, int, int]:
        """What became of each batch; and the particle-steps and long moves of those that are done.

        `ended_at` gets the step in which a particle ended, by its place among `columns`.
        """
        outcomes = np.empty(-((columns.start - columns.stop) // BATCH), np.int64)
        memory = np.empty(self.arena_size // 8 + 8, np.int64)
        arena = memory[-memory.ctypes.data // 8 % 8 :]
        return outcomes, *_play(self.tables, self.words.copy(), arena, particles, columns.start, ended_at, outcomes)


@subroutine
def _step(tables: Tables, step: int, words: Pointer, variables: Pointer, status: Pointer) -> int:
    steps, calls, patches, own = tables
    first_call, last_call, first_patch, last_patch = steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3]
    for number in range(steps[step, 4], steps[step, 5]):
        words[own[number, 0]] = own[number, 1]
    for number in range(first_patch, last_patch):
        patch = row(patches, number, 0)
        words[patch[0]] = patch[1] + variables[patch[2]] * patch[3] + variables[patch[4]] * patch[5]
    for number in range(first_call, last_call):
        call = row(calls, number, 0)
        if variables[call[2]] < variables[call[3]]:
            raised = call_entry(call[0], pointer(words, call[1]))
            if status[MISSED]:
                return NOT_LOADED
            if raised or status[FAULTY]:
                return FAULT
    return DONE


@subroutine
def _copy(source: Int64s, start: int, target: Int64s, to: int, count: int) -> None:
    for number in range(len(source)):
        values, out = row(source, number, start), row(target, number, to)
        for p in range(count):
            out[p] = values[p]


@compiled
def _play(
    tables: Tables, words: Int64s, arena: Int64s, particles: Int64s, start: int, ended_at: Int32s, outcomes: Int64s
) -> tuple[int, int]:
    """The last step only arrives: it locates the particles, and moves none."""
    moves_at, last = 8 + len(particles) * PITCH, len(tables[0]) - 1
    status, batch = arena[:8], arena[8:moves_at].reshape(len(particles), PITCH)
    variables, particle_steps, long_moves, outcome = np.zeros(ARENA + 1, np.int64), 0, 0, FAULT
    variables[ARENA] = arena.ctypes.data
    for number in range(outcomes.size):
        first, taken = number * BATCH, 0
        count = min(BATCH, ended_at.size - first)
        if outcome != DONE:  # a whole step leaves them zero
            arena[moves_at : moves_at + _MOVES * PITCH] = 0
        status[:] = 0
        _copy(particles, start + first, batch, 0, count)
        variables[EGGS_END], variables[EVERYONE_END] = regroup(batch, 0, count)
        for step in range(last + 1):
            at_sea = variables[EVERYONE_END]
            outcome = _step(tables, step, pointer(words, 0), pointer(variables, 0), pointer(status, 0))
            if outcome != DONE or step == last:
                break
            taken += at_sea
            variables[EGGS_END], variables[EVERYONE_END] = regroup(batch, 0, at_sea)
            for p in range(variables[EVERYONE_END], at_sea):
                ended_at[first + p] = step
        outcomes[number] = outcome
        if outcome == DONE:
            _copy(batch, 0, particles, start + first, count)
            particle_steps, long_moves = particle_steps + taken, long_moves + status[LONG_MOVES]
    return particle_steps, long_moves

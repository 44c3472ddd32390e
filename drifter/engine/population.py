"""The particles now at sea: one row for each of their numbers, one column for each particle."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from drifter.numerics import threads
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.jit import compiled

# Rows. X and Y are the grid's own coordinates, CELL is for grids that must remember one, BORN is on the run's clock.
X, Y, DEPTH, CELL, ID, KEY, BORN, STATE = range(8)
FIRST_NAMED_ROW = 8

# States. Those from SETTLED on have ended, and are one more than their fate's flag.
EGG, LARVA, SETTLED, DEAD, LEFT_DOMAIN, STRANDED = range(6)


def exposure_row(name: str) -> str:
    return f"exposure to {name}"


class Position(NamedTuple):
    """Where particles are, in the grid's own terms."""

    x: Float64s
    y: Float64s
    cell: Int64s


class Population:
    """Every number is 8 bytes, so that a particle moves as one column of `ints`, and `floats` is the same memory."""

    def __init__(self, names: Sequence[str]) -> None:
        self.row = {name: row for row, name in enumerate(names, FIRST_NAMED_ROW)}
        self.count = 0
        self._hold(np.zeros((FIRST_NAMED_ROW + len(names), 0), np.int64))

    def _hold(self, table: Int64s) -> None:
        self.ints, self.floats = table, table.view(np.float64)

    def add(self, count: int) -> slice:
        """Room for new particles at the end, all zero."""
        new = slice(self.count, self.count + count)
        if new.stop > self.ints.shape[1]:
            # An odd number of cache lines in a row keeps the rows from competing for the same cache sets.
            capacity = max(new.stop, self.count * 5 // 4) // 16 * 16 + 24
            table = np.empty((len(self.ints), capacity), np.int64)
            table[:, : self.count] = self.ints[:, : self.count]
            self._hold(table)
        threads.in_pieces(lambda some: self.ints[:, new][:, some].fill(0), count)  # fresh memory is slow to touch
        self.count = new.stop
        return new

    def forget_ended(self) -> None:
        self.count = _part(self.ints, 0, self.count, LARVA)

    def position(self, some: slice) -> Position:
        return Position(self.floats[X, some], self.floats[Y, some], self.ints[CELL, some])

    def sort(self, place: Int64s) -> None:
        """Order each stage by `place`, so that neighbours in memory read the same cells."""
        order = _order(place, int(place.min()), int(place.max()), self.ints[STATE, : self.count])

        def permute(row: Int64s) -> None:
            row[:] = row.take(order)

        threads.current().map(permute, self.ints[:, : self.count])

    def restore(self, saved: Int64s) -> None:
        self.count = 0
        everyone = self.add(saved.shape[1])
        self.ints[:, everyone] = saved


@compiled
def _order(place: Int64s, lowest: int, highest: int, state: Int64s) -> Int64s:
    """A counting sort by stage, then place. Places share a bin when there are more of them than particles."""
    shift = 0
    while (highest - lowest) >> shift > place.size:
        shift += 1
    bins = ((highest - lowest) >> shift) + 1
    starts, order = np.zeros(2 * bins + 1, np.int64), np.empty(place.size, np.int64)
    for p in range(place.size):
        starts[state[p] * bins + ((place[p] - lowest) >> shift) + 1] += 1
    for b in range(2 * bins):
        starts[b + 1] += starts[b]
    for p in range(place.size):
        b = state[p] * bins + ((place[p] - lowest) >> shift)
        order[starts[b]] = p
        starts[b] += 1
    return order


@compiled
def _part(table: Int64s, start: int, stop: int, last_state: int) -> int:
    """Move the particles up to `last_state` in front of the others, by the fewest swaps. Returns where they end."""
    state = table[STATE]
    while True:
        while start < stop and state[start] <= last_state:
            start += 1
        while start < stop and state[stop - 1] > last_state:
            stop -= 1
        if start == stop:
            return start
        for row in range(table.shape[0]):
            table[row, start], table[row, stop - 1] = table[row, stop - 1], table[row, start]


@compiled
def regroup(table: Int64s, start: int, stop: int) -> tuple[int, int]:
    """Arrange some columns as eggs, larvae, ended. Returns where the eggs end and where the larvae end."""
    state = table[STATE, start:stop]
    eggs = ended = 0
    for p in range(state.size):
        eggs += state[p] == EGG
        ended += state[p] > LARVA
    if ended:
        stop = _part(table, start, stop, np.int64(LARVA))  # type: ignore[arg-type]
    if 0 < eggs < stop - start:
        _part(table, start, stop, np.int64(EGG))  # type: ignore[arg-type]
    return start + eggs, stop

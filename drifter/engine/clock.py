"""When steps begin and end. A tick is a whole millisecond since the first release, and grows in a backward run too.

Steps are regular, but are cut where a particle is released or observed and where the ocean has a record. So every
observation is at its exact age, and no step spans a change from one pair of records to the next.
"""

from collections.abc import Iterable

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s, Int64s

Ticks = Int64s
MOST_OBSERVATIONS = 1_000_000  # of one particle
MOST_PAUSES = 50_000_000
MOST_STEPS = 100_000_000
LONGEST_LEG = 72  # steps between chances to sort, to save a checkpoint and to show progress


def to_ticks(seconds: float) -> int:
    return round(seconds * 1000)


def observed_ages(duration: int, every: int) -> Ticks:
    return np.append(np.arange(0, duration, every), duration)


class Clock:
    def __init__(
        self, origin: float, direction: int, step: float, every: float, duration: float, births: Ticks
    ) -> None:
        self.origin, self.direction = origin, direction
        self.step, self.every, self.duration = to_ticks(step), to_ticks(every), to_ticks(duration)
        if self.duration // self.every >= MOST_OBSERVATIONS:
            raise InputError(
                f"each particle would have {self.duration // self.every + 1:,} observations, "
                f"and the limit is {MOST_OBSERVATIONS:,}",
                "Lengthen output.every.",
            )
        self.ages = observed_ages(self.duration, self.every)
        births = np.unique(births)
        apart = np.flatnonzero(np.diff(births) > self.duration)
        self.spells = np.stack([births[np.append(0, apart + 1)], births[np.append(apart, -1)] + self.duration], axis=1)
        """The first and last tick of each period with particles at sea."""
        self.regular_steps = int((-(np.diff(self.spells) // -self.step)).sum())
        if self.regular_steps > MOST_STEPS:
            raise InputError(
                f"the run has {self.regular_steps:,} steps, and the limit is {MOST_STEPS:,}", "Lengthen `step`."
            )
        self._observations = self._pauses = self._all_observations(births)

    def _all_observations(self, births: Ticks) -> Ticks:
        """A birth adds only the observations that an earlier one in the same phase does not already have."""
        order = np.lexsort((births, births % self.every))
        first, counts = births[order], np.full(births.size, self.ages.size - 1)
        same_phase = np.flatnonzero(np.diff(first) % self.every == 0)
        counts[same_phase] = np.minimum(counts[same_phase], np.diff(first)[same_phase] // self.every)
        if counts.sum() > MOST_PAUSES:
            raise InputError(
                f"observations fall at {counts.sum():,} different times, and the limit is {MOST_PAUSES:,}",
                "Round the release times to whole steps, or lengthen output.every.",
            )
        nth = np.arange(counts.sum()) - (np.cumsum(counts) - counts).repeat(counts)
        return np.union1d(first.repeat(counts) + nth * self.every, births + self.duration)

    def pause_at(self, times: Iterable[Float64s]) -> None:
        """Also cut steps at these times of the ocean."""
        for some in times:
            ticks = np.round(self.direction * (some - self.origin) * 1000).astype(np.int64)
            inside = np.searchsorted(self.spells.ravel(), ticks) % 2 == 1
            self._pauses = np.union1d(self._pauses, ticks[inside])

    @property
    def cuts(self) -> int:
        """How many steps are added by cutting."""
        return int(np.count_nonzero(np.setdiff1d(self._pauses, self.spells.ravel()) % self.step))

    def time(self, tick: int) -> float:
        return self.origin + self.direction * tick / 1000

    def tick(self, time: float) -> int:
        return to_ticks(self.direction * (time - self.origin))

    def leg(self, tick: int) -> list[int]:
        """The ticks from this one to the next pause."""
        after = (tick // self.step + 1) * self.step
        stop = min(
            int(self._pauses[np.searchsorted(self._pauses, tick, "right")]), after + (LONGEST_LEG - 1) * self.step
        )
        return [tick, *range(after, stop, self.step), stop]

    def observes(self, tick: int) -> bool:
        return bool(self._observations[np.searchsorted(self._observations, tick)] == tick)

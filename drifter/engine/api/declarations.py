"""What kernels say that they set, and what they are told of a finished drift."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Stage = Literal["egg", "larva"]


@dataclass(frozen=True)
class Control:
    """That the kernel named `kernel` sets `what`, in one `stage` or in all (None), between two `lengths` in mm."""

    kernel: str
    what: str
    stage: Stage | None
    lengths: tuple[float, float] = (0.0, math.inf)
    key: str = ""
    """The parameter that gives the first of those lengths."""

    def shared_with(self, other: "Control") -> str:
        """Internal: the particles that both are for, in words; empty if there are none."""
        start, stop = max(self.lengths[0], other.lengths[0]), min(self.lengths[1], other.lengths[1])
        if start >= stop or len({self.stage, other.stage} - {None}) > 1:
            return ""
        who = {"egg": "eggs", "larva": "larvae", None: "particles"}[self.stage or other.stage]
        return f"{who} from {start:g} to {stop:g} mm" if stop < math.inf else f"the same {who}"


@dataclass(frozen=True)
class Totals:
    """A finished drift in counts: its `particles`, and their `fates`.

    `above_zero` has, for each variable that is written once for a trajectory, how many particles ended with it so.
    """

    particles: int
    fates: Mapping[str, int]
    above_zero: Mapping[str, int]

    def percent(self, count: float) -> str:
        """A count as a share of the particles, for a sentence. Only none is 0 %, and only all is 100 %."""
        share = 100 * count / self.particles
        return f"{min(max(share, 1), 99) if 0 < share < 100 else share:.0f} %"

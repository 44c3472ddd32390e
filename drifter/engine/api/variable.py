"""A number that a kernel keeps for each particle."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Variable:
    """A number that a kernel keeps for each particle.

    `output` says whether it is written at every "observation" (and at the particle's end, as end_NAME), once for the
    "trajectory" (its last value), or "never". Only a variable that starts as NaN may be NaN, for "not yet".
    If several kernels write it, `combine` says that each only adds to it ("sum") or only multiplies it ("product").
    Without that, the run warns that their order matters.
    """

    initial: float = 0.0
    units: str = "1"
    description: str = ""
    output: Literal["observation", "trajectory", "never"] = "observation"
    combine: Literal["sum", "product"] | None = None

"""A strategy as the `[kernels.foraging]` table of a drift scenario."""

from collections.abc import Mapping

from drifter.column.foraging.settings import EnvironmentSettings
from drifter.column.foraging.tables import LENGTHS
from drifter.kernels.foraging_settings import BETAS, ForagingConstants
from drifter.numerics.arrays import Float64s


def kernel_table(schedule: Float64s, environment: EnvironmentSettings, constants: ForagingConstants) -> str:
    """TOML that carries the rule, and the prey, chlorophyll and constants that it was found with."""
    steps = [
        {"from_length": int(length), **dict(zip(BETAS, beta.tolist(), strict=True))}
        for i, (length, beta) in enumerate(zip(LENGTHS, schedule, strict=True))
        if i == 0 or (beta != schedule[i - 1]).any()
    ]
    water, changed = environment.model_dump(), constants.model_dump(exclude_defaults=True)
    lines = [
        "[kernels.foraging]",
        f"max_length = {LENGTHS[-1] + 1}  # mm; the rule was searched up to here",
        f"prey = {_inline(water['prey'])}  # mg/m3; or the name of a field in the ocean files",
        f"chlorophyll = {_inline(water['chlorophyll'])}",
        *([f"constants = {_inline(changed)}"] if changed else []),
        "rule = [",
        *(f"    {_inline(step)}," for step in steps),
        "]",
    ]
    return "\n".join(lines) + "\n"


def _inline(value: object) -> str:
    """Numbers, and lists and tables of them, which are all that these settings hold."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + " }"
    return repr(value)

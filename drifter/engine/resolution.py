"""Asking every kernel what it needs and sets, and settling that among them before the first step."""

import math
from collections.abc import Mapping
from itertools import combinations

from drifter.engine.api.declarations import Control
from drifter.engine.api.kernel import Kernel
from drifter.engine.api.setup import Needs, Setup
from drifter.errors import InputError


def resolve(kernels: Mapping[str, Kernel], needs: Needs) -> None:
    for name, kernel in kernels.items():
        _prepare(name, kernel, Setup(name, kernels, needs))
    for name, variable, cause, remedy in needs.reads:
        if variable not in needs.variables:
            raise InputError(f"kernels.{name}{cause or f' reads {variable}, which no kernel writes'}", remedy)
    for one, other in combinations(needs.controls, 2):
        if one.what == other.what and one.kernel != other.kernel and (who := one.shared_with(other)):
            both = f"kernels.{one.kernel} and kernels.{other.kernel}"
            raise InputError(f"{both} would both set the {one.what} of {who}", _remedy(one, other))
    for finish in needs.afterwards:
        finish()
    # Stored checkpoints have the variables in the order of their kernels.
    needs.variables = {name: needs.variables[name] for owned in needs.owned.values() for name in owned}
    needs.warnings += filter(None, (_order_matters(name, needs) for name in needs.variables))


def _prepare(name: str, kernel: Kernel, setup: Setup) -> None:
    if type(kernel).step is Kernel.step:
        raise InputError(f"kernels.{name} does nothing", "Give its class a method step(self, particles, water, dt).")
    if kernel.stage not in (None, "egg", "larva"):
        raise InputError(f"kernels.{name} has stage = {kernel.stage!r}", 'Use "egg", "larva" or None.')
    setup.need(*([kernel.needs] if isinstance(kernel.needs, str) else kernel.needs))
    for variable, declaration in kernel.variables.items():
        setup.add(variable, declaration)
    kernel.prepare(setup)


def _remedy(*controls: Control) -> str:
    first, second = sorted(controls, key=lambda control: control.lengths[1])
    if (end := first.lengths[1]) == math.inf or not second.key:
        return "Remove one of them."
    setting = f"kernels.{second.kernel}.{second.key} = {end:g}"
    return f"Set {setting} to have it follow on {first.kernel}, or remove one of them."


def _order_matters(variable: str, needs: Needs) -> str:
    ways = {owned[variable].combine for owned in needs.owned.values() if variable in owned} - {None}
    for one, other in combinations(needs.setting(variable), 2) if len(ways) != 1 else ():
        if one.kernel != other.kernel and (who := one.shared_with(other)):
            return (
                f"kernels.{one.kernel} and kernels.{other.kernel} both write the {variable} of {who}, in that order, "
                'and the order may matter. If each only adds to it, declare it with Variable(combine="sum"); if each '
                'only multiplies it, with "product".'
            )
    return ""

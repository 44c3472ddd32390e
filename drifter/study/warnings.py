"""Warnings about a drift that ran without error but may not be what was meant."""

from collections import Counter

from drifter.engine.api import Totals
from drifter.engine.plan import Plan
from drifter.store.names import FATES


def review(plan: Plan, tally: Counter[str]) -> list[str]:
    """The drift's own, and those of its kernels."""
    above_zero = {name: tally[f"with {name}"] for name in plan.final_variables if name in plan.variables}
    totals = Totals(plan.schedule.size, {fate: tally[fate] for fate in FATES}, above_zero)
    particles, percent, found = totals.particles, totals.percent, list(plan.needs.warnings)
    if tally["left_domain"] > particles / 10:
        found.append(
            f"{percent(tally['left_domain'])} of the particles left the ocean files. Use a larger area to follow them."
        )
    if tally["stranded"] > particles / 2:
        found.append(
            f'{percent(tally["stranded"])} of the particles stranded. drift.coast = "slide" keeps them at sea.'
        )
    if tally["unmoved"] > particles / 10:
        uses_current = "u" in plan.needs.fields
        cause = "Check the currents where they start." if uses_current else "There is no [kernels.advection]."
        found.append(f"{percent(tally['unmoved'])} of the particles never moved horizontally. {cause}")
    if tally["dead"] == particles:
        found.append("Every particle died.")
    found += filter(None, (warning(totals) for warning in plan.needs.reviews))
    if tally["long_moves"] > tally["particle_steps"] / 10:
        share = tally["long_moves"] / tally["particle_steps"]
        found.append(
            f"{100 * share:.0f} % of the steps were longer than a cell of the grid. A shorter `step` is more accurate."
        )
    return found

"""Warnings about a drift that ran without error but may not be what was meant."""

from collections import Counter

from drifter.engine.plan import Plan


def review(plan: Plan, tally: Counter[str]) -> list[str]:
    particles, variables, kernels = plan.schedule.size, plan.variables, set(plan.kernels)

    def percent(count: float) -> str:
        share = 100 * count / particles
        return f"{min(max(share, 1), 99) if 0 < share < 100 else share:.0f} %"

    found = []
    if tally["left_domain"] > particles / 10:
        found.append(
            f"{percent(tally['left_domain'])} of the particles left the ocean files. Use a larger area to follow them."
        )
    if tally["stranded"] > particles / 2:
        found.append(
            f'{percent(tally["stranded"])} of the particles stranded. drift.coast = "slide" keeps them at sea.'
        )
    if tally["unmoved"] > particles / 10:
        cause = "Check the currents where they start." if "advection" in kernels else "There is no [kernels.advection]."
        found.append(f"{percent(tally['unmoved'])} of the particles never moved horizontally. {cause}")
    if tally["dead"] == particles:
        found.append("Every particle died.")
    if "buoyant" in variables and (heavy := particles - tally["with buoyant"]) > particles / 2:
        which = "The eggs are" if heavy == particles else f"{percent(heavy)} of the eggs are"
        found.append(
            f"{which} denser than all the water they met, and sink. Check neutral_salinity against the salinity."
        )
    if "hatch_age" in variables and not tally["with hatch_age"]:
        found.append("No egg hatched before its end.")
    if "hatch_age" not in variables and "buoyant" in variables and kernels & {"growth", "dvm", "foraging", "swimming"}:
        found.append("There is no [kernels.egg_development], and the kernels for larvae do not act on eggs.")
    if "habitat" in variables and not tally["settled"]:
        found.append("No particle settled.")
    if tally["long_moves"] > tally["particle_steps"] / 10:
        share = tally["long_moves"] / tally["particle_steps"]
        found.append(
            f"{100 * share:.0f} % of the steps were longer than a cell of the grid. A shorter `step` is more accurate."
        )
    return found

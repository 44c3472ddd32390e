"""Finding the optimum: the default start, other starts if it fails, restarts, and the year of a regime shift."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drifter.errors import InputError
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import Covariate, Observations, fitted_years
from drifter.stock.spict.optimiser import Solution, minimise
from drifter.stock.spict.settings import ITERATIONS, SpictSettings

SAME_OBJECTIVE = 1e-3
_SHORTEST_REGIME = 5  # years, in a search
_PERTURBATION = 0.7  # sd on the scale of estimation: a factor of two
_HARD = ("n", "sdb", "sdc", "sdi", "sdm", "psi", "rho_h", "robust_share", "robust_factor")  # to tell from the data


def solve(model: SpictModel) -> Solution:
    """The first attempt that converges, or else the most telling failure."""
    failures: list[Solution] = []
    for solution in _attempts(model):
        if solution.converged:
            return replace(
                solution, lowest_failure=min((one.objective for one in failures if one.culprit), default=math.inf)
            )
        failures.append(solution)
        if solution.iterations >= model.settings.max_iterations < ITERATIONS:  # the user asked for a short search
            break
    return next((failure for failure in failures if failure.culprit), failures[0])


def _attempts(model: SpictModel) -> Iterator[Solution]:
    yield minimise(model, model.start)
    easier = model.holding([name for name in model.names if name.rstrip("0123456789") in _HARD])
    for size, productivity, phase in ((1, 1, math.pi), (4, 1, math.pi / 2), (0.5, 1.5, -math.pi / 2), (16, 3, 0)):
        shifts = {"K": math.log(size), "q": -math.log(size), "m": math.log(productivity), "phase": phase}
        start = model.start.copy()
        start[model.free] += [shifts.get(model.names[place].rstrip("0123456789"), 0) for place in model.free]
        first = minimise(easier, start)
        near = first.point if first.converged else None
        yield minimise(model, near.theta, near.mode.states) if near else minimise(model, start)


def restart(model: SpictModel, count: int, seed: int) -> list[Solution]:
    """Fits from the default start with every free parameter perturbed."""
    starts = np.tile(model.start, (count, 1))
    spread = [2.0 if model.names[place] == "phase" else _PERTURBATION for place in model.free]
    starts[:, model.free] += np.random.default_rng(seed).normal(0, spread, (count, len(model.free)))
    return [minimise(model, start) for start in starts]


def scan_regime_shifts(data: Observations, settings: SpictSettings, covariate: Covariate | None) -> dict[int, Solution]:
    """A fit for each year in which a second regime could start."""
    years = fitted_years(data)
    candidates = years[_SHORTEST_REGIME : len(years) - _SHORTEST_REGIME + 1].tolist()
    if not candidates:
        raise InputError(
            f"a search for a regime shift needs {2 * _SHORTEST_REGIME} years of data, and there are {len(years)}",
            "Give the year with `regime_starts=[YEAR]`.",
        )
    return {
        year: solve(SpictModel(data, settings.model_copy(update={"regime_starts": [year]}), covariate))
        for year in candidates
    }


def best_of(solutions: list[Solution]) -> Solution:
    """The converged one with the lowest objective; of several that are the same, the first."""
    converged = [solution for solution in solutions if solution.converged]
    lowest = min((solution.objective for solution in converged), default=math.inf)
    return next((solution for solution in converged if solution.objective < lowest + SAME_OBJECTIVE), solutions[0])

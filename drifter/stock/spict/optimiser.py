"""Minimising the objective from one start: quasi-Newton steps, then Newton's until the minimum is proven.

scipy's minimisers do not serve here: the objective does not exist where the states have no mode, each evaluation
should start from the mode of the last accepted point, and a long step can land in another mode of the states.
"""

import math
from dataclasses import dataclass

import numpy as np

from drifter.stock.spict.laplace import StateMode
from drifter.stock.spict.model import SpictModel

_LONGEST_STEP = 1.0  # in any parameter, on the scale of estimation
_FURTHEST = 25.0  # from the default start: a factor of 10¹¹
_DIFFERENCE = 1e-5
_LARGEST_SE = 30.0
_NEWTON_STEPS = 30  # from a nearby mode; if they do not suffice, a shorter step in the parameters is the cheaper way
_BREAKS_DOWN = "the Laplace approximation breaks down, as two paths of biomass fit about equally well"


@dataclass(frozen=True, eq=False)
class Evaluation:
    theta: np.ndarray
    objective: float
    gradient: np.ndarray  # in the free parameters
    mode: StateMode


@dataclass(frozen=True, eq=False)
class Solution:
    """Where a search ended. Only with `covariance` (of the free parameters) has it converged."""

    model: SpictModel
    point: Evaluation | None
    iterations: int
    covariance: np.ndarray | None = None
    reason: str = ""
    culprit: str = ""  # the parameter that the data do not determine
    lowest_failure: float = math.inf  # the lowest objective of earlier starts that did not converge

    @property
    def converged(self) -> bool:
        return self.covariance is not None

    @property
    def objective(self) -> float:
        return self.point.objective if self.point else math.inf

    @property
    def aic(self) -> float:
        return 2 * self.objective + 2 * len(self.model.free) if self.converged else math.nan


def point_at(model: SpictModel, theta: np.ndarray, states: np.ndarray | None = None) -> Evaluation | None:
    found = model.evaluate(theta, *((model.first_states(theta), 200) if states is None else (states, _NEWTON_STEPS)))
    return found and Evaluation(theta, found[0], found[1][model.free], found[2])


def minimise(model: SpictModel, theta: np.ndarray, states: np.ndarray | None = None) -> Solution:
    point, limit = point_at(model, theta, states), model.settings.max_iterations
    if point is None:
        return Solution(model, None, 0, reason="biomass and F have no most likely path at the starting values")
    if not len(model.free):
        return Solution(model, point, 0, np.zeros((0, 0)))
    iterations, hessian, before = 0, _hessian(model, point), math.inf
    for attempt in range(8):
        if hessian is None:
            return Solution(model, point, iterations, reason="the objective is not smooth where the optimiser stopped")
        curvatures, axes = np.linalg.eigh(hessian)
        inverse = (axes / np.maximum(np.abs(curvatures), 1e-9 if attempt else 1.0)) @ axes.T
        step = inverse @ point.gradient
        level = step @ point.gradient < 1e-7
        if level and curvatures[0] > _LARGEST_SE**-2 and np.abs(step).max() < 1e-2:
            return Solution(model, point, iterations, np.linalg.inv(hessian))
        if iterations >= limit:
            return Solution(model, point, iterations, reason=f"the optimiser reached its limit of iterations ({limit})")
        if before - point.objective < 1e-7 or _strayed(model, point):
            break
        before = point.objective
        point, taken, singular = _descend(model, point, inverse, limit - iterations)
        if singular:  # its objective falls without bound and means nothing
            return Solution(model, None, iterations + taken, reason=_BREAKS_DOWN)
        iterations, hessian = iterations + taken, _hessian(model, point)
    if not (level or _strayed(model, point)):
        return Solution(model, point, iterations, reason="the optimiser stopped where the objective still slopes")
    away = np.abs(point.theta - model.start)[model.free] if _strayed(model, point) else np.abs(axes[:, 0])
    culprit = model.names[model.free[away.argmax()]]
    reason = f"the data do not determine {culprit}, so it has no standard error"
    return Solution(model, point, iterations, reason=reason, culprit=culprit)


def _descend(model: SpictModel, point: Evaluation, inverse: np.ndarray, limit: int) -> tuple[Evaluation, int, bool]:
    """BFGS from a guess at the inverse Hessian: the last point, the iterations, and whether it met a singularity.

    Where a mode of the states is about to vanish, log det H plunges. The sign of that is a slope that steepens
    again and again just short of a point that is refused.
    """
    reach, plunges = _LONGEST_STEP, 0
    for iteration in range(limit):
        direction = -inverse @ point.gradient
        if -direction @ point.gradient < 1e-9 or _strayed(model, point) or plunges > 3:
            return point, iteration, plunges > 3
        step = whole = direction * min(1.0, reach / np.abs(direction).max())
        for _ in range(10):
            trial, slope = _moved(model, point, step), step @ point.gradient
            if trial and trial.objective <= point.objective + 1e-4 * slope:
                break
            step = step * (max(0.1, -0.5 * slope / (trial.objective - point.objective - slope)) if trial else 0.25)
        else:
            return point, iteration + 1, False
        change = trial.gradient - point.gradient
        if (curvature := step @ change) > 1e-8 * np.linalg.norm(step) * np.linalg.norm(change):
            shear = np.eye(len(step)) - np.outer(step, change) / curvature
            inverse = shear @ inverse @ shear.T + np.outer(step, step) / curvature
        elif step is whole:  # the objective curves downwards: be bolder
            inverse = 2 * inverse
        elif np.abs(trial.gradient).max() > 100:
            plunges += 1
        point, reach = trial, min(_LONGEST_STEP, max(4 * np.abs(step).max(), reach / 2))
    return point, limit, False


def _moved(model: SpictModel, point: Evaluation, step: np.ndarray) -> Evaluation | None:
    theta = point.theta.copy()
    theta[model.free] += step
    return point_at(model, theta, point.mode.states)


def _strayed(model: SpictModel, point: Evaluation) -> bool:
    return bool(np.abs(point.theta - model.start).max() > _FURTHEST)


def _hessian(model: SpictModel, point: Evaluation) -> np.ndarray | None:
    """From differences of the exact gradient."""
    rows = []
    for step in _DIFFERENCE * np.eye(len(model.free)):
        if (near := _moved(model, point, step)) is None:
            return None
        rows.append((near.gradient - point.gradient) / _DIFFERENCE)
    return (np.array(rows) + np.array(rows).T) / 2

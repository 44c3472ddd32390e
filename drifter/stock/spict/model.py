"""One model of one stock: from a vector of parameters to the objective and its exact gradient.

All that the parameters set is linear in them and in a few functions of them (`extend`). So it is one matrix, whose
transpose carries the gradient back; the few functions are differentiated by the complex step, which is exact.
"""

import math
from copy import copy

import numpy as np

from drifter.errors import InputError, suggestion
from drifter.stock.pella_tomlinson import log_rate
from drifter.stock.spict import grid as group
from drifter.stock.spict.density import COLUMNS, LOG_SD, LOG_WIDENING, LOGIT_NARROW, OFFSET, SLOPE
from drifter.stock.spict.dynamics import log_seasonal_productivity, seasonal_basis
from drifter.stock.spict.grid import EulerGrid
from drifter.stock.spict.laplace import StateMode, find_mode, gradient_in_inputs
from drifter.stock.spict.observations import INSTANT, Covariate, Observations
from drifter.stock.spict.parameters import default_start, for_estimation, meant_by, natural, numbered
from drifter.stock.spict.priors import EFFORT_TERM, ON_STATES, cost, priors_for
from drifter.stock.spict.settings import SpictSettings
from drifter.stock.spict.terms import B, F, TermInputs

COMPLEX_STEP = 1e-30
_FUNCTIONS = ("one", "r_over_m_by_k", "bend", "rho", "innovation", "reversion", "widening")


class SpictModel:
    """`theta` is always the whole vector, in the order of `names`; `free` indexes those that are estimated."""

    def __init__(self, data: Observations, settings: SpictSettings, covariate: Covariate | None = None) -> None:
        self.data, self.settings, self.covariate = data, settings, covariate
        self.grid = grid = EulerGrid(data, settings)
        self.terms = grid.terms
        start = default_start(data, settings, grid.seasonal_f, covariate is not None)
        fixed = {
            name: for_estimation(name, settings.fixed[word])
            for word in sorted(settings.fixed, key=len)
            for name in meant_by(word, start, "fix")
        }
        self.names, self.start = list(start), np.array(list((start | fixed).values()))
        self.place = {name: place for place, name in enumerate(start)}
        self.free = np.array([place for name, place in self.place.items() if name not in fixed], dtype=int)
        self.regime = _regimes(data, settings, grid)
        self.m_names = numbered("m", len(settings.regime_starts) + 1)

        # Each of these is a linear form: its product with the extended parameters is the quantity's value.
        unit = np.eye(len(start) + len(_FUNCTIONS) + grid.per_year * settings.seasonal_productivity)
        e = dict(zip([*start, *_FUNCTIONS], unit, strict=False))
        self.log_m = np.array([e[name] for name in self.m_names])[self.regime]  # without season and gradual change
        if covariate:
            self.log_m += np.outer(covariate.at(grid.times), e["effect"])
        changes = np.append(True, np.diff(self.log_m, axis=0).any(axis=1))
        self.levels_of_m = self.log_m[changes], np.cumsum(changes) - 1  # the forms, and which holds at each point
        self.log_rate = self.log_m - e["K"] + e["r_over_m_by_k"]
        if settings.seasonal_productivity:
            self.log_rate += unit[len(e) + np.arange(len(grid.times)) % grid.per_year]
        self.log_season = np.zeros_like(self.log_rate)
        if grid.seasonal_f != "none":
            self.log_season = seasonal_basis(grid.times) @ [e[name] for name in numbered("phi", 3)]
        indices = len(data.names) - 1
        self.forms = {name: e[name] for name in start}
        for r, m in zip(numbered("r", len(self.m_names)), self.m_names, strict=True):
            self.forms[r] = e[m] - e["K"] + e["r_over_m_by_k"]
        for alpha, sdi in zip(numbered("alpha", indices), numbered("sdi", indices), strict=True):
            self.forms[alpha] = e[sdi] - e["sdb"]
        self.forms["beta"] = e["sdc"] - e["sdf"]

        self.priors = priors_for([*self.forms, *ON_STATES], settings.priors)
        on_forms = {name: prior for name, prior in self.priors.items() if name in self.forms}
        self._scores = np.array([(self.forms[name] - mean * e["one"]) / sd for name, (mean, sd) in on_forms.items()])
        self._constant = EFFORT_TERM + sum(cost(0, 0, sd) for _, sd in on_forms.values())
        parts = [
            self._groups(e).reshape(-1, len(unit)),
            np.array([e["bend"], e["sdb"]]),
            self.log_rate,
            self.log_season,
        ]
        self._matrix = np.concatenate(parts)
        self._closure = np.where(grid.closed, -np.inf, 0.0)

    def holding(self, names: list[str]) -> "SpictModel":
        """The same model with these parameters held wherever they start."""
        other = copy(self)
        other.free = np.array([place for place in self.free if self.names[place] not in names], dtype=int)
        return other

    def seeing(self, kept: np.ndarray) -> "SpictModel":
        """The same model on the same grid with only some observations. Parameters left without any are held."""
        data, indices = self.data, len(self.data.names) - 1
        lost = [j for j in range(indices) if not kept[data.series == j + 1].any()]
        reached = self.regime[max(self.grid.ends[kept].max() - 2, 0)]
        unseen = [numbered(family, indices)[j] for family in ("q", "sdi") for j in lost] + self.m_names[reached + 1 :]
        other = self.holding(unseen)
        other.terms = self.grid.terms_of(np.flatnonzero(kept & (data.value > 0)), len(self.grid.times))
        return other

    def extend(self, theta: np.ndarray) -> np.ndarray:
        """The parameters, `_FUNCTIONS` of them and a year of seasonal productivity, along the last axis."""
        count = len(self.names)
        extended = np.zeros((*theta.shape[:-1], self.log_m.shape[1]), theta.dtype)
        extended[..., :count] = theta
        value = {name: theta[..., place] for name, place in self.place.items()}
        functions = {"one": 1.0, "r_over_m_by_k": log_rate(0.0, 0.0, value["n"]), "bend": np.expm1(value["n"])}
        if "rho_h" in value:
            rho = natural("rho_h", value["rho_h"])
            functions |= {"rho": rho, "innovation": 0.5 * np.log(1 - rho**2)}
        if "psi" in value:
            functions["reversion"] = np.exp(value["psi"])
        if "robust_factor" in value:
            functions["widening"] = np.log(natural("robust_factor", value["robust_factor"]))
        for name, result in functions.items():
            extended[..., count + _FUNCTIONS.index(name)] = result
        if "phase" in value:
            year = self.grid.times[: self.grid.per_year]
            extended[..., -len(year) :] = log_seasonal_productivity(np.exp(value["amplitude"]), value["phase"], year)
        return extended

    def inputs(self, theta: np.ndarray, log_multiplier: np.ndarray | float = 0.0) -> TermInputs:
        """With F multiplied at each grid point, as in a management scenario."""
        inputs = self._inputs(self.extend(theta))
        return inputs._replace(log_season=inputs.log_season + log_multiplier)

    def evaluate(
        self, theta: np.ndarray, states: np.ndarray, iterations: int = 200
    ) -> tuple[float, np.ndarray, StateMode] | None:
        """The objective, its gradient and the mode of the states, sought from `states`. None if there is no mode."""
        with np.errstate(all="ignore"):
            stepped = self.extend(theta + COMPLEX_STEP * 1j * np.eye(len(theta)))
            extended, grid = stepped[0].real, self.grid
            inputs = self._inputs(extended)
            mode = find_mode(self.terms, inputs, grid.band, states, iterations)
            if mode is None:
                return None
            by_input = np.concatenate(
                [part.ravel() for part in gradient_in_inputs(self.terms, inputs, grid.band, mode)]
            )
            scores = self._scores @ extended
            gradient = stepped.imag @ (by_input @ self._matrix + scores @ self._scores) / COMPLEX_STEP
        objective = mode.objective + self._constant + 0.5 * float(scores @ scores)
        return (objective, gradient, mode) if np.isfinite(gradient).all() else None

    def first_states(self, theta: np.ndarray) -> np.ndarray:
        """Biomass at half of K, and the F that would take the catches from it."""
        data, grid = self.data, self.grid
        caught = data.is_catch & (data.value > 0)
        log_catch = np.interp(grid.times, data.time[caught], np.log(data.value[caught] / data.interval[caught]))
        states = np.zeros(grid.size)
        states[grid.at[:, B]] = math.log(0.5)
        states[grid.at[:, F]] = np.minimum(log_catch - theta[self.place["K"]] - math.log(0.5), 1.0)
        return states

    def _inputs(self, extended: np.ndarray) -> TermInputs:
        values, points = self._matrix @ extended, len(self.grid.times)
        groups, process = values[: -2 * points - 2], values[-2 * points - 2 : -2 * points]
        return TermInputs(
            groups.reshape(-1, COLUMNS), process, values[-2 * points : -points], values[-points:] + self._closure
        )

    def _groups(self, e: dict[str, np.ndarray]) -> np.ndarray:
        names, one = self.data.names, e["one"]
        root_step = 0.5 * math.log(self.grid.step) * one
        rows = np.zeros((group.SERIES + len(names), COLUMNS, len(one)))
        for row, name in zip((group.B_START, group.F_START), ON_STATES, strict=True):
            rows[row, OFFSET], rows[row, LOG_SD] = self.priors[name][0] * one, math.log(self.priors[name][1]) * one
        rows[group.F_STEP, SLOPE], rows[group.F_STEP, LOG_SD] = one, e["sdf"] + root_step
        if "sdh" in e:  # sdh is the marginal sd
            rows[group.H_START, LOG_SD] = e["sdh"]
            rows[group.H_STEP, SLOPE], rows[group.H_STEP, LOG_SD] = e["rho"], e["sdh"] + e["innovation"]
        if "sdm" in e:  # Ornstein-Uhlenbeck, in Euler steps from its stationary distribution
            rows[group.G_START, LOG_SD] = e["sdm"] - 0.5 * (e["psi"] + math.log(2) * one)
            rows[group.G_STEP, SLOPE] = one - self.grid.step * e["reversion"]
            rows[group.G_STEP, LOG_SD] = e["sdm"] + root_step
        observed = rows[group.SERIES :]
        observed[:, OFFSET] = -e["K"]
        observed[1:, OFFSET] -= [e[name] for name in numbered("q", len(names) - 1)]
        observed[:, LOG_SD] = [e[name] for name in ("sdc", *numbered("sdi", len(names) - 1))]
        lower_case = [name.lower() for name in names]
        for name in self.settings.robust:
            if name.lower() not in lower_case:
                raise InputError(f'there is no series "{name}" to make robust', suggestion(name, names))
            observed[lower_case.index(name.lower()), [LOG_WIDENING, LOGIT_NARROW]] = e["widening"], e["robust_share"]
        return rows


def _regimes(data: Observations, settings: SpictSettings, grid: EulerGrid) -> np.ndarray:
    """The regime in force at each grid point."""
    edges = [grid.start, *sorted(settings.regime_starts), float(data.end.max())]
    if settings.regime_starts and np.diff(edges).min() < 1 - INSTANT:
        starts = ", ".join(f"{start:g}" for start in edges[1:-1])
        raise InputError(
            f"regimes that start in {starts} leave one without a year of data",
            f"Give different years from {edges[0] + 1:g} to {edges[-1] - 1:g}.",
        )
    return np.searchsorted(edges[1:-1], grid.times + INSTANT)

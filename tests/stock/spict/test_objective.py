"""The compiled algebra against dense linear algebra and finite differences."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from drifter.stock import simulate_spict
from drifter.stock.spict.banded import band_from, factorise, inverse_in_band, solve
from drifter.stock.spict.fit import prepare
from drifter.stock.spict.laplace import joint_density
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.optimiser import point_at

F = pd.Series([0.2, 0.4, 0.6, 0.5, 0.3, 0.3], range(2000, 2006))
EVERYTHING = {"seasonal_f": "spline-ar", "seasonal_productivity": True, "robust": ["catch", "index2"]}
EVERYTHING |= {"priors": {"r": (0.5, 0.4), "B0_over_K": (0.8, 0.3), "F0": (0.2, 1)}, "steps_per_year": 8}


def model_with(quarterly=True, **options):
    table, _ = simulate_spict(F, quarterly=quarterly, index_times=[0.2, 0.7])
    table.loc[9, "value"] *= not quarterly  # a closure
    covariate = pd.Series([1.0, 3, 2, 5, 4, 1], F.index) if quarterly else None
    return SpictModel(*prepare(table, covariate, options))


def dense(band, values):
    matrix = np.zeros((len(band.first),) * 2)
    for i, first in enumerate(band.first):
        matrix[i, first : i + 1] = matrix[first : i + 1, i] = values[band.base[i] + first : band.base[i] + i + 1]
    return matrix


def test_uneven_band_is_factorised_solved_and_inverted_as_a_dense_matrix_is():
    random = np.random.default_rng(1)
    band = band_from(np.maximum(np.arange(40) - random.integers(0, 12, 40), 0))
    values, right = random.normal(size=band.size), random.normal(size=40)
    values[band.base + np.arange(40)] += 15
    matrix = dense(band, values)
    assert factorise(band, values) == pytest.approx(np.linalg.slogdet(matrix)[1] / 2)
    np.testing.assert_allclose(solve(band, values, right), np.linalg.solve(matrix, right))
    np.testing.assert_allclose(
        dense(band, inverse_in_band(band, values)), np.linalg.inv(matrix) * (matrix != 0), atol=1e-14
    )
    assert math.isnan(factorise(band, -np.ones(band.size)))


def test_joint_density_is_the_sum_of_the_models_normal_densities():
    model = model_with(quarterly=False, steps_per_year=4)
    states = model.first_states(model.start) + np.random.default_rng(1).normal(0, 0.1, model.grid.size)
    true = dict(zip(model.names, np.exp(model.start), strict=True))
    biomass, f = true["K"] * np.exp(states[::2]), np.exp(states[1::2])
    drift = 4 * true["m"] / true["K"] * (1 - biomass / true["K"]) - f - 0.2**2 / 2
    total = (
        norm.logpdf(np.diff(np.log(biomass)), drift[:-1] / 4, 0.1).sum() + norm.logpdf(np.diff(np.log(f)), 0, 0.1).sum()
    )
    total += norm.logpdf(states[:2], -0.2234, 10).sum()
    for series, time, _, value, _ in model.data.frame().itertuples(index=False):
        i = round((time - 2000) * 4)
        expected = (f * biomass)[i : i + 4].mean() if series == "catch" else true[f"q{series[-1]}"] * biomass[i]
        total += norm.logpdf(math.log(value), math.log(expected), 0.2)
    assert joint_density(model.terms, model.inputs(model.start), model.grid.band, states, True)[0] == pytest.approx(
        -total
    )


def test_hessian_in_the_states_is_exact_and_lies_within_its_band():
    model = model_with(productivity="gradual", **EVERYTHING)
    states = model.first_states(model.start) + np.random.default_rng(1).normal(0, 0.2, model.grid.size)

    def joint(at):
        return joint_density(model.terms, model.inputs(model.start), model.grid.band, at, True)

    pairs = [(joint(states + step), joint(states - step)) for step in 1e-5 * np.eye(len(states))]
    _, gradient, hessian = joint(states)
    np.testing.assert_allclose(gradient, [(up[0] - down[0]) / 2e-5 for up, down in pairs], atol=1e-5)
    np.testing.assert_allclose(
        dense(model.grid.band, hessian), [(up[1] - down[1]) / 2e-5 for up, down in pairs], atol=1e-5
    )


@pytest.mark.parametrize("change", [{"productivity": "gradual"}, {"regime_starts": [2002, 2004]}])
@pytest.mark.parametrize("n", [0.6, 1, 3])
def test_gradient_of_the_objective_is_exact_with_every_feature_and_at_the_fox_limit(change, n):
    model = model_with(**change, **EVERYTHING)
    theta = model.start + np.random.default_rng(1).normal(0, 0.1, len(model.start))
    theta[model.place["n"]] = math.log(n)
    point = point_at(model, theta)
    slopes = [
        np.subtract(*(point_at(model, theta + sign * step, point.mode.states).objective for sign in (1, -1))) / 2e-4
        for step in 1e-4 * np.eye(len(theta))
    ]
    np.testing.assert_allclose(point.gradient, slopes, atol=1e-4)

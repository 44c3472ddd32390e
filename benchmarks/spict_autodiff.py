"""Hand-derived numba against automatic differentiation, on SPiCT's simplest model. Needs `pip install jax`.

python benchmarks/spict_autodiff.py TABLE     year,catch,index, without gaps

The JAX version also uses the band: it eliminates the states a year at a time. Both go through the same optimiser.
"""

import sys
import time

import numpy as np

from drifter.stock.spict.fit import prepare
from drifter.stock.spict.laplace import StateMode
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.optimiser import minimise, point_at
from drifter.stock.spict.priors import EFFORT_TERM

STEPS = 16
OWN = 2 * STEPS  # states in a year: log(B/K) and log F at each step


def with_jax(model):
    """The model's `evaluate`, from the joint density alone."""
    import jax
    import jax.numpy as jnp
    from jax.scipy.stats.norm import logpdf

    jax.config.update("jax_enable_x64", True)
    data, years = model.data, (model.grid.size - 2) // OWN
    seen = np.zeros((years, 4))  # log catch, log index, whether they exist, whether it is the first year
    seen[:-1, :3] = np.column_stack([*np.log(data.value.reshape(-1, 2).T), np.ones(years - 1)])
    seen[0, 3] = 1
    places = OWN * np.arange(years)[:, None] + np.arange(OWN + 2)

    def one_year(states, theta, row):
        (m, k, n, q, sdb, sdf, sdi, sdc), x, f = jnp.exp(theta), states[::2], states[1::2]
        rate = m / k * n ** (n / (n - 1)) / (n - 1) * (1 - jnp.exp((n - 1) * x)) - jnp.exp(f) - sdb**2 / 2
        steps = logpdf(x[1:], (x + rate / STEPS)[:-1], sdb / STEPS**0.5) + logpdf(f[1:], f[:-1], sdf / STEPS**0.5)
        observed = logpdf(row[0], jnp.log(k * jnp.exp(x + f)[:-1].mean()), sdc) + logpdf(
            row[1], jnp.log(q * k) + x[0], sdi
        )
        return -steps.sum() - row[2] * observed - row[3] * logpdf(states[:2], -0.2234, 10).sum()

    def by_year(function, states, theta):
        return jax.vmap(function, (0, None, 0))(states[places], theta, seen)

    def newton(states, theta, damping=0.0):
        def eliminate(carried, year):
            hessian, gradient = year[0].at[:2, :2].add(carried[0]), year[1].at[:2].add(carried[1])
            factor = jnp.linalg.cholesky(hessian[:OWN, :OWN] + damping * jnp.eye(OWN))
            solved = jax.scipy.linalg.cho_solve((factor, True), jnp.c_[hessian[:OWN, OWN:], gradient[:OWN]])
            left = jnp.c_[hessian[OWN:, OWN:], gradient[OWN:]] - hessian[OWN:, :OWN] @ solved
            return (left[:, :2], left[:, 2]), (solved, jnp.log(jnp.diag(factor)).sum())

        def substitute(following, solved):
            step = solved[:, 2] - solved[:, :2] @ following
            return step[:2], step

        derivatives = by_year(jax.hessian(one_year), states, theta), by_year(jax.grad(one_year), states, theta)
        (corner, rest), (solved, logs) = jax.lax.scan(eliminate, (jnp.zeros((2, 2)), jnp.zeros(2)), derivatives)
        last = jnp.linalg.solve(corner, rest)
        step = jnp.append(jax.lax.scan(substitute, last, solved, reverse=True)[1].ravel(), last)
        return step, logs.sum() + 0.5 * jnp.linalg.slogdet(corner)[1]

    def objective(theta, mode):
        states = mode - newton(mode, theta)[0]  # no change in value, but it carries the mode's derivative
        priors = logpdf(jnp.array([theta[2] - np.log(2), theta[6] - theta[4], theta[7] - theta[5]]), 0, 2).sum()
        laplace = newton(states, theta)[1] - len(mode) / 2 * np.log(2 * np.pi)
        return by_year(one_year, states, theta).sum() + laplace - priors + EFFORT_TERM

    step_from, value_and_gradient = jax.jit(newton), jax.jit(jax.value_and_grad(objective))

    def evaluate(theta, states, iterations):
        for _ in range(iterations):
            steps = (np.asarray(step_from(states, theta, damping)[0]) for damping in (0.0, 1.0, 1e2, 1e4))
            if (step := next((step for step in steps if np.isfinite(step).all()), None)) is None:
                return None
            states = states - step / max(1, np.abs(step).max())
            if np.abs(step).max() < 1e-6:
                value, gradient = value_and_gradient(theta, states)
                return float(value), np.asarray(gradient), StateMode(states, np.zeros(0), float(value))
        return None

    return evaluate


def main(table):
    for name in ("numba", "jax"):
        model, start = SpictModel(*prepare(table, None, {})), time.process_time()
        if name == "jax":
            model.evaluate = with_jax(model)
        point_at(model, model.start)
        ready = time.process_time()
        solution = minimise(model, model.start)
        print(
            f"{name}: first call {ready - start:.1f} s, fit {time.process_time() - ready:.2f} s, "
            f"objective {solution.objective:.6f}, converged {solution.converged}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])

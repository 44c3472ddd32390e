"""The twin experiment: stocks are simulated with a known effect of drift, and the chain is asked to find it.

python benchmarks/twin_experiment.py [STOCKS]

Each stock has its own drift, its own sample of particles and its own recruitment, which feeds back on its SSB.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from drifter.chain.drift_index import DRIFT, drift_covariate
from drifter.chain.recruitment_summary import covariate_effect
from drifter.stock import Projection, fit_recruitment, pair_year_classes
from scripts.simulate_cod_stock import AGES, simulate_stock, stock_at_age

SIGMA = 0.4  # of ln R, as in many real stocks
DRIFT_SD = 0.3  # of ln(index) between years
SHARE = 0.1  # of the particles that reach a nursery in a middling year
START, HORIZON = 2015, 10
# The true effect, the years of drift, and the particles released in each.
CASES = ((1, 15, 2000), (0, 15, 2000), (1, 15, 200), (0, 15, 200), (1, 30, 2000))


def twin(seed, effect, years, particles):
    """A simulated stock that runs on past `START`, and the fit to what is known by then."""
    random = np.random.default_rng([seed, int(effect), years, particles])
    drift = pd.Series(DRIFT_SD * random.standard_normal(100), range(START + HORIZON - 99, START + HORIZON + 1))
    by_year, numbers = simulate_stock(drift, random, START + HORIZON, effect, SIGMA)
    seasons = np.arange(START - AGES[0] - years, START - AGES[0]) + 1
    share = random.binomial(particles, SHARE * np.exp(drift[seasons])) / particles
    error = np.sqrt(share * (1 - share) / (particles - 1))
    index = pd.DataFrame({"variant": "reference", "year": seasons, "index": share, "standard_error": error})
    covariate = drift_covariate(index).values().to_frame()
    pairs = pair_year_classes(by_year.ssb, by_year.recruits, AGES[0], covariate)
    return fit_recruitment(pairs, covariates=[DRIFT]), by_year, numbers


def recovery(stocks, effect, years, particles):
    found = pd.DataFrame(covariate_effect(twin(seed, effect, years, particles)[0], DRIFT) for seed in range(stocks))
    return {
        "effect": effect,
        "years": years,
        "particles": particles,
        "mean_estimate": found.estimate.mean(),
        "standard_error": found.estimate.sem(),
        "covered": ((found.lower <= effect) & (effect <= found.upper)).mean(),
        "claimed": (found.p < 0.05).mean(),
        "predicts_better": found.predicts_better.mean(),
    }


def forecast_coverage(stocks):
    """How often the true SSB after ten years is within the projection's 90 % band, with and without uncertainty."""
    inside = {True: 0, False: 0}
    for seed in range(stocks):
        fit, by_year, numbers = twin(seed, *CASES[0])
        for uncertain in inside:
            at_age = stock_at_age(by_year, numbers, START)
            options = {"runs": 400, "history": by_year, "parameter_uncertainty": uncertain, "seed": seed}
            low, high = np.percentile(Projection(fit, at_age, START, **options).run(1.0)["ssb"][-1], [5, 95])
            inside[uncertain] += low <= by_year.ssb.iloc[-1] <= high
    return inside[True] / stocks, inside[False] / stocks


def main(stocks=2000):
    print(f"{stocks} simulated stocks in each row")
    print(pd.DataFrame(recovery(stocks, *case) for case in CASES).round(3).to_string(index=False))
    carried, fixed = forecast_coverage(stocks)
    print(f"The 90 % band holds the true SSB after ten years in {carried:.3f}; with the parameters fixed, {fixed:.3f}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""SPiCT on simulated stocks, with the replicates on Dask.

python benchmarks/spict_simulation.py paper [REPLICATES]         bias and coverage; the paper has 500 replicates
python benchmarks/spict_simulation.py convergence [REPLICATES]   the share that converges, in any unit of catch

`paper` has the five scenarios of Mildenberger et al. (2020), Tables 2 and 3, and two with long-term change. The main
text gives only the ends of F's path, so its shape is assumed, as are the surveys' times within their quarters.
"""

import argparse
import math
from functools import partial

import numpy as np
import pandas as pd
from distributed import Client

from drifter.stock import fit_spict, simulate_spict
from drifter.stock.pella_tomlinson import log_bmsy_over_k
from drifter.stock.spict.dynamics import log_reference_points

YEARS = np.arange(1991, 2021)
WITH_PRODUCTIVITY, AGAINST_PRODUCTIVITY = (2.5, 1.2, 0.34), (0.34, 1.2, 2.5)
NORTH_SEA, MISTIMED = (0.125, 0.625), (0.375, 0.875)
SEASONAL = {"seasonal_productivity": True}
# Name -> F's spline, surveys, what else is simulated, and the options of the model that allows for it.
SCENARIOS = {
    "CE2N": (AGAINST_PRODUCTIVITY, NORTH_SEA, {"amplitude": 0.73}, SEASONAL),
    "CE2X": (AGAINST_PRODUCTIVITY, MISTIMED, {"amplitude": 0.73}, SEASONAL),
    "IE2N": (WITH_PRODUCTIVITY, NORTH_SEA, {"amplitude": 0.73}, SEASONAL),
    "IE2X": (WITH_PRODUCTIVITY, MISTIMED, {"amplitude": 0.73}, SEASONAL),
    "CE2NX": (AGAINST_PRODUCTIVITY, NORTH_SEA, {}, SEASONAL),
    "regime": (WITH_PRODUCTIVITY, NORTH_SEA, {}, {"regime_starts": [2010]}),
    "gradual": (WITH_PRODUCTIVITY, NORTH_SEA, {"sdm": 0.15, "psi": 0.07}, {"productivity": "gradual"}),
}


def paper_replicate(scenario, seed):
    """Errors of the last year's means, which are free of the seasons."""
    phi, surveys, varying, options = SCENARIOS[scenario]
    random = np.random.default_rng([seed, 1])
    k, m, n = np.array([148.9, 59.78, 0.62]) * random.lognormal(0, 0.1, 3)
    true = {"K": k, "m": m, "n": n, "q1": 0.02, "q2": 0.04, "B0_over_K": random.uniform(0.9, 1), "phase": 1.28}
    true |= dict(zip(("phi1", "phi2", "phi3"), phi, strict=True)) | varying
    f = pd.Series(np.interp(YEARS, [1991, 2005, 2010, 2020], [0.01, 2, 2, 1]), YEARS)
    halved = pd.Series(np.where(YEARS < 2010, 1, 0.5), YEARS) if scenario == "regime" else None
    table, truth = simulate_spict(f, true, productivity=halved, quarterly=True, index_times=surveys, seed=seed)
    last = truth.iloc[-17:-1]
    bmsy, fmsy, msy = np.exp(log_reference_points(np.log(last["m"].to_numpy()), math.log(k), math.log(n)))
    targets = {"B_over_Bmsy": last["B"] / bmsy, "F_over_Fmsy": last["F"] / fmsy, "Bmsy": bmsy, "Fmsy": fmsy, "MSY": msy}
    rows = []
    for chosen in (options, {}):
        fit = fit_spict(table, deterministic=True, **chosen)
        for quantity, values in targets.items():
            rows.append({"scenario": scenario, "model": fit.variant, "quantity": quantity, "converged": fit.converged})
            if fit.converged:
                found, target = fit._uncertainty.over(quantity, [fit.model.grid.year(2020)]).iloc[0], values.mean()
                covered = found["lower"] <= target <= found["upper"]
                rows[-1] |= {"error": found["estimate"] / target - 1, "covered": float(covered), "cv": found["se"]}
    return rows


def convergence_replicate(kind, seed, thorough=False):
    """One stock drawn from wide ranges, with its catches in a unit drawn from 15 orders of magnitude."""
    random = np.random.default_rng([seed, 2])

    def between(low, high):
        return math.exp(random.uniform(math.log(low), math.log(high)))

    years = np.arange(2021 - random.integers(20, 51), 2021)
    n, fmsy = between(0.8, 4), between(0.1, 0.8)
    true = {"n": n, "m": fmsy * 1000 * math.exp(log_bmsy_over_k(math.log(n))), "B0_over_K": random.uniform(0.4, 1)}
    true |= {"sdb": between(0.03, 0.2), "sdf": between(0.05, 0.2), "sdi": between(0.05, 0.4), "sdc": between(0.02, 0.2)}
    shape = {"one-way trip": (0.2, 0.7, 1.2, 1.8), "no contrast": (0.8,) * 4}.get(kind, (0.2, 1.8, 0.7, 0.7))
    f = pd.Series(fmsy * np.interp(np.linspace(0, 3, len(years)), range(4), shape), years)
    options, shift = {}, None
    if kind == "quarterly":
        true |= {"phi1": 2.0, "phi3": 0.5, "sdh": 0.2, "rho_h": 0.7}
        options = {"seasonal_f": "spline-ar"}
    elif kind == "gradual":
        true, options = true | {"sdm": 0.15}, {"productivity": "gradual"}
    elif kind == "regimes":
        shift, options = pd.Series(np.where(years < 2010, 1, 0.5), years), {"regime_starts": [2010]}
    surveys = random.uniform(0, 1, random.integers(1, 3))
    table, _ = simulate_spict(
        f, true, productivity=shift, quarterly=kind == "quarterly", index_times=surveys, seed=seed
    )
    unit = 10.0 ** random.uniform(-6, 9)
    rescaled = table.assign(value=table["value"] * np.where(table["series"] == "catch", unit, 1))
    fit = fit_spict(rescaled, restarts=3 * thorough, **options)
    default = fit.starts.iloc[0]
    row = {"kind": kind, "converged": default["converged"]}
    if thorough:
        own = fit_spict(table, **options)
        same = own.converged == default["converged"] and not abs(own.objective - default["objective"]) > 1e-3
        row |= {"same in its own unit": same, "a restart did better": fit.converged and not default["same_optimum"]}
    return [row]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study", choices=["paper", "convergence"])
    parser.add_argument("replicates", type=int, nargs="?", default=100)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--scheduler", help="the address of a running Dask cluster")
    parser.add_argument("--thorough", action="store_true", help="convergence: also restart, and change the unit")
    given = parser.parse_args()
    kinds = ("rise and fall", "one-way trip", "no contrast", "quarterly", "regimes", "gradual")
    converge = partial(convergence_replicate, thorough=given.thorough)
    work, cases = (paper_replicate, SCENARIOS) if given.study == "paper" else (converge, kinds)
    tasks = [(case, 10_000 * place + seed) for place, case in enumerate(cases) for seed in range(given.replicates)]
    local = {"n_workers": given.workers, "threads_per_worker": 1, "dashboard_address": None}
    with Client(given.scheduler) if given.scheduler else Client(**local) as client:
        results = client.gather(client.map(work, *zip(*tasks, strict=True)))
    rows = pd.DataFrame([row for result in results for row in result])
    if given.study == "paper":
        summary = rows.groupby(["quantity", "scenario", "model"], sort=False).agg(
            converged=("converged", "mean"),
            median_bias=("error", "median"),
            coverage=("covered", "mean"),
            median_cv=("cv", "median"),
        )
        summary = summary.sort_index(level="quantity", sort_remaining=False)
    else:
        summary = pd.concat([rows, rows.assign(kind="all")]).groupby("kind", sort=False).mean()
    print(f"{given.replicates} simulated stocks of each kind\n{summary.round(3).to_string()}")


if __name__ == "__main__":
    main()

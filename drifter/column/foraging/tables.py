"""One environment's results as tidy tables. `length` is the lower end of an interval of 1 mm."""

from collections.abc import Mapping
from itertools import combinations, product

import numpy as np
import pandas as pd

from drifter.column.foraging.cohort import FIRST_LENGTH, INTERVALS, RECORDED, run_cohort
from drifter.column.foraging.comparison import StrategyComparison
from drifter.column.foraging.search import CUES
from drifter.kernels.foraging_settings import BETAS
from drifter.numerics.arrays import Float64s

LENGTHS = FIRST_LENGTH + np.arange(INTERVALS)
RULES = ["BL", "F-m", "FP", "pLdP", "LdP"]
QUANTITIES = list(RECORDED[1:6])
_DAYTIME = (np.arange(24) >= 4) & (np.arange(24) <= 20)


def stacked(parts: Mapping[str, pd.DataFrame], name: str) -> pd.DataFrame:
    """One table from several, with their keys as a first column."""
    return pd.concat(parts, names=[name]).reset_index(level=0).reset_index(drop=True)


def strategies(found: StrategyComparison) -> pd.DataFrame:
    """Survival to 15 mm, and the days that it takes those that get there (the paper's Table 3)."""
    return pd.DataFrame(
        {
            "strategy": name,
            **_survival(found, found.fitness(name)),
            "days": hours.mean() / 24 if (hours := lives.hours[np.isfinite(lives.hours)]).size else np.nan,
            "depth": found.baseline_depth if name == "BL" else np.nan,
            "switch_length": _switch(found.schedules[name]) if name == "pLdP" else np.nan,
        }
        for name, lives in found.lives.items()
    )


def _survival(found: StrategyComparison, survival: float) -> dict[str, float]:
    return {"survival": survival, "percent_of_optimum": found.percent_of_optimum(survival)}


def _switch(schedule: Float64s) -> float:
    changed = (schedule != schedule[0]).any(axis=1)
    return float(LENGTHS[changed.argmax()]) if changed.any() else np.nan


def overview(strategies: pd.DataFrame) -> pd.DataFrame:
    """The `strategies` of all environments with a row for each, and for each variant if there are several."""
    keys = ["environment", *(["variant"] if "variant" in strategies and strategies["variant"].nunique() > 1 else [])]
    rows = []
    for names, part in strategies.groupby(keys, sort=False):
        by_name = part.set_index("strategy")
        rows.append(
            {
                **dict(zip(keys, names, strict=True)),
                "optimum survival": by_name["survival"]["optimum"],
                **{f"{name} (%)": by_name["percent_of_optimum"][name] for name in RULES},
                "BL depth (m)": by_name["depth"]["BL"],
                "pLdP switch (mm)": by_name["switch_length"]["pLdP"],
            }
        )
    return pd.DataFrame(rows)


def survival_per_mm(found: StrategyComparison) -> pd.DataFrame:
    """Figure 6."""
    per_mm = {name: lives.survival_per_mm()[0] for name, lives in found.lives.items()}
    best = np.where(per_mm["optimum"] > 0, per_mm["optimum"], np.nan)
    parts = {
        name: pd.DataFrame({"length": LENGTHS, "survival": survival, "percent_of_optimum": 100 * survival / best})
        for name, survival in per_mm.items()
    }
    return stacked(parts, "strategy")


def rules(schedules: Mapping[str, Float64s]) -> pd.DataFrame:
    lengths = pd.Index(LENGTHS, name="length")
    return stacked({name: pd.DataFrame(b, lengths, BETAS).reset_index() for name, b in schedules.items()}, "strategy")


def search(found: StrategyComparison) -> pd.DataFrame:
    """Every rule of the grid, kept for life."""
    per_mm = {f"survival_{length}_mm": found.scores.per_mm[:, i] for i, length in enumerate(LENGTHS)}
    return pd.DataFrame(found.scores.rules, columns=BETAS).assign(survival=found.scores.fitness, **per_mm)


def behaviour(found: StrategyComparison) -> pd.DataFrame:
    """The mean and standard deviation, over the larvae, of each one's mean by day and by night (figure 5)."""
    index = pd.MultiIndex.from_product([LENGTHS, ["day", "night"], QUANTITIES], names=["length", "period", "quantity"])
    parts = {}
    for name, lives in found.lives.items():
        totals = lives.totals[0]
        sums = np.stack([totals[:, :, hours].sum(axis=2) for hours in (_DAYTIME, ~_DAYTIME)], axis=2)
        means = sums[..., 1:6] / np.where(sums[..., :1] > 0, sums[..., :1], np.nan)
        by_larva = pd.DataFrame(means.reshape(len(means), -1).T, index)
        parts[name] = pd.DataFrame({"mean": by_larva.mean(axis=1), "sd": by_larva.std(axis=1)}).reset_index()
    return stacked(parts, "strategy")


def differences(found: StrategyComparison) -> pd.DataFrame:
    """Root-mean-square difference of the per-mm means from the optimum's (the paper's Table 2)."""
    means = behaviour(found).pivot(index=["quantity", "period", "length"], columns="strategy", values="mean")
    squares = means[RULES].sub(means["optimum"], axis=0) ** 2
    table = squares.groupby(["quantity", "period"]).mean().pow(0.5).rename_axis(columns=None)
    return table.loc[list(product(QUANTITIES, ("day", "night")))].reset_index()


def cues(found: StrategyComparison) -> pd.DataFrame:
    """The best length-dependent strategy with each subset of the cues (figure 7)."""
    subsets = [subset for count in (1, 2, 3) for subset in combinations(CUES, count)]
    schedules = {" + ".join(s): found.scores.with_cues(s).strategies(found.environment)["LdP"] for s in subsets}
    return tried(found, schedules, "cues")


def tried(found: StrategyComparison, schedules: Mapping[str, Float64s], heading: str) -> pd.DataFrame:
    """How each schedule does in this environment."""
    fitness = run_cohort(found.environment, np.array(list(schedules.values()))).fitness()
    return pd.DataFrame({heading: name, **_survival(found, f)} for name, f in zip(schedules, fitness, strict=True))


def boldness(found: StrategyComparison) -> pd.DataFrame:
    """What each cue adds to θ under LdP, by length and hour (figure B2)."""
    totals, beta = found.lives["LdP"].totals[0].sum(axis=0), found.schedules["LdP"]
    hunger = totals[..., RECORDED.index("hunger")] / np.where(totals[..., 0] > 0, totals[..., 0], np.nan)
    levels = np.broadcast_arrays(1.0, found.environment.light_cue, hunger)
    parts = {cue: (beta[:, [i]] * levels[i]).ravel() for i, cue in enumerate(CUES)}
    return pd.DataFrame(parts, pd.MultiIndex.from_product([LENGTHS, range(24)], names=["length", "hour"])).reset_index()


def water(found: StrategyComparison) -> pd.DataFrame:
    cells, noon = found.environment.cells, found.environment.surface_light[12]
    water = {"depth": cells.depth, "temperature": found.environment.temperature, "prey": cells.prey}
    return pd.DataFrame(water).assign(noon_light=noon * cells.transmission, beam_attenuation=cells.beam)

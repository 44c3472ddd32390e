"""The probability of collapse by year, over projected paths that share one history."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from drifter.collapse.definitions import Name, find_definition
from drifter.collapse.reference_points import checked, lacking, needed_by
from drifter.collapse.rules import COLLAPSE, NOT_EVALUABLE, judge
from drifter.errors import InputError

_BLOCK = 60_000  # values judged at a time: they stay in the cache, and memory does not grow with the paths


def collapse_probability(
    history: pd.Series | pd.DataFrame | Mapping[str, pd.Series],
    paths: pd.DataFrame | Mapping[str, pd.DataFrame],
    definition: Name = "21.2",
    *,
    generation_time: float | None = None,
    reference_points: Mapping[str, float | None] | None = None,
) -> pd.DataFrame:
    """The probability of collapse in each projected year, with every path joined to the stock's history.

    `history` is SSB by year and `paths` has a row for each path and a column for each year, in the same unit. Where
    they overlap the paths count. For a definition on another series give both by name: ssb, total_biomass or catch.
    `reference_points` holds any of blim, bpa, msy_btrigger, tbmsy and msy.

    The result is indexed by year: `probability` (collapsed in that year), `cumulative` (in any projected year so
    far), `paths` (how many could be judged) and `provisional` (the paths end before the definition has looked far
    enough ahead). Where no path can be judged the probabilities are NaN, and `attrs["reason"]` says why.
    """
    rule = find_definition(definition)
    given = checked(reference_points or {}) | checked({"generation_time": generation_time})
    pasts = {"ssb": history} if isinstance(history, pd.Series) else history
    futures = {"ssb": paths} if isinstance(paths, pd.DataFrame) else paths
    if not futures:
        raise InputError("there are no projected paths", "Give a table of paths by years.")
    future = futures.get(rule.series, next(iter(futures.values())))
    years = _years(future.columns, "the paths' columns")
    if not len(years) or (np.diff(years) != 1).any():
        raise InputError("the paths' columns are not consecutive years", "Give a column for each year, in order.")

    needed, missing = needed_by(rule, given.get)
    if rule.series not in futures or rule.series not in pasts:
        missing.insert(0, rule.series)
    collapsed, judged, ever, ever_judged, provisional = counts = np.zeros((5, len(years)), dtype=int)
    if not missing:
        past, values = _before(pasts[rule.series], years[0]), _amounts(future.to_numpy(float), "the paths")
        size = max(64, _BLOCK // (len(past) + len(years)))
        for start in range(0, len(values), size):
            block = values[start : start + size].T
            joined = np.concatenate([np.broadcast_to(past[:, None], (len(past), block.shape[1])), block])
            judgement = judge(rule, joined, needed)
            state = judgement.state[len(past) :]
            fallen, known = state == COLLAPSE, state != NOT_EVALUABLE
            so_far = np.logical_or.accumulate(fallen)
            parts = (
                fallen,
                known,
                so_far,
                so_far | np.logical_and.accumulate(known),
                judgement.provisional[len(past) :],
            )
            counts += [part.sum(axis=1) for part in parts]

    result = pd.DataFrame(
        {
            "probability": collapsed / np.where(judged, judged, np.nan),
            "cumulative": ever / np.where(ever_judged, ever_judged, np.nan),
            "paths": judged,
            "provisional": provisional > 0,
        },
        index=pd.Index(years, name="year"),
    )
    reason = lacking(missing) if missing else None if judged.all() else "the paths have no values in some years"
    result.attrs = {"definition": rule.id, "description": rule.description, "reason": reason}
    return result


def _years(labels: pd.Index, what: str) -> np.ndarray:
    years = np.asarray(pd.to_numeric(labels, errors="coerce"), dtype=float)
    if not ((years >= 0) & (years <= 9999) & (years == np.floor(years))).all() or len(set(years)) < len(years):
        raise InputError(f"{what} are not distinct whole years", "Label them with years, each once.")
    return years.astype(int)


def _before(history: pd.Series, first_projected: int) -> np.ndarray:
    """The history up to the first projected year, with NaN for the years it lacks."""
    series = pd.Series(history.to_numpy(float, na_value=np.nan), _years(history.index, "the history's labels")).dropna()
    start = series.index.min() if len(series) else first_projected
    return _amounts(series.reindex(range(start, first_projected)).to_numpy(), "the history")


def _amounts(values: np.ndarray, what: str) -> np.ndarray:
    if ((values < 0) | np.isinf(values)).any():
        raise InputError(f"there are negative or infinite values in {what}", "Give amounts, with NaN for unknown ones.")
    return values

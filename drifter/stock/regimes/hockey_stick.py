"""The hockey stick of each period, and the Blim that it gives."""

from collections.abc import Sequence

import pandas as pd

from drifter.errors import InputError
from drifter.stock.recruitment.fit import SPARE_YEAR_CLASSES, fit_recruitment
from drifter.stock.recruitment.hockey_stick import describe_hockey_stick
from drifter.stock.regimes.fit import split_years, trend

FEWEST_YEAR_CLASSES = 2 + SPARE_YEAR_CLASSES


def hockey_stick_by_period(pairs: pd.DataFrame, breaks: Sequence[int] = ()) -> pd.DataFrame:
    """Fit a hockey stick to `ssb` and `recruits` in each period; `breaks` are the year classes that start new ones.

    Blim is the breakpoint. It is `determined` if its 95 % interval ends on both sides within the observed SSB;
    `attrs["warnings"]` has a sentence for each period in which it does not.
    """
    if pairs.empty:
        raise InputError("no year class has both its SSB and its recruits", "Check the age at recruitment.")
    pairs, rows, warnings = pairs.sort_index(), [], []
    for first, last in split_years(int(pairs.index[0]), int(pairs.index[-1]), breaks, FEWEST_YEAR_CLASSES):
        fit = fit_recruitment(pairs.loc[first:last], "hockey-stick")
        stick = describe_hockey_stick(fit)
        slope, p = trend(fit.residuals)
        rows.append(
            {
                "year_classes": f"{first}-{last}",
                "first": first,
                "last": last,
                "n": fit.n,
                "slope": stick.slope,
                "plateau": stick.plateau,
                "blim": stick.breakpoint,
                "determined": stick.determined,
                "ssq": stick.ssq,
                "ssq_flat": stick.ssq_flat,
                "ssq_proportional": stick.ssq_proportional,
                "residual_slope": slope,
                "residual_slope_p": p,
            }
        )
        if not stick.determined:
            ssq, limit = min((stick.ssq_flat, "constant"), (stick.ssq_proportional, "proportional to SSB"))
            warnings.append(
                f"year classes {first}-{last}: Blim is barely determined. Recruitment that is {limit} fits almost "
                f"as well (sum of squares {ssq:.3g} against {stick.ssq:.3g})."
            )
    periods = pd.DataFrame(rows)
    periods.attrs["warnings"] = warnings
    return periods

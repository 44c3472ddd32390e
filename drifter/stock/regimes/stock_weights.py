"""Stock weights on 1 January from catch weights."""

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.stock.summary import year_ranges


def correct_stock_weights(catch_weights: pd.DataFrame, survey_weight: float | pd.Series) -> pd.DataFrame:
    """Weights on 1 January, from catch weights with a row for each year and a column for each age.

    Catch weights are those of mid-year, and of the largest of the youngest fish. So the youngest age takes
    `survey_weight` (a number, or one for each year), and each older age the mean of its own and the age below's.
    """
    youngest = pd.Series(survey_weight, index=catch_weights.index, dtype=float)
    if wrong := youngest.index[~(np.isfinite(youngest) & (youngest > 0))].tolist():
        raise InputError(f"there is no survey weight above zero for {year_ranges(wrong)}", "Give one for every year.")
    if (youngest > 2 * catch_weights.iloc[:, :2].max(axis=1)).all():
        raise InputError(
            "the survey weight of the youngest age is far above its catch weight", "Give both in the same unit."
        )
    corrected = (catch_weights + catch_weights.shift(1, axis=1)) / 2
    corrected[catch_weights.columns[0]] = youngest
    return corrected

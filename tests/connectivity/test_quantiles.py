import numpy as np
import pandas as pd

from drifter.connectivity.quantiles import GroupedValues


def test_quantiles_by_group_are_those_of_pandas_with_empty_and_single_groups_and_missing_values():
    random, levels = np.random.default_rng(1), [0, 0.05, 0.5, 0.95, 1]
    groups = np.append(random.choice([0, 2, 3], 999), 5)
    values = np.where(groups == 2, np.nan, random.lognormal(0, 3, 1000))
    values[:100:2], values[1:100:2] = np.nan, -0.0
    grouped = GroupedValues(1000, 7)
    for part in np.array_split(np.arange(1000), 3):
        grouped.add(groups[part], values[part])
    expected = pd.Series(values).groupby(groups).quantile(levels).unstack().reindex(range(7))
    np.testing.assert_allclose(grouped.quantiles(levels), expected, rtol=1e-6)

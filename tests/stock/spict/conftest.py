import numpy as np
import pandas as pd
import pytest

from drifter.stock import fit_spict, simulate_spict


@pytest.fixture(scope="session")
def rise_and_fall():
    """F over 30 years of depletion and recovery."""
    return pd.Series(np.interp(range(30), [0, 14, 20, 29], [0.1, 0.7, 0.2, 0.2]), range(1991, 2021))


@pytest.fixture(scope="session")
def stock(rise_and_fall):
    """A simulated long table with 5 % noise, and the truth."""
    return simulate_spict(rise_and_fall, dict.fromkeys(("sdb", "sdi", "sdc"), 0.05), index_times=[0.25])


@pytest.fixture(scope="session")
def fit(stock):
    return fit_spict(stock[0])

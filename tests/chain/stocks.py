"""A simulated stock with a known effect of drift, written as the files that a user would have."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from drifter import Scenario
from drifter.chain.settings import StockSettings
from drifter.scenario.serialisation import tables_of
from drifter.settings import validate
from drifter.store.scenario import to_toml
from scripts.simulate_cod_stock import simulate_stock, write_stock

YEARS = list(range(1998, 2013))
DRIFT = pd.Series(0.5 * np.random.default_rng(3).standard_normal(15), YEARS)


@cache
def simulated(effect=1.0, sigma=0.15):
    return simulate_stock(DRIFT - DRIFT.mean(), np.random.default_rng(0), effect=effect, sigma=sigma)


def drift_index(variant="reference", factor=1.0, error=0.0):
    index = 0.1 * factor * np.exp(DRIFT.to_numpy())
    return pd.DataFrame({"variant": variant, "year": YEARS, "index": index, "standard_error": error * index})


def written_out(settings):
    """As a run's scenario.toml has them, with every default filled in."""
    scenario = Scenario.load("cod-chain").model_copy(update={"stock": settings})
    return validate(StockSettings, tomllib.loads(to_toml(tables_of(scenario)))["stock"])


@dataclass
class Files:
    table: Path
    at_age: Path
    index: Path

    def settings(self, **keys):
        given = {"table": self.table, "at_age": self.at_age, "runs": 200} | keys
        return validate(StockSettings, {key: value for key, value in given.items() if value is not None})

    def edit(self, name, change):
        path = getattr(self, name)
        change(pd.read_csv(path)).to_csv(path, index=False)


def write_files(folder, **truth):
    files = Files(folder / "stock.csv", folder / "at-age.csv", folder / "index.csv")
    write_stock(*simulated(**truth), files.table, files.at_age)
    drift_index().to_csv(files.index, index=False)
    return files

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent / "reference"


def reference(name):
    """A table of reference/; README.md gives its source."""
    return pd.read_csv(FOLDER / f"{name}.csv")

"""North Sea cod from the reference files, read without the project's reader."""

import pandas as pd

from drifter.stock.recruitment.year_classes import pair_year_classes

VPA = "derived/nscod_landings_vpa_summary.csv"


def expected(shared, name):
    return pd.read_csv(shared / "stocks" / "expected" / f"{name}.csv")


def cod_pairs(shared, file=VPA, year_classes="1963-1996"):
    table = pd.read_csv(shared / "stocks" / file, sep="\t" if file.endswith(".txt") else ",", index_col=0) / 1000
    ssb = table["StockSize"] if "StockSize" in table else table.iloc[:, 1]
    temperature = pd.read_csv(shared / "stocks/converted/sst_annual.csv", index_col=0).nsTmean.to_frame("temperature")
    first, last = map(int, year_classes.split("-"))
    return pair_year_classes(ssb, table.iloc[:, 0], 1, temperature).loc[first:last]

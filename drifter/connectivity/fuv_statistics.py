"""FUV between years, sources, variants and release days. A vector has one entry for each region."""

import numpy as np
import pandas as pd
import xarray as xr

from drifter.connectivity.statistics import unexplained
from drifter.connectivity.tables import arrivals, by_member

MOST_PAIRS = 500_000  # of one kind; beyond it, evenly spaced vectors stand for all
_KEYS = ["variant", "year", "source", "release_day"]
# What is compared, and what the two vectors have in common. They are pooled over the rest.
_CONTRASTS = {
    "years": ("year", ["variant", "source"]),
    "sources": ("source", ["variant", "year"]),
    "variants": ("variant", ["year", "source"]),
    "release_days": ("release_day", ["variant", "year", "source"]),
    "variants_by_day": ("variant", ["year", "source", "release_day"]),
}


def fuv_table(result: xr.Dataset) -> pd.DataFrame:
    """FUV for every pair of years, of sources, of variants and of release days (days of the year).

    `between` says which; `variants_by_day` compares variants on each release day. NaN where a vector is constant.
    """
    counts = arrivals(result).rename(columns={"day": "release_day"})
    variant, variants = pd.factorize(by_member(result, "variant"))
    counts = counts.assign(variant=variant[counts.member], year=by_member(result, "year")[counts.member])
    names = {"variant": np.asarray(variants, object), "source": result.source.to_numpy()}
    tables, thinned = [], []
    for between, (compared, shared) in _CONTRASTS.items():
        table, whole = _contrast(counts, compared, shared, result.attrs["regions"])
        for column, key in (*zip(shared, shared, strict=True), ("first", compared), ("second", compared)):
            table[column] = names[key][table[column]] if key in names else table[column].astype(object)
        tables.append(table.assign(between=between))
        thinned += [between] * (not whole)
    table = pd.concat(tables, ignore_index=True)[["between", *_KEYS, "first", "second", "fuv"]]
    table = table.astype({"year": "Int64", "release_day": "Int64"})
    table.attrs["thinned"] = thinned
    return table


def _contrast(counts: pd.DataFrame, compared: str, shared: list[str], regions: int) -> tuple[pd.DataFrame, bool]:
    from scipy import sparse

    grouped = counts.groupby([*shared, compared])
    vectors = grouped.size().index.to_frame(index=False)
    inside = (counts.destination < regions).to_numpy()
    at = (grouped.ngroup().to_numpy()[inside], counts.destination.to_numpy()[inside])
    matrix = sparse.csr_array((counts.particles.to_numpy(float)[inside], at), shape=(len(vectors), regions))

    family = vectors.groupby(shared)
    sizes, stride = family.size().to_numpy(), 1
    while ((kept := -(-sizes // stride)) * (kept - 1) // 2).sum() > MOST_PAIRS:
        stride += 1
    rows = pd.DataFrame({"family": family.ngroup(), "row": vectors.index})[family.cumcount() % stride == 0]
    pairs = rows.merge(rows, on="family")
    a, b = pairs.loc[pairs.row_x < pairs.row_y, ["row_x", "row_y"]].to_numpy().T

    sums, squares, products = matrix.sum(axis=1), matrix.power(2).sum(axis=1), np.empty(len(a))
    step = max(1, 2_000_000 // max(1, np.diff(matrix.indptr).max()))
    for part in (slice(start, start + step) for start in range(0, len(a), step)):
        products[part] = (matrix[a[part]] * matrix[b[part]]).sum(axis=1)
    values, labels = unexplained(products, (sums[a], sums[b]), (squares[a], squares[b]), regions), vectors[compared]
    table = vectors.loc[a, shared].assign(first=labels.to_numpy()[a], second=labels.to_numpy()[b], fuv=values)
    return table, stride == 1


def fuv_quartiles(table: pd.DataFrame) -> pd.DataFrame:
    """The quartiles of a `fuv_table` by kind, variant and source. Variants are each compared with the first."""
    of_variants = table.between.str.startswith("variants")
    table = table.assign(variant=table.variant.astype(object).where(~of_variants, table.second))
    if of_variants.any():
        table = table[~of_variants | (table["first"] == table["first"][of_variants].iloc[0])]
    values = table.dropna(subset="fuv").groupby(["between", "variant", "source"], dropna=False, sort=False).fuv
    quartiles = {name: values.quantile(q) for name, q in (("q25", 0.25), ("median", 0.5), ("q75", 0.75))}
    return pd.DataFrame({"pairs": values.size(), **quartiles}).reset_index()

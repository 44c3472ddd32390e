"""FUV, and FUV between years, sources, variants and release days. A vector has one entry for each region."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from drifter.connectivity.statistics import ratio
from drifter.connectivity.tables import arrivals, by_member
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s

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


def unexplained(products: Float64s, sums: Sequence[Float64s], squares: Sequence[Float64s], n: int) -> Float64s:
    """FUV = 1 − r² of vectors a and b of length `n`, from Σab, (Σa, Σb) and (Σa², Σb²); NaN if either is constant.

    Zeros add nothing to these sums, so only the regions that received particles need be visited.
    """
    spreads = [n * square - total**2 for total, square in zip(sums, squares, strict=True)]
    a, b = (np.where(spread > 1e-13 * n * square, spread, 0) for spread, square in zip(spreads, squares, strict=True))
    return np.clip(1 - ratio((n * products - sums[0] * sums[1]) ** 2, a * b), 0, 1)


def fuv(first: ArrayLike, second: ArrayLike) -> float:
    """The fraction of unexplained variance, 1 − r², between two connectivity vectors or matrices.

    It is 0 for the same pattern, and also for exactly opposite ones; NaN if either is constant.
    """
    a, b = np.asarray(first, float).ravel(), np.asarray(second, float).ravel()
    if a.size != b.size:
        raise InputError(f"FUV needs the same regions on both sides, not {a.size} values and {b.size}")
    return float(unexplained(a @ b, (a.sum(), b.sum()), (a @ a, b @ b), a.size))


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
        if not whole:
            thinned.append(between)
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

"""A result's sparse counts as tables: first with indices, for calculation, then with names, for people."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from drifter.connectivity.statistics import variance_of_mean, wilson_interval
from drifter.numerics.confidence import Z_95


def is_ensemble(result: xr.Dataset) -> bool:
    return "member" in result.dims


def by_member(result: xr.Dataset, name: str) -> NDArray[Any]:
    """A variable with its member axis, which the result of a plain run goes without."""
    values = result[name].to_numpy()
    return values if is_ensemble(result) else values[None]


def chosen_age(result: xr.Dataset) -> int:
    return int(np.abs(result.age.to_numpy() - result.attrs["age_days"]).argmin())


def group_indices(result: xr.Dataset) -> NDArray[np.intp]:
    """Each destination's group, or -1."""
    return result.indexes["group"].get_indexer(result.in_group.to_numpy())


def indexed(result: xr.Dataset, kind: str) -> pd.DataFrame:
    """The result's pairs, records or releases."""
    names = [str(name) for name in result.data_vars if str(name).startswith(f"{kind}_")]
    return pd.DataFrame({name.removeprefix(f"{kind}_"): result[name].to_numpy() for name in names})


def arrivals(result: xr.Dataset) -> pd.DataFrame:
    """The records of the chosen age, with their release's member, source and day and their destination's group."""
    rows = np.flatnonzero(result.record_age.to_numpy() == chosen_age(result))
    table = {name: result[f"record_{name}"].to_numpy()[rows] for name in ("release", "destination", "particles")}
    table |= {name: result[f"release_{name}"].to_numpy()[table["release"]] for name in ("member", "source", "day")}
    return pd.DataFrame(table).assign(group=group_indices(result)[table["destination"]])


def largest(counts: pd.DataFrame, by: list[str], of: str) -> pd.DataFrame:
    """For each value of `by`, the `of` with most particles. Ties go to the first, and -1 does not compete."""
    totals = counts[counts[of] >= 0].groupby([*by, of], as_index=False).particles.sum()
    return totals.sort_values("particles", ascending=False, kind="stable").drop_duplicates(by)


def dominant(result: xr.Dataset, counts: pd.DataFrame, by: str, size: int) -> list[NDArray[np.object_]]:
    """The names of the dominant region and group for each index `by`; empty where no region has a particle."""
    names = []
    for of in ("destination", "group"):
        winners = largest(counts[counts.destination < result.attrs["regions"]], [by], of)
        names.append(np.full(size, "", object))
        names[-1][winners[by]] = result[of].to_numpy()[winners[of]]
    return names


def crossed(counts: pd.DataFrame, rows: str, columns: str) -> pd.DataFrame:
    return counts.groupby([rows, columns]).particles.sum().unstack(fill_value=0)


def sharpest_change(season: pd.DataFrame, by: str) -> tuple[float, int]:
    """The split of a season with the largest sum of squares between its two parts' shares, and its last day."""
    days = np.unique(season.day)
    between = np.zeros(len(days) - 1)
    common = season.groupby("destination").particles.sum().nlargest(50).index
    season = season.assign(destination=season.destination.where(season.destination.isin(common), -1))
    for _, own in season.groupby(by):
        running = crossed(own, "day", "destination").reindex(days, fill_value=0).cumsum().to_numpy()
        before, after = running[:-1], running[-1] - running[:-1]
        n, m = before.sum(axis=1, keepdims=True), after.sum(axis=1, keepdims=True)
        between += (n * m / (n + m) * (before / np.maximum(n, 1) - after / np.maximum(m, 1)) ** 2).sum(axis=1)
    return between.max(), days[between.argmax()]


def named(result: xr.Dataset, table: pd.DataFrame) -> pd.DataFrame:
    """Names in place of indices, and variant and year in place of an ensemble's member."""
    labels = {key: result[key].to_numpy()[table[key]] for key in ("source", "destination", "group") if key in table}
    front = {key: result[key].to_numpy()[table.member] for key in ("variant", "year") if is_ensemble(result)}
    table = table.assign(**labels, **front).drop(columns="member").reset_index(drop=True)
    return table[list(dict.fromkeys([*front, *table.columns]))]


def with_interval(table: pd.DataFrame, total: Any) -> pd.DataFrame:
    """Add the fraction that `particles` is of `total`, and its 95 % interval."""
    lower, upper = wilson_interval(table.particles, total)
    return table.assign(fraction=table.particles / total, lower=lower, upper=upper)


def count_table(result: xr.Dataset) -> pd.DataFrame:
    """Counts and fractions, with 95 % intervals, by source, release time, age (days) and destination; no zeros."""
    records = indexed(result, "record")
    releases = indexed(result, "release").iloc[records.release].reset_index(drop=True)
    table = releases[["member", "source", "time"]].rename(columns={"time": "release_time"})
    table = table.assign(age=result.age.to_numpy()[records.age], destination=records.destination)
    table = with_interval(table.assign(particles=records.particles), releases.particles)
    if "survivors" in records:
        table["weighted_fraction"] = records.survivors / releases.particles
    return named(result, table)


def pair_table(result: xr.Dataset) -> pd.DataFrame:
    """Each source and destination that particles connect: fractions with 95 % intervals, distance (km), exposure."""
    pairs = indexed(result, "pair")
    released = by_member(result, "released")[pairs.member, pairs.source]
    table = with_interval(pairs[["member", "source", "destination", "particles"]], released)
    if "survivors" in pairs:
        share = pairs.survivors / released
        half = Z_95 * np.sqrt(variance_of_mean(pairs.survivors, pairs.survivors_squared, released))
        table = table.assign(
            weighted_fraction=share, weighted_lower=(share - half).clip(0), weighted_upper=(share + half).clip(upper=1)
        )
    return named(result, table.join(pairs.distance.rename("mean_distance_km")).join(pairs.filter(regex="^mean_")))


def release_table(result: xr.Dataset) -> pd.DataFrame:
    """Each source and release time: its dominant region and group, and its centre of gravity at the chosen age."""
    table = indexed(result, "release").drop(columns="day").rename(columns={"time": "release_time"})
    region, group = dominant(result, arrivals(result), "release", len(table))
    centre = {name: result[name].to_numpy()[:, chosen_age(result)] for name in ("centre_lon", "centre_lat")}
    return named(result, table.assign(dominant_region=region, dominant_group=group, **centre))


def group_table(result: xr.Dataset) -> pd.DataFrame:
    counts = by_member(result, "group_particles")
    member, source, group = np.indices(counts.shape).reshape(3, -1)
    table = pd.DataFrame({"member": member, "source": source, "group": group, "particles": counts.ravel()})
    released = by_member(result, "released")[member, source]
    return named(result, with_interval(table[released > 0], released[released > 0]))


def retention_table(result: xr.Dataset) -> pd.DataFrame:
    """The regions in which particles were released."""
    member, region = np.nonzero(by_member(result, "released_in"))
    shares = [share + end for share in ("local_retention", "self_recruitment") for end in ("", "_lower", "_upper")]
    columns = {key: by_member(result, key)[member, region] for key in ("released_in", "arrived", "retained", *shares)}
    table = named(result, pd.DataFrame({"member": member, "destination": region, **columns}))
    return table.rename(columns={"destination": "region", "released_in": "released"})


def distance_table(result: xr.Dataset) -> pd.DataFrame:
    """Percentiles of the distance from release, for each source."""
    member, source = np.nonzero(by_member(result, "released"))
    headings = [f"p{100 * quantile:.0f}_km" for quantile in result["quantile"].to_numpy()]
    columns = dict(zip(headings, by_member(result, "distance")[member, source].T, strict=True))
    return named(result, pd.DataFrame({"member": member, "source": source, **columns}))


def index_table(result: xr.Dataset) -> pd.DataFrame:
    columns = {"index": "recruitment_index", "standard_error": "recruitment_standard_error"}
    return pd.DataFrame({key: by_member(result, columns.get(key, key)) for key in ("variant", "year", *columns)})

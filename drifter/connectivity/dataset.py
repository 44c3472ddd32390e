"""The result of an analysis, as one xarray.Dataset.

Pairs and records are sparse: each has a row only if it holds a particle, and names things by their index.
"""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from drifter.connectivity.counts import QUANTILES, Counts
from drifter.connectivity.destinations import Destinations
from drifter.connectivity.outlines import pack_outlines
from drifter.connectivity.statistics import ratio, wilson_interval
from drifter.connectivity.tables import dominant, group_indices
from drifter.numerics.arrays import Float64s
from drifter.physics.calendar import TIME_UNITS
from drifter.physics.earth import DAY
from drifter.store.connectivity import TIME_CODER
from drifter.store.members import MemberFolder
from drifter.store.trajectories import Trajectories
from drifter.version import FORMAT_VERSION

LARGEST_MATRIX = 2_000_000  # cells; a larger one is kept only as its pairs
_SOURCE, _MATRIX = ("member", "source"), ("member", "source", "destination")


def _variable(dimensions: Any, values: Any, meaning: str, units: str = "") -> xr.Variable:
    return xr.Variable(dimensions, np.asarray(values), {"long_name": meaning, **({"units": units} if units else {})})


def assemble(
    members: Sequence[MemberFolder],
    runs: Sequence[Trajectories],
    counts: Sequence[Counts],
    sources: list[str],
    destinations: Destinations,
    ages: Float64s,
    chosen: int,
    indices: Sequence[tuple[float, float]],
    notes: list[str],
    backward: bool,
) -> xr.Dataset:
    regions, others = destinations.regions, len(destinations.others)
    groups = [group or "" for group in regions.groups] + [""] * others
    years = [
        counted.year if member.year is None else member.year for member, counted in zip(members, counts, strict=True)
    ]
    result = xr.Dataset(
        coords={
            "variant": ("member", [member.variant for member in members]),
            "year": ("member", years),
            "source": np.array(sources, object),
            "destination": np.array([*regions.names, *destinations.others], object),
            "in_group": ("destination", np.array(groups, object)),
            "nursery": ("destination", np.append(destinations.nursery, [False] * others)),
            "group": np.array(list(dict.fromkeys(filter(None, groups))), str),
            "age": _variable("age", ages / DAY, "age", "days"),
            "quantile": list(QUANTILES),
        },
        attrs={"format_version": FORMAT_VERSION, "age_days": ages[chosen] / DAY, "regions": len(regions)},
    )
    weighted = any("survival" in run for run in runs)
    pairs = pd.concat([counted.pairs.assign(member=index) for index, counted in enumerate(counts)])
    result.update(_releases(counts, runs[0].calendar.name, weighted))
    result.update(_pairs(pairs, {name: run.units(name) for run in runs for name in run.exposure}, weighted))
    result.update(_measures(result, pairs, counts, backward))
    if len(members) * len(sources) * len(destinations) <= LARGEST_MATRIX:
        result.update(_matrices(result, pairs, weighted))
    else:
        notes = [*notes, "The matrix is so large that connectivity.nc holds only the pairs that have particles."]
    if indices:
        index, error = np.transpose(indices)
        result["recruitment_index"] = _variable("member", index, "share of the spawning that is alive in a nursery")
        result["recruitment_standard_error"] = _variable("member", error, "sampling error of the recruitment index")
    result.update(pack_outlines(regions.polygons))
    result.attrs["notes"] = json.dumps(notes)
    return result.isel(member=0) if len(members) == 1 and members[0].year is None else result


def _releases(counts: Sequence[Counts], calendar: str, weighted: bool) -> dict[str, xr.Variable]:
    releases = pd.concat([counted.releases.assign(member=index) for index, counted in enumerate(counts)])
    starts = np.cumsum([0] + [len(counted.releases) for counted in counts], dtype=np.int32)

    def records(name: str) -> NDArray[Any]:
        return np.concatenate([counted.records[name].to_numpy() for counted in counts])

    release = records("release") + np.repeat(starts[:-1], [len(counted.records) for counted in counts])
    time = xr.Variable("release", releases.time.to_numpy(), {"units": TIME_UNITS, "calendar": calendar})
    lon, lat = (np.concatenate([counted.centres[axis] for counted in counts]) for axis in (0, 1))
    variables = {
        "release_member": _variable("release", releases.member, "index of the release's member"),
        "release_source": _variable("release", releases.source, "index of the release's source"),
        "release_time": TIME_CODER.decode(time).load(),
        "release_day": _variable("release", releases.day, "day of the year, counted on over New Year"),
        "release_particles": _variable("release", releases.particles, "particles released"),
        "centre_lon": _variable(("release", "age"), lon, "centre of gravity of those not lost", "degrees_east"),
        "centre_lat": _variable(("release", "age"), lat, "centre of gravity of those not lost", "degrees_north"),
        "record_release": _variable("record", release, "index of the record's release"),
        "record_age": _variable("record", records("age"), "index of the record's age"),
        "record_destination": _variable("record", records("destination"), "index of the record's destination"),
        "record_particles": _variable("record", records("particles").astype(np.int32), "particles"),
    }
    if weighted:
        variables["record_survivors"] = _variable("record", records("survivors"), "sum of the particles' survival")
    return variables


def _pairs(pairs: pd.DataFrame, exposure: dict[str, str], weighted: bool) -> dict[str, xr.Variable]:
    variables = {f"pair_{name}": _variable("pair", pairs[name], f"index of the pair's {name}") for name in _MATRIX}
    variables["pair_particles"] = _variable("pair", pairs.particles, "particles")
    variables["pair_distance"] = _variable("pair", pairs.distance / pairs.particles, "mean distance from release", "km")
    if weighted:
        variables["pair_survivors"] = _variable("pair", pairs.survivors, "sum of the particles' survival")
        variables["pair_survivors_squared"] = _variable("pair", pairs.survivors_squared, "sum of its squares")
    for name, units in exposure.items():
        mean = ratio(pairs[f"total:{name}"].to_numpy(), pairs[f"known:{name}"].to_numpy())
        variables[f"pair_mean_{name}"] = _variable("pair", mean, f"mean {name} met on the way", units)
    return variables


def _totals(result: xr.Dataset, pairs: pd.DataFrame, dimensions: tuple[str, ...], of: str = "particles") -> Any:
    totals = np.zeros([result.sizes[name] for name in dimensions], pairs[of].dtype)
    np.add.at(totals, tuple(pairs[name].to_numpy() for name in dimensions), pairs[of].to_numpy())
    return totals


def _share(name: str, dimensions: Any, count: Any, total: Any, meaning: str) -> dict[str, xr.Variable]:
    lower, upper = wilson_interval(count, total)
    return {
        name: _variable(dimensions, ratio(count, total), meaning),
        f"{name}_lower": _variable(dimensions, lower, "lower end of its 95 % interval"),
        f"{name}_upper": _variable(dimensions, upper, "upper end of its 95 % interval"),
    }


def _measures(
    result: xr.Dataset, pairs: pd.DataFrame, counts: Sequence[Counts], backward: bool
) -> dict[str, xr.Variable]:
    released = _totals(result, pairs, _SOURCE)
    arrivals = pairs[pairs.destination < result.attrs["regions"]]
    arrivals = arrivals.assign(
        group=group_indices(result)[arrivals.destination], row=arrivals.member * released.shape[1] + arrivals.source
    )
    by_group, by_region = (*_SOURCE, "group"), ("member", "destination")
    grouped = _totals(result, arrivals[arrivals.group >= 0], by_group)
    is_region = np.arange(result.sizes["destination"]) < result.attrs["regions"]
    retained = np.stack([counted.retained for counted in counts]) * is_region
    released_in = np.stack([counted.released_in for counted in counts]) * is_region
    arrived = _totals(result, arrivals, by_region)
    set_out, reached = (arrived, released_in) if backward else (released_in, arrived)
    region, group = (names.reshape(released.shape) for names in dominant(result, arrivals, "row", released.size))
    distances = np.stack([counted.distances for counted in counts])
    return {
        "released": _variable(_SOURCE, released, "particles released"),
        **_share("in_regions", _SOURCE, _totals(result, arrivals, _SOURCE), released, "share that is in any region"),
        "group_particles": _variable(by_group, grouped, "particles in the group's regions"),
        **_share("group_fraction", by_group, grouped, released[..., None], "share that is in the group's regions"),
        "dominant_region": _variable(_SOURCE, region, "the region with most particles"),
        "dominant_group": _variable(_SOURCE, group, "the group with most particles"),
        "released_in": _variable(by_region, released_in, "particles released in the region"),
        "arrived": _variable(by_region, arrived, "particles in the region, from any source"),
        "retained": _variable(by_region, retained, "particles in the region that were released in it"),
        **_share("local_retention", by_region, retained, set_out, "retained, as a share of those that set out there"),
        **_share("self_recruitment", by_region, retained, reached, "retained, as a share of those that reached it"),
        "distance": _variable((*_SOURCE, "quantile"), distances, "distance from release of those not lost", "km"),
    }


def _matrices(result: xr.Dataset, pairs: pd.DataFrame, weighted: bool) -> dict[str, xr.Variable]:
    particles, released = _totals(result, pairs, _MATRIX), result.released.to_numpy()[..., None]
    variables = {
        "particles": _variable(_MATRIX, particles, "particles, pooled over release times"),
        **_share("fraction", _MATRIX, particles, released, "share of the source's particles"),
    }
    if weighted:
        shares = ratio(_totals(result, pairs, _MATRIX, "survivors"), released)
        shares[..., result.indexes["destination"].get_loc("dead")] = np.maximum(1 - shares.sum(axis=-1), 0)
        variables["weighted_fraction"] = _variable(_MATRIX, shares, "share weighted by survival; the rest is dead")
    return variables

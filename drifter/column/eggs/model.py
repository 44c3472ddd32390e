"""The egg column from scenario to result."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from drifter.biology.eggs import days_to_hatch
from drifter.biology.species import Species, Stage
from drifter.bundled import find_scenario
from drifter.column.eggs import tables, variation
from drifter.column.eggs.dataset import QUANTILES, EggGroup, Variables, assemble
from drifter.column.eggs.settings import EggScenario, TransientSettings
from drifter.column.eggs.statistics import mean_and_spread, quantile_depths, rmsd
from drifter.column.eggs.steady_state import rise, steady_state
from drifter.column.eggs.time_to_steady import seconds_to_steady
from drifter.column.eggs.transient import TransientRun, output_times, release_shares
from drifter.column.eggs.water import WaterColumns, water_columns
from drifter.column.eggs.water_column import WaterColumn
from drifter.errors import InputError
from drifter.numerics.machine import cores
from drifter.physics.stratification import stratification
from drifter.settings import read_toml, validate

_DEFAULT_COUNT = {"quantiles": 4000, "draws": 75_000}
_TRANSIENT_EGGS = 100  # quantiles that stand for a species in time
_MOST_STEADY_WORK = 2e10  # eggs × bins over all profiles: some minutes
_MOST_TRANSIENT_WORK = 1e11  # bins × steps: as long
_MOST_VALUES = 5e7  # in one array of the result

xr.register_dataset_accessor("egg_column")(tables.EggColumnResult)


def egg_column(scenario: str | Path | Mapping[str, Any], *, profile: pd.DataFrame | None = None) -> xr.Dataset:
    """The vertical distribution of eggs in a water column, by profile, species and stage.

    `scenario` is a file, the name of a bundled scenario, or the same tables as a dictionary. `profile` is a CTD table
    to use in place of the file `water.profile`. Each variable of the result has a `long_name` and `units`; the
    attributes `assumptions` and `warnings` hold a sentence to a line. The result's `egg_column` shows a summary,
    and has `tables` (pandas, by name) and `plot()`.
    """
    if isinstance(scenario, Mapping):
        settings = validate(EggScenario, scenario)
    else:
        path = find_scenario(scenario)
        settings = validate(EggScenario, {"name": path.stem, **read_toml(path)}, path)
    species = [traits.resolved() for traits in (settings.eggs, *settings.eggs.compare)]
    groups = [EggGroup(one, stage) for one in species for stage in (None, *one.stages)]
    labels = [group.label for group in groups]
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise InputError(f'"{twice[0]}" is in the scenario twice', "Give each species in eggs.compare its own name.")
    waters = water_columns(settings, profile)
    _check_size(settings, waters, groups)
    transients = _plan_transients(settings.transient, waters, species[0]) if settings.transient else []
    with ThreadPoolExecutor(min(len(waters.profiles), cores())) as threads:
        by_group = [
            list(threads.map(partial(_solve, group, _eggs(settings, group.kind), settings), waters.profiles))
            for group in groups
        ]
        times = output_times(settings.transient) if settings.transient else np.empty(0)
        in_time = list(threads.map(lambda transient: transient.concentrations(times), transients))
    results = [_of_profile(profile, solved) for profile, *solved in zip(waters.profiles, *by_group, strict=True)]
    for result, concentration in zip(results, in_time, strict=False):
        result["concentration"] = concentration
    if any(concentration.min() < -1e-9 * concentration.max() for concentration in in_time):
        waters.warnings.append('Some concentrations are negative. The "fitted" transient scheme never makes them so.')
    waters.notes.extend(note for one in species for note in _notes(one))
    return assemble(settings, waters, groups, results, times)


def _notes(species: Species) -> list[str]:
    """A species' assumptions, less those on when stages begin, which do not touch the column."""
    notes = [f"It is assumed that {line}." for line in species.assumed if "stage" not in line]
    if species.days_at_zero is None:
        notes.append(f'"{species.name}" is not a bundled species, so its time to hatching is not known.')
    return notes


def _count(settings: EggScenario) -> int:
    return settings.eggs.count or _DEFAULT_COUNT[settings.eggs.variation]


def _eggs(settings: EggScenario, kind: Species | Stage) -> variation.EggSample:
    if settings.eggs.variation == "draws":
        return variation.by_draws(kind, _count(settings), settings.seed)
    return variation.by_quantiles(kind, _count(settings))


def _check_size(settings: EggScenario, waters: WaterColumns, groups: list[EggGroup]) -> None:
    bins = len(waters.profiles) * max(profile.bins for profile in waters.profiles)
    times = output_times(settings.transient).size if settings.transient else 0
    eggs = sum(_count(settings) if variation.varies(group.kind) else 1 for group in groups)
    values = max(bins * len(groups), bins * times, len(waters.profiles) * len(groups) ** 2)
    if bins * (eggs + 2000 * len(groups)) > _MOST_STEADY_WORK or values > _MOST_VALUES:
        raise InputError(
            f"the scenario is too large: {eggs:,} eggs in {bins:,} bins of {len(waters.profiles):,} profiles",
            "Lower eggs.count, widen eggs.bin, or ask for fewer profiles, species or output times.",
        )


def _plan_transients(settings: TransientSettings, waters: WaterColumns, species: Species) -> list[TransientRun]:
    eggs = variation.by_quantiles(species, _TRANSIENT_EGGS)
    transients = [TransientRun.plan(profile, eggs, settings) for profile in waters.profiles]
    shortest = min(transient.step for transient in transients)
    if sum(transient.work for transient in transients) > _MOST_TRANSIENT_WORK:
        raise InputError(
            f"the {settings.scheme} scheme needs too many steps of {shortest:.3g} s",
            'Shorten transient.duration, widen eggs.bin, or use fewer profiles. The "fitted" scheme takes long steps.',
        )
    if shortest < settings.step:
        waters.notes.append(f"The transient step is subdivided to {shortest:.3g} s to keep it stable.")
    return transients


def _of_profile(profile: WaterColumn, by_group: list[Variables]) -> Variables:
    """The profile's water, its groups of eggs side by side, and the differences between them."""
    eggs = {name: np.array([solved[name] for solved in by_group]) for name in by_group[0]}
    varied, mean_only = eggs["fraction"], eggs["fraction_mean_only"]
    layering = stratification(profile.faces, profile.salinity, profile.potential_temperature)
    return {
        **eggs,
        **{name: getattr(profile, name) for name in ("temperature", "salinity", "diffusivity")},
        "column_depth": profile.depth,
        "n2": layering.total,
        "n2_thermal": layering.thermal,
        "n2_haline": layering.haline,
        "rmsd": np.array([rmsd(one, varied, profile.bin) for one in varied]),
        "rmsd_mean_only": np.array([rmsd(one, mean_only, profile.bin) for one in mean_only]),
        "rmsd_variation": rmsd(varied, mean_only, profile.bin),
    }


def _solve(group: EggGroup, eggs: variation.EggSample, settings: EggScenario, profile: WaterColumn) -> Variables:
    mean_egg, scheme = variation.mean_egg(group.kind), settings.eggs.scheme
    cuts = np.array([sampler.depth for sampler in settings.sampler], dtype=float).ravel()
    shares, above = steady_state(profile, eggs, scheme, cuts)
    mean_only, _ = steady_state(profile, mean_egg, scheme)
    velocity = rise(profile, mean_egg.diameter[0], mean_egg.neutral_salinity[0])
    start = release_shares(profile, settings.transient.release if settings.transient else "bottom")
    mean_depth, spread = mean_and_spread(shares, profile.bin)
    felt = float(shares @ (profile.temperature[:-1] + profile.temperature[1:]) / 2)
    law = group.species.days_at_zero, group.species.per_degree
    return {
        "fraction": shares,
        "fraction_mean_only": mean_only,
        "median_depth": quantile_depths(shares, profile.bin, [0.5])[0],
        "median_depth_mean_only": quantile_depths(mean_only, profile.bin, [0.5])[0],
        "quantile_depth": quantile_depths(shares, profile.bin, QUANTILES),
        "mean_depth": mean_depth,
        "spread": spread,
        "rise": velocity,
        "hours_to_steady": seconds_to_steady(start, velocity, profile.diffusivity, profile.bin) / 3600,
        "days_to_hatch": np.nan if law[0] is None or law[1] is None else days_to_hatch(felt, law[0], law[1]),
        "sampled": np.clip(above[1::2] - above[::2], 0, 1),
    }

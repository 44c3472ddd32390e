"""The egg column's result as an xarray Dataset."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from drifter.biology.species import Species, Stage
from drifter.column.eggs.settings import EggScenario
from drifter.column.eggs.statistics import rmsd
from drifter.column.eggs.water import WaterColumns
from drifter.numerics.arrays import Float64s
from drifter.version import FORMAT_VERSION

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
ALL_STAGES = "all"
_MOST_REMARKS = 20
Variables = dict[str, Float64s | float]  # of one profile, by the names below

# Name: dimensions after the profile, units, meaning.
_VARIABLES = {
    "fraction": ("eggs depth", "1", "share of the eggs in the bin at the steady state"),
    "fraction_mean_only": ("eggs depth", "1", "the same if every egg were the mean egg"),
    "median_depth": ("eggs", "m", "median depth"),
    "median_depth_mean_only": ("eggs", "m", "median depth if every egg were the mean egg"),
    "quantile_depth": ("eggs level", "m", "depth above which the share `level` of the eggs lies"),
    "mean_depth": ("eggs", "m", "mean depth"),
    "spread": ("eggs", "m", "standard deviation of depth"),
    "rise": ("eggs face", "m s-1", "terminal velocity of the mean egg, positive up"),
    "hours_to_steady": ("eggs", "h", "time until 95 % of mean eggs lie as in the steady state; infinite past 10 years"),
    "days_to_hatch": ("eggs", "day", "incubation time at the eggs' mean temperature, where the species' law is known"),
    "sampled": ("eggs sampler", "1", "share of the eggs within the sampler's depths"),
    "rmsd": ("eggs other", "m-3", "root-mean-square difference between two kinds of egg, of 100 eggs a square metre"),
    "rmsd_mean_only": ("eggs other", "m-3", "the same between their mean eggs"),
    "rmsd_variation": ("eggs", "m-3", "the same between the varied eggs and the mean egg"),
    "concentration": ("hours depth", "m-3", "eggs of the first species since their release"),
    "column_depth": ("", "m", "depth of the bottom of the last bin"),
    "temperature": ("face", "degC", "temperature"),
    "salinity": ("face", "1", "practical salinity"),
    "diffusivity": ("face", "m2 s-1", "vertical diffusivity"),
    "n2": ("", "s-2", "squared buoyancy frequency over the upper 40 m"),
    "n2_thermal": ("", "s-2", "its part that is due to temperature"),
    "n2_haline": ("", "s-2", "its part that is due to salinity"),
}


class EggGroup(NamedTuple):
    """A species as a whole, or one of its stages."""

    species: Species
    stage: Stage | None

    @property
    def kind(self) -> Species | Stage:
        return self.stage or self.species

    @property
    def label(self) -> str:
        return f"{self.species.name} {self.stage.name}" if self.stage else self.species.name


def assemble(
    settings: EggScenario, waters: WaterColumns, groups: list[EggGroup], results: list[Variables], times: Float64s
) -> xr.Dataset:
    """Join the profiles' results. Below the bottom of a shallower profile there are no eggs, and the water is NaN."""
    faces = max(waters.profiles, key=lambda profile: profile.bins).faces
    labels = [group.label for group in groups]
    dataset = xr.Dataset(
        coords={
            "profile": [profile.name for profile in waters.profiles],
            "eggs": labels,
            "other": labels,
            "species": ("eggs", [group.species.name for group in groups]),
            "stage": ("eggs", [group.stage.name if group.stage else ALL_STAGES for group in groups]),
            "depth": ("depth", (faces[:-1] + faces[1:]) / 2, {"units": "m", "long_name": "centre of the bin"}),
            "face": ("face", faces, {"units": "m", "long_name": "depth of the face between bins"}),
            "level": list(QUANTILES),
            "sampler": np.array([sampler.label for sampler in settings.sampler], dtype=str),
            "sampler_top": ("sampler", [sampler.depth[0] for sampler in settings.sampler], {"units": "m"}),
            "sampler_bottom": ("sampler", [sampler.depth[1] for sampler in settings.sampler], {"units": "m"}),
            **({"hours": times / 3600} if times.size else {}),
        },
        attrs={
            "format_version": FORMAT_VERSION,
            "name": settings.name,
            "bin": settings.eggs.bin,
            "idealised": int(waters.idealised),
            "assumptions": _lines(waters.notes),
            "warnings": _lines(waters.warnings),
        },
    )
    for name, (inner, units, meaning) in _VARIABLES.items():
        if name in results[0]:
            dimensions = ("profile", *inner.split())
            values = np.full([dataset.sizes[d] for d in dimensions], 0.0 if "depth" in dimensions else np.nan)
            for index, result in enumerate(results):
                values[index, ...][tuple(slice(size) for size in np.shape(result[name]))] = result[name]
            dataset[name] = dimensions, values, {"units": units, "long_name": meaning}
    for trait, units in (("diameter", "mm"), ("neutral_salinity", "1")):
        traits = [getattr(group.kind, trait) for group in groups]
        dataset[trait] = "eggs", [one.mean for one in traits], {"units": units, "long_name": "mean over the eggs"}
        dataset[f"{trait}_sd"] = "eggs", [one.sd for one in traits], {"units": units, "long_name": "sd between eggs"}
    if len(results) > 1:
        _compare_extremes(dataset)
    return dataset


def _compare_extremes(dataset: xr.Dataset) -> None:
    pair = dataset.isel(profile=[int(dataset["n2"].values.argmin()), int(dataset["n2"].values.argmax())])
    pair = pair.sel(depth=slice(0, float(pair["column_depth"].max())))
    for suffix, eggs in (("", "varied eggs"), ("_mean_only", "the mean egg")):
        least, most = pair[f"fraction{suffix}"].values
        about = {"units": "m-3", "long_name": f"RMSD of {eggs} between the least and the most stratified profile"}
        dataset[f"rmsd_stratification{suffix}"] = "eggs", rmsd(least, most, dataset.attrs["bin"]), about


def _lines(remarks: list[str]) -> str:
    distinct = [" ".join(remark.split()) for remark in dict.fromkeys(remarks)]
    more = [f"… and {len(distinct) - _MOST_REMARKS} more."] if len(distinct) > _MOST_REMARKS else []
    return "\n".join([*distinct[:_MOST_REMARKS], *more])

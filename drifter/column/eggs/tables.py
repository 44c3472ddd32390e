"""The egg column's result as flat tables, for files, the terminal and the page."""

from itertools import combinations

import pandas as pd
import xarray as xr

from drifter.display import Displayed

_KEYS = ["profile", "species", "stage"]


class EggColumnResult(Displayed):
    """The attribute `egg_column` of the model's Dataset."""

    _drawn_by = "column.egg_figures:figures"

    def __init__(self, dataset: xr.Dataset) -> None:
        self.dataset = dataset

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that the command writes, by name."""
        return tables_of(self.dataset)

    def _caption(self) -> str:
        species = ", ".join(dict.fromkeys(self.dataset["species"].values))
        idealised = ", idealised" if self.dataset.attrs["idealised"] else ""
        return f"eggs of {species}; profiles: {self.dataset.sizes['profile']}{idealised}"

    def _table(self) -> pd.DataFrame:
        return _summary(self.dataset)


def whole_species(result: xr.Dataset) -> xr.Dataset:
    """The result without the single stages."""
    whole = (result["eggs"] == result["species"]).values
    return result.isel(eggs=whole, other=whole)


def tables_of(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    """Every table that has rows, by the stem of its file."""
    tables = {
        "summary": _summary(result),
        "distribution": _above_the_bottom(result, ["fraction", "fraction_mean_only"], _KEYS, "depth"),
        "eggs": _flat(result, ["diameter", "diameter_sd", "neutral_salinity", "neutral_salinity_sd"], _KEYS[1:]),
        "water": _above_the_bottom(result, ["temperature", "salinity", "diffusivity"], ["profile"], "face"),
        "stratification": _flat(result, ["column_depth", "n2", "n2_thermal", "n2_haline"], ["profile"]),
        "rmsd": _differences(result),
        "sampling": _sampling(result),
    }
    if "concentration" in result:
        tables["transient"] = _above_the_bottom(result, ["concentration"], ["profile", "hours"], "depth")
    if "rmsd_stratification" in result:
        names = ["rmsd_stratification", "rmsd_stratification_mean_only"]
        tables["rmsd-stratification"] = _flat(result, names, _KEYS[1:])
    return {name: table for name, table in tables.items() if len(table)}


def _flat(result: xr.Dataset, names: list[str], keys: list[str]) -> pd.DataFrame:
    order = [str(dimension) for dimension in result[names[0]].dims]
    return result[names].to_dataframe(order).reset_index()[[*keys, *names]]


def _above_the_bottom(result: xr.Dataset, names: list[str], keys: list[str], depth: str) -> pd.DataFrame:
    table = _flat(result, [*names, "column_depth"], [*keys, depth])
    wet = table[depth] <= table.pop("column_depth")
    return table[wet].rename(columns={depth: "depth"}).reset_index(drop=True)


def _summary(result: xr.Dataset) -> pd.DataFrame:
    quantiles = {
        f"depth_p{100 * level:02.0f}": result["quantile_depth"].sel(level=level, drop=True)
        for level in result["level"].values
        if level != 0.5
    }
    names = ["median_depth", *quantiles, "mean_depth", "spread", "median_depth_mean_only", "rmsd_variation"]
    return _flat(result.assign(quantiles), [*names, "hours_to_steady", "days_to_hatch"], _KEYS)


def _differences(result: xr.Dataset) -> pd.DataFrame:
    """Each species against each other, and against its own stages."""
    species = dict(zip(result["eggs"].values.tolist(), result["species"].values.tolist(), strict=True))
    pairs = list(combinations(dict.fromkeys(species.values()), 2))
    pairs += [(whole, label) for label, whole in species.items() if label != whole]
    if not pairs:
        return pd.DataFrame()
    first, second = (xr.DataArray(list(labels), dims="pair") for labels in zip(*pairs, strict=True))
    return _flat(result.sel(eggs=first, other=second), ["rmsd", "rmsd_mean_only"], ["profile", "eggs", "other"])


def _sampling(result: xr.Dataset) -> pd.DataFrame:
    """`multiplier` turns the eggs/m³ that a sampler catches into eggs under each m² of surface."""
    table = _flat(result, ["sampled", "column_depth"], [*_KEYS, "sampler", "sampler_top", "sampler_bottom"])
    table = table.rename(columns={"sampler_top": "top", "sampler_bottom": "bottom", "sampled": "share"})
    fished = table["bottom"].clip(upper=table.pop("column_depth")) - table["top"]
    return table.assign(multiplier=fished / table["share"].where(table["share"] > 1e-12))

"""The egg column's tables under headings for people, for the terminal and the page, and its JSON."""

import pandas as pd
import xarray as xr

from drifter.column.eggs.dataset import ALL_STAGES
from drifter.column.eggs.statistics import mean_and_spread, quantile_depths
from drifter.column.eggs.tables import tables_of

IDEALISED = "The water is from an idealised ocean: these results show the method, not the real sea."

_SHOWN = {
    "summary": (
        "Depth of the eggs at the steady state (m)",
        {
            "median_depth": "median",
            "depth_p05": "5%",
            "depth_p95": "95%",
            "mean_depth": "mean",
            "spread": "sd",
            "median_depth_mean_only": "median of mean egg",
            "hours_to_steady": "hours to steady",
            "days_to_hatch": "days to hatch",
        },
    ),
    "stratification": (
        "Stratification of the upper 40 m (1/s²)",
        {"column_depth": "column (m)", "n2": "N²", "n2_thermal": "thermal", "n2_haline": "haline"},
    ),
    "rmsd": (
        "Differences between species and stages (RMSD in eggs/m³, of 100 eggs/m²)",
        {"rmsd": "varied", "rmsd_mean_only": "mean egg"},
    ),
    "rmsd-stratification": (
        "Difference between the least and the most stratified profile (RMSD in eggs/m³)",
        {"rmsd_stratification": "varied", "rmsd_stratification_mean_only": "mean egg"},
    ),
    "sampling": (
        "What each sampler catches",
        {"top": "from (m)", "bottom": "to (m)", "share": "share of eggs", "multiplier": "eggs/m² per egg/m³"},
    ),
}
MOST_ROWS = 60
_FEW_PROFILES = 4
_KEYS = ("profile", "species", "stage", "eggs", "other", "sampler")


def readable_tables(result: xr.Dataset) -> dict[str, tuple[str, pd.DataFrame]]:
    """Titles and tables by name. Of many profiles, they give the median over the profiles."""
    profiles, shown = result.sizes["profile"], {}
    tables = tables_of(result.drop_vars("concentration", errors="ignore"))
    for name, (title, headings) in _SHOWN.items():
        if name not in tables:
            continue
        table = tables[name]
        if name == "sampling":
            table = table[table["stage"] == ALL_STAGES]
            table = table.drop(columns="stage")
        keys = [key for key in _KEYS if key in table and (key != "profile" or profiles > 1)]
        table = table[[*keys, *headings]]
        if "profile" in keys and name != "stratification" and (profiles > _FEW_PROFILES or len(table) > MOST_ROWS):
            table = table.drop(columns="profile").groupby(keys[1:], sort=False).median().reset_index()
            title += f": medians over {profiles} profiles"
        elif name == "stratification" and profiles > 10:
            table = table.sort_values("n2").iloc[[0, profiles // 2, -1]]
            title += ": the weakest, the median and the strongest"
        shown[name] = title, table.rename(columns={**headings, "other": "against"})
    return shown


def egg_json(result: xr.Dataset) -> dict[str, object]:
    """The first species at the top, with all profiles pooled; then the tables that sum up the rest."""
    first, bin_height, tables = result.isel(eggs=0), result.attrs["bin"], tables_of(result)
    pooled = first["fraction"].values.mean(axis=0)
    mean_depth, spread = mean_and_spread(pooled, bin_height)
    return {
        "format_version": result.attrs["format_version"],
        "species": first["species"].item(),
        "depth": result["depth"],
        "fraction": pooled,
        "median_depth": quantile_depths(pooled, bin_height, [0.5])[0],
        "mean_depth": mean_depth,
        "spread": spread,
        "fraction_mean_only": first["fraction_mean_only"].values.mean(axis=0),
        "profiles": result["profile"],
        "fraction_by_profile": first["fraction"],
        **{name.replace("-", "_"): tables[name] for name in tables if name not in ("distribution", "water")},
        "idealised": bool(result.attrs["idealised"]),
        "assumptions": result.attrs["assumptions"].splitlines(),
        "warnings": result.attrs["warnings"].splitlines(),
    }

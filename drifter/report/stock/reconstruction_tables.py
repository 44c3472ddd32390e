"""Results in words and in short tables, for the terminal and the page alike."""

import pandas as pd

from drifter.stock.reconstruction.biomass import Reconstruction

_HEADINGS = {
    "r2": "R²",
    "m": "MSY",
    "b_inf": "B∞",
    "sigma": "σ",
    "no_solution_in": "no solution in",
    "rmse": "RMSE",
    "mre": "MRE",
}


def headline(result: Reconstruction, stock: str, what: str) -> str:
    solved, fitted = result.biomass["average"].dropna().index, result.production.index
    basis = f"its catches and the production of {fitted[0]}-{fitted[-1]}"
    if solved.empty:
        return f"No method reconstructs the {what} of {stock} from {basis}."
    return f"The {what} of {stock} is reconstructed for {solved[0]}-{solved[-1]} from {basis}."


def tables(result: Reconstruction, what: str) -> dict[str, pd.DataFrame]:
    """By title. `what` names the biomass, with its unit."""
    fits = result.fits.drop(columns=["b_first", "rss", "start_lowest", "start_highest"], errors="ignore")
    found = {"Fits": fits.dropna(axis=1, how="all").round({"miss": 3}).reset_index()}
    if len(result.errors):
        found["Relative errors against the assessed years that were held back"] = result.errors.round(3)
    series = result.biomass if len(result.models) > 1 else result.biomass.drop(columns="average")
    found[f"Reconstructed {what}"] = series.join(result.assessed).dropna(axis=1, how="all").reset_index()
    return {title: table.rename(columns=_HEADINGS) for title, table in found.items()}

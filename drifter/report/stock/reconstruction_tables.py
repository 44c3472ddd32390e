"""Results in words and in short tables, for the terminal and the page alike."""

import pandas as pd

from drifter.stock.reconstruction.analysis import ReconstructionAnalysis
from drifter.stock.reconstruction.biomass import Reconstruction
from drifter.stock.summary_headings import label

_HEADINGS = {
    "r2": "R²",
    "m": "MSY",
    "b_inf": "B∞",
    "sigma": "σ",
    "no_solution_in": "no solution in",
    "rmse": "RMSE",
    "mre": "MRE",
}


def headline(analysis: ReconstructionAnalysis) -> str:
    result, stock, what = analysis.reconstruction, analysis.stock, label(analysis.quantity)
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


def what_is_reconstructed(analysis: ReconstructionAnalysis) -> str:
    return f"{label(analysis.quantity)} ({analysis.unit})" if analysis.unit else label(analysis.quantity)


def printed(analysis: ReconstructionAnalysis) -> list[str | tuple[str, pd.DataFrame]]:
    return [headline(analysis), *tables(analysis.reconstruction, what_is_reconstructed(analysis)).items()]


def as_json(analysis: ReconstructionAnalysis) -> dict[str, object]:
    result, about = analysis.reconstruction, {name: getattr(analysis, name) for name in ("stock", "quantity", "unit")}
    about |= {"fits": result.fits.to_dict("index"), "biomass": result.biomass.reset_index()}
    return about | {"errors": result.errors, "bootstrap": result.bootstrap.reset_index()}

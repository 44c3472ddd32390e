"""Recruitment, projection, surplus production, regimes and reconstruction."""

from typing import TYPE_CHECKING

from drifter.exports import on_first_use

if TYPE_CHECKING:
    from drifter.stock.at_age import read_age_table
    from drifter.stock.projection.projection import Projection
    from drifter.stock.reconstruction.analysis import ReconstructionAnalysis, analyse_reconstruction
    from drifter.stock.reconstruction.biomass import Reconstruction, reconstruct_biomass
    from drifter.stock.recruitment.arma import ArmaFit, fit_arma
    from drifter.stock.recruitment.comparison import compare_recruitment
    from drifter.stock.recruitment.fit import RecruitmentFit, fit_recruitment
    from drifter.stock.recruitment.year_classes import pair_year_classes
    from drifter.stock.regimes.analysis import RegimeAnalysis, analyse_regimes
    from drifter.stock.regimes.fit import Regimes, fit_regimes
    from drifter.stock.regimes.hockey_stick import hockey_stick_by_period
    from drifter.stock.regimes.stock_weights import correct_stock_weights
    from drifter.stock.spict.fit import fit_spict
    from drifter.stock.spict.result import SpictFit
    from drifter.stock.spict.simulation import simulate_spict
    from drifter.stock.spict.variants import compare_spict
    from drifter.stock.summary_table import read_stock_table

__all__ = [
    "ArmaFit",
    "Projection",
    "Reconstruction",
    "ReconstructionAnalysis",
    "RecruitmentFit",
    "RegimeAnalysis",
    "Regimes",
    "SpictFit",
    "analyse_reconstruction",
    "analyse_regimes",
    "compare_recruitment",
    "compare_spict",
    "correct_stock_weights",
    "fit_arma",
    "fit_recruitment",
    "fit_regimes",
    "fit_spict",
    "hockey_stick_by_period",
    "pair_year_classes",
    "read_age_table",
    "read_stock_table",
    "reconstruct_biomass",
    "simulate_spict",
]

_HOMES = {
    "Projection": "projection.projection",
    "RecruitmentFit": "recruitment.fit",
    "compare_recruitment": "recruitment.comparison",
    "fit_arma": "recruitment.arma",
    "fit_recruitment": "recruitment.fit",
    "pair_year_classes": "recruitment.year_classes",
    "Reconstruction": "reconstruction.biomass",
    "ReconstructionAnalysis": "reconstruction.analysis",
    "analyse_reconstruction": "reconstruction.analysis",
    "RegimeAnalysis": "regimes.analysis",
    "analyse_regimes": "regimes.analysis",
    "Regimes": "regimes.fit",
    "correct_stock_weights": "regimes.stock_weights",
    "fit_regimes": "regimes.fit",
    "hockey_stick_by_period": "regimes.hockey_stick",
    "reconstruct_biomass": "reconstruction.biomass",
    "SpictFit": "spict.result",
    "compare_spict": "spict.variants",
    "fit_spict": "spict.fit",
    "simulate_spict": "spict.simulation",
    "read_age_table": "at_age",
    "read_stock_table": "summary_table",
    "ArmaFit": "recruitment.arma",
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

"""Recruitment, projection, surplus production, regimes and reconstruction."""

from typing import TYPE_CHECKING

from drifter.exports import on_first_use

if TYPE_CHECKING:
    from drifter.stock.at_age import read_age_table
    from drifter.stock.projection.projecting import Projection
    from drifter.stock.reconstruction.reconstructing import Reconstruction, reconstruct_biomass
    from drifter.stock.recruitment.arma import ArmaFit, fit_arma
    from drifter.stock.recruitment.comparing import compare_recruitment
    from drifter.stock.recruitment.fitting import RecruitmentFit, fit_recruitment
    from drifter.stock.recruitment.pairing import pair_year_classes
    from drifter.stock.regimes.fitting import Regimes, fit_regimes
    from drifter.stock.regimes.recruitment import hockey_stick_by_period
    from drifter.stock.regimes.weights import correct_stock_weights
    from drifter.stock.spict.assessment import SpictFit
    from drifter.stock.spict.fitting import fit_spict
    from drifter.stock.spict.simulating import simulate_spict
    from drifter.stock.spict.variants import compare_spict
    from drifter.stock.summary_table import read_stock_table

__all__ = [
    "ArmaFit",
    "Projection",
    "Reconstruction",
    "RecruitmentFit",
    "Regimes",
    "SpictFit",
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
    "Projection": "projection.projecting",
    "RecruitmentFit": "recruitment.fitting",
    "compare_recruitment": "recruitment.comparing",
    "fit_arma": "recruitment.arma",
    "fit_recruitment": "recruitment.fitting",
    "pair_year_classes": "recruitment.pairing",
    "Reconstruction": "reconstruction.reconstructing",
    "Regimes": "regimes.fitting",
    "correct_stock_weights": "regimes.weights",
    "fit_regimes": "regimes.fitting",
    "hockey_stick_by_period": "regimes.recruitment",
    "reconstruct_biomass": "reconstruction.reconstructing",
    "SpictFit": "spict.assessment",
    "compare_spict": "spict.variants",
    "fit_spict": "spict.fitting",
    "simulate_spict": "spict.simulating",
    "read_age_table": "at_age",
    "read_stock_table": "summary_table",
    "ArmaFit": "recruitment.arma",
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

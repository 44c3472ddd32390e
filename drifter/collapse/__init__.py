"""Definitions of stock collapse, their scores, and the probability of collapse in projections."""

from drifter.collapse.analysis import CollapseAnalysis, analyse_collapse
from drifter.collapse.assessment import assess
from drifter.collapse.definitions import list_definitions
from drifter.collapse.generation import generation_time, mean_spawner_age
from drifter.collapse.probability import collapse_probability
from drifter.collapse.scores import score, summarise_scores

__all__ = [
    "CollapseAnalysis",
    "analyse_collapse",
    "assess",
    "collapse_probability",
    "generation_time",
    "list_definitions",
    "mean_spawner_age",
    "score",
    "summarise_scores",
]

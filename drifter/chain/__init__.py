"""From a yearly drift index to recruitment, projection and collapse risk."""

from typing import TYPE_CHECKING

from drifter.exports import on_first_use

if TYPE_CHECKING:
    from drifter.chain.api import analyse_stock
    from drifter.chain.result import StockAnalysis
    from drifter.chain.spict_analysis import SpictAnalysis, analyse_spict

__all__ = ["SpictAnalysis", "StockAnalysis", "analyse_spict", "analyse_stock"]

_HOMES = {
    "SpictAnalysis": "spict_analysis",
    "StockAnalysis": "result",
    "analyse_spict": "spict_analysis",
    "analyse_stock": "api",
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES)

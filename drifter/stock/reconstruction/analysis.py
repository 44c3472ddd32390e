"""From a stock's table and older catches to a reconstruction, and a lengthened table that other commands read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from drifter.stock.analysis import Analysis
from drifter.stock.reconstruction.biomass import Reconstruction, reconstruct_biomass
from drifter.stock.reconstruction.inputs import as_summary_table, biomass_of, joined_catches, older_catches
from drifter.stock.reconstruction.methods import METHODS, method_names
from drifter.stock.summary_table import Source, TableChoice, read_summary


@dataclass(repr=False, eq=False)
class ReconstructionAnalysis(Analysis):
    """The result of `analyse_reconstruction`: the `reconstruction`, with `notes` and `warnings`."""

    stock: str
    quantity: str
    unit: str | None
    reconstruction: Reconstruction
    lengthened: pd.DataFrame | None
    _drawn_by = "stock.reconstruction_page:figures"

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {"reconstruction": self.reconstruction.biomass, "lengthened": self.lengthened}
        tables |= {
            f"reconstruction_{part}": getattr(self.reconstruction, part) for part in ("fits", "bootstrap", "errors")
        }
        return {name: table for name, table in tables.items() if table is not None and len(table)}

    def _caption(self) -> str:
        return f"{self.stock}, {self.reconstruction._caption()}"


def analyse_reconstruction(
    table: Source,
    *,
    catch_table: Source | None = None,
    biomass: str | None = None,
    years: tuple[int, int] | None = None,
    methods: Sequence[str] = METHODS,
    reference_points: Source | None = None,
    fit_years: tuple[int, int] | None = None,
    direction: str = "backward",
    first_biomass: float | None = None,
    replicates: int = 5000,
    seed: int = 1,
    lengthen: bool = True,
    **choice: Unpack[TableChoice],
) -> ReconstructionAnalysis:
    """Reconstruct a stock's biomass from its table, as `drifter stock reconstruct` does with these options.

    `lengthen` adds the table `lengthened`, and so reads every series. `choice` is as in `read_stock_table`.
    """
    methods, last = method_names(methods), years[1] if years else None
    summary = read_summary(table, reference_points=reference_points, **choice)
    quantity = biomass_of(summary, biomass)
    older = None if catch_table is None else older_catches(catch_table, summary.name)
    found = reconstruct_biomass(
        summary.values(quantity, last=last, positive=True),
        joined_catches(summary, older, quantity, last),
        summary.values("f", last=last, allow_gaps=True) if "schaefer" in methods and summary.has("f") else None,
        years=years,
        fit_years=fit_years,
        methods=methods,
        direction=direction,
        first_biomass=first_biomass,
        replicates=replicates,
        seed=seed,
    )
    unit, notes = summary.unit(quantity), summary.notes() + (older.notes() if older else [])
    lengthened = as_summary_table(summary, found.lengthened, quantity) if lengthen else None
    warnings = list(dict.fromkeys([*summary.warnings, *found.warnings]))
    return ReconstructionAnalysis(summary.name, quantity, unit, found, lengthened, notes=notes, warnings=warnings)

"""Between summary tables and the reconstruction: older catches in, a lengthened summary table out."""

import pandas as pd

from drifter.errors import InputError, suggestion
from drifter.stock.summary import StockSummary
from drifter.stock.summary_headings import REFERENCES, SERIES
from drifter.stock.summary_table import Source, read_summaries
from drifter.stock.units import tonnes_in
from drifter.tables.headings import key


def biomass_of(summary: StockSummary, asked: str | None) -> str:
    """Which series to reconstruct: by default total biomass, of which the catch is a part."""
    if asked is None:
        for quantity in filter(summary.has, ("total_biomass", "ssb")):
            return quantity
        raise summary.table.error(
            f"{summary.name} has neither total biomass nor SSB, so there is no assessment to start from",
            "If it is under another heading, "
            "name it with `columns={'total_biomass': HEADING}` or `columns={'ssb': HEADING}`.",
        )
    if named := {"ssb": "ssb", "total": "total_biomass", "totalbiomass": "total_biomass"}.get(key(asked)):
        return named
    raise InputError(f'`biomass` cannot be "{asked}"', suggestion(asked, ("total", "ssb")))


def older_catches(table: Source, stock: str) -> StockSummary:
    """A table of catches; of several stocks, the one of that name."""
    found = read_summaries(table)
    (older,) = (found if len(found) == 1 else read_summaries(table, stock=stock)).values()
    if not older.places.keys() & {"catch", "landings"}:
        raise older.table.error(
            "no column was recognised as catch",
            f"The headings are: {', '.join(older.table.headings[:30])}.",
            'Head the column "catch" or "landings".',
        )
    return older


def joined_catches(summary: StockSummary, older: StockSummary | None, quantity: str, last: int | None) -> pd.Series:
    """The catches in the unit of `quantity`: the assessment's own, and before them those of `older`."""
    catch = summary.values("catch", last=last, like=quantity)
    if older is None:
        return catch
    first, own, target = int(catch.index[0]), tonnes_in(older.unit("catch")), _catch_unit(summary, quantity)
    factor = own / unit if own and (unit := tonnes_in(target)) else 1.0
    everything = older.values("catch", allow_gaps=True) * factor
    if everything.index[0] >= first or everything.index[-1] < first - 1:
        raise InputError(
            f"{older.table.source} has catches for {everything.index[0]}-{everything.index[-1]}",
            f"The assessment's begin in {first}, so the older ones must run up to {first - 1}.",
        )
    earlier = older.values("catch", last=first - 1) * factor
    shared = pd.DataFrame({"older": everything, "own": catch}).dropna()
    before, after = (earlier.tail(10).mean(), catch.head(10).mean()) if shared.empty else shared.mean()
    if before and after and not 0.01 < before / after < 100:
        raise InputError(
            f"the catches of {older.table.source} are {before / after:.3g} times the assessment's",
            'Give both in one unit, or put the unit in each heading, as in "catch (t)" and "catch (kt)".',
        )
    if len(shared) and after and abs(before / after - 1) > 0.1:
        summary.warnings.append(
            f"in the years that both cover, the older catches are {before / after:.0%} of the assessment's. "
            "If they miss as much before, the reconstructed biomass is off too."
        )
    return pd.concat([earlier, catch])


def as_summary_table(summary: StockSummary, lengthened: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """The stock's series and reference points under standard headings, which any stock command reads as it is."""
    units = {name: summary.unit(name) for name in SERIES} | {"catch": _catch_unit(summary, quantity)}
    series = {quantity: lengthened["biomass"], "catch": lengthened["catch"]}
    points = {}
    for name in (*SERIES, *REFERENCES):
        try:
            if name in REFERENCES and (value := summary.reference(name)) is not None:
                points[name] = value
            elif name in SERIES and summary.has(name):  # also the years after those that were used
                whole = summary.values(name, allow_gaps=True, like=quantity if name == "catch" else None)
                series[name] = whole.combine_first(series[name]) if name in series else whole
        except InputError as fault:
            summary.warnings.append(f"{name} is left out of the lengthened table: {fault.args[0]}")
    if "msy" in points and units["catch"] != summary.unit("catch"):
        points["msy"] *= (tonnes_in(summary.unit("catch")) or 1.0) / (tonnes_in(units["catch"]) or 1.0)
    table = pd.DataFrame({f"{name} ({units[name]})" if units[name] else name: series[name] for name in series})
    table = table.sort_index().rename_axis("year").assign(**points, source=lengthened["source"])
    table = table.fillna({"source": "assessed"}).reset_index()
    table.insert(0, "stock", summary.name)
    return table


def _catch_unit(summary: StockSummary, quantity: str) -> str | None:
    """The unit of the catch once it is converted to that of `quantity`."""
    own, target = summary.unit("catch"), summary.unit(quantity)
    return target if tonnes_in(own) and tonnes_in(target) else own or target

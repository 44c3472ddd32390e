"""What the counts say: sentences for the top of the page, and tables with readable headings."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

from drifter.connectivity import tables
from drifter.connectivity.fuv_statistics import fuv_quartiles
from drifter.connectivity.particle_convergence import TARGET
from drifter.report.drift.arrivals import Arrivals
from drifter.report.drift.drift_text import duration, listed
from drifter.report.page import LONGEST_TABLE
from drifter.report.text import format_value, percent


def sentences(arrivals: Arrivals, backward: bool) -> Iterator[str]:
    age = duration(arrivals.result.attrs["age_days"])
    when = f"{age} earlier" if backward else f"at the age of {age}"
    for name, own in arrivals.by_panel():
        total, regions = own.particles.sum(), arrivals.in_regions(own)
        most = listed([f"{arrivals.destinations[k]} ({percent(n / total)})" for k, n in regions.iloc[:3].items()])
        groups = own[own.kind < arrivals.named_classes * arrivals.grouped].groupby("kind").particles.sum()
        shares = listed([f"{percent(n / total)} in {arrivals.classes[k]}" for k, n in groups.nlargest(4).items()])
        where = f"{shares} regions" if shares else f"{percent(regions.sum() / total)} in a region"
        if len(regions) == 1 and not shares:
            where = where.replace("a region", str(arrivals.destinations[regions.index[0]]))
        largest = f" All of those were in {most}." if len(regions) and shares else ""
        if len(regions) > 1:
            largest = f" The regions with most were {most}."
        yield f"Of the particles from {name}, {where.replace('% in', '% were in', 1)} {when}.{largest}"
    if "recruitment_index" in arrivals.result:
        table = tables.index_table(arrivals.result)
        table = table[table.variant == arrivals.variants[0]].sort_values("index")
        low, high = (f"{format_value(table['index'].iloc[k], 3)} in {table.year.iloc[k]}" for k in (0, -1))
        value = f"ranged from {low} to {high}" if len(table) > 1 else f"was {low}"
        if len(table) > 1 and table["index"].nunique() == 1:
            value = f"was {format_value(table['index'].iloc[0], 3)} in every year"
        yield f"The recruitment index, {index_meaning(backward)}, {value}."


def index_meaning(backward: bool) -> str:
    return "the share that came from a nursery" if backward else "the share of the spawning that is alive in a nursery"


def warnings(arrivals: Arrivals) -> Iterator[str]:
    counts = arrivals.main
    outside = counts.particles[counts.destination == arrivals.regions].sum() / counts.particles.sum()
    if outside > 0.5:
        yield f"{percent(outside)} of the particles are outside every region."
    if len(few := arrivals.convergence[~arrivals.convergence.enough]):
        yield (
            f"Too few particles were released from {listed(few.source.unique().tolist(), 3)} to be sure of the "
            f"pattern among the regions. Release at least {2 * few.needed.max():,} from each in a run."
        )


def enough(arrivals: Arrivals) -> str:
    table = arrivals.convergence
    return (
        f"Subsamples of {table.needed.max():,} particles from a source give its pattern to within an FUV of {TARGET}, "
        f"19 times in 20. The fewest released from a source in one run were {table.released.min():,}: "
        f"{'enough' if table.enough.all() else 'too few'}, since the whole is itself a sample and should be twice that."
        + (" Evenly spaced sources and runs stand for all." if table.attrs["thinned"] else "")
    )


def _interval(low: pd.Series, high: pd.Series) -> list[str]:
    return [f"{percent(a).removesuffix(' %')} – {percent(b)}" if a == a else "" for a, b in zip(low, high, strict=True)]


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    alike = [key for key in ("variant", "year") if key in table and table[key].nunique() == 1]
    return table.drop(columns=alike).rename(columns=lambda name: name.replace("_km", " (km)").replace("_", " "))


def pairs(arrivals: Arrivals) -> pd.DataFrame:
    table = tables.pair_table(arrivals.result)
    table = table.loc[table.fraction.nlargest(LONGEST_TABLE).index].sort_index()
    table = table.assign(fraction=table.fraction.map(percent), lower=_interval(table.lower, table.upper))
    exposure = {key: arrivals.result.get(f"pair_{key}") for key in table if key.startswith("mean_")}
    units = {key: values.attrs.get("units", "1") for key, values in exposure.items() if values is not None}
    for key in units:  # seawater's density and salinity differ only in their later digits
        table[key] = [f"{value:.2f}" if abs(value) >= 1 else format_value(value, 3) for value in table[key]]
    names = {key: f"{key} ({unit})" for key, unit in units.items() if unit not in ("1", "1e-3")}
    names |= {"fraction": "share", "lower": "95 % interval", "weighted_fraction": "weighted by survival"}
    return _readable(
        table.drop(columns=["upper", "weighted_lower", "weighted_upper"], errors="ignore").rename(columns=names)
    )


def retention(arrivals: Arrivals) -> pd.DataFrame:
    table = tables.retention_table(arrivals.result)
    for name in ("local_retention", "self_recruitment"):
        ends = _interval(table.pop(f"{name}_lower"), table.pop(f"{name}_upper"))
        table[name] = [f"{percent(share)} ({end})" if end else "" for share, end in zip(table[name], ends, strict=True)]
    return _readable(table.rename(columns={"self_recruitment": "self-recruitment"}))


def distances(arrivals: Arrivals) -> pd.DataFrame:
    return _readable(tables.distance_table(arrivals.result))


def quartiles(arrivals: Arrivals) -> pd.DataFrame:
    table = fuv_quartiles(arrivals.contrasts)
    return _readable(table.assign(between=table.between.str.replace("_", " ")))


def index(arrivals: Arrivals) -> pd.DataFrame:
    return _readable(tables.index_table(arrivals.result))


def printed_tables(result: xr.Dataset) -> Iterator[tuple[str, pd.DataFrame, int]]:
    """For a terminal: a title, a table, and the most rows to show."""
    yield (
        f"Particles at the age of {duration(result.attrs['age_days'])}",
        tables.pair_table(result).loc[:, :"upper"],
        60,
    )
    if "recruitment_index" in result:
        yield "\nRecruitment index", tables.index_table(result), 200

"""The files of the egg column: its tables, its Dataset and a page."""

import math
from pathlib import Path

import xarray as xr

from drifter.column.eggs.tables import EggColumnResult, tables_of, whole_species
from drifter.column.eggs.time_to_steady import MISPLACED
from drifter.report.column.egg_figures import figures, least_and_most_stratified
from drifter.report.column.egg_tables import IDEALISED, readable_tables
from drifter.report.page import Page
from drifter.report.text import counted, percent
from drifter.store.plain_paths import plain_path
from drifter.tables import write_csv

_PROFILE = "The water, the rise of the mean egg, and the steady state of varied eggs (solid) and the mean egg (dotted)"
_COARSE = "Where the water changes much within a bin, the scheme ends a little away from the steady state."
_ALWAYS_ASSUMED = (
    "Each profile stays as it is while the eggs settle, and no current carries them up, down or away.",
    "Traits that vary between eggs are normally distributed, and are independent of each other.",
    f"Eggs count as steady once no more than {percent(MISPLACED)} of them are in another bin than at the steady state.",
)


def write_egg_column(result: xr.Dataset, folder: Path) -> None:
    for name, table in tables_of(result).items():
        write_csv(table, folder / f"{name}.csv")
    with plain_path(folder / "egg-column.nc") as name:
        result.to_netcdf(name)
    egg_column_page(result).write(folder)


def egg_column_page(result: xr.Dataset) -> Page:
    """The page of a result of `egg_column`."""
    profiles = result.sizes["profile"]
    page = Page(result.attrs["name"] or "Egg column", f"Eggs in the water column, {counted(profiles, 'profile')}")
    if result.attrs["idealised"]:
        page.banner(IDEALISED)
    page.summary(*_sentences(result))
    page.warn(*result.attrs["warnings"].splitlines())
    tables, drawn = readable_tables(result), figures(EggColumnResult(result))

    def show(*names: str) -> None:
        for title, table in (tables[name] for name in names if name in tables):
            page.table(table, f"{title}.", digits=3)

    def figure(name: str, caption: str) -> None:
        if name in drawn:
            page.figure(drawn[name], f"eggs-{name}", caption)

    least, most = (one["profile"].item() for one in least_and_most_stratified(result))
    where = f" in {most}, the most stratified profile" if profiles > 1 else ""
    page.section("The steady state")
    figure("least-stratified", f"{_PROFILE} in {least}, the least stratified profile.")
    figure("profile", f"{_PROFILE}{where}.")
    show("summary")
    page.section("Stratification")
    figure("season", "Stratification, and the eggs by depth in each profile. The line is their median depth.")
    figure("stratification", "Median depth, and the difference between distributions, against stratification.")
    show("stratification", "rmsd-stratification")
    page.section("Species and stages")
    figure("stages", f"The steady state of each stage{where}.")
    show("rmsd")
    traits = tables_of(result.isel(profile=[0]))["eggs"]
    page.table(traits.rename(columns=lambda name: name.replace("_", " ")), "The eggs. Diameters are in mm.")
    page.section("In time")
    figure("transient", f"Eggs of {result['eggs'].values[0]} from their release{where}. {_COARSE}")
    if "sampling" in tables:
        page.section("Sampling")
        page.paragraph(
            "The share of the eggs within each sampler's depths at the steady state. The last column turns the "
            "concentration that it catches into eggs under a square metre of surface."
        )
        show("sampling")
    page.section("What was assumed")
    page.bullets([*_ALWAYS_ASSUMED, *result.attrs["assumptions"].splitlines()])
    return page


def _sentences(result: xr.Dataset) -> list[str]:
    whole, sentences = whole_species(result), []
    for name in whole["eggs"].values:
        eggs = whole.sel(eggs=name)
        sentences.append(
            f"The median depth of {name} eggs is {_range(eggs['median_depth'])} m, and on average "
            f"{percent(float(eggs['fraction'][:, 0].mean()))} of them are in the top {result.attrs['bin']:g} m."
            if result.sizes["profile"] > 1
            else f"Half of the {name} eggs are above {_range(eggs['median_depth'])} m, and "
            f"{percent(float(eggs['fraction'][0, 0]))} are in the top {result.attrs['bin']:g} m."
        )
    first = whole.isel(eggs=0)
    if math.isinf(first["hours_to_steady"].max()):
        settling = "may need over ten years to reach its steady state"
    else:
        settling = f"reaches its steady state in {_range(first['hours_to_steady'])} hours"
    hatching = (
        f", and hatches after {_range(first['days_to_hatch'])} days" if first["days_to_hatch"].notnull().all() else ""
    )
    return [" ".join(sentences), f"From where it is spawned, the mean {first['eggs'].item()} egg {settling}{hatching}."]


def _range(values: xr.DataArray) -> str:
    return " to ".join(dict.fromkeys(f"{float(value):,.1f}" for value in (values.min(), values.max())))

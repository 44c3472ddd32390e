"""The page of the egg column."""

import math

import xarray as xr

from drifter.column.eggs.tables import tables_of, whole_species
from drifter.column.eggs.time_to_steady import MISPLACED
from drifter.report.column import egg_figures as figures
from drifter.report.column.egg_tables import IDEALISED, readable_tables
from drifter.report.page import Page
from drifter.report.text import counted, percent

_PROFILE = "The water, the rise of the mean egg, and the steady state of varied eggs (solid) and the mean egg (dotted)"
_COARSE = "Where the water changes much within a bin, the scheme ends a little away from the steady state."
_ALWAYS_ASSUMED = (
    "Each profile stays as it is while the eggs settle, and no current carries them up, down or away.",
    "Traits that vary between eggs are normally distributed, and are independent of each other.",
    f"Eggs count as steady once no more than {percent(MISPLACED)} of them are in another bin than at the steady state.",
)


def egg_column_page(result: xr.Dataset) -> Page:
    """The page of a result of `egg_column`."""
    profiles = result.sizes["profile"]
    page = Page(result.attrs["name"] or "Egg column", f"Eggs in the water column, {counted(profiles, 'profile')}")
    if result.attrs["idealised"]:
        page.banner(IDEALISED)
    page.summary(*_sentences(result))
    page.warn(*result.attrs["warnings"].splitlines())
    tables = readable_tables(result)

    def show(*names: str) -> None:
        for title, table in (tables[name] for name in names if name in tables):
            page.table(table, f"{title}.", digits=3)

    least, most = (result.isel(profile=int(index)) for index in result["n2"].values.argsort()[[0, -1]])
    where = f" in {most['profile'].item()}, the most stratified profile" if profiles > 1 else ""
    page.section("The steady state")
    if profiles > 1:
        caption = f"{_PROFILE} in {least['profile'].item()}, the least stratified profile."
        page.figure(figures.draw_profile(least), "eggs-least-stratified", caption)
    page.figure(figures.draw_profile(most), "eggs-profile", f"{_PROFILE}{where}.")
    show("summary")
    page.section("Stratification")
    if profiles > 1:
        caption = "Stratification, and the eggs by depth in each profile. The line is their median depth."
        page.figure(figures.draw_season(result), "eggs-season", caption)
        caption = "Median depth, and the difference between distributions, against stratification."
        page.figure(figures.draw_against_stratification(result), "eggs-stratification", caption)
    show("stratification", "rmsd-stratification")
    page.section("Species and stages")
    if staged := list(dict.fromkeys(result["species"].values[(result["eggs"] != result["species"]).values].tolist())):
        page.figure(figures.draw_stages(most, staged), "eggs-stages", f"The steady state of each stage{where}.")
    show("rmsd")
    traits = tables_of(result.isel(profile=[0]))["eggs"]
    page.table(traits.rename(columns=lambda name: name.replace("_", " ")), "The eggs. Diameters are in mm.")
    if "concentration" in result:
        page.section("In time")
        caption = f"Eggs of {result['eggs'].values[0]} from their release{where}. {_COARSE}"
        page.figure(figures.draw_transient(most), "eggs-transient", caption)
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

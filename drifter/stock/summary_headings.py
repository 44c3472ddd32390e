"""Which column of a summary table holds what, under the headings of ICES downloads and of people's own tables."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

from drifter.errors import InputError, suggestion
from drifter.tables.column import TableColumn
from drifter.tables.headings import key
from drifter.tables.table import Table

SERIES = ("recruitment", "ssb", "total_biomass", "catch", "f")
REFERENCES = ("blim", "bpa", "msy_btrigger", "tbmsy", "msy", "fmsy", "generation_time", "recruitment_age")
LABELS = {
    "ssb": "SSB",
    "f": "F",
    "blim": "Blim",
    "bpa": "Bpa",
    "msy_btrigger": "MSY Btrigger",
    "tbmsy": "total biomass at MSY",
    "msy": "MSY",
    "fmsy": "Fmsy",
}

# Patterns for a heading's key. A later pattern counts only if no heading fits an earlier one.
_PATTERNS = {
    "year": (r"years?|yr|ar|aar|jahr|annee|ano|anno|jaar|rok|vuosi", r"(calendar|data|fishing)year|time"),
    "stock": (r"fishstock|stockkeylabel", r"stock(name|code|label)?", r"stockid"),
    "recruitment": (r"(recruitment|recruits?|recr?|r)((at)?age\d+|\d)?",),
    "ssb": (r"ssb|spawning(stock)?biomass(ssb)?|spawnerbiomass|spawningstock", r"stocksize(ssb)?|spawners|sb"),
    "total_biomass": (r"t(otal)?(stock)?biomass|tsb|tb|totbiom?|totalbio", r"(stock)?biomass|b"),
    "catch": (r"(total|ices)?catch(es)?", r"yield|tc|c"),
    "landings": (r"(total|ices)?landings?", r"officiallandings"),
    "f": (r"(f|fbar|meanf|fmean|fishingmortality|fishingpressure)((ages?)?\d+(to\d+)?)?",),
    "blim": (r"blim|ssblim",),
    "bpa": (r"bpa|ssbpa",),
    "msy_btrigger": (r"(msy)?btrig(ger)?",),
    "tbmsy": (r"tbmsy|tsbmsy",),  # a plain Bmsy may be SSB or total biomass
    "msy": (r"msy",),
    "fmsy": (r"fmsy",),
    "generation_time": (r"generation(time|length)",),
    "recruitment_age": (r"recruitmentage|recage|ageatrecruitment",),
    "assessment_year": (r"assessmentyear|certyear|assessyear",),
    "assessment_key": (r"assessment(key|id)?",),
    "purpose": (r"purpose",),
    "component": (r"assessmentcomponent",),
}
_NOT_AN_ESTIMATE = re.compile(r"\b(low|high|lower|upper|lo|hi|min|max|cv|sd|se|ci|log|ln)\b|\d ?%", re.IGNORECASE)

# Columns that give another column's unit. ICES's own misspelling is among them.
UNIT_HEADINGS = {
    "recruitment": ("UnitOfRecruitment", "RecruitmentUnits"),
    "ssb": ("StockSizeUnits",),
    "total_biomass": ("TotalBiomassUnits", "TBiomassUnits", "TBiomassUnit"),
    "catch": ("CatchesLandingsUnits", "CatchesLadingsUnits", "Units"),
}
SSB_MEANING = "StockSizeDescription"
EXPECTED = ("year", "stock", "fishstock", "stockkeylabel", "ssb", "stocksize", "recruitment", "catch", "blim")


def label(quantity: str) -> str:
    return LABELS.get(quantity, quantity.replace("_", " "))


def chosen_column(table: Table, quantity: str, heading: str) -> TableColumn:
    """The column that the user named, by its exact heading if there is one."""
    exact = [column for column in table.columns if column.heading == heading]
    if column := exact[0] if len(exact) == 1 else table.find(heading):
        return column
    hint = suggestion(heading, filter(None, table.headings))
    raise table.error(f'there is no column "{heading}" to take for {label(quantity)}', hint)


def recognise(table: Table, chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """For each quantity, the places of the columns that may hold it. `chosen` maps quantities to headings."""
    spelt = {key(name): name for name in _PATTERNS} | {"recruits": "recruitment", "biomass": "total_biomass"}
    places = {}
    for name, heading in chosen.items():
        if key(name) not in spelt:
            raise InputError(f'`columns={ {name: heading} }`: "{name}" is not a quantity', suggestion(name, _PATTERNS))
        places[spelt[key(name)]] = [table.columns.index(chosen_column(table, spelt[key(name)], heading))]
    taken = {found[0] for found in places.values()}
    names = {
        place: key(column.name)
        for place, column in enumerate(table.columns)
        if place not in taken and not _NOT_AN_ESTIMATE.search(column.heading.removeprefix(column.name))
    }
    if "catch" in places:
        places["landings"] = []
    for quantity, patterns in _PATTERNS.items():
        fitting = ([place for place, name in names.items() if re.fullmatch(pattern, name)] for pattern in patterns)
        places.setdefault(quantity, next(filter(None, fitting), []))
    first = table.columns[0]
    if not places["year"] and not first.heading and all(re.fullmatch(r"[12]\d{3}", cell) for cell in first.cells):
        places["year"] = [0]  # R's row names
    return {quantity: found for quantity, found in places.items() if found}


def narrowed(table: Table, places: Mapping[str, list[int]]) -> tuple[Table, dict[str, list[int]]]:
    """Without a download's hundred unused columns, which each of its stocks would otherwise carry."""
    described = [SSB_MEANING, *chain(*UNIT_HEADINGS.values())]
    about = [table.columns.index(column) for heading in described for column in table.find_all(heading)]
    kept = sorted({*chain(*places.values()), *about})
    moved = {quantity: [kept.index(place) for place in found] for quantity, found in places.items()}
    return replace(table, columns=[table.columns[place] for place in kept]), moved


def only_column(table: Table, places: Mapping[str, list[int]], quantity: str) -> TableColumn | None:
    """The one column for a quantity, if the table has any."""
    found = [table.columns[place] for place in places.get(quantity, ())]
    if any(other.cells != found[0].cells for other in found[1:]):
        headings = " and ".join(f'"{column.heading}"' for column in found[:5])
        same = len({column.heading for column in found}) == 1
        raise table.error(
            f"more than one column could be {label(quantity)}: {headings}",
            "Rename or remove one of them." if same else f"Choose with `columns={ {quantity: found[0].heading} }`.",
        )
    return found[0] if found else None


def no_column(table: Table, quantity: str) -> InputError:
    headings = [heading[:40] for heading in table.headings if heading]
    return table.error(
        f"no column was recognised as {label(quantity)}",
        f"The headings are: {', '.join(headings[:30])}{', …' if len(headings) > 30 else ''}.",
        f"Name the column with `columns={{'{quantity}': HEADING}}`.",
    )

"""A species from a user's own measurements, one egg to a row."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from drifter.biology.species import HALFWAY, LABORATORY_TEMPERATURE, SPECIES, Species, Stage, Trait, stage_starts
from drifter.errors import InputError, suggestion
from drifter.physics.seawater import density
from drifter.settings.values import HIGHEST_SALINITY, LARGEST_EGG, MOST_STAGES, SMALLEST_EGG
from drifter.tables import Table, TableColumn, read_table
from drifter.tables.headings import key

_DIAMETER = ("diameter", "egg diameter", "diam", "egg size", "size")
_SALINITY = (
    *("neutral salinity", "salinity of neutral buoyancy", "neutral buoyancy salinity", "neutral buoyancy"),
    *("egg salinity", "snb", "buoyancy"),
)
_DENSITY = ("density", "egg density", "density g cm3", "specific gravity")
_STAGE = ("stage", "egg stage", "development stage", "developmental stage")
_DAY = ("days post fertilisation", "days post fertilization", "dpf", "age", "day", "days")
_TO_MILLIMETRES = {"um": 1e-3, "μm": 1e-3, "micron": 1e-3, "microns": 1e-3, "cm": 10.0, "m": 1e3}
_NUMERALS = {name: number for number, name in enumerate(("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"), 1)}


def measured_species(
    paths: Sequence[Path], name: str, bundled: Species | None, diameter: Trait | None, neutral_salinity: Trait | None
) -> Species:
    """Means and sample standard deviations, overall and by stage.

    A trait that the tables lack is taken from the one given, or else from the bundled species.
    """
    eggs = pd.concat([_read(path, name) for path in paths], ignore_index=True)
    source = ", ".join(map(str, paths))
    overall = {}
    for trait, given in (("diameter", diameter), ("neutral_salinity", neutral_salinity)):
        overall[trait] = _summary(eggs[trait]) or given or getattr(bundled, trait, None)
        if overall[trait] is None:
            raise InputError(
                f'{source} has no {trait.replace("_", " ")} for "{name}"',
                f'Add a column headed "{trait}", or give {trait} beside measurements in the scenario.',
            )
    species = replace(bundled or Species(name, Trait(0), Trait(0)), **overall)  # type: ignore[arg-type]
    stages = _stages(eggs[eggs["stage"] != ""], species, source)
    assumed = [line for line in species.assumed if line != HALFWAY]
    assumed.append(f"the {len(eggs):,} measured {name} eggs stand for all")
    if stages and stages[0].day is None:
        assumed.append("the measured stages are of equal length, since their days are not given")
    elif stages:
        assumed.append(HALFWAY)
    return replace(species, stages=stages, assumed=tuple(assumed))


def _summary(values: pd.Series) -> Trait | None:
    count = values.count()
    return Trait(float(values.mean()), float(values.std()) if count > 1 else 0.0) if count else None


def _stages(eggs: pd.DataFrame, species: Species, source: str) -> tuple[Stage, ...]:
    groups = {str(rows["stage"].iloc[0]): rows for _, rows in eggs.groupby(eggs["stage"].str.casefold(), sort=False)}
    if len(groups) > MOST_STAGES:
        raise InputError(f"{source} has more than {MOST_STAGES} stages", "Check the column that is headed stage.")
    days = {name: float(rows["day"].mean()) for name, rows in groups.items()}
    dated = len(set(days.values())) == len(days) > 1 and not np.isnan(list(days.values())).any()
    if dated:
        names = sorted(groups, key=days.__getitem__)
        *_, before_last, last = ordered = [days[name] for name in names]
        starts = stage_starts(ordered, last + (last - before_last) / 2)
    else:
        names = sorted(groups, key=_stage_number) if all(_stage_number(name)[0] for name in groups) else list(groups)
        starts = [index / len(names) for index in range(len(names))]
    assert all(earlier < later for earlier, later in pairwise(starts))
    return tuple(
        Stage(
            name,
            start,
            _summary(groups[name]["diameter"]) or species.diameter,
            _summary(groups[name]["neutral_salinity"]) or species.neutral_salinity,
            days[name] if dated else None,
        )
        for name, start in zip(names, starts, strict=True)
    )


def _stage_number(name: str) -> tuple[float, str]:
    """The place of "2", "IB" or "stage III" in development, and 0 for a name such as "early"."""
    match = re.fullmatch(r"(?:STAGE)?\s*(?:(\d{1,6}(?:\.\d+)?)|([IVX]+))\s*([A-D]*)", name.upper())
    if not match:
        return 0, ""
    return float(match[1]) + 1 if match[1] else _NUMERALS.get(match[2], 0), match[3]


def _read(path: Path, name: str) -> pd.DataFrame:
    table = _rows_of(read_table(path, expect=(*_DIAMETER, *_SALINITY, *_DENSITY, *_STAGE, "species")), name)
    diameter, salinity = table.find(*_DIAMETER), _neutral_salinity(table)
    if diameter is None and salinity is None:
        table.require("diameter", "neutral salinity", "density")
    stage, day = table.find(*_STAGE), table.find(*_DAY)
    return pd.DataFrame(
        {
            "diameter": _millimetres(diameter) if diameter else np.nan,
            "neutral_salinity": np.nan if salinity is None else salinity,
            "stage": stage.text() if stage else "",
            "day": day.numbers(minimum=0, allow_missing=True) if day and stage else np.nan,
        }
    )


def _rows_of(table: Table, name: str) -> Table:
    if (column := table.find("species")) is None:
        return table
    names = column.text()
    column.refuse(np.array(names) == "", "is missing", "Name the species in every row.")
    chosen = np.array([key(other) == key(name) for other in names])
    if not chosen.any():
        default = " It is the default: set species beside measurements." if name == next(iter(SPECIES)) else ""
        hint = suggestion(name, dict.fromkeys(names))
        raise table.error(f'no row is of the species "{name}"', hint + default)
    return table.take(chosen)


def _millimetres(column: TableColumn) -> np.ndarray:
    scale = _TO_MILLIMETRES.get(key(column.unit or ""), 1.0)
    values = column.numbers(positive=True, maximum=np.inf if scale != 1 else 1e3, allow_missing=True) * scale
    wrong = (values < SMALLEST_EGG) | (values > LARGEST_EGG)
    column.refuse(wrong, "is no egg's diameter", 'Give mm, or put the unit in the heading, as in "diameter (µm)".')
    return values


def _neutral_salinity(table: Table) -> np.ndarray | None:
    column = table.find(*_SALINITY)
    if column is None and table.find(*_DENSITY) is None:
        column = table.find("salinity")
    if column is not None:
        values = column.numbers(minimum=0, maximum=HIGHEST_SALINITY, allow_missing=True)
        column.refuse(
            values < 2, "is no salinity of neutral buoyancy", 'If it is a density, head the column "density".'
        )
        return values
    if (column := table.find(*_DENSITY)) is None:
        return None
    values = column.numbers(positive=True, allow_missing=True)
    values = np.select([values < 2, values < 100], [values * 1000, values + 1000], values)  # from g/cm³ or σ
    salinities = np.linspace(0, HIGHEST_SALINITY, 1201)
    densities = [density(salinity, LABORATORY_TEMPERATURE) for salinity in salinities]
    wrong = (values < densities[0]) | (values > densities[-1])
    column.refuse(wrong, "is no pelagic egg's density", "Give g/cm³ or kg/m³, at 7 °C.")
    return np.interp(values, densities, salinities)

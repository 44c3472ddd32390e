"""A variable's vertical axis as levels from the surface down."""

import re
from typing import NamedTuple

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.series import to_units
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Levels
from drifter.ocean.structured.terrain import follows_terrain, terrain_levels

_NAME = re.compile(r"\w*dep(th)?\w*|z\w{0,2}|z_\w+|s[tw]_ocean|lev(el)?s?|nav_lev", re.IGNORECASE)


class Vertical(NamedTuple):
    dim: str | None = None
    levels: Levels | None = None
    upward: bool = False
    """Stored from the floor up."""
    bounds: Float64s | None = None
    """The depths of the layers' tops and of the last one's bottom, where the files give them."""

    @property
    def edges(self) -> Float64s:
        """`bounds`, or else halfway between fixed levels."""
        assert self.levels
        depths = self.levels.offset
        middles = (depths[1:] + depths[:-1]) / 2
        return np.array([0, *middles, 2 * depths[-1] - middles[-1]]) if self.bounds is None else self.bounds


def vertical_dim(catalogue: Catalogue, variable: FileVariable, horizontal: tuple[str, str]) -> str | None:
    known = (*horizontal, catalogue.time_dimension(variable))
    others = [dim for dim, size in variable.sizes.items() if size > 1 and dim not in known]
    if len(others) > 1:
        raise InputError(
            f"{variable} has more dimensions than time, depth and two horizontal ones: {', '.join(others)}",
            "Select one member or tile with xarray and pass that dataset.",
            "If one of them is time, name it as ocean.variables.time.",
        )
    return others[0] if others else None


def vertical_of(catalogue: Catalogue, variable: FileVariable, dim: str | None, native: bool) -> Vertical:
    if dim is None:
        return Vertical()
    axis = _axis(catalogue, variable, dim)
    if follows_terrain(dim, axis):
        return ordered(dim, terrain_levels(catalogue, variable, dim, axis), str(variable))
    if axis is None and "time" in dim.lower():
        raise InputError(
            f"the dimension {dim} of {variable} has no times that can be read",
            'It needs numbers with units such as "days since 2000-01-01"; ocean.variables.time names one.',
        )
    if axis is None:
        raise InputError(
            f"the dimension {dim} of {variable} has no depths",
            "Name them as ocean.variables.depth (or a time as ocean.variables.time), or give their file as ocean.grid.",
            "Levels must be fixed depths, or terrain-following as in ROMS.",
        )
    return fixed_levels(catalogue, axis, dim, native)


def _axis(catalogue: Catalogue, variable: FileVariable, dim: str) -> FileVariable | None:
    def fits(other: FileVariable | None) -> bool:
        return bool(other and [size for size in other.shape if size > 1] == [variable.sizes[dim]])

    if fits(given := catalogue.given("depth", variable)):
        return given
    for other in (catalogue.get(dim, near=variable), *catalogue.beside(variable)):
        if other and fits(other) and dim in other.dims and other.kind in "iuf":
            declared = (
                other.text("positive") or other.text("axis").upper() == "Z" or other.name in catalogue.settings.positive
            )
            if declared or _NAME.fullmatch(other.name) or other.standard_name.startswith(("depth", "ocean_")):
                return other
    return None


def fixed_levels(catalogue: Catalogue, axis: FileVariable, dim: str, native: bool) -> Vertical:
    values, name = axis.read().ravel(), axis.name
    factor = _metres(catalogue, axis, native)
    positive = catalogue.settings.positive.get(name) or axis.text("positive").lower()
    sign = -1 if values.sum() < 0 else 1
    if positive == "up" and sign > 0:
        raise InputError(
            f"{axis} is said to be positive up, but lies above the surface",
            f'If it is a depth, set ocean.positive.{name} = "down".',
        )
    if sign < 0 and positive != "up":
        catalogue.assume(f"{name} is negative, and is taken as height above the surface.")
    elif not positive and not native and "dep" not in name.lower() + axis.standard_name:
        catalogue.assume(f"{name} does not say which way it points, and is taken as depth below the surface.")
    vertical = ordered(dim, Levels(values * sign * factor, np.zeros(len(values))), str(axis))
    bounds = catalogue.get(axis.text("bounds"), near=axis)
    if bounds and bounds.shape == (len(values), 2):
        limits = np.abs(bounds.read()) * factor
        return vertical._replace(bounds=np.append(0, np.sort(limits.max(axis=1))))
    return vertical


def _metres(catalogue: Catalogue, axis: FileVariable, native: bool) -> float:
    if axis.units.lower() in ("dbar", "decibar"):
        catalogue.assume(f"{axis.name} is a pressure; one decibar is taken as one metre.")
        return 1.0
    meaning = axis.name.lower() + axis.standard_name  # levels may be numbered, but depths and heights are not
    if not axis.units and not native and re.search("dep|height|altitude", meaning):
        catalogue.assume(f"{axis.name} has no units and is taken to be in m; ocean.units changes that.")
        return 1.0
    return to_units(catalogue, axis, "m", native)[0]


def ordered(dim: str, levels: Levels, label: str) -> Vertical:
    steps = np.diff(levels.offset + levels.share * 1e4)
    if (steps > 0).all():
        return Vertical(dim, levels)
    if (steps < 0).all():
        return Vertical(dim, Levels(levels.offset[::-1], levels.share[::-1], levels.critical_depth), upward=True)
    raise InputError(f"the levels of {label} are missing or out of order", "Name the depths as ocean.variables.depth.")

"""Terrain-following levels: ROMS's two transforms, and CF's sigma and s coordinates."""

import re

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Levels

_TRANSFORMS = {"ocean_s_coordinate": 1, "ocean_s_coordinate_g1": 1, "ocean_s_coordinate_g2": 2}
_SIGMA = "ocean_sigma_coordinate"


def follows_terrain(dim: str, axis: FileVariable | None) -> bool:
    return dim in ("s_rho", "s_w", "sc_r", "sc_w") or bool(axis and axis.standard_name in (*_TRANSFORMS, _SIGMA))


def formula_terms(axis: FileVariable | None) -> dict[str, str]:
    return dict(re.findall(r"(\w+):\s*(\S+)", axis.text("formula_terms"))) if axis else {}


def terrain_levels(catalogue: Catalogue, variable: FileVariable, dim: str, axis: FileVariable | None) -> Levels:
    """In the order of the file. Shchepetkin and McWilliams (2005, 2009), as the ROMS manual gives them."""
    count, faces, terms = variable.sizes[dim], dim.endswith("_w"), formula_terms(axis)
    attributes = variable.source.attributes()

    def numbers(*names: str, size: int = 1) -> Float64s | None:
        """CROCO keeps them as global attributes."""
        found = catalogue.get(*names, near=variable)
        values = (
            catalogue.constant(found)
            if found
            else next((attributes[name] for name in names if name in attributes), None)
        )
        return None if values is None or np.size(values) != size else np.ravel(values).astype(float)

    def required(*names: str) -> float:
        if (value := numbers(*names)) is None:
            raise InputError(
                f"the levels of {variable} need {names[-1]}, which the files do not give",
                "Give a file that has it, such as the model's initial or history file, as ocean.grid.",
            )
        return float(value[0])

    s = numbers("sc_w" if faces else "sc_r", size=count) if axis is None else axis.read().ravel()
    if axis is not None and s is not None and axis.standard_name == _SIGMA:
        return Levels(np.zeros(count), np.abs(s), 0.0)
    if s is None or not (np.abs(s + 0.5) < 0.501).all():
        catalogue.assume(f"The files give no {dim}, so its {count} levels are taken to span the whole water column.")
        s = np.linspace(-1, 0, count) if faces else (np.arange(count) + 0.5) / count - 1
    transform = _transform(catalogue, numbers("Vtransform"), attributes.get("VertCoordType"), axis)
    stated = terms.get("depth_c", "hc"), "hc"
    same = numbers("Tcline") if transform == 2 and numbers(*stated) is None else None  # ROMS sets hc to it
    hc = required(*stated) if same is None else float(same[0])
    curve = numbers(terms.get("C", ""), *(("Cs_w",) if faces else ("Cs_r", "Cs_rho")), size=count)
    if curve is None:
        croco = "VertCoordType" in attributes or bool(axis and axis.standard_name == "ocean_s_coordinate")
        if numbers("Vstretching") is not None or (transform == 2 and not croco):
            kind = required("Vstretching")
        else:
            kind = (1, 4)[transform - 1]
            if not croco:
                catalogue.assume("The files give no Vstretching, so it is taken as 1, the only one in early ROMS.")
        thetas = required(terms.get("a", "theta_s"), "theta_s"), required(terms.get("b", "theta_b"), "theta_b")
        curve = _stretching(round(kind), s, *thetas)
    return Levels(-hc * s, -curve, hc) if transform == 2 else Levels(hc * (curve - s), -curve, 0.0)


def _transform(catalogue: Catalogue, stated: Float64s | None, croco: str | None, axis: FileVariable | None) -> int:
    if stated is not None and np.round(stated[0]) in (1, 2):
        return round(stated[0])
    if croco:
        return 2 if croco.strip().upper() == "NEW" else 1
    if axis and axis.standard_name in _TRANSFORMS:
        return _TRANSFORMS[axis.standard_name]
    catalogue.assume("The files give no Vtransform, so it is taken as 1, the only one in ROMS before 2009.")
    return 1


def _stretching(kind: int, s: Float64s, surface: float, bottom: float) -> Float64s:
    """C(s) for Vstretching = `kind`. The fifth differs from the fourth only in s."""
    if kind == 1:
        if surface <= 0:
            return s
        lower = np.tanh(surface * (s + 0.5)) / (2 * np.tanh(surface / 2)) - 0.5
        return (1 - bottom) * np.sinh(surface * s) / np.sinh(surface) + bottom * lower
    upper = (1 - np.cosh(surface * s)) / (np.cosh(surface) - 1) if surface > 0 else -(s**2)
    if kind == 2:
        if surface <= 0 or bottom <= 0:
            return upper if surface > 0 else s
        weight = (s + 1) * (1 - s)
        return weight * upper + (1 - weight) * (np.sinh(bottom * (s + 1)) / np.sinh(bottom) - 1)
    if kind in (4, 5):
        return np.expm1(bottom * upper) / -np.expm1(-bottom) if bottom > 0 else upper
    raise InputError(f"Vstretching = {kind} needs the curves Cs_r and Cs_w", "Give a file that has them as ocean.grid.")

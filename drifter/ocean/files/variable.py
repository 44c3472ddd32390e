"""A variable of one file, read as plain numbers."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from drifter.ocean.files.sources import Source
from drifter.ocean.quantities import HUGE

Selection = Mapping[str, int | slice]
_UNWRITTEN = {"int16": [-32767], "int32": [-2147483647]}  # NetCDF's default fill values
FLOAT_FILL = float(np.float32(HUGE))


class Packing(NamedTuple):
    fills: list[Any]
    """Besides these, a float is missing from the size `FLOAT_FILL` on."""
    unsigned: bool
    scale: float
    offset: float


class FileVariable:
    def __init__(self, source: Source, name: str, given_units: str | None = None) -> None:
        self.source, self.name, self._given_units = source, name, given_units
        self.dims, self.shape, self.kind = source.shapes[name]
        self.sizes = dict(zip(self.dims, self.shape, strict=True))
        self._packings: dict[np.dtype, Packing] = {}

    def __str__(self) -> str:
        return f"{self.name} in {self.source.name}"

    @cached_property
    def attributes(self) -> dict[str, Any]:
        return self.source.attributes(self.name)

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, "")).strip(" \0")

    @property
    def units(self) -> str:
        """The user's, or else the file's, or empty."""
        return self._given_units or next(filter(None, map(self.text, ("units", "Units", "unit", "Unit", "UNITS"))), "")

    @property
    def standard_name(self) -> str:
        return self.text("standard_name").lower()

    def read(
        self, dims: Sequence[str] | None = None, where: Selection | None = None, dtype: DTypeLike = np.float64
    ) -> np.ndarray:
        """Unpacked values with NaN for missing ones, on `dims` in that order. They may be read-only.

        `where` selects by dimension. A dimension in neither is taken at its first index.
        """
        return self.unpack(self.stored(dims, where), dtype)

    def stored(self, dims: Sequence[str] | None, where: Selection | None) -> np.ndarray:
        """As `read`, before unpacking."""
        dims = self.dims if dims is None else dims
        key = tuple((where or {}).get(dim, slice(None) if dim in dims else 0) for dim in self.dims)
        kept = [dim for dim in self.dims if dim in dims]
        return self.source.stored(self.name, key).transpose([kept.index(dim) for dim in dims])

    def _numbers(self, attribute: str) -> list[Any]:
        try:
            values = np.ravel(self.attributes.get(attribute, []))
            return list(values if values.dtype.kind in "iuf" else values.astype(float))
        except ValueError:
            return []

    def packing(self, stored: np.dtype) -> Packing:
        """`valid_range` is not applied: files give it in packed or in unpacked units, as they please."""
        if stored not in self._packings:
            fills = self._numbers("_FillValue") + self._numbers("missing_value")
            if stored.kind == "f":
                fills = [stored.type(fill) for fill in fills if abs(float(fill)) < HUGE]
            elif not fills and "scale_factor" not in self.attributes:  # packed, the default may be a value in use
                fills = _UNWRITTEN.get(stored.name, [])
            scale, offset = (self._numbers("scale_factor") or [1])[0], (self._numbers("add_offset") or [0])[0]
            unsigned = self.text("_Unsigned").lower() == "true"
            self._packings[stored] = Packing(fills, unsigned, float(scale), float(offset))
        return self._packings[stored]

    def unpack(self, stored: np.ndarray, dtype: DTypeLike) -> np.ndarray:
        fills, unsigned, scale, offset = self.packing(stored.dtype)
        missing = [stored == fill for fill in fills]
        if stored.dtype.kind == "f" and largest(stored) >= FLOAT_FILL:
            missing.append(np.abs(stored) >= np.float32(FLOAT_FILL))
        if unsigned:
            stored = stored.view(stored.dtype.str.replace("i", "u"))
        missing = [where for where in missing if where.any()]
        if not missing and scale == 1 and offset == 0:
            return stored.astype(dtype, copy=False)
        with np.errstate(over="ignore"):  # a fill value too large for single precision
            values = stored.astype(dtype, copy=not stored.flags.writeable)
        for where in missing:
            np.copyto(values, np.nan, where=where)
        if scale != 1 or offset != 0:
            values *= scale
            values += offset
        return values


def largest(values: np.ndarray) -> float:
    """The greatest magnitude, leaving out NaN, and without a copy."""
    return max(float(np.fmax.reduce(values, None, initial=0)), -float(np.fmin.reduce(values, None, initial=0)))

"""Which of an ocean's files, and which parts of them, a drift depends on up to some time."""

import hashlib
import math
from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING, Any

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.sources import Source
from drifter.ocean.files.variable import FileVariable

if TYPE_CHECKING:
    from drifter.ocean.files.catalogue import Catalogue

MOST_DIGESTED = 2e9  # values
_OF_STORAGE = {"_FillValue", "missing_value", "scale_factor", "add_offset", "coordinates", "history"}
_PIECE = 2**24  # values that are held at once


class Usage:
    """For a drift that goes from the time `start` to `end`, either way."""

    def __init__(self, catalogue: "Catalogue", start: float, end: float) -> None:
        self._catalogue, self._start, self._end = catalogue, start, end

    def _records(self) -> Iterator[tuple[float, Source, str, str, int, float]]:
        """For each record: the seconds of drift after which it is needed; its file, variable, dimension and place;
        and its time."""
        start, end = self._start, self._end
        for series in map(copy, list(self._catalogue.series)):
            assumed = list(self._catalogue.assumptions)
            try:
                if not series.timeline.times.size:
                    continue
                times, indices = series.timeline.around(min(start, end), max(start, end))
            except InputError:  # planning would have refused a field that the drift reads
                continue
            finally:
                self._catalogue.assumptions[:] = assumed  # nothing is assumed of a field by asking this
            if end < start:
                times, indices = times[::-1], indices[::-1]
            after = np.append(-np.inf, (times[:-1] - start) * (-1 if end < start else 1))
            for seconds, index, time in zip(after.tolist(), indices.tolist(), times.tolist(), strict=False):
                source, dim, record = series.place_of(index)
                yield max(seconds, -1.0), source, series.variable.name, dim, record, time

    def first_needed(self) -> dict[str, float]:
        """By file, the seconds of drift after which it is needed; negative for one that is needed from the start."""
        catalogue = self._catalogue
        found = dict.fromkeys(map(str, catalogue.boundary_lists), -1.0)
        found |= {source.name: -1.0 for source in catalogue.describing}
        for seconds, source, *_ in self._records():
            found[source.name] = min(seconds, found.get(source.name, math.inf))
        return found

    def partly_needed(self, seconds: float) -> list[str]:
        """The files that so many seconds of drift have needed, and that hold records which they have not."""
        needed: dict[Source, set[int]] = {source: {0} for source in self._catalogue.describing}
        for after, source, _, _, record, _ in self._records():
            if after < seconds:
                needed.setdefault(source, set()).add(record)
        return [
            source.name
            for source, records in needed.items()
            if any(clock.values.size > len(records) for clock in self._catalogue.axes_of[source].clocks.values())
        ]

    def digest(self, file: str, seconds: float) -> str | None:
        """Of all that so many seconds of drift depend on in a file, however it is stored. None if that is too much."""
        catalogue = self._catalogue
        source = next(one for one in catalogue.axes_of if one.name == file)
        times = {clock.name for clock in catalogue.axes_of[source].clocks.values()}
        parts: set[tuple[str, str, int, float]] = {
            (name, dim, record, time)
            for after, holder, name, dim, record, time in self._records()
            if holder is source and after < seconds
        }
        for variable in (catalogue.fresh(source, name) for name in source.shapes.keys() - times):
            if variable.kind in "iuf" and all(variable.shape) and source in catalogue.describing:
                parts.add((variable.name, catalogue.time_dimension(variable) or "", 0, -math.inf))  # as for the coast
        variables = {name: catalogue.fresh(source, name) for name, *_ in parts}
        sizes = (math.prod(n for one, n in variables[name].sizes.items() if one != dim) for name, dim, *_ in parts)
        if sum(sizes) > MOST_DIGESTED:
            return None
        numbers = {key: value for key, value in source.attributes().items() if not isinstance(value, str)}
        digest = hashlib.sha256(_described(numbers).encode())
        for name, dim, record, time in sorted(parts):
            variable = variables[name]
            dims = [one for one in variable.dims if one != dim]
            digest.update(f"{name} {time} {[(one, variable.sizes[one]) for one in dims]}".encode())
            digest.update(_described(variable.attributes).encode())
            for values in _pieces(variable, dims, {dim: record}):
                digest.update(np.where(np.isnan(values), np.nan, values).tobytes())  # NaNs differ in their bits
        return digest.hexdigest()[:20]


def _described(attributes: dict[str, Any]) -> str:
    return repr(sorted((key, np.ravel(value).tolist()) for key, value in attributes.items() if key not in _OF_STORAGE))


def _pieces(variable: FileVariable, dims: list[str], where: dict[str, int]) -> Iterator[np.ndarray]:
    if not dims:
        yield variable.read(dims, where)
        return
    rows = max(_PIECE // math.prod(variable.sizes[dim] for dim in dims[1:]), 1)
    for first in range(0, variable.sizes[dims[0]], rows):
        yield variable.read(dims, {**where, dims[0]: slice(first, first + rows)})

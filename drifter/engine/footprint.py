"""How much of the ocean the particles are in at their release: for estimates of memory and of reading."""

from functools import partial

import numpy as np

from drifter.engine.plan import Plan
from drifter.engine.population import Position
from drifter.numerics.arrays import Float64s
from drifter.numerics.random import keys_of
from drifter.ocean.model import ALL_LEVELS, Field, Levels

_SAMPLE = 512  # particles of each release, which show how far polygons stretch and how deep particles start
_BYTES_A_CELL = 2 * 2 * 4 * 1.5  # two pairs of float32 records, and half as much again for spreading
_SINKING = 50.0  # m below its release that a particle is allowed, for memory


class Footprint:
    def __init__(self, plan: Plan) -> None:
        self._plan, positions, depths, floors = plan, list[Position](), [], []
        keys = keys_of(np.arange(_SAMPLE), 0)
        for series in plan.schedule.series:
            each = series.places.outline()[2]
            sites = np.arange(_SAMPLE) * each.x.size // _SAMPLE
            position, depth = series.place(sites, keys, 0.0)
            positions += each, position
            depths.append(depth)
            floors.append(plan.domain.find(*plan.domain.lon_lat(position))[1].floor)
        self._depth, self._floor = np.concatenate(depths), np.minimum(np.concatenate(floors), 1e6)
        self._tiles = plan.domain.tiles_under(Position(*map(np.concatenate, zip(*positions, strict=True))))

    def _levels(self, name: str, lower: float = 0.0) -> int:
        field = self._plan.ocean.fields[name]
        if name in self._plan.domain.companions() or field.level_count == 1:
            return field.level_count
        above = (_level_depths(field, self._floor) <= self._depth + lower).sum(axis=0).max()
        return int(np.clip(above + 1, 2, field.level_count))

    def memory(self) -> float:
        """Bytes of the records that are held."""
        share = self._tiles.in_use.mean()
        cells = (
            share * self._tiles.wet(name).size * max(self._levels(name, _SINKING), 2) for name in self._plan.records
        )
        return _BYTES_A_CELL * sum(cells)

    def bytes_to_read(self) -> float:
        """From the files, as they are stored. One record of each field is read to find out."""
        meter, total = self._plan.ocean.meter, 0.0
        for name, records in self._plan.records.items():
            field, levels = self._plan.ocean.fields[name], self._levels(name)
            before = meter.read_for_records + sum(meter.slow.values())
            for window, _ in self._tiles.groups(self._tiles.in_use, levels, field.costly_calls):
                window = window._replace(levels=slice(0, levels) if levels > 1 else ALL_LEVELS)
                self._tiles.read(name, partial(field.read, int(records.indices[-1])), window)
            one = meter.read_for_records + sum(meter.slow.values()) - before
            total += one * (1 + np.count_nonzero(np.diff(records.indices)))
        return total


def _level_depths(field: Field, floor: Float64s) -> np.ndarray:
    """At rest, as (levels, floors). On a mesh, those of a typical node."""
    if isinstance(levels := field.levels, Levels):
        return levels.depths(floor)
    assert levels
    return np.outer(levels.typical, floor)

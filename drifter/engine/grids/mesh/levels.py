"""The levels of a mesh's fields, as the compiled loops take them."""

from collections.abc import Mapping

import numpy as np

from drifter.engine.grids.mesh.cells import NOMINAL_DEPTH
from drifter.engine.grids.mesh.stencils import MeshLevelTable
from drifter.engine.sampling.record_pair import RecordPair
from drifter.numerics.arrays import Float32s
from drifter.numerics.vectors import OVERHANG
from drifter.ocean.mesh.model import MOVING_LEVELS, Mesh, MeshLevels
from drifter.ocean.model import Field, Levels

_NOTHING = np.zeros(0, np.float32)
_FLAT = MeshLevelTable(_NOTHING, _NOTHING, True)
_THINNEST = 1e-5  # share of the depth between levels that coincide, as they do at the floor under a shallow node


def nominal_depths(mesh: Mesh, shares: Float32s) -> Float32s:
    """Levels in metres, strictly increasing. Interpolating shares instead would bend flat levels over a slope."""
    steps = (_THINNEST * np.arange(len(shares), dtype=np.float32))[:, None]
    return (np.maximum.accumulate(shares - steps) + steps) * np.maximum(mesh.floor, NOMINAL_DEPTH)


class MeshLevelTables:
    """Fields on the same levels get the same MeshLevelTable, so that particles are located among them once."""

    def __init__(self, mesh: Mesh, fields: Mapping[str, Field]) -> None:
        self._mesh, self._fields = mesh, fields
        self._made: dict[Levels | MeshLevels, MeshLevelTable] = {}

    def follow(self, moving: RecordPair) -> None:
        """Take the moving levels from these two records."""
        levels = self._fields[MOVING_LEVELS].levels
        assert isinstance(levels, MeshLevels)
        typical = self._made[levels].typical if levels in self._made else levels.typical
        self._made[levels] = MeshLevelTable(moving.values, typical, False)

    def __getitem__(self, name: str) -> MeshLevelTable:
        levels = self._fields[name].levels
        if levels is None:
            return _FLAT
        return self._made.get(levels) or self._made.setdefault(levels, self._steady(levels))

    def _steady(self, levels: Levels | MeshLevels) -> MeshLevelTable:
        if isinstance(levels, MeshLevels):
            depths, typical = nominal_depths(self._mesh, levels.shares), levels.typical
        else:
            typical = levels.offset.astype(np.float32)
            depths = np.broadcast_to(typical[:, None], (typical.size, self._mesh.lon.size))
        if typical.size < 2:
            return _FLAT
        both_records = np.pad(np.repeat(depths.T.ravel(), 2), (0, OVERHANG))
        return MeshLevelTable(both_records, typical, isinstance(levels, Levels))

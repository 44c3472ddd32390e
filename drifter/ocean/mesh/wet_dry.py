"""Which faces are dry, and values for the nodes where a model then leaves none."""

import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.mesh.fields import MeshField
from drifter.ocean.mesh.model import Mesh
from drifter.ocean.mesh.model_output import MeshOutput


def dry_faces(catalogue: Catalogue, output: MeshOutput, elevation: RecordSeries | None) -> MeshField | None:
    """The model's own flags, or else every face with a node that has too little water."""
    field = _flags(catalogue, output, elevation)

    def checked(dry: Float32s, index: int) -> Float32s:
        if dry.all():
            assert field
            raise InputError(
                f"every face is dry in record {index + 1} of {field.series.variable.name} in {catalogue.label}",
                "Mend or remove that record. If it is so in all of them, check the sign of the depths.",
            )
        if dry.any():
            catalogue.assume("Some faces fall dry. A particle on one lies still until it is wet again, or strands.")
        return dry

    return field and field.then(checked)


def _flags(catalogue: Catalogue, output: MeshOutput, elevation: RecordSeries | None) -> MeshField | None:
    if output.dry_flag:
        variable, dry = output.dry_flag
        flags = RecordSeries(catalogue, variable)

        def flagged(index: int, _: int | None) -> Float32s:
            return (flags.read(index, [output.face_dimension], {}).round() != 1 - dry).astype(np.float32)[None]

        return MeshField(flags, None, flagged, origin=variable.name)
    if not elevation:
        return None
    catalogue.assume(f"The files have no wet and dry flags: a node under {output.least_depth:g} m of water is dry.")

    def shallow(index: int, _: int | None) -> Float32s:
        dry = ~(output.floor + elevation.read(index, [output.node_dimension], {}) > output.least_depth + 1e-4)
        return np.array([(dry[output.table] & (output.table >= 0)).any(axis=1)], np.float32)

    return MeshField(elevation, None, shallow, origin=f"computed from {elevation.variable.name}")


def mended(field: MeshField, name: str, mesh: Mesh, dry: MeshField | None) -> MeshField:
    """Dry nodes with no value get still water, no depth, or else the nearest wet node's. A hole at sea stays one."""

    def mend(values: Float32s, index: int) -> Float32s:
        holes = np.isnan(values[0])
        if not holes.any():
            return values
        wet = dry.values(field.index_in(dry, index))[0, mesh.faces] == 0 if dry else slice(None)
        excused = holes.copy()
        excused[mesh.triangles[wet]] = False
        values = values.copy()
        if name in ("u", "v", "w"):
            values[:, excused] = 0
        elif name == "elevation":
            values[:, excused] = -mesh.floor[excused]
        elif not holes.all():
            values[:, excused] = values[:, _nearest_known(mesh, holes, excused)]
        return values

    return field.then(mend)


def _nearest_known(mesh: Mesh, holes: NDArray[np.bool_], wanted: NDArray[np.bool_]) -> NDArray[np.int64]:
    from scipy.spatial import KDTree

    beside = np.unique(mesh.triangles[holes[mesh.triangles].any(axis=1)])
    known = beside[~holes[beside]] if not holes[beside].all() else np.flatnonzero(~holes)
    return known[KDTree(mesh.points[known]).query(mesh.points[wanted])[1]]

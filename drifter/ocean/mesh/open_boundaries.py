"""Marking a mesh's open boundaries: from the model's own list, or else from where the water flows through."""

import numpy as np

from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.mesh.boundary_files import read_open_boundaries
from drifter.ocean.mesh.fields import MeshField
from drifter.ocean.mesh.model import Mesh
from drifter.ocean.mesh.model_output import MeshOutput
from drifter.ocean.mesh.rim import Rim

_MOST_RECORDS = 8
_MOST_VALUES = 1e8  # of one component; a larger mesh is judged on fewer records
_GOLDEN = (5**0.5 - 1) / 2  # records spread by this ratio do not all fall on one phase of the tide


def mark_open_edges(
    catalogue: Catalogue, output: MeshOutput, mesh: Mesh, currents: list[MeshField], dry: MeshField | None
) -> None:
    """`currents` are east and north, on the nodes or faces that the files have them on."""
    rim, (u, v) = Rim(mesh), currents
    listed = [nodes for path in catalogue.boundary_lists for nodes in read_open_boundaries(path, mesh.lon.size)]
    if catalogue.boundary_lists or output.open_nodes is not None:
        rim.open(rim.between(listed if catalogue.boundary_lists or output.open_nodes is None else [output.open_nodes]))
        return
    variable, faces = u.series.variable, mesh.faces[rim.cells]
    on_faces = output.face_dimension in variable.dims
    size = np.prod([size for dim, size in variable.sizes.items() if dim != catalogue.time_dimension(variable)])
    count = int(np.clip(_MOST_VALUES // size, 3, _MOST_RECORDS))
    indices = np.unique((np.arange(count) * _GOLDEN % 1 * u.series.timeline.times.size).astype(int)).tolist()
    at_rim, speeds, wet = [], [], np.zeros(faces.size)
    for index in indices:
        flow = np.array([_depth_mean(u.values(index)), _depth_mean(v.values(u.index_in(v, index)))])
        at_rim.append(flow[:, faces] if on_faces else (flow[:, rim.tails] + flow[:, rim.heads]) / 2)
        speeds.append(np.hypot(*flow).mean())
        wet += dry.values(u.index_in(dry, index))[0, faces] == 0 if dry else 1
    east, north = np.moveaxis(np.array(at_rim), 1, 0)
    found = rim.crossed(east, north, wet == len(indices), None if on_faces else float(np.mean(speeds)))
    rim.open(found)
    catalogue.assume(
        f"The files do not mark open boundaries. The current flows through {found.sum()} of the mesh's {found.size} "
        "boundary edges: these are taken as open, and the rest as coast. "
        f"{'CASE_obc.dat' if output.model == 'FVCOM' else 'hgrid.gr3'} as ocean.grid settles it."
    )


def _depth_mean(values: Float32s) -> Float32s:
    known = np.isfinite(values)
    return values.sum(axis=0, where=known) / np.maximum(known.sum(axis=0), 1).astype(np.float32)

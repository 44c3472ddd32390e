"""Which kind of domain an ocean gets."""

from drifter.engine.grids.domain import Domain
from drifter.engine.grids.structured.domain import StructuredDomain
from drifter.ocean.mesh.model import Mesh
from drifter.ocean.model import Ocean


def domain_of(ocean: Ocean) -> Domain:
    if isinstance(ocean.grid, Mesh):
        from drifter.engine.grids.mesh.domain import MeshDomain

        return MeshDomain(ocean.grid, ocean.fields)
    return StructuredDomain(ocean.grid, ocean.fields)

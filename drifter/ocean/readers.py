"""From settings to an Ocean, through the first reader that recognises the files."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue, ReadOptions
from drifter.ocean.mesh import fvcom, schism
from drifter.ocean.model import Ocean
from drifter.ocean.settings import OceanSettings
from drifter.ocean.structured import cf, mitgcm, nemo, roms
from drifter.ocean.structured.layout import listing


class Reader(NamedTuple):
    looks_for: str
    recognises: Callable[[Catalogue], bool]
    read: Callable[[Catalogue], Ocean]


# CF comes last, since the models' own output may follow it in part.
READERS = (
    Reader("SCHISM: variables on nSCHISM_hgrid_node", schism.recognises, schism.read),
    Reader("FVCOM: the triangles nv, or variables on nele", fvcom.recognises, fvcom.read),
    Reader("ROMS or CROCO: u and v on xi_u and eta_v", roms.recognises, roms.read),
    Reader("MITgcm: U and V, or UVEL and VVEL, on Xp1 and Yp1", mitgcm.recognises, mitgcm.read),
    Reader("NEMO: uo, uoce or vozocrtx on the U grid", nemo.recognises, nemo.read),
    Reader("CF: a standard_name such as eastward_sea_water_velocity, or u, uo or water_u", cf.recognises, cf.read),
)


def open_ocean(settings: OceanSettings, years: Sequence[int], reading: ReadOptions | None = None) -> Ocean:
    """`years` are those that the run touches. With none, `{year}` stands for every year that has files."""
    dataset = None
    if settings.builtin:
        from drifter.ocean.iceland import iceland_dataset

        dataset = iceland_dataset(years)
    catalogue = Catalogue(settings, years, dataset, reading)
    try:
        catalogue.check_keys()
        if catalogue.boundary_lists and not (schism.recognises(catalogue) or fvcom.recognises(catalogue)):
            raise InputError(
                f"ocean.grid gives {catalogue.boundary_lists[0]}, but {catalogue.label} has no FVCOM or SCHISM mesh",
                "Any other grid must be a NetCDF file or a Zarr store.",
            )
        for reader in READERS:
            if reader.recognises(catalogue):
                return reader.read(catalogue)
        raise InputError(
            f"no currents were recognised in {catalogue.label}",
            "Looked for:",
            *(f"  {reader.looks_for}" for reader in READERS),
            f"Its variables: {listing(catalogue)}",
            'Name the currents, as in ocean.variables = { u = "east", v = "north" }; also lon, lat, depth and time '
            "there if need be. ocean.grid gives a grid that is kept apart, and ocean.crs a projection.",
        )
    except BaseException:
        catalogue.close()
        raise

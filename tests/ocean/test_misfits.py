"""A variable whose file gives it another size than the grid's is refused before any loop can meet it."""

import pytest
import xarray as xr

from drifter.errors import InputError
from tests.ocean import writers
from tests.ocean.mesh.outputs import CRS, Model

FORMS = {
    "roms": lambda: (writers.roms(writers.Flow()), {}),
    "nemo": lambda: (writers.nemo(writers.Flow()), {}),
    "mitgcm": lambda: (writers.mitgcm(writers.Flow()), {}),
    "fvcom": lambda: ([Model().fvcom()], {}),
    "schism": lambda: ([Model().schism()], {"crs": CRS}),
}
CUTS = {
    "roms": ["lon_rho xi_rho", "lat_rho eta_rho", "h xi_rho"],
    "nemo": ["glamt x", "gphit y"],
    "mitgcm": ["XC X", "YC Y"],
    "fvcom": ["lat node", "h node", "siglay node", "wet_cells nele"],
    "schism": ["depth nSCHISM_hgrid_node", "zcor nSCHISM_hgrid_node", "wetdry_elem nSCHISM_hgrid_face", "hvel two"],
}


@pytest.mark.parametrize(("form", "cut"), [(form, cut) for form, cuts in CUTS.items() for cut in cuts])
def test_a_part_of_a_grid_from_a_smaller_one_is_refused(form, cut):
    (parts, keys), (name, dim) = FORMS[form](), cut.split()
    holder = next(part for part in parts if name in part.variables)
    whole = holder.variables[name]
    smaller = xr.Dataset({name: whole.isel({dim: slice(max(whole.sizes[dim] - 3, 1))})})
    smaller = smaller.assign_coords(time=holder.time) if "time" in whole.dims else smaller
    with pytest.raises(InputError, match=r"does not fit|have the shape|grid"):
        writers.opened([*(part.drop_vars(name, errors="ignore") for part in parts), smaller], **keys)

"""What a convention's reader works out. The rest is the same for all."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.structured.coast import REACH
from drifter.ocean.structured.coordinates import HorizontalGrids
from drifter.ocean.structured.fields import Floor, StoredField
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.placement import Placement
from drifter.ocean.structured.vertical import Vertical, vertical_dim, vertical_of


@dataclass(kw_only=True)
class GridLayout:
    catalogue: Catalogue
    convention: str
    plane: HorizontalGrid
    planes: HorizontalGrids
    currents: tuple[FileVariable, FileVariable]
    place: Callable[[FileVariable], Placement | None]
    """None for a variable that is not on this grid."""
    native: bool = True
    """The model's own output: SI units, w upward and vectors along the grid, unless it says otherwise."""
    names: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The model's own names for drifter's fields, best first."""
    own_levels: Callable[[FileVariable, str], Vertical | None] = lambda variable, dim: None
    """For a vertical dimension that the model keeps elsewhere than CF does."""
    zero_is_rock: bool = False
    reach: int = REACH
    floor: Floor = field(init=False)
    """The reader sets it last, since it may come from `stored` variables."""
    _verticals: dict[tuple[object, ...], Vertical] = field(default_factory=dict)

    def stored(self, variable: FileVariable, name: str = "", placement: Placement | None = None) -> StoredField:
        """`name` is drifter's for it. A `placement` is given for a variable on another grid."""
        native = self.native and placement is None
        if not (placement := placement or self.place(variable)):
            raise InputError(
                f"{variable} {variable.shape} does not fit the grid of {' × '.join(map(str, self.plane.stored_shape))}",
                "Give the grid of the same run as ocean.grid, cut to the same area as the fields.",
            )
        dim = vertical_dim(self.catalogue, variable, (placement.y, placement.x))
        vertical = (native and dim and self.own_levels(variable, dim)) or vertical_of(
            self.catalogue, variable, dim, native
        )
        if levels := vertical.levels:
            key = levels.offset.tobytes(), levels.share.tobytes(), levels.critical_depth
            vertical = vertical._replace(levels=self._verticals.setdefault(key, vertical).levels)
        return StoredField(RecordSeries(self.catalogue, variable, name, native), placement, vertical)


def find_currents(catalogue: Catalogue, names: Mapping[str, tuple[str, ...]]) -> tuple[FileVariable, FileVariable]:
    u, v = (catalogue.find(name, names.get(name, ())) for name in ("u", "v"))
    if not u or not v:
        found, lacking = u or v, "v" if u else "u"
        raise InputError(
            f"{catalogue.label} has no current {lacking}" + (f" to go with {found.name}" if found else ""),
            f"Add the files that hold it to ocean.files, or name it as ocean.variables.{lacking}.",
            f"The variables: {listing(catalogue)}",
        )
    return u, v


def listing(catalogue: Catalogue) -> str:
    names = [name for name, variable in catalogue.variables.items() if len(variable.dims) > 1] or list(
        catalogue.holders
    )
    return ", ".join(names[:30]) + (", …" if len(names) > 30 else "") or "none"

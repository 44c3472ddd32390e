"""Which of the files' variables an ocean offers as fields, on a grid or on a mesh."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Generic, Protocol, TypeVar

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Field
from drifter.ocean.quantities import QUANTITIES, VECTORS

F = TypeVar("F", bound=Field)


class Builder(Protocol[F]):
    def usable(self, variable: FileVariable) -> bool:
        """Whether it lies where one of drifter's fields can."""

    def offers(self, variable: FileVariable) -> bool:
        """Whether it is a field under its own name."""

    def scalar(self, variable: FileVariable, name: str) -> F: ...

    def vector(self, variables: tuple[FileVariable, FileVariable], names: tuple[str, str]) -> Sequence[F]: ...

    def top_level(self, field: F) -> F: ...


class OfferedFields(Mapping[str, F], Generic[F]):
    """Each is built when it is first asked for, so that a fault in one that is not used stops nothing."""

    def __init__(
        self,
        catalogue: Catalogue,
        builder: Builder[F],
        currents: tuple[FileVariable, FileVariable],
        names: Mapping[str, tuple[str, ...]],
        computed: Mapping[str, Callable[["OfferedFields[F]"], F]],
        internal: Mapping[str, F] | None = None,
    ) -> None:
        """`names` are the model's own. `internal` fields are the engine's, and are not listed."""
        self._catalogue, self._builder, self._built = catalogue, builder, dict(internal or {})
        settings, known = catalogue.settings, dict(zip(("u", "v"), currents, strict=True))
        for name in QUANTITIES:
            if name in ("u", "v", "sea_floor") or not (variable := catalogue.find(name, names.get(name, ()))):
                continue
            if name in settings.constants:
                catalogue.assume(f"ocean.constants.{name} is used in place of the files' {variable.name}.")
            elif name in settings.variables or builder.usable(variable):
                known[name] = variable
        self._makers: dict[str, Callable[[], F]] = {name: partial(builder.scalar, known[name], name) for name in known}
        for pair in VECTORS:
            for name in pair:
                if all(part in known for part in pair):
                    self._makers[name] = partial(self._component, pair, (known[pair[0]], known[pair[1]]), name)
                else:
                    self._makers.pop(name, None)
        self._makers |= {name: partial(compute, self) for name, compute in computed.items()}
        for name, variable in catalogue.variables.items():
            taken = name in self._makers or name in settings.constants or name in QUANTITIES
            if not taken and variable not in known.values() and builder.offers(variable):
                self._makers[name] = partial(builder.scalar, variable, "")
        for name in settings.repeat if isinstance(settings.repeat, dict) else ():
            if name not in self and name not in catalogue.holders:
                raise InputError(
                    f"ocean.repeat names {name}, which is no field of {catalogue.label}", "Correct or remove it."
                )

    def _component(self, names: tuple[str, str], variables: tuple[FileVariable, FileVariable], name: str) -> F:
        pair = self._builder.vector(variables, names)
        if names[0] == "stokes_u" and pair[0].levels:  # or the kernel would fade it with depth a second time
            self._catalogue.assume(f"The top level of {variables[0].name} is taken as the Stokes drift at the surface.")
            pair = [self._builder.top_level(field) for field in pair]
        self._built.update(zip(names, pair, strict=True))
        return self._built[name]

    def __getitem__(self, name: str) -> F:
        if name not in self._built:
            self._built[name] = self._makers[name]()
        return self._built[name]

    def __contains__(self, name: object) -> bool:
        return name in self._makers or name in self._built

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)

"""What the kernels of a run ask for before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from drifter.engine.api.kernel import Kernel, Variable
from drifter.engine.api.particles import Particles
from drifter.engine.sampling.derived import DERIVED
from drifter.errors import InputError, suggestion
from drifter.ocean.model import Ocean

OUTPUT_NAMES = {"trajectory", "obs", "age", "time", "lon", "lat", "depth", "release", "source", "fate", "stage"}


@dataclass
class Needs:
    """The sum of the kernels' requests."""

    ocean: Ocean
    bottomless: bool
    fields: set[str] = field(default_factory=set)
    variables: dict[str, Variable] = field(default_factory=dict)
    owned: dict[str, set[str]] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    defaults: dict[str, dict[str, Any]] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        if name == "sea_floor":
            return not self.bottomless
        if name in DERIVED and name not in self.ocean.fields:
            return all(self.has(part) for part in DERIVED[name].parts)
        return name in self.ocean.fields or name in self.ocean.constants

    def require(self, name: str, by: str, remedy: str = "") -> None:
        if name in DERIVED and name not in self.ocean.fields:
            for part in DERIVED[name].parts:
                self.require(part, by, remedy)
        elif not self.has(name):
            raise self._lacking(name, by, remedy)
        elif name != "sea_floor":
            self.fields.update(("u", "v") if name in ("u", "v") else (name,))  # on a turned grid each needs the other

    def _lacking(self, name: str, by: str, remedy: str) -> InputError:
        if name == "sea_floor":
            return InputError(
                f"{by} needs the depth of the sea floor, which {self.ocean.source} does not give",
                remedy or "Use 3-D files, or give one depth as ocean.constants.sea_floor.",
            )
        return InputError(
            f"{by} needs {name}, which {self.ocean.source} does not have",
            remedy,
            f"If the files hold it, name the variable as ocean.variables.{name}; or give one value as "
            f"ocean.constants.{name}.",
            suggestion(name, self.ocean.fields).replace("Choose from", "The fields found"),
        )


class Setup:
    """What a kernel's `prepare` is given. `name` is the kernel's table's, and `kernels` has every kernel by name."""

    def __init__(self, name: str, kernels: Mapping[str, Kernel], needs: Needs) -> None:
        self.name = name
        self.kernels = kernels
        self._needs = needs

    def has(self, name: str) -> bool:
        """Whether the ocean has this field."""
        return self._needs.has(name)

    def units(self, name: str) -> str:
        """A field's units as its files give them; empty if they give none, and for a constant."""
        ocean = self._needs.ocean
        return ocean.fields[name].units if name in ocean.fields and name not in ocean.constants else ""

    def need(self, *names: str, remedy: str = "") -> None:
        """Ask for fields. If the ocean lacks one the run is refused, with `remedy` in the message."""
        for name in names:
            self._needs.require(name, f"kernels.{self.name}", remedy)

    def add(self, name: str, variable: Variable | float) -> None:
        """Declare a particle variable that this kernel writes. Several kernels may declare the same one."""
        variable = variable if isinstance(variable, Variable) else Variable(float(variable))
        if not name.isidentifier() or name.startswith(("_", "end_")) or name in {*dir(Particles), *OUTPUT_NAMES}:
            raise InputError(f'kernels.{self.name} cannot call a variable "{name}"', "Give it another plain name.")
        first = self._needs.variables.setdefault(name, variable)
        if repr(float(first.initial)) != repr(float(variable.initial)):
            other = next(kernel for kernel, names in self._needs.owned.items() if name in names)
            raise InputError(
                f"kernels.{other} starts {name} at {first.initial:g}, but kernels.{self.name} at {variable.initial:g}",
                "Give both the same starting value.",
            )
        self._needs.owned[self.name].add(name)

    def assume(self, sentence: str) -> None:
        """Put an assumption in the run's summary and report."""
        self._needs.assumptions.append(sentence)

    def fill_in(self, **values: Any) -> None:
        """Record the values that were worked out for parameters left unset, for the scenario as run."""
        self._needs.defaults.setdefault(self.name, {}).update(values)


def gather_needs(kernels: Mapping[str, Kernel], needs: Needs) -> None:
    for name, kernel in kernels.items():
        if type(kernel).step is Kernel.step:
            raise InputError(
                f"kernels.{name} does nothing", "Give its class a method step(self, particles, water, dt)."
            )
        if kernel.stage not in (None, "egg", "larva"):
            raise InputError(f"kernels.{name} has stage = {kernel.stage!r}", 'Use "egg", "larva" or None.')
        needs.owned[name] = set()
        setup = Setup(name, kernels, needs)
        setup.need(*([kernel.needs] if isinstance(kernel.needs, str) else kernel.needs))
        for variable, declaration in kernel.variables.items():
            setup.add(variable, declaration)
        kernel.prepare(setup)

"""What the kernels of a run ask for and declare before it starts."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from drifter.engine.api.declarations import Control, Stage, Totals
from drifter.engine.api.particles import Particles
from drifter.engine.api.variable import Variable
from drifter.engine.sampling.derived import derived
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
    owned: dict[str, dict[str, Variable]] = field(default_factory=dict)
    """By kernel, the variables that it writes, as it declares them."""
    stages: dict[str, Stage | None] = field(default_factory=dict)
    controls: list[Control] = field(default_factory=list)
    reads: list[tuple[str, str, str, str]] = field(default_factory=list)
    """The kernel, the variable, and the cause and remedy if none writes it."""
    afterwards: list[Callable[[], object]] = field(default_factory=list)
    reviews: list[Callable[[Totals], str | None]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    defaults: dict[str, dict[str, Any]] = field(default_factory=dict)

    def setting(self, what: str) -> list[Control]:
        """A kernel that declares a variable sets it throughout its stage, unless it says more."""
        said = [control for control in self.controls if control.what == what]
        writers = [name for name, owned in self.owned.items() if what in owned]
        silent = [name for name in writers if all(control.kernel != name for control in said)]
        return said + [Control(name, what, self.stages[name]) for name in silent]

    def has(self, name: str) -> bool:
        if name == "sea_floor":
            return not self.bottomless
        if quantity := derived(name, self.ocean.fields):
            return all(self.has(part) for part in quantity.parts)
        return name in self.ocean.fields or name in self.ocean.constants

    def require(self, name: str, by: str, remedy: str = "") -> None:
        if quantity := derived(name, self.ocean.fields):
            for part in quantity.parts:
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

    def __init__(self, name: str, kernels: Mapping[str, Any], needs: Needs) -> None:
        self.name = name
        self.kernels = kernels
        self._needs, needs.owned[name], needs.stages[name] = needs, {}, kernels[name].stage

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
        self._needs.owned[self.name][name] = variable

    def read(self, variable: str, *, key: str = "", remedy: str = "") -> None:
        """Say that it reads another kernel's variable, for its parameter `key`. With no writer the run is refused."""
        cause = f".{key} needs the particles' {variable}, and no kernel gives them one" if key else ""
        self._needs.reads.append((self.name, variable, cause, remedy or "Add a kernel that writes it."))

    def control(
        self, what: str, *, stage: Stage | None = None, lengths: tuple[float, float] = (0, math.inf), key: str = ""
    ) -> None:
        """Say that this kernel alone sets something: "depth", "heading", "mixing" or one of its variables.

        That is in its own stage unless told, and between two lengths in mm, of which the parameter `key` gives the
        first. Two kernels that would set it for the same particles are refused.
        """
        self._needs.controls.append(Control(self.name, what, stage or self._needs.stages[self.name], lengths, key))

    def controls(self, what: str | None = None) -> list[Control]:
        """What the other kernels have said that they set, of all things or of one. It is whole only in `afterwards`."""
        found = self._needs.setting(what) if what else self._needs.controls
        return [control for control in found if control.kernel != self.name]

    def afterwards(self, finish: Callable[[], object]) -> None:
        """Have a function called once every kernel is prepared. It may use this set-up further."""
        self._needs.afterwards.append(finish)

    def review(self, warning: Callable[[Totals], str | None]) -> None:
        """Have a function look at the finished drift's `Totals`. A sentence that it returns is a warning."""
        self._needs.reviews.append(warning)

    def assume(self, sentence: str) -> None:
        """Put an assumption in the run's summary and report."""
        self._needs.assumptions.append(sentence)

    def fill_in(self, **values: Any) -> None:
        """Record the values that were worked out for parameters left unset, for the scenario as run."""
        self._needs.defaults.setdefault(self.name, {}).update(values)

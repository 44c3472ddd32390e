"""A scenario: everything that one run is asked to do."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PlainValidator, PrivateAttr, ValidationError

from drifter.bundled import find_scenario
from drifter.chain.settings import StockSettings
from drifter.connectivity.settings import ConnectivitySettings
from drifter.engine.api.kernel import Kernel
from drifter.engine.settings import Tracking
from drifter.errors import InputError
from drifter.scenario.ensemble import Ensemble
from drifter.scenario.kernel_tables import kernels_from
from drifter.scenario.overrides import overridden
from drifter.scenario.relocation import relocated
from drifter.settings import number_is_a_name, read_toml, validate
from drifter.settings.base import explain
from drifter.version import FORMAT_VERSION, refuse_later_format


class _Tables(Tracking):
    """Apart from `Scenario`, since pydantic validates through a class's own `__init__`, without the file's folder."""

    name: str = Field("drift", min_length=1, max_length=200, description="The title, and the default folder in runs/.")
    format_version: int = Field(FORMAT_VERSION, ge=1, description="The version of these keys; written by drifter.")
    kernels: Annotated[dict[str, Kernel], PlainValidator(kernels_from)] = Field(
        {}, description="A kernel runs if it has a table."
    )
    connectivity: ConnectivitySettings | None = Field(None, description="Count particles by source and destination.")
    ensemble: Ensemble | None = Field(None, description="Repeat the drift in several years and variants.")
    stock: StockSettings | None = Field(None, description="Carry the drift into recruitment, projection and collapse.")

    _names = number_is_a_name("name")


class Scenario(_Tables):
    """A checked, frozen scenario. Its arguments are the keys and tables of a scenario file, as dicts and lists.

    In code, `ocean` may also be an xarray.Dataset, a kernel's table a `Kernel` object, a release's table a DataFrame,
    and regions or a habitat a shapely geometry or a dict of them by name.
    """

    _source: Path | None = PrivateAttr(None)

    def __init__(self, **tables: Any) -> None:
        try:
            super().__init__(**tables)
        except ValidationError as failure:
            raise explain(failure, Scenario, tables) from None

    def __repr__(self) -> str:
        after = [name for name in ("ensemble", "connectivity", "stock") if getattr(self, name)]
        parts = f"releases {len(self.release)}", f"kernels {', '.join(self.kernels) or 'none'}", *after
        return f"<Scenario {self.name!r}: {'; '.join(parts)}>"

    __str__ = __repr__

    @classmethod
    def load(cls, scenario: str | Path, changes: Mapping[str, Any] | None = None) -> "Scenario":
        """From a TOML file or the name of a bundled scenario, with `changes` by dotted key as in `--set`."""
        path = find_scenario(scenario)
        tables = overridden({"name": path.stem} | relocated(read_toml(path), path), changes or {})
        if "release" not in tables and tables.keys() & {"water", "environment"}:
            model = "eggs" if "water" in tables else "forage"
            raise InputError(f"{path} is a water column, not a drift", f"Use: drifter column {model} {scenario}")
        if isinstance(version := tables.get("format_version"), int):
            refuse_later_format(version, path)
        return _checked(tables, path)

    def changed(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with changes by dotted key, such as {"release.count": 100, "kernels.dvm": False}."""
        tables = {name: getattr(self, name) for name in self.model_fields_set if getattr(self, name) is not None}
        return _checked(overridden(tables | self.model_dump(include={"step"}), changes), self._source)


ScenarioArgument = Scenario | str | Path | Mapping[str, Any]


def as_scenario(scenario: ScenarioArgument) -> Scenario:
    if isinstance(scenario, Scenario):
        return scenario
    return Scenario(**scenario) if isinstance(scenario, Mapping) else Scenario.load(scenario)


def _checked(tables: Mapping[str, Any], source: Path | None) -> Scenario:
    checked = validate(_Tables, tables, source)
    scenario = Scenario.model_construct(checked.model_fields_set, **dict(checked))
    scenario._source = source and source.absolute()
    return scenario

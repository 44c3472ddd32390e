"""A scenario as plain tables, with every default filled in and every path absolute."""

from collections.abc import Mapping
from datetime import date
from functools import reduce
from typing import Any

from drifter.engine.plan import Plan
from drifter.engine.releases.settings import Release
from drifter.ocean.settings import IN_MEMORY, is_dataset
from drifter.scenario.kernel_tables import table_of
from drifter.scenario.members import variant_of
from drifter.scenario.model import Scenario
from drifter.scenario.overrides import split_key
from drifter.settings.snapshots import Snapshot


def tables_of(scenario: Scenario, plan: Plan | None = None) -> dict[str, Any]:
    """With a plan, also the defaults that depend on the ocean or on other kernels."""
    tables: dict[str, Any] = {"name": "", "format_version": 0}
    tables |= scenario.model_dump(exclude={"kernels", "ensemble"}, exclude_none=True)
    tables["kernels"] = {name: table_of(name, kernel) for name, kernel in scenario.kernels.items()}
    if plan:
        tables["output"]["exposure"] = list(plan.exposure)
        for name, defaults in plan.needs.defaults.items():
            tables["kernels"][name] = defaults | tables["kernels"][name]
    if scenario.ensemble:
        tables["ensemble"] = scenario.ensemble.model_dump(exclude={"variants"}, exclude_none=True)
        tables["ensemble"]["variants"] = {name: _changes(scenario, name) for name in scenario.ensemble.variants}
    return _plain(tables)


def _changes(scenario: Scenario, name: str) -> dict[str, Any]:
    """A variant's changes as they were understood, so that its paths hold in any folder."""
    assert scenario.ensemble
    tables, changes = tables_of(variant_of(scenario, name)), scenario.ensemble.variants[name]
    paths = [split_key(key) for key in changes]

    def inside(table: Any, key: str) -> Any:
        if not isinstance(table, list):
            return table.get(key) if isinstance(table, dict) else None
        if key not in Release.model_fields:
            return next((one for one in table if one.get("name") == key), None)
        # Of every release, so of any that has no change of its own to that key.
        alike = [one for one in table if ["release", one.get("name"), key] not in paths]
        return next((one[key] for one in alike if key in one), None)

    return {
        key: value if value is False or (found := reduce(inside, path, tables)) is None else found
        for path, (key, value) in zip(paths, changes.items(), strict=True)
    }


def _plain(value: Any) -> Any:
    if is_dataset(value):
        return IN_MEMORY
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple | set):
        return [_plain(item) for item in value]
    return value if isinstance(value, bool | int | float | str | date | Snapshot) else str(value)

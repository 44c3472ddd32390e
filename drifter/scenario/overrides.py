"""Changing a scenario by dotted keys, as `--set` and an ensemble's variants do."""

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from drifter.engine.api.kernel import Kernel
from drifter.engine.releases.settings import FOR_REGIONS, Release
from drifter.errors import InputError, suggestion
from drifter.settings import Settings
from drifter.settings.snapshots import named_geometries
from drifter.settings.toml import DEEPEST_NESTING

# Giving one of these takes the place of the others.
_ALTERNATIVES = {
    "ocean": ({"files"}, {"builtin"}),
    "connectivity": ({"regions", "name_column"}, {"grid"}),
    "release": ({"lon", "lat"}, {"region", *FOR_REGIONS}, {"table", "shift_years"}),
}
_OPTIONAL_TABLES = ("connectivity", "ensemble", "stock")


def flattened(changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A variant's keys, whether they were written in quotes or not."""
    for key, value in changes.items():
        if isinstance(value, Mapping) and value and "." not in key and not named_geometries(value):
            yield from ((f"{key}.{inner}", leaf) for inner, leaf in flattened(value))
        else:
            yield key, value


def split_key(key: str) -> list[str]:
    try:
        nested: Any = tomllib.loads(f"{key} = 0") if '"' in key and key.count(".") < DEEPEST_NESTING else None
    except tomllib.TOMLDecodeError:
        nested = None
    parts = []
    while isinstance(nested, dict):
        [(part, nested)] = nested.items()
        parts.append(part)
    parts = parts or [part.strip() for part in key.split(".")]
    if len(parts) > DEEPEST_NESTING:
        raise InputError(f"the key {key[:60]}… nests more than {DEEPEST_NESTING} deep", "Check its spelling.")
    return parts


def overridden(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a scenario's tables with the changes made."""
    changed = dict(data)
    for key, value in changes.items():
        first, *rest = split_key(key)
        if first == "release" and rest:
            changed[first] = _in_releases(changed.get(first, []), rest, value, key)
        elif first in _OPTIONAL_TABLES and not rest and value is False:
            changed.pop(first, None)
        else:
            changed[first] = _with(changed.get(first), rest, value, key, first)
    return changed


def _in_releases(releases: Any, path: list[str], value: Any, key: str) -> list[Any]:
    """`release.count` reaches every release, and `release.NAME.count` the one of that name."""
    tables = [_as_table(release) for release in (releases if isinstance(releases, list) else [releases])]
    names = [str(table.get("name")) for table in tables]
    if path[0] in Release.model_fields or (len(path) == 1 and path[0] not in names):
        return [_with(table, path, value, key, "release") for table in tables]
    if path[0] not in names:
        raise InputError(f'{key}: there is no release "{path[0]}"', suggestion(path[0], names))
    if len(path) == 1 and value is False:
        return [table for table, name in zip(tables, names, strict=True) if name != path[0]]
    return [
        _with(t, path[1:], value, key, "release") if n == path[0] else t for t, n in zip(tables, names, strict=True)
    ]


def _with(table: Any, path: list[str], value: Any, key: str, name: str = "") -> Any:
    if not path:
        return value
    table, groups = _as_table(table), _ALTERNATIVES.get(name, ())
    if any(path[0] in group for group in groups) and path[0] not in (*FOR_REGIONS, "shift_years"):
        table = {k: v for k, v in table.items() if not any(k in group and path[0] not in group for group in groups)}
    if name == "kernels" and len(path) == 1 and value is False and path[0] not in table:
        from drifter.kernels import BUILT_IN

        if path[0] not in BUILT_IN:
            raise InputError(f"{key}: there is no such kernel to drop", suggestion(path[0], [*table, *BUILT_IN]))
    keep = value is True and name == "kernels" and len(path) == 1 and table.get(path[0], False) is not False
    return table if keep else table | {path[0]: _with(table.get(path[0]), path[1:], value, key)}


def _as_table(table: Any) -> dict[str, Any]:
    """A plain value gives way, as diffusivity = "ocean" does to diffusivity.wind = 8."""
    if isinstance(table, Settings):
        given = table.model_dump(exclude_unset=True, exclude_none=True)
        return {"use": type(table), **given} if isinstance(table, Kernel) else given
    return dict(table) if isinstance(table, Mapping) else {}

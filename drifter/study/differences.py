"""How the scenario and files now given differ from those of a run in a folder.

Paths are compared by their last part, so that a study can be moved. Their contents are checked apart.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePath
from types import NoneType
from typing import Any, get_args

import numpy as np

from drifter.ocean.settings import is_dataset
from drifter.settings import Settings

Tables = Mapping[str, Any]
ANALYSIS = ("connectivity", "stock")
_NO_MATTER = ("name", "format_version")
_MOVE_NO_PARTICLE = ("ocean.cache", "ocean.cache_size", "ocean.longest_gap")


def of_drift(before: Tables, now: Tables, scenario: Settings) -> list[str]:
    """`now` is the tables of `scenario`."""
    return _of_keys([key for key in {**before, **now} if key not in (*ANALYSIS, *_NO_MATTER)], before, now, scenario)


def of_analysis(before: Tables, now: Tables, scenario: Settings) -> list[str]:
    return _of_keys(ANALYSIS, before, now, scenario)


def _of_keys(keys: Iterable[str], before: Tables, now: Tables, scenario: Settings) -> list[str]:
    """A key that the stored run lacks was added by a later release, and its default does what was done without it."""
    found = [one for key in keys for one in _differences(key, before.get(key), now.get(key))]
    defaults = set(_at_default(scenario, "")) if found else set()
    return [
        f"{key} was {_shown(old)} and is now {_shown(new)}"
        for key, old, new in found
        if key not in _MOVE_NO_PARTICLE and (old is not None or f".{key}" not in defaults)
    ]


def _at_default(value: Any, key: str) -> Iterator[str]:
    if isinstance(value, Settings):
        for name, field in type(value).model_fields.items():
            inner, default = getattr(value, name), field.get_default(call_default_factory=True)
            unchanged = name not in value.model_fields_set or (not is_dataset(inner) and np.array_equal(inner, default))
            may_have_been_none = default is not None and NoneType in get_args(field.annotation)  # stored as absent too
            if unchanged and not may_have_been_none:
                yield f"{key}.{name}"
            yield from _at_default(inner, f"{key}.{name}")
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _at_default(inner, f"{key}.{name}")
    elif isinstance(value, list | tuple):
        for number, inner in enumerate(value, 1):
            yield from _at_default(inner, f"{key}[{number}]")


def _differences(key: str, before: Any, now: Any) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(before, Mapping) and isinstance(now, Mapping):
        for inner in {**before, **now}:
            yield from _differences(f"{key}.{inner}", before.get(inner), now.get(inner))
    elif isinstance(before, list) and isinstance(now, list) and len(before) == len(now):
        for number, pair in enumerate(zip(before, now, strict=True), 1):
            yield from _differences(f"{key}[{number}]", *pair)
    elif before != now and not _is_moved(before, now):
        yield key, before, now


def _is_moved(before: Any, now: Any) -> bool:
    """A folder of files may be the study's own, and so have been renamed."""
    paths = [Path(text) for text in (before, now) if isinstance(text, str) and PurePath(text).is_absolute()]
    return len(paths) == 2 and (paths[0].name == paths[1].name or (paths[1].is_dir() and not paths[0].exists()))


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"a list of {len(value)}" if len(str(value)) > 60 else str(value)
    return "absent" if value is None else "there" if isinstance(value, Mapping) else str(value)


def of_files(before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """The order tells the part that each file plays."""

    def counted(files: Mapping[str, str]) -> Counter[tuple[str, str]]:
        return Counter((PurePath(path).name, fingerprint) for path, fingerprint in files.items())

    gone, new = counted(before) - counted(now), counted(now) - counted(before)
    if not gone and not new:
        pairs = zip(before.items(), now.items(), strict=True)
        return [f"{path} has changed places with another input" for (_, was), (path, is_) in pairs if was != is_]
    were, are = {name for name, _ in gone}, {name for name, _ in new}
    return [
        *(
            f"{path} has changed" if PurePath(path).name in were else f"{path} is new"
            for path in now
            if (PurePath(path).name, now[path]) in new
        ),
        *(f"{name} is no longer among the inputs" for name in sorted(were - are)),
    ]

"""How the scenario and files now given differ from those of a run in a folder.

Paths are compared by their last part, so that a study can be moved. Their contents are checked apart.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

ANALYSIS = ("connectivity", "stock")
_NO_MATTER = ("name", "format_version")


def of_drift(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    keys = [key for key in {**before, **now} if key not in (*ANALYSIS, *_NO_MATTER)]
    return [line for key in keys for line in _differences(key, before.get(key), now.get(key))]


def of_analysis(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    return [line for key in ANALYSIS for line in _differences(key, before.get(key), now.get(key))]


def _differences(key: str, before: Any, now: Any) -> Iterator[str]:
    if isinstance(before, Mapping) and isinstance(now, Mapping):
        for inner in {**before, **now}:
            yield from _differences(f"{key}.{inner}", before.get(inner), now.get(inner))
    elif isinstance(before, list) and isinstance(now, list) and len(before) == len(now):
        for number, pair in enumerate(zip(before, now, strict=True), 1):
            yield from _differences(f"{key}[{number}]", *pair)
    elif before != now:
        paths = [PurePath(text) for text in (before, now) if isinstance(text, str)]
        if len(paths) < 2 or not all(path.is_absolute() for path in paths) or paths[0].name != paths[1].name:
            yield f"{key} was {_shown(before)} and is now {_shown(now)}"


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"a list of {len(value)}" if len(str(value)) > 60 else str(value)
    return "absent" if value is None else "there" if isinstance(value, Mapping) else str(value)


def of_files(before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    def counted(files: Mapping[str, str]) -> Counter[tuple[str, str]]:
        return Counter((PurePath(path).name, fingerprint) for path, fingerprint in files.items())

    gone, new = counted(before) - counted(now), counted(now) - counted(before)
    were, are = {name for name, _ in gone}, {name for name, _ in new}
    return [
        *(
            f"{path} has changed" if PurePath(path).name in were else f"{path} is new"
            for path in now
            if (PurePath(path).name, now[path]) in new
        ),
        *(f"{name} is no longer among the inputs" for name in sorted(were - are)),
    ]

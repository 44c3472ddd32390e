"""Short texts that change when a drift's inputs do."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from drifter.engine.plan import Plan
from drifter.ocean.settings import IN_MEMORY, is_dataset
from drifter.scenario.kernel_tables import is_built_in
from drifter.scenario.model import Scenario
from drifter.scenario.user_kernels import code_of, use_of
from drifter.settings import Settings, listed

if TYPE_CHECKING:
    import xarray as xr

READ_WHOLE = 50e6  # bytes in all; beyond that, files are known by size and date
_MOST_IN_FOLDER = 20_000


def fingerprints(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """By path: of the ocean's files, the releases' and the kernels', and of what was given from Python."""
    found = _of_files([Path(name) for name in plan.ocean.files])
    found |= of_named_files([*scenario.release, *scenario.kernels.values()])
    for name, kernel in scenario.kernels.items():
        if not is_built_in(name, kernel):
            found[use_of(kernel)] = _digest([code_of(kernel)])
    if datasets := [one for one in listed(scenario.ocean.files) + listed(scenario.ocean.grid) if is_dataset(one)]:
        found[IN_MEMORY] = _digest(part for dataset in datasets for part in _parts_of(dataset))
    return found


def of_named_files(tables: list[Settings | None]) -> dict[str, str]:
    named = list(dict.fromkeys(_paths_in(tables)))
    sidecars = [path.with_suffix(end) for path in named if path.suffix == ".shp" for end in (".dbf", ".prj")]
    return _of_files([path for path in named + sidecars if path.exists()])


def _paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, Settings | list):
        for inner in vars(value).values() if isinstance(value, Settings) else value:
            yield from _paths_in(inner)


def _digest(parts: Iterable[Any]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.encode() if isinstance(part, str) else part)
    return digest.hexdigest()[:20]


def _of_files(paths: list[Path]) -> dict[str, str]:
    within = {path: [(file, file.stat()) for file in islice(_walk(path), _MOST_IN_FOLDER)] for path in paths}
    small = sum(about.st_size for files in within.values() for _, about in files) <= READ_WHOLE
    return {
        str(path): _digest(
            file.read_bytes() if small else f"{about.st_size} {about.st_mtime_ns};" for file, about in files
        )
        for path, files in within.items()
    }


def _walk(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
    for folder, folders, files in os.walk(path):
        folders.sort()
        yield from (Path(folder, name) for name in sorted(files))


def _parts_of(dataset: "xr.Dataset") -> Iterator[Any]:
    """A large dataset is known by its axes, and by the file it came from, since reading all of it could take hours."""
    small = dataset.nbytes <= READ_WHOLE
    for name, variable in sorted(dataset.variables.items(), key=lambda item: str(item[0])):
        yield f"{name} {variable.dims} {variable.shape} {variable.attrs}"
        if variable.ndim <= 1 or (variable.chunks is None and (small or _is_loaded(variable))):
            values = variable.values
            yield (
                str(values.tolist())
                if values.dtype == object
                else np.ascontiguousarray(values).reshape(-1).view(np.uint8)
            )
    if (source := dataset.encoding.get("source")) and Path(source).exists():
        yield from _of_files([Path(source)]).values()


def _is_loaded(variable: "xr.Variable") -> bool:
    """Two looks at a value in memory see the same bytes, where two reads from a file each make their own."""
    first = (slice(0, 1),) * variable.ndim
    return np.shares_memory(variable[first].values, variable[first].values)

"""Short texts that change when a drift's inputs do. What follows a "+" in one, the first release did not record."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from drifter.engine.plan import Plan
from drifter.errors import InputError
from drifter.ocean.files.usage import Usage
from drifter.ocean.mesh.model import Mesh
from drifter.ocean.settings import IN_MEMORY, is_dataset
from drifter.scenario.kernel_tables import is_built_in
from drifter.scenario.model import Scenario
from drifter.scenario.user_kernels import code_of, modules_of, use_of
from drifter.settings import Settings, listed
from drifter.study import differences

if TYPE_CHECKING:
    import xarray as xr

READ_WHOLE = 50e6  # bytes in all; beyond that, files are known by size, date and a sample
_SAMPLES, _SAMPLE = 8, 4096  # of each large input, and the bytes of one
OPEN_BOUNDARY = "the mesh's open boundary"
_MOST_IN_FOLDER = 20_000


def fingerprints(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """By path: of the ocean's files, the releases' and the kernels', and of what was given from Python."""
    found = _of_drift_files(scenario, plan)
    for name, kernel in scenario.kernels.items():
        if not is_built_in(name, kernel):
            found[use_of(kernel)] = _digest([code_of(kernel)])
            found |= {str(file): f"+{_digest([code])}" for file, code in modules_of(kernel).items()}
    if datasets := [one for one in listed(scenario.ocean.files) + listed(scenario.ocean.grid) if is_dataset(one)]:
        found[IN_MEMORY] = _digest(part for dataset in datasets for part in _parts_of(dataset))
    return found


def _of_drift_files(scenario: Scenario, plan: Plan) -> dict[str, str]:
    ocean = _of_files([Path(name) for name in plan.ocean.files])
    return ocean | of_named_files([*scenario.release, *scenario.kernels.values()])


def as_first_released(found: dict[str, str]) -> dict[str, str]:
    return {path: known for path, text in found.items() if (known := text.partition("+")[0])}


def usage_of(plan: Plan) -> Usage:
    assert plan.ocean.usage
    return plan.ocean.usage(*map(plan.clock.time, plan.clock.spells.flat[[0, -1]].tolist()))


def needs_of(found: dict[str, str], plan: Plan) -> dict[str, float | None]:
    """The inputs that a drift needs, with the seconds of drift after which it does so if they are the ocean's."""
    ocean, needed = set(plan.ocean.files), usage_of(plan).first_needed()
    return {path: needed.get(path) for path in found if path in needed or path not in ocean}


def files_read(found: dict[str, str], needs: dict[str, float | None], scenario: Scenario, plan: Plan) -> dict[str, str]:
    """Those that are read again whenever the drift is planned. Code is not: it is held from the start."""
    named = set(map(str, _named([*scenario.release, *scenario.kernels.values()])))
    files = {path: found[path] for path, after in needs.items() if after is not None or path in named}
    if isinstance(mesh := plan.ocean.grid, Mesh):  # it may have been judged from records of any of the files
        files[OPEN_BOUNDARY] = _digest([mesh.neighbours.tobytes()])
    return files


def refuse_changed(files: dict[str, str], scenario: Scenario, plan: Plan) -> None:
    """For a plan that is made after the run began. `files` is what `files_read` gave then."""
    found = _of_drift_files(scenario, plan)
    _refuse(differences.of_files(files, files_read(found, needs_of(found, plan), scenario, plan)))


def refuse_at_odds(earlier: dict[str, str], found: dict[str, str]) -> None:
    """Between two members. One may know a file by its content, and one with more files by its size and date."""
    alike = [path for path in found if path in earlier and ("+" in earlier[path]) == ("+" in found[path])]
    _refuse([f"{path} has changed" for path in alike if earlier[path] != found[path] and Path(path).exists()])


def _refuse(changes: list[str]) -> None:
    if changes:
        raise InputError("an input has changed since the run began", *changes[:8], "Put it back as it was.")


def of_named_files(tables: list[Settings | None]) -> dict[str, str]:
    return _of_files(_named(tables))


def _named(tables: list[Settings | None]) -> list[Path]:
    named = list(dict.fromkeys(_paths_in(tables)))
    sidecars = [path.with_suffix(end) for path in named if path.suffix == ".shp" for end in (".dbf", ".prj")]
    return [path for path in named + sidecars if path.exists()]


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
    if small:
        return {str(path): _digest(file.read_bytes() for file, _ in files) for path, files in within.items()}
    return {
        str(path): _digest(f"{about.st_size} {about.st_mtime_ns};" for _, about in files)
        + f"+{_digest(_samples(files))}"
        for path, files in within.items()
    }


def _samples(files: list[tuple[Path, os.stat_result]]) -> Iterator[bytes]:
    """Two runs of one model, unpacked from one archive, may have files of the same name, size and date."""
    for number in range(_SAMPLES if files else 0):
        path, about = files[(2 * number + 1) * len(files) // (2 * _SAMPLES)]
        with path.open("rb") as file:
            file.seek((2 * number + 1) * about.st_size // (2 * _SAMPLES))
            yield file.read(_SAMPLE)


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
        yield from as_first_released(_of_files([Path(source)])).values()


def _is_loaded(variable: "xr.Variable") -> bool:
    """Two looks at a value in memory see the same bytes, where two reads from a file each make their own."""
    first = (slice(0, 1),) * variable.ndim
    return np.shares_memory(variable[first].values, variable[first].values)

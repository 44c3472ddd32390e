"""Whether a stored run is whole: by its record, or for the first release's by what its own files list."""

import json
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from drifter.errors import FolderWarning, InputError, shortlist
from drifter.store import names
from drifter.store.record import Checksum, read_record

READ_ON_OPENING = 32e6  # bytes of trajectories; of more, opening compares sizes, and reading a chunk its checksum
_STORE = f"{names.TRAJECTORIES}/"
_MEND = "Restore it from another copy, or run the scenario again with `overwrite=True`."


def tell(message: str) -> None:
    warnings.warn(message, FolderWarning, stacklevel=1)


def damaged(folder: Path, faults: Mapping[str, str]) -> InputError:
    return InputError(f"the run in {folder} is damaged: {_listing(faults)}", _MEND)


def check_whole(folder: Path, summary: Mapping[str, Any]) -> None:
    """Refuse damaged trajectories, and warn of any other fault. They may have been deleted whole, to save space."""
    faults = faults_of(folder, summary)
    if broken := {name: fault for name, fault in faults.items() if name.startswith(_STORE)}:
        raise damaged(folder, broken)
    if faults:
        tell(f"the run in {folder} is not as it was written: {_listing(faults)}. Running it again would mend that.")


def refuse_changed(path: Path, run: Path) -> None:
    """For the reader of a file that the run in the folder `run` may have written."""
    name, record = path.relative_to(run).as_posix(), read_record(run)
    if record and (checksum := record.files.get(name)) and not checksum.fits(path):
        raise damaged(run, {name: "has changed" if path.exists() else "is missing"})


def faults_of(folder: Path, summary: Mapping[str, Any], thorough: bool = False) -> dict[str, str]:
    """What is wrong with each part of a finished run, without its members' parts."""
    record, faults = read_record(folder), {}
    expected = dict(record.files) if record else {}
    if not record and (folder / names.RECORD).exists():
        faults[names.RECORD] = "is damaged"
    elif not record and "member_fingerprints" in summary:  # which no run without a record has
        faults[names.RECORD] = "is missing"
    if "fingerprints" in summary and (not record or record.drift_by_name):
        expected = dict.fromkeys(_implied(folder, summary)) | expected
        if "members" not in summary:
            faults |= trajectory_faults(folder, thorough)
    members = [one["folder"] for one in summary.get("members", [])]
    faults |= {member: "is missing" for member in members if not (folder / member).exists()}
    stored = {name: checksum for name, checksum in expected.items() if name.startswith(_STORE) and checksum}
    if stored and not (folder / names.TRAJECTORIES).exists():
        faults[names.TRAJECTORIES] = "is missing"
        expected = {name: checksum for name, checksum in expected.items() if name not in stored}
    thorough = thorough or sum(checksum.size for checksum in stored.values()) <= READ_ON_OPENING
    for name, checksum in expected.items():
        if not (path := folder / name).is_file():
            faults[name] = "is missing"
        elif checksum and (size := path.stat().st_size) != checksum.size:
            faults[name] = "is cut short" if size < checksum.size else "has changed"
        elif checksum and (thorough or name not in stored or "/." in name) and Checksum.of_file(path) != checksum:
            faults[name] = "has changed"
    return faults


def is_drift_whole(folder: Path, summary: Mapping[str, Any]) -> bool:
    """Whether all of it can be used again. Every byte is read."""
    from drifter.store.summary import read_summary

    needed = (names.TRAJECTORIES, names.SEA_FLOOR, names.SUMMARY, names.RECORD)
    if any(name.startswith(needed) for name in faults_of(folder, summary, thorough=True)):
        return False
    members = [folder / one["folder"] for one in summary.get("members", [])]
    try:
        return not any(faults_of(member, read_summary(member), thorough=True) for member in members)
    except InputError:
        return False


def _implied(folder: Path, summary: Mapping[str, Any]) -> Iterator[str]:
    yield names.SCENARIO
    if "members" not in summary:
        yield names.SEA_FLOOR
    if any((folder / name).exists() for name in (names.CONNECTIVITY, names.PAIRS)):
        yield from (name for name in names.CONNECTIVITY_FILES if name not in (names.GROUPS, names.RECRUITMENT_INDEX))
    if "stock" in summary:
        yield f"{names.STOCK}/{names.STOCK_RESULT}"


def trajectory_faults(folder: Path, unpack: bool = False) -> dict[str, str]:
    """With no record. drifter writes every chunk, even one of fill values, and Blosc's header has a chunk's length."""
    store, faults = folder / names.TRAJECTORIES, {}
    if not store.exists():
        return {names.TRAJECTORIES: "is missing"}
    try:
        documents = json.loads((store / ".zmetadata").read_bytes())["metadata"]
        arrays = {name.rpartition("/")[0]: one for name, one in documents.items() if name.endswith("/.zarray")}
        chunks = [
            f"{name}/{block}" + ".0" * (len(array["shape"]) - 1)
            for name, array in arrays.items()
            for block in range(-(-array["shape"][0] // array["chunks"][0]))
        ]
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        return {f"{_STORE}.zmetadata": "is missing" if isinstance(error, FileNotFoundError) else "is damaged"}
    for name in (*documents, *chunks):
        path = store / name
        if not path.is_file():
            faults[_STORE + name] = "is missing"
        elif not (_is_json(path) if name in documents else _is_blosc(path, unpack)):
            faults[_STORE + name] = "is damaged"
    return faults


def _is_json(path: Path) -> bool:
    try:
        return isinstance(json.loads(path.read_bytes()), dict)
    except ValueError:
        return False


def _is_blosc(path: Path, unpack: bool) -> bool:
    with path.open("rb") as file:
        header = file.read(16)
    if len(header) < 16 or int.from_bytes(header[12:], "little") != path.stat().st_size:
        return False
    if unpack:
        from numcodecs import Blosc

        try:
            Blosc().decode(path.read_bytes())
        except (RuntimeError, ValueError, SystemError):
            return False
    return True


def _listing(faults: Mapping[str, str]) -> str:
    return shortlist([f"{name} {fault}" for name, fault in faults.items()], 8)

"""What a folder with no record shows of who wrote it: one from the first release, or one whose record is lost."""

import json
import re
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from drifter.settings.snapshots import stored_snapshot
from drifter.store import names
from drifter.store.record import Checksum, Record
from drifter.store.scenario import has_scenario

_REPLACEMENT, _REPLACEMENT_READY = "replacement", "replacement-ready"
_DRIFT_FIGURES = (
    "map ages regions shares matrix groups years regions-by-year release-days dominant periods variants "
    "centres fuv convergence recruitment "
)


def presumed_record(folder: Path, is_run: bool = False, results: Iterable[str] = ()) -> Record:
    """`is_run` if that is known from the folder round it. `results` are what a command writes beside its page."""
    record = Record(dict.fromkeys(_page_files(folder)))
    if record.files:
        record.files |= dict.fromkeys(name for name in results if not name.startswith(f"{names.FIGURES}/"))
    summary, started = _state(folder / names.SUMMARY, "fingerprints"), _state(folder / names.STARTED, "edges")
    if not summary and _is_stopped(folder / _REPLACEMENT_READY, names.SUMMARY):
        record.replacement, record.arriving = _REPLACEMENT_READY, True
    elif summary and _is_stopped(folder / _REPLACEMENT, names.STARTED):
        record.replacement = _REPLACEMENT
    members = [one["folder"] for one in summary.get("members", [])] if summary else _members(folder)
    has_drift = any((folder / place / names.TRAJECTORIES / ".zgroup").is_file() for place in ("", *members))
    if is_run or summary or started or record.arriving or (has_drift and has_scenario(folder)):
        record.is_run = record.drift_by_name = True
        record.members = [name for name in members if re.fullmatch(rf"{names.MEMBERS}/[^/\\]+-\d+", name)]
        record.files |= dict.fromkeys([names.SUMMARY, names.SCENARIO, *_analysis_files(folder)])
        as_written = [path.name for path in folder.glob("*json") if stored_snapshot(path)]
        as_written += [names.SUMMARY] if summary else []
        if has_scenario(folder) and (is_run or started.get("scenario") == _text(folder / names.SCENARIO)):
            as_written.append(names.SCENARIO)
        record.files |= {name: Checksum.of_file(folder / name) for name in as_written}
    record.files = {name: checksum for name, checksum in record.files.items() if (folder / name).is_file()}
    return record


def _is_stopped(work: Path, mark: str) -> bool:
    return bool(_state(work / mark, "fingerprints")) and not (work / names.RECORD).exists()


def _page_files(folder: Path) -> list[str]:
    """A page names its figures. If a drift's page is lost, the two copies of its map show that there was one."""
    page, maps = _text(folder / names.REPORT), [folder / names.MAP, folder / names.FIGURES / names.MAP]
    if "<footer>Made by drifter " in page:
        stems = re.findall(rf'<span class="file">{names.FIGURES}/([\w-]+)\.png', page)
    elif all(map(Path.is_file, maps)) and _text(maps[0])[1:4] == "PNG" and Checksum.of_file(maps[0]).fits(maps[1]):
        stems = _DRIFT_FIGURES.split()
    else:
        return []
    figures = [f"{names.FIGURES}/{stem}.{kind}" for stem in stems for kind in ("png", "pdf")]
    return [names.REPORT, *figures, *([names.MAP] if "map" in stems else [])]


def _analysis_files(folder: Path) -> list[str]:
    if folder.parent.name == names.MEMBERS:
        return []
    asked = _scenario(folder)
    found = list(names.CONNECTIVITY_FILES) if "connectivity" in asked or (folder / names.CONNECTIVITY).exists() else []
    if "stock" in asked:
        stored = _state(folder / names.STOCK / names.STOCK_RESULT, "stock")
        tables = zip(names.STOCK_TABLES, names.STOCK_FILES[1:], strict=True)
        files = [names.STOCK_RESULT, *(name for table, name in tables if table in stored or not stored)]
        found += [f"{names.STOCK}/{name}" for name in files]
    return found


def _members(folder: Path) -> list[str]:
    ensemble = _scenario(folder).get("ensemble")
    variants = [names.REFERENCE, *ensemble.get("variants", {})] if ensemble else []
    found = (path.name for path in (folder / names.MEMBERS).glob("*-*"))
    return [f"{names.MEMBERS}/{name}" for name in found if name.rpartition("-")[0] in variants]


def _scenario(folder: Path) -> dict[str, Any]:
    with suppress(ValueError):
        return tomllib.loads(_text(folder / names.SCENARIO))
    return {}


def _state(path: Path, key: str) -> dict[str, Any]:
    """Empty unless it is one of drifter's JSON files, with this key."""
    with suppress(ValueError, RecursionError):
        if isinstance(state := json.loads(_text(path)), dict) and {"format_version", key} <= state.keys():
            return state
    return {}


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(encoding="utf-8", errors="replace")
    return ""

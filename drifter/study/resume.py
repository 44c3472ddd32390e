"""Whether a run starts anew, goes on, reuses a finished drift or has nothing to do."""

import hashlib
import json
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from drifter.errors import InputError
from drifter.scenario.serialisation import to_toml
from drifter.store import folder
from drifter.store.atomic import write_text
from drifter.store.members import read_summary
from drifter.study import differences
from drifter.study.preflight import Survey
from drifter.study.summary import Summary
from drifter.study.tasks import CHECKPOINT
from drifter.version import FORMAT_VERSION, __version__, refuse_later_format

SCENARIO_FINGERPRINT = "scenario_fingerprint"
_STARTED = Path(CHECKPOINT, "started.json")


class Start(NamedTuple):
    work: Path
    """Where the run writes."""
    edges: list[list[int]] | None = None
    """How a run that goes on was split into shares."""
    kept: Summary | None = None
    """The summary of a finished drift that is used again."""


def decide(survey: Survey, out: Path, resume: bool) -> Start | None:
    """None if the folder already holds this very result."""
    finished = folder.is_finished(out)
    work = out / folder.REPLACEMENT if finished else out
    if resume and (work / _STARTED).is_file():
        started = read_state(work / _STARTED)
        stored = tomllib.loads(started["scenario"]) if "scenario" in started else _stored(work)
        _refuse(out, _changes(survey, stored, started["fingerprints"]))
        return Start(work, started["edges"])
    if not finished:
        return Start(work)
    try:
        summary, stored = read_summary(out), _stored(out)
        changes = _changes(survey, stored, summary["fingerprints"])
        if summary.get(SCENARIO_FINGERPRINT, fingerprint(stored)) != fingerprint(stored):
            changes.append(f"{out / folder.SCENARIO} has been edited since the run")
        analysis = differences.of_analysis(stored, survey.tables, survey.scenario)
        analysis += differences.of_files(summary.get("analysis_fingerprints", {}), survey.analysis_fingerprints)
    except (InputError, KeyError):
        if resume:
            raise InputError(f"the run in {out} is damaged", "Run it again with --overwrite.") from None
        return Start(work)
    if resume:
        _refuse(out, changes)
        _refuse(out, analysis, "Use --overwrite in place of --resume: it keeps the drift, and replaces the analysis.")
        return None
    from_python = any(name.startswith("<") for name in survey.fingerprints)  # such inputs can change unseen
    reusable = analysis and not changes and not from_python and summary["versions"]["drifter"] == __version__
    return Start(work, kept=summary if reusable else None)


def begin(survey: Survey, start: Start, edges: list[list[int]]) -> None:
    if start.edges is None:
        folder.clear(start.work)
    else:
        folder.clear_analysis(start.work)
    start.work.mkdir(exist_ok=True)
    write_text(start.work / folder.SCENARIO, to_toml(survey.tables), durable=False)
    (start.work / CHECKPOINT).mkdir(exist_ok=True)
    if start.edges is None and not start.kept:
        state = {"format_version": FORMAT_VERSION, "fingerprints": survey.fingerprints, "edges": edges}
        # With its own copy of the scenario, since people edit the one in the folder and run that.
        write_text(start.work / _STARTED, json.dumps(state | {"scenario": to_toml(survey.tables)}))


def fingerprint(tables: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(tables, sort_keys=True, default=str).encode()).hexdigest()[:20]


def read_state(path: Path) -> dict[str, Any]:
    try:
        state = json.loads(path.read_bytes())
        version = int(state["format_version"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged", "Start the run again with --overwrite.") from None
    refuse_later_format(version, path)
    return state


def _stored(work: Path) -> dict[str, Any]:
    try:
        return tomllib.loads((work / folder.SCENARIO).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        raise InputError(f"{work / folder.SCENARIO} is missing or damaged", "Start again with --overwrite.") from None


def _changes(survey: Survey, stored: dict[str, Any], fingerprints: dict[str, str]) -> list[str]:
    settings = differences.of_drift(stored, survey.tables, survey.scenario)
    return settings or differences.of_files(fingerprints, survey.fingerprints)


def _refuse(out: Path, changes: list[str], remedy: str = "Undo the change, or start again with --overwrite.") -> None:
    if changes:
        more = [f"and {len(changes) - 8} more"] * (len(changes) > 8)
        raise InputError(
            f"the run in {out} cannot be resumed, since its input has changed", *changes[:8], *more, remedy
        )

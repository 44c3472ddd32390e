"""Whether a run starts anew, goes on, reuses a finished drift or has nothing to do."""

import hashlib
import json
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from drifter.errors import InputError
from drifter.store import folder
from drifter.store.names import CHECKPOINT, REPLACEMENT, SCENARIO, STARTED
from drifter.store.scenario import as_stored, read_scenario, to_toml, write_scenario
from drifter.store.summary import Summary, read_state, read_summary, write_state
from drifter.study import differences
from drifter.study.preflight import Preflight
from drifter.version import __version__


class ResumePoint(NamedTuple):
    work: Path
    """Where the run writes."""
    edges: list[list[int]] | None = None
    """How a run that goes on was split into tasks."""
    kept: Summary | None = None
    """The summary of a finished drift that is used again."""


def decide(preflight: Preflight, out: Path, resume: bool) -> ResumePoint | None:
    """None if the folder already holds this very result."""
    finished = folder.is_finished(out)
    work = out / REPLACEMENT if finished else out
    if resume and (work / STARTED).is_file():
        started = read_state(work / STARTED)
        stored = tomllib.loads(started["scenario"]) if "scenario" in started else read_scenario(work)
        _refuse(out, _changes(preflight, stored, started["fingerprints"]))
        return ResumePoint(work, started["edges"])
    if not finished:
        return ResumePoint(work)
    try:
        summary, stored = read_summary(out), read_scenario(out)
        changes = _changes(preflight, stored, summary["fingerprints"])
        if summary.get("scenario_fingerprint", fingerprint(stored)) != fingerprint(stored):
            changes.append(f"{out / SCENARIO} has been edited since the run")
        analysis = differences.of_analysis(stored, as_stored(preflight.tables), preflight.scenario)
        analysis += differences.of_files(summary.get("analysis_fingerprints", {}), preflight.analysis_fingerprints)
    except (InputError, KeyError):
        if resume:
            raise InputError(f"the run in {out} is damaged", "Run it again with `overwrite=True`.") from None
        return ResumePoint(work)
    if resume:
        _refuse(out, changes)
        _refuse(
            out,
            analysis,
            "Use `overwrite=True` in place of `resume=True`: it keeps the drift, and replaces the analysis.",
        )
        return None
    from_python = any(name.startswith("<") for name in preflight.fingerprints)  # such inputs can change unseen
    reusable = analysis and not changes and not from_python and summary["versions"]["drifter"] == __version__
    return ResumePoint(work, kept=summary if reusable else None)


def begin(preflight: Preflight, start: ResumePoint, edges: list[list[int]]) -> None:
    if start.edges is None:
        folder.clear(start.work)
    else:
        folder.clear_analysis(start.work)
    start.work.mkdir(exist_ok=True)
    write_scenario(start.work, preflight.tables)
    (start.work / CHECKPOINT).mkdir(exist_ok=True)
    if start.edges is None and not start.kept:
        state = {"fingerprints": preflight.fingerprints, "edges": edges}
        # With its own copy of the scenario, since people edit the one in the folder and run that.
        write_state(start.work / STARTED, state | {"scenario": to_toml(preflight.tables)})


def fingerprint(tables: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(tables, sort_keys=True, default=str).encode()).hexdigest()[:20]


def _changes(preflight: Preflight, stored: dict[str, Any], fingerprints: dict[str, str]) -> list[str]:
    settings = differences.of_drift(stored, as_stored(preflight.tables), preflight.scenario)
    return settings or differences.of_files(fingerprints, preflight.fingerprints)


def _refuse(
    out: Path, changes: list[str], remedy: str = "Undo the change, or start again with `overwrite=True`."
) -> None:
    if changes:
        more = f"and {len(changes) - 8} more" if len(changes) > 8 else ""
        raise InputError(f"the run in {out} cannot be resumed, since its input has changed", *changes[:8], more, remedy)

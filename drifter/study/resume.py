"""Whether a run starts anew, goes on, reuses a finished drift or has nothing to do."""

import hashlib
import json
import tomllib
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from drifter.errors import InputError
from drifter.scenario.kernel_tables import is_built_in
from drifter.scenario.user_kernels import is_from_a_file
from drifter.store import folder
from drifter.store.damage import is_drift_whole
from drifter.store.members import listed_in
from drifter.store.names import SCENARIO, STARTED
from drifter.store.scenario import as_stored, read_scenario, to_toml
from drifter.store.summary import Summary, read_state, read_summary, write_state
from drifter.study import differences, mending
from drifter.study.fingerprints import as_first_released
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
    work = folder.work_folder(out)
    if resume and (work / STARTED).is_file():
        started = read_state(work / STARTED)
        stored = tomllib.loads(started["scenario"]) if "scenario" in started else read_scenario(work)
        _refuse(out, _of_settings(preflight, stored) or _since_stopped(preflight, work, started))
        return ResumePoint(work, started["edges"])
    if not finished:
        return ResumePoint(work)
    try:
        summary, stored = read_summary(out), read_scenario(out)
        changes = _of_settings(preflight, stored) or _since_finished(preflight, out, summary)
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
    reusable = (
        analysis
        and not changes
        and not _may_differ_unseen(preflight, summary)
        and summary["versions"]["drifter"] == __version__
        and is_drift_whole(out, summary)
    )
    return ResumePoint(work, kept=summary if reusable else None)


def begin(preflight: Preflight, start: ResumePoint, edges: list[list[int]]) -> None:
    places = [] if start.kept else [drift.place for drift in preflight.drifts]
    folder.begin(start.work, places, preflight.tables, anew=start.edges is None)
    if start.kept:
        return
    state = {"fingerprints": preflight.fingerprints, "inputs": mending.inputs_of(preflight), "edges": edges}
    state["folder"] = str(start.work.resolve())
    if start.edges is None or not state.items() <= read_state(start.work / STARTED).items():  # moved, or mended
        # With its own copy of the scenario, since people edit the one in the folder and run that.
        write_state(start.work / STARTED, state | {"scenario": to_toml(preflight.tables)})


def fingerprint(tables: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(tables, sort_keys=True, default=str).encode()).hexdigest()[:20]


def identity(preflight: Preflight) -> Summary:
    """What a finished run keeps, to tell whether a later one is the same."""
    named = ([(PurePath(path).name, text) for path, text in drift.fingerprints.items()] for drift in preflight.drifts)
    return {
        "fingerprints": preflight.fingerprints,
        "scenario_fingerprint": fingerprint(preflight.tables),
        "member_fingerprints": [fingerprint({"inputs": inputs}) for inputs in named],
    }


def _of_settings(preflight: Preflight, stored: dict[str, Any]) -> list[str]:
    return differences.of_drift(stored, as_stored(preflight.tables), preflight.scenario)


def _since_stopped(preflight: Preflight, work: Path, started: dict[str, Any]) -> list[str]:
    if "inputs" not in started:
        return differences.of_files(started["fingerprints"], as_first_released(preflight.fingerprints))
    if len(started["inputs"]) != len(preflight.drifts):
        return ["the ensemble has other members"]
    return mending.changes(preflight, work, started)


def _since_finished(preflight: Preflight, out: Path, summary: Summary) -> list[str]:
    if "member_fingerprints" not in summary:
        return [
            change
            for member, drift in zip(listed_in(summary, out), preflight.drifts, strict=False)
            for change in differences.of_files(
                read_summary(member.folder)["fingerprints"], as_first_released(drift.fingerprints)
            )
        ]
    pairs = zip(preflight.drifts, summary["member_fingerprints"], identity(preflight)["member_fingerprints"])  # noqa: B905
    return differences.of_files(summary["fingerprints"], preflight.fingerprints) or [
        f"member {drift.member.name} has other input files" for drift, before, now in pairs if before != now
    ]


def _may_differ_unseen(preflight: Preflight, summary: Summary) -> bool:
    """Objects from Python can, and so can a kernel's modules if the stored run has no record of them."""
    kernels = (pair for drift in preflight.drifts for pair in drift.member.scenario.kernels.items())
    return (
        any(name.startswith("<") for name in preflight.fingerprints)
        or not all(is_built_in(name, kernel) or is_from_a_file(kernel) for name, kernel in kernels)
        or len(summary["fingerprints"]) != len(preflight.fingerprints)
    )


def _refuse(
    out: Path, changes: list[str], remedy: str = "Undo the change, or start again with `overwrite=True`."
) -> None:
    if changes:
        more = f"and {len(changes) - 8} more" if len(changes) > 8 else ""
        raise InputError(f"the run in {out} cannot be resumed, since its input has changed", *changes[:8], more, remedy)

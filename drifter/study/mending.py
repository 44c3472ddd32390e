"""What a stopped run has needed of its inputs so far. The rest of its ocean may be mended before it goes on."""

import math
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from drifter.engine.output import checkpoint
from drifter.engine.plan import planned
from drifter.engine.sampling.frames import MEND_RECORD
from drifter.errors import InputError
from drifter.ocean.files.descriptors import FETCH_AGAIN
from drifter.store.names import CHECKPOINT, DRIFT_SUMMARY, STARTED, STATE, SUMMARY
from drifter.store.summary import read_state, write_state
from drifter.study import differences
from drifter.study.fingerprints import OPEN_BOUNDARY, refuse_changed, usage_of
from drifter.study.preflight import PlannedDrift, Preflight

_WHOLE = 1e300  # seconds that stand for all of a drift, since JSON has no infinity


def inputs_of(preflight: Preflight) -> list[dict[str, Any]]:
    """What a run keeps of each drift for `changes`."""
    return [{"needs": drift.needs, "boundary": drift.files.get(OPEN_BOUNDARY)} for drift in preflight.drifts]


def changes(preflight: Preflight, work: Path, started: dict[str, Any]) -> list[str]:
    """Among the inputs that the saved work rests on."""
    found: list[str] = []
    for drift, kept in zip(preflight.drifts, started["inputs"], strict=True):
        both = (kept["needs"], started["fingerprints"]), (drift.needs, preflight.fingerprints)
        same_boundary = kept["boundary"] == drift.files.get(OPEN_BOUNDARY)
        if same_boundary and not differences.of_files(*(_needed(needs, known, math.inf) for needs, known in both)):
            continue
        seconds = _reach(work / drift.place)
        before, now = (_needed(needs, known, seconds) for needs, known in both)
        passed = started.get("passed", {}).get(drift.member.name)
        if passed and seconds <= passed["seconds"]:
            for old, new in zip(before, now, strict=False):
                mended = before[old] != now[new] and PurePath(old).name == PurePath(new).name and old in passed["files"]
                if mended and _digest(drift, new, passed["seconds"]) == passed["files"][old]:
                    now[new] = before[old]
        found += differences.of_files(before, now)
        found += [f"{OPEN_BOUNDARY} has changed"] * (not same_boundary and seconds > 0)
    return list(dict.fromkeys(found))


def _needed(needs: dict[str, float | None], fingerprints: dict[str, str], seconds: float) -> dict[str, str]:
    return {path: fingerprints[path] for path, after in needs.items() if after is None or after < seconds}


def _reach(folder: Path) -> float:
    """The seconds of drift that the furthest of a drift's tasks has saved."""
    if (folder / SUMMARY).is_file() or (folder / DRIFT_SUMMARY).is_file():
        return _WHOLE
    saved = (checkpoint.reach(state.parent) for state in folder.glob(f"{CHECKPOINT}/*/{STATE}"))
    return min(max(saved, default=-math.inf), _WHOLE)


def _digest(drift: PlannedDrift, file: str, seconds: float) -> str | None:
    with drift.planned() as plan:
        return usage_of(plan).digest(file, seconds) if file in plan.ocean.files else None


def note_passed(preflight: Preflight, work: Path, error: InputError) -> None:
    """After a bad record, keep digests of the records before it, by which a mended file is known to be the same."""
    if not any(str(line).startswith((FETCH_AGAIN, MEND_RECORD)) for line in error.args):
        return
    passed = {}
    for drift in preflight.drifts:
        with suppress(InputError):  # the file is worse than that
            if (seconds := _reach(work / drift.place)) > 0:
                scenario = drift.member.scenario
                with planned(scenario, scenario.kernels) as plan:  # as it will be on resuming, with nothing read yet
                    refuse_changed(drift.files, scenario, plan)
                    usage = usage_of(plan)
                    digests = {file: usage.digest(file, seconds) for file in usage.partly_needed(seconds)}
                files = {file: digest for file, digest in digests.items() if digest}
                passed[drift.member.name] = {"seconds": seconds, "files": files}
    with suppress(InputError, OSError):
        write_state(work / STARTED, read_state(work / STARTED) | {"passed": passed})

"""summary.json, and the small JSON files of an unfinished run."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypedDict

from drifter.errors import InputError
from drifter.store import names
from drifter.store.atomic import write_file
from drifter.version import FORMAT_VERSION, refuse_later_format


class MemberEntry(TypedDict):
    variant: str
    year: int
    folder: str


class Summary(TypedDict, total=False):
    format_version: int
    name: str
    particles: int
    particle_steps: int
    seconds: float
    fates: dict[str, int]
    direction: str
    ocean: str
    idealised: bool
    assumptions: list[str]
    warnings: list[str]
    reading: list[str]  # only if the drift mostly waited for the ocean's files, or a cache failed
    versions: dict[str, str]
    input_files: list[str]
    fingerprints: dict[str, str]
    members: list[MemberEntry]  # only an ensemble's
    # A member's lacks the rest.
    analysis_fingerprints: dict[str, str]
    stock: dict[str, Any]  # with [stock]: the short part of the chain's own JSON file
    scenario_fingerprint: str
    member_fingerprints: list[str]  # of each drift's inputs, in order


def read_state(path: Path, remedy: str = "Start the run again with `overwrite=True`.") -> Any:
    """What `write_state` wrote."""
    try:
        state = json.loads(path.read_bytes())
        version = int(state["format_version"])
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise InputError(f"{path} is damaged, or is not drifter's", remedy) from None
    refuse_later_format(version, path)
    return state


def state_bytes(state: Mapping[str, object]) -> bytes:
    return json.dumps({"format_version": FORMAT_VERSION, **state}, indent=2, allow_nan=False).encode() + b"\n"


def write_state(path: Path, state: Mapping[str, object]) -> None:
    write_file(path, state_bytes(state), durable=True)


def read_summary(folder: Path) -> Summary:
    """The summary of a run, which only a finished one has."""
    if (path := folder / names.SUMMARY).is_file():
        return read_state(path, "Restore it, or run the scenario again with `overwrite=True`.")
    if any((folder / name).exists() for name in (names.TRAJECTORIES, names.MEMBERS, names.CHECKPOINT)):
        raise InputError(
            f"the run in {folder} has not finished",
            f"It has no {names.SUMMARY}. Finish it with: drifter run {folder} --out {folder} --resume",
        )
    raise InputError(f"{folder} is not a run's folder", "Give the folder that `drifter run` wrote.")


def joint_summary(folders: Sequence[Path]) -> Summary:
    """What the summaries of several runs say together."""
    summaries = [read_summary(folder) for folder in dict.fromkeys(Path(f).expanduser().resolve() for f in folders)]
    if len(summaries) == 1:
        return summaries[0]

    def distinct(key: str) -> str:
        return ", ".join(dict.fromkeys(str(summary.get(key)) for summary in summaries if key in summary))

    return Summary(
        name=distinct("name"),
        ocean=distinct("ocean"),
        direction=distinct("direction"),
        idealised=any(summary.get("idealised") for summary in summaries),
        assumptions=[text for summary in summaries for text in summary.get("assumptions", [])],
        warnings=[f"{summary['name']}: {text}" for summary in summaries for text in summary.get("warnings", [])],
    )


def written_at(folder: Path) -> int | None:
    """Tells a folder's trajectories from any that replace them."""
    with suppress(OSError):
        return (folder / names.TRAJECTORIES / ".zmetadata").stat().st_mtime_ns
    return None


def replaced(folder: Path) -> InputError:
    return InputError(f"the run in {folder} has been replaced since it was opened", "Open it again with open_run.")

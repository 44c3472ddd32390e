"""The finished runs that an analysis covers."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from drifter.errors import InputError
from drifter.store.names import REFERENCE
from drifter.version import refuse_later_format


class Member(NamedTuple):
    variant: str
    year: int | None
    folder: Path


def member_label(variant: str, year: int | None) -> str:
    return f"{variant} {year}" if year is not None else variant


def read_summary(folder: Path) -> dict[str, Any]:
    """The summary of a run, which only a finished one has."""
    path = folder / "summary.json"
    if not path.is_file():
        if any((folder / name).exists() for name in ("trajectories.zarr", "members", "checkpoint")):
            raise InputError(
                f"the run in {folder} has not finished",
                f"It has no summary.json. Finish it with: drifter run {folder} --out {folder} --resume",
            )
        raise InputError(f"{folder} is not a run's folder", "Give the folder that `drifter run` wrote.")
    try:
        summary = json.loads(path.read_bytes())
        version = int(summary["format_version"])
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise InputError(f"{path} is damaged, or is not drifter's", "Restore it, or run the scenario again.") from None
    refuse_later_format(version, path)
    return summary


def members_of(folder: Path) -> list[Member]:
    """An ensemble's members, or a plain run as the only one."""
    folder = Path(folder).expanduser()
    listed = read_summary(folder).get("members")
    if not listed:
        return [Member(REFERENCE, None, folder)]
    members = [Member(member["variant"], member["year"], folder / member["folder"]) for member in listed]
    for member in members:
        read_summary(member.folder)
    return members


def in_ensemble(folder: Path) -> tuple[Path, Member] | None:
    """If this is the folder of a finished ensemble's member: the ensemble's folder, and the member."""
    folder = Path(folder).expanduser().resolve()
    ensemble = folder.parent.parent
    if folder.parent.name == "members" and (ensemble / "summary.json").is_file():
        for member in read_summary(ensemble).get("members", []):
            if ensemble / member["folder"] == folder:
                return ensemble, Member(member["variant"], member["year"], folder)
    return None


def _as_members(folder: Path) -> list[Member]:
    return [place[1]] if (place := in_ensemble(folder)) else members_of(folder)


def gather(folders: Sequence[Path]) -> list[Member]:
    """The members of several folders.

    Plain runs that each start in another year are the years of one ensemble; otherwise each is a variant, named
    after its folder. An ensemble's members keep their variant and year.
    """
    from drifter.store.trajectories import Trajectories

    folders = list({Path(folder).expanduser().resolve(): Path(folder) for folder in folders}.values())
    if not folders:
        raise InputError("there is no run to analyse", "Give the folder that `drifter run` wrote.")
    if len(folders) == 1:
        return members_of(folders[0])
    found = [
        (folder.resolve(), member._replace(year=member.year or Trajectories(member.folder).first_year()))
        for folder in folders
        for member in _as_members(folder)
    ]
    if len({member[:2] for _, member in found}) == len(found):
        return [member for _, member in found]
    distinct = len({folder.resolve().name for folder in folders}) == len(folders)
    names = {folder: folder.name if distinct else str(folder) for folder, _ in found}
    return [
        member._replace(variant=names[folder] + ("" if member.variant == REFERENCE else f" {member.variant}"))
        for folder, member in found
    ]


def joint_summary(folders: Sequence[Path]) -> dict[str, Any]:
    """What the summaries of several runs say together."""
    summaries = [read_summary(folder) for folder in dict.fromkeys(Path(f).expanduser().resolve() for f in folders)]
    if len(summaries) == 1:
        return summaries[0]

    def distinct(key: str) -> list[str]:
        return list(dict.fromkeys(str(summary[key]) for summary in summaries if key in summary))

    return {
        **{key: ", ".join(distinct(key)) for key in ("name", "ocean", "direction")},
        "idealised": any(summary.get("idealised") for summary in summaries),
        "assumptions": [text for summary in summaries for text in summary.get("assumptions", [])],
        "warnings": [f"{summary['name']}: {text}" for summary in summaries for text in summary.get("warnings", [])],
    }

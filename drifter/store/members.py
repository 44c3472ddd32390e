"""The finished runs that an analysis covers."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from drifter.errors import InputError
from drifter.store.damage import check_whole, damaged
from drifter.store.names import MEMBERS, REFERENCE, SUMMARY
from drifter.store.summary import Summary, read_summary


class MemberFolder(NamedTuple):
    variant: str
    year: int | None
    folder: Path

    @property
    def label(self) -> str:
        return self.variant if self.year is None else f"{self.variant} {self.year}"


def listed_in(summary: Summary, folder: Path) -> list[MemberFolder]:
    """An ensemble's members, or a plain run as the only one."""
    members = [MemberFolder(one["variant"], one["year"], folder / one["folder"]) for one in summary.get("members", [])]
    return members or [MemberFolder(REFERENCE, None, folder)]


def members_of(folder: Path) -> list[MemberFolder]:
    """Those of a run that has finished."""
    folder = Path(folder).expanduser()
    members = listed_in(whole_summary(folder), folder)
    if gone := [member.folder.relative_to(folder).as_posix() for member in members if not member.folder.exists()]:
        raise damaged(folder, dict.fromkeys(gone, "is missing"))
    return members


def whole_summary(folder: Path) -> Summary:
    """A finished run's summary, once its files and its members' have been checked."""
    check_whole(folder, summary := read_summary(folder))
    for name in (member["folder"] for member in summary.get("members", [])):
        if (folder / name / SUMMARY).is_file():
            whole_summary(folder / name)
        elif (folder / name).exists():
            raise damaged(folder, {f"{name}/{SUMMARY}": "is missing"})
    return summary


def in_ensemble(folder: Path) -> tuple[Path, MemberFolder] | None:
    """If this is the folder of a finished ensemble's member: the ensemble's folder, and the member."""
    folder = Path(folder).expanduser().resolve()
    ensemble = folder.parent.parent
    if folder.parent.name == MEMBERS and (ensemble / SUMMARY).is_file():
        for member in listed_in(read_summary(ensemble), ensemble):
            if member.folder == folder:
                return ensemble, member
    return None


def _as_members(folder: Path) -> list[MemberFolder]:
    members = members_of(folder)
    return [place[1]] if (place := in_ensemble(folder)) else members


def gather(folders: Sequence[Path]) -> list[MemberFolder]:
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

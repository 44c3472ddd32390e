"""Which files of a folder are drifter's, and the one way to remove them.

A file is drifter's if the folder's record lists it. Checkpoints, and trajectories that are still being written, come
from workers and are known by the exact form of their names, in a folder whose record says that it is a run's. A listed
file that has changed may hold a user's work, so it is set aside. Any other file is neither moved nor written over.
"""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from drifter.errors import InputError, shortlist
from drifter.store import names
from drifter.store.damage import tell
from drifter.store.first_release import presumed_record
from drifter.store.record import Record, read_record

Owned = dict[str, bool]
"""By path from the folder: whether the file may be deleted, or else must be set aside."""


def _or_partial(name: str) -> str:
    return rf"(?:{name}|\.(?:{name})\.partial)"


_OF_AN_ARRAY = r"[^/]+/(?:\.zarray|\.zattrs|\d+|\d+\.0)"
_TRAJECTORY = re.compile(rf"{names.TRAJECTORIES}/(?:\.zgroup|\.zattrs|\.zmetadata|{_OF_AN_ARRAY})")
_RESULT = "|".join(
    (*map(re.escape, (*names.CONNECTIVITY_FILES, *names.STOCK_FILES)), names.REPORT, names.MAP, names.SCENARIO)
)
_SNAPSHOT = r"from-python-[0-9a-f]{20}\.(?:geo)?json"
_SCRATCH = re.compile(
    "|".join(
        (
            rf"{names.CHECKPOINT}/(?:{_or_partial('(?:started|elapsed|drift).json')}|wanted-[0-9a-f]{{32}})",
            rf"{names.CHECKPOINT}/blocks-\d+-\d+/(?:{_or_partial(names.STATE)}|lock|progress|(?:ends|observations)-\d+\.bin)",
            rf"{names.CHECKPOINT}/ocean-\d+/(?:[^/]+/)?(?:[0-9a-f]{{32}}\.chunks|bytes-in-use)",
            rf"(?:{names.STOCK}/)?(?:{names.STAGING}\w+/(?:new/)?)+(?:old-\d+|{names.FIGURES}/\.?[\w-]+\.(?:png|pdf)(?:\.partial)?"
            rf"|{_or_partial(f'{_RESULT}|{_SNAPSHOT}|{names.RECORD}')})",
            rf"\.(?:{_RESULT}|{_SNAPSHOT}|{names.RECORD}|{names.SUMMARY}|{names.SEA_FLOOR})\.partial",
        )
    )
)


def record_of(folder: Path, is_run: bool = False, results: Iterable[str] = ()) -> Record:
    return read_record(folder) or presumed_record(folder, is_run, results)


def files_in(folder: Path, pattern: str) -> Iterator[str]:
    """The paths, from `folder`, of all files at or under what matches. A link is not followed, and counts as a file."""
    for top in folder.glob(pattern):
        if top.is_symlink() or not top.is_dir():
            yield top.relative_to(folder).as_posix()
            continue
        for place, _, files in os.walk(top):
            start = Path(place).relative_to(folder).as_posix()
            yield from (f"{start}/{name}" for name in files)


def scratch_files(folder: Path, within: str | None = None) -> Owned:
    """The checkpoints in a run's folder, and what a killed write has left."""
    places = [within] if within else [names.CHECKPOINT, ".*.partial", f"{names.STAGING}*", f"*/{names.STAGING}*"]
    return {name: True for place in places for name in files_in(folder, place) if _SCRATCH.fullmatch(name)}


def drift_files(folder: Path) -> list[str]:
    """Those that have the names of a plain run's or a member's drift."""
    found = [name for name in files_in(folder, names.TRAJECTORIES) if _TRAJECTORY.fullmatch(name)]
    return found + [names.SEA_FLOOR] * (folder / names.SEA_FLOOR).is_file()


def listed_files(folder: Path, record: Record, wanted: Iterable[str] | None = None) -> Owned:
    """Those of the record's files that are there. Trajectories are nobody's handiwork, so they are not compared."""
    found, linked = {}, (folder / names.TRAJECTORIES).is_symlink()
    for name in record.files if wanted is None else wanted:
        path, checksum = folder / name, record.files[name]
        if name.startswith(f"{names.TRAJECTORIES}/"):
            if path.is_file() and not linked:
                found[name] = True
        elif path.is_symlink() or path.is_file():
            found[name] = not path.is_symlink() and checksum is not None and checksum.fits(path)
    return found


def own_files(folder: Path, record: Record) -> Owned:
    """All that a run has written, with its members' files and their records, but not its own record."""
    if not record.is_run:
        return {}
    found = listed_files(folder, record, record.files.keys() - set(record.guests)) | scratch_files(folder)
    if record.drift_by_name and not record.members:
        found |= {name: name != names.SEA_FLOOR or _is_netcdf(folder / name) for name in drift_files(folder)}
    if not record.members and (folder / names.TRAJECTORIES).is_symlink():
        found[names.TRAJECTORIES] = False
    for member in record.members:
        if not ((place := folder / member).is_symlink() or place.parent.is_symlink()):
            within = own_files(place, record_of(place, is_run=True))
            if (place / names.RECORD).is_file():
                within[names.RECORD] = read_record(place) is not None
            found |= {f"{member}/{name}": as_written for name, as_written in within.items()}
    return found


def _is_netcdf(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(3) == b"CDF"


def refuse_foreign(folder: Path, wanted: Iterable[str], own: Iterable[str]) -> None:
    """Stop if writing the `wanted` files would replace anything but drifter's `own`."""
    wanted, own = list(wanted), set(own)
    above = dict.fromkeys(parent.as_posix() for name in wanted for parent in Path(name).parents[:-1])
    in_the_way = [name for name in above if os.path.lexists(folder / name) and not (folder / name).is_dir()]
    in_the_way += [name for name in wanted if os.path.lexists(folder / name)]
    theirs = [name for name in in_the_way if name not in own]
    if theirs := [name for name in theirs if own.isdisjoint(map(Path.as_posix, Path(name).parents))]:
        raise InputError(
            f"writing in {folder} would replace its {shortlist(theirs, 5)}, which drifter has no record of writing",
            "Move or rename what is yours, or choose another `out`.",
        )


def discard(folder: Path, files: Owned) -> None:
    """Remove them, and the folders that this empties. A summary goes first and a record last, in case of a kill."""
    changed = [name for name, as_written in files.items() if not as_written]
    aside = next(path for n in count(1) if not os.path.lexists(path := folder / f"{names.SET_ASIDE}{n}"))
    for name in sorted(files, key=lambda name: (name != names.SUMMARY, name.endswith(names.RECORD))):
        if files[name]:
            (folder / name).unlink(missing_ok=True)
        else:
            (aside / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).rename(aside / name)
    remove_empty_folders(folder, files)
    if changed:
        tell(f"what may have changed since drifter wrote it is kept in {aside}: {shortlist(changed, 5)}")


def remove_empty_folders(folder: Path, files: Iterable[str]) -> None:
    """Those in `folder` that held these files."""
    parents = {Path(name).parent for name in files}
    for place in sorted({one for parent in parents for one in (parent, *parent.parents)} - {Path()}, reverse=True):
        with suppress(OSError):
            (folder / place).rmdir()


def remove_scratch(folder: Path, within: str = names.CHECKPOINT) -> None:
    """A run's checkpoints, or one folder of them."""
    discard(folder, scratch_files(folder, within))
    tasks = (path.relative_to(folder) for path in (folder / within).glob("*-[0-9]*"))
    remove_empty_folders(folder, [f"{place}/*" for place in (within, *tasks)])

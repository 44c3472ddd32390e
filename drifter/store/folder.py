"""A run's folder: who may write it, and how an earlier result is kept until a new one is whole.

A first run works in the folder itself. One that replaces a result works in a hidden folder within it, whose files then
take the result's place by renames that the next run completes if this one is killed between them.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from drifter.errors import InputError
from drifter.store.atomic import write_file
from drifter.store.damage import damaged, trajectory_faults
from drifter.store.names import (
    CHECKPOINT,
    DRIFT_SUMMARY,
    LOCK,
    MEMBERS,
    RECORD,
    REPLACEMENT,
    SCENARIO,
    SEA_FLOOR,
    STATE,
    SUMMARY,
    TRAJECTORIES,
)
from drifter.store.ownership import (
    Owned,
    discard,
    drift_files,
    files_in,
    listed_files,
    own_files,
    record_of,
    refuse_foreign,
    remove_empty_folders,
    remove_scratch,
    scratch_files,
)
from drifter.store.record import Checksum, Record, read_record, write_record
from drifter.store.result_folder import result_folder
from drifter.store.scenario import write_scenario
from drifter.store.summary import Summary, state_bytes

_SCENARIO_FILES = (SCENARIO, "from-python-*")


def is_finished(folder: Path) -> bool:
    return (folder / SUMMARY).is_file() and SUMMARY in record_of(folder).files


def work_folder(out: Path) -> Path:
    return out / record_of(out).replacement if is_finished(out) else out


def holds_work(folder: Path) -> bool:
    """Whether a failed run has saved anything to go on from."""
    state = f"{CHECKPOINT}/*/{STATE}"
    return any(
        any(folder.glob(name)) for name in (DRIFT_SUMMARY, state, f"{MEMBERS}/*/{SUMMARY}", f"{MEMBERS}/*/{state}")
    )


def refuse_taken(out: Path, resume: bool, overwrite: bool) -> None:
    if resume and overwrite:
        raise InputError(
            "`resume=True` and `overwrite=True` cannot both be given", "Go on with the run, or start it again."
        )
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file", "Give `out` a folder.")
    if (out / LOCK).is_symlink() or ((out / LOCK).exists() and (out / LOCK).stat().st_size):
        refuse_foreign(out, [LOCK], ())
    record = record_of(out)
    if not record.is_run and (earlier := listed_files(out, record)):
        raise InputError(f"{out} holds another command's result ({next(iter(earlier))})", "Choose another `out`.")
    if record.is_run and not (resume or overwrite):
        if is_finished(out):
            raise InputError(
                f"{out} already holds a result",
                "Choose another `out`, or add `overwrite=True`.",
                "If only [connectivity] or [stock] has changed, `overwrite=True` keeps the drift.",
            )
        raise InputError(
            f"{out} holds a run that is unfinished, or still running",
            "Go on with `resume=True`, or start again with `overwrite=True`.",
        )


def refuse_users_files(out: Path, places: Sequence[Path], analysis: Iterable[str]) -> None:
    """Before a drift into these `places`, or the files of its `analysis`, could meet what drifter did not write."""
    record = record_of(out)
    wanted = [SCENARIO, SUMMARY, *analysis, *scratch_files(out, CHECKPOINT), f"{CHECKPOINT}/*"]
    wanted += [] if record.is_run or read_record(out) else [RECORD]
    for place in places:
        within = [SCENARIO, SUMMARY, SEA_FLOOR, f"{TRAJECTORIES}/.zgroup", *drift_files(out / place)]
        within += [RECORD, *scratch_files(out / place, CHECKPOINT)] if place.parts else []
        wanted += [(place / name).as_posix() for name in within]
    refuse_foreign(out, dict.fromkeys(wanted), own_files(out, record))


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """The system releases the lock when its process dies, so a killed run leaves nothing to clear."""
    is_new = not out.exists()
    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another run is writing {out}", "Wait for it to end, or choose another `out`.") from None
    try:
        publish(out)
        yield
    finally:
        with suppress(OSError):
            (out / LOCK).unlink()
        lock.release()
        if is_new:
            with suppress(OSError):
                out.rmdir()


def begin(work: Path, places: Sequence[Path], tables: Mapping[str, Any], anew: bool) -> None:
    """Make `work` ready for drifts into `places`. A stopped analysis goes, since it may be of other settings."""
    record = record_of(work)
    if work.name != REPLACEMENT and record_of(work.parent).replacement == work.name:  # begun by the first release
        _keep_record(work.parent, record_of(work.parent))
    work.mkdir(exist_ok=True)
    _keep_record(work, record)
    leaving = own_files(work, record)
    if not anew:
        leaving = {
            name: as_written
            for name, as_written in leaving.items()
            if not (as_written and (name.startswith(f"{CHECKPOINT}/") or _is_drift(name)))
        }
    _forget(work, record, {name: as_written for name, as_written in leaving.items() if not _is_scenario(name)})
    record.files = {name: checksum for name, checksum in record.files.items() if _is_scenario(name)} | _guests(record)
    record.is_run, record.drift_by_name = True, bool(places)
    record.members = [place.as_posix() for place in places if place.parts]
    write_record(work, record)
    with result_folder(work, _SCENARIO_FILES, overwrite=True) as fresh:
        write_scenario(fresh, tables)
        for name in files_in(fresh, _SCENARIO_FILES[1]):  # a user's copy has the same content, as it has the same name
            if name not in record.files and Checksum.of_file(fresh / name).fits(work / name):
                (fresh / name).unlink()
    (work / CHECKPOINT).mkdir(exist_ok=True)


def abandon(out: Path, work: Path, keep_scenario: bool) -> None:
    """Remove what a failed run has written. A scenario that was there before it may be the one that it was given."""
    if not ((record := read_record(work)) and record.is_run):
        return
    leaving = own_files(work, record)
    _forget(work, record, {name: one for name, one in leaving.items() if not (keep_scenario and _is_scenario(name))})
    if not (keep_scenario or record.guests):
        (work / RECORD).unlink()
    if work != out:
        remove_empty_folders(out, [f"{work.name}/{RECORD}"])


def finish(work: Path, summary: Summary) -> None:
    """Record every file of the drift, and then write the summary, which marks the run as finished."""
    record, content = record_of(work, is_run=True), state_bytes(summary)
    for member in record.members:
        _record_drift(work / member, record_of(work / member, is_run=True))
    refuse_foreign(work, [SUMMARY], ())
    record.files[SUMMARY] = Checksum.of_bytes(content)
    _record_drift(work, record)
    write_file(work / SUMMARY, content, durable=True)


def _record_drift(folder: Path, record: Record) -> None:
    if record.drift_by_name and not record.members:
        if faults := trajectory_faults(folder):
            raise damaged(folder, faults)
        record.files |= {name: Checksum.of_file(folder / name) for name in drift_files(folder)}
    record.drift_by_name = False
    write_record(folder, record)


def publish(out: Path) -> None:
    """Put a finished replacement in the place of the result. One without a drift takes over the old one."""
    record = record_of(out)
    work = out / record.replacement
    if record.is_run and not record.arriving and (work / RECORD).is_file() and is_finished(work):
        _make_way(out, record, work)
    if record.arriving:
        arriving = _result_files(work)
        refuse_foreign(out, arriving, ())
        for name in sorted(arriving, key=lambda name: (name == SUMMARY, name.endswith(RECORD))):
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            (work / name).replace(out / name)
        (work / RECORD).unlink(missing_ok=True)
        remove_empty_folders(out, [f"{work.name}/{name}" for name in (RECORD, *arriving)])
        if read_record(out):
            record.arriving, record.replacement = False, REPLACEMENT
            write_record(out, record)
    if is_finished(out):
        remove_scratch(out)


def _make_way(out: Path, record: Record, work: Path) -> None:
    remove_scratch(work)
    _keep_record(out, record)
    new, leaving = record_of(work), own_files(out, record)
    kept: dict[str, Checksum | None] = {}
    if not (has_drift := bool(new.members) or SEA_FLOOR in new.files):
        leaving = {name: as_written for name, as_written in leaving.items() if not _is_drift(name)}
        kept = {name: checksum for name, checksum in record.files.items() if _is_drift(name)}
    for name in filter(_is_scenario, new.files):  # a user's own copy of a table from Python stays theirs
        if name != SCENARIO and name not in leaving and Checksum.of_file(work / name).fits(out / name):
            (work / name).unlink()
    refuse_foreign(out, _result_files(work), leaving)
    discard(out, leaving)
    if has_drift:
        record.members, record.drift_by_name = new.members, False
    arriving = {name: checksum for name, checksum in new.files.items() if (work / name).exists()}
    record.files = kept | _guests(record) | arriving
    record.arriving = True
    write_record(out, record)


def _result_files(work: Path) -> list[str]:
    return list(own_files(work, record_of(work, is_run=True)))


def _keep_record(folder: Path, record: Record) -> None:
    """Write down what was presumed, before the files that showed it are gone."""
    if not read_record(folder):
        discard(folder, {RECORD: False} if (folder / RECORD).exists() else {})
        write_record(folder, record)


def _forget(work: Path, record: Record, files: Owned) -> None:
    discard(work, files)
    for place in ("", *record.members):
        if not any(scratch_files(work / place, CHECKPOINT)):
            remove_scratch(work / place)
    remove_empty_folders(work, [f"{member}/*" for member in record.members])


def _guests(record: Record) -> dict[str, Checksum | None]:
    return {name: checksum for name, checksum in record.files.items() if name in record.guests}


def _is_drift(name: str) -> bool:
    return name.partition("/")[0] in (TRAJECTORIES, SEA_FLOOR, MEMBERS)


def _is_scenario(name: str) -> bool:
    return name == SCENARIO or name.startswith(_SCENARIO_FILES[1].rstrip("*"))

"""The rule for `out`, for all but a drift: write aside, then move in, and keep the folder's record."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase
from pathlib import Path

from drifter.errors import InputError
from drifter.store.names import RECORD, REPORT, STAGING
from drifter.store.ownership import discard, files_in, listed_files, record_of, refuse_foreign
from drifter.store.record import Checksum, Record, read_record, write_record


@contextmanager
def result_folder(out: Path, names: Iterable[str], overwrite: bool, guest: bool = False) -> Iterator[Path]:
    """An empty folder to write a result in. When the block ends well, its files move into `out`.

    `names` are the files (or patterns) that may be written, relative to `out`. If drifter has written one there and
    `overwrite` is not given, the work does not start; with it, those not written again are removed as stale. No other
    file is removed or replaced, and a failure leaves `out` as it was. A `guest` writes what is no part of a run.
    """
    out, names = Path(out).expanduser(), list(names)
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file, not a folder", "Give `out` a folder.")
    certain = [name for name in names if "*" not in name]
    _room_for(out, certain, names, overwrite)
    created = [folder for folder in (out, *out.parents) if not folder.exists()]
    out.mkdir(parents=True, exist_ok=True)
    staging = Path(tempfile.mkdtemp(prefix=STAGING, dir=out))  # on the same disk, so that moving is renaming
    try:
        (staging / "new").mkdir()
        yield staging / "new"
        _move_in(staging, out, names, overwrite, guest)
    except OSError as error:
        if error.filename:
            error.filename = str(error.filename).replace(str(staging / "new"), str(out))
        raise
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        for folder in created:
            with suppress(OSError):  # it is not empty: the work went well
                folder.rmdir()


def _room_for(out: Path, arriving: list[str], names: list[str], overwrite: bool) -> tuple[Record, list[str]]:
    """The folder's record, and those of its files that must make way."""
    record, coming = record_of(out, results=[*arriving, *names]), set(arriving)
    earlier = [name for name in record.files if name in coming or any(fnmatchcase(name, one) for one in names)]
    refuse_foreign(out, arriving, (name for name in earlier if not (out / name).is_dir()))
    if not overwrite and (there := [name for name in earlier if (out / name).exists()]):
        raise InputError(
            f"{out} already holds a result ({there[0]})",
            "Add `overwrite=True` to replace it, or give `out` another folder.",
        )
    if not record.files and read_record(out) is None:
        refuse_foreign(out, [RECORD], ())
    return record, earlier


def _move_in(staging: Path, out: Path, names: list[str], overwrite: bool, guest: bool) -> None:
    fresh = staging / "new"
    arriving = sorted(set(files_in(fresh, "*")) - {RECORD})
    record, earlier = _room_for(out, arriving, names, overwrite)
    leaving = listed_files(out, record, earlier)
    if (out / RECORD).exists():
        leaving[RECORD] = read_record(out) is not None
    for name in earlier:
        del record.files[name]
    record.files |= {name: Checksum.of_file(fresh / name) for name in arriving}
    record.guests = [name for name in record.guests if name not in earlier]
    record.guests += [name for name in arriving if guest and name != REPORT]
    write_record(fresh, record)
    discard(out, {name: False for name, as_written in leaving.items() if not as_written})
    old = [name for name, as_written in leaving.items() if as_written and name != RECORD]
    if leaving.get(RECORD):  # copied, so that the folder is never without one
        shutil.copyfile(out / RECORD, staging / RECORD)
    moves = [(out / name, staging / f"old-{number}") for number, name in enumerate(old)]
    moves += [(fresh / name, out / name) for name in (RECORD, *arriving)]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        if leaving.get(RECORD):
            (staging / RECORD).replace(out / RECORD)
        raise

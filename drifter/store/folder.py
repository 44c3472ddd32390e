"""A run's folder: who may write it, and how an earlier result is kept until a new one is whole.

A first run works in the folder itself. One that replaces a result works in `replacement/`, which then changes places
with the result by renames that the next run completes if this one is killed between them.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from drifter.errors import InputError
from drifter.store.names import (
    ANALYSIS_FILES,
    CHECKPOINT,
    DRIFT_FILES,
    DRIFT_SUMMARY,
    LOCK,
    MEMBERS,
    REPLACEMENT,
    REPLACEMENT_READY,
    SCENARIO,
    STATE,
    SUMMARY,
)
from drifter.store.scenario import has_scenario, remove_snapshots

_BESIDE_THE_DRIFT = (SUMMARY, *ANALYSIS_FILES, CHECKPOINT, SCENARIO)


def is_finished(folder: Path) -> bool:
    return (folder / SUMMARY).is_file()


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
    ours = has_scenario(out) or (out / REPLACEMENT).is_dir() or (out / REPLACEMENT_READY).is_dir()
    ours = ours or (is_finished(out) and any((out / name).exists() for name in DRIFT_FILES))
    if not ours and (theirs := [name for name in (*DRIFT_FILES, *_BESIDE_THE_DRIFT) if (out / name).exists()]):
        raise InputError(
            f"{out} is not a run's folder, and a run would replace its {theirs[0]}", "Choose another `out`."
        )
    if ours and not (resume or overwrite):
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


def clear(work: Path) -> None:
    """Remove a run's own files, and nothing else. What marks it as a run goes last."""
    remove_snapshots(work)
    for name in (*DRIFT_FILES, *_BESIDE_THE_DRIFT):
        remove(work / name)
    if work.name == REPLACEMENT:
        remove(work)


def clear_analysis(work: Path) -> None:
    """What a stopped analysis had written, which may have been for other settings."""
    for name in ANALYSIS_FILES:
        remove(work / name)


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def publish(out: Path) -> None:
    """Put a finished replacement in the place of the result. One without a drift takes over the old one."""
    work, ready = out / REPLACEMENT, out / REPLACEMENT_READY
    if is_finished(work):
        remove(work / CHECKPOINT)
        for name in (*_BESIDE_THE_DRIFT, *(DRIFT_FILES if any((work / name).exists() for name in DRIFT_FILES) else ())):
            remove(out / name)
        remove_snapshots(out)
        work.rename(ready)
    if ready.is_dir():
        for path in sorted(ready.iterdir(), key=lambda path: path.name == SUMMARY):
            path.replace(out / path.name)
        ready.rmdir()
    if is_finished(out):
        remove(out / CHECKPOINT)

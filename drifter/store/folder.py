"""A run's folder: who may write it, and how an earlier result is kept until a new one is whole.

A first run works in the folder itself. One that replaces a result works in `replacement/`, which then changes places
with the result by renames that the next run completes if this one is killed between them.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from drifter.connectivity.names import NAMES as CONNECTIVITY
from drifter.engine.output.trajectory_layout import NAME as STORE
from drifter.errors import InputError
from drifter.scenario.serialisation import HEADING
from drifter.store.sea_floor import NAME as SEA_FLOOR
from drifter.study.summary import NAME as SUMMARY
from drifter.study.tasks import CHECKPOINT

SCENARIO = "scenario.toml"
REPLACEMENT, _READY, _LOCK = "replacement", "replacement-ready", ".lock"
_DRIFT = (STORE, SEA_FLOOR, "members")
_FINDINGS = (*CONNECTIVITY, "stock", "report.html", "map.png", "figures")
_ANALYSIS = (SUMMARY, *_FINDINGS, CHECKPOINT, SCENARIO)


def is_finished(folder: Path) -> bool:
    return (folder / SUMMARY).is_file()


def is_begun(folder: Path) -> bool:
    with suppress(OSError), (folder / SCENARIO).open("rb") as file:
        return file.readline() == HEADING.encode()
    return False


def refuse_taken(out: Path, resume: bool, overwrite: bool) -> None:
    if resume and overwrite:
        raise InputError("--resume and --overwrite cannot both be given", "Go on with the run, or start it again.")
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file", "Give --out a folder.")
    ours = is_begun(out) or (out / REPLACEMENT).is_dir() or (out / _READY).is_dir()
    ours = ours or (is_finished(out) and any((out / name).exists() for name in _DRIFT))
    if not ours and (theirs := [name for name in (*_DRIFT, *_ANALYSIS) if (out / name).exists()]):
        raise InputError(
            f"{out} is not a run's folder, and a run would replace its {theirs[0]}", "Choose another --out."
        )
    if ours and not (resume or overwrite):
        if is_finished(out):
            raise InputError(
                f"{out} already holds a result",
                "Choose another --out, or add --overwrite.",
                "If only [connectivity] or [stock] has changed, --overwrite keeps the drift.",
            )
        raise InputError(
            f"{out} holds a run that is unfinished, or still running",
            "Go on with --resume, or start again with --overwrite.",
        )


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """The system releases the lock when its process dies, so a killed run leaves nothing to clear."""
    is_new = not out.exists()
    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another run is writing {out}", "Wait for it to end, or choose another --out.") from None
    try:
        publish(out)
        yield
    finally:
        with suppress(OSError):
            (out / _LOCK).unlink()
        lock.release()
        if is_new:
            with suppress(OSError):
                out.rmdir()


def clear(work: Path) -> None:
    """Remove a run's own files, and nothing else. What marks it as a run goes last."""
    for name in (*_DRIFT, *_ANALYSIS):
        remove(work / name)
    if work.name == REPLACEMENT:
        remove(work)


def clear_analysis(work: Path) -> None:
    """What a stopped analysis had written, which may have been for other settings."""
    for name in _FINDINGS:
        remove(work / name)


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def publish(out: Path) -> None:
    """Put a finished replacement in the place of the result. One without a drift takes over the old one."""
    work, ready = out / REPLACEMENT, out / _READY
    if is_finished(work):
        remove(work / CHECKPOINT)
        for name in (*_ANALYSIS, *(_DRIFT if any((work / name).exists() for name in _DRIFT) else ())):
            remove(out / name)
        work.rename(ready)
    if ready.is_dir():
        for path in sorted(ready.iterdir(), key=lambda path: path.name == SUMMARY):
            path.replace(out / path.name)
        ready.rmdir()
    if is_finished(out):
        remove(out / CHECKPOINT)

"""Which of `resume` and `overwrite` will carry on after a run has stopped."""

from contextlib import suppress
from pathlib import Path

from drifter.errors import InputError
from drifter.store.names import STARTED, SUMMARY


class Attempt:
    """Made before a run into `out` begins."""

    def __init__(self, out: Path, overwrite: bool) -> None:
        self._out = out
        self._superseded = self._starts() if overwrite else set()

    def _starts(self) -> set[tuple[Path, int]]:
        """Of the unfinished runs in the folder: its own, or one that is to replace its result."""
        with suppress(OSError):
            paths = (path for pattern in (STARTED, f"*/{STARTED}") for path in self._out.glob(pattern))
            return {(path, path.stat().st_mtime_ns) for path in paths}
        return set()

    @property
    def can_resume(self) -> bool:
        """Not while the folder holds only the run that this one was to replace, which `resume` would compare it to."""
        starts = self._starts()
        return bool(starts - self._superseded) or not (starts or any(self._out.glob(SUMMARY)))

    def correct(self, error: InputError) -> None:
        if not self.can_resume:
            error.args = tuple(str(line).replace("`resume=True`", "`overwrite=True`") for line in error.args)

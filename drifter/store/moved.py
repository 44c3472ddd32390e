"""Finding a run's input again when the project round it has been moved."""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path


def found_again(path: Path, run: Path, fingerprints: Collection[str]) -> Path:
    """If `path` is gone: a file in or above the folder `run` whose path ends alike, and whose content the run knew."""
    if path.exists():
        return path
    run = run.resolve()
    for start in range(1, len(path.parts)):
        for above in (run, *run.parents):
            with suppress(OSError):
                other = above.joinpath(*path.parts[start:])
                if other.is_file() and hashlib.sha256(other.read_bytes()).hexdigest()[:20] in fingerprints:
                    return other
    return path

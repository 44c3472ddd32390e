"""Writing files so that a crash leaves the old one or the new one, never a part."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path, durable: bool = False) -> Iterator[Path]:
    """A path to write, which takes the place of `path` if all goes well. A `durable` file outlasts a power cut."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        yield partial
        if durable:
            wait_for_disk([partial])
        partial.replace(path)
    except OSError as error:
        if not error.filename or error.filename == str(partial):
            error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def write_file(path: Path, content: str | bytes, durable: bool = False) -> None:
    with replacing(path, durable) as partial:
        partial.write_bytes(content.encode(errors="backslashreplace") if isinstance(content, str) else content)


def wait_for_disk(paths: Iterable[Path]) -> None:
    for path in paths:
        with path.open("ab") as file:
            os.fsync(file.fileno())

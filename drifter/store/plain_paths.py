"""Paths for libraries that take only valid text. Older file servers hold names in Latin-1."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def plain_path(path: Path | str) -> Iterator[str]:
    """The path itself if it is valid text, and otherwise a link to it. A file that was opened outlasts the link."""
    whole, encoding = str(Path(path).absolute()), sys.getfilesystemencoding()
    if whole.encode(encoding, "replace").decode(encoding) == whole:
        yield str(path)
        return
    with tempfile.TemporaryDirectory() as folder:
        (link := Path(folder, "file")).symlink_to(whole)
        yield str(link)

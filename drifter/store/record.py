"""drifter-files.json: what drifter wrote in a folder, with each file's size and checksum."""

import json
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from drifter.store.atomic import write_file
from drifter.store.names import RECORD, REPLACEMENT
from drifter.version import FORMAT_VERSION, refuse_later_format


class Checksum(NamedTuple):
    size: int
    crc32: int

    @classmethod
    def of_bytes(cls, content: bytes) -> "Checksum":
        return cls(len(content), zlib.crc32(content))

    @classmethod
    def of_file(cls, path: Path) -> "Checksum":
        size = crc32 = 0
        with path.open("rb") as file:
            while part := file.read(1 << 20):
                size, crc32 = size + len(part), zlib.crc32(part, crc32)
        return cls(size, crc32)

    def fits(self, path: Path) -> bool:
        return path.is_file() and path.stat().st_size == self.size and Checksum.of_file(path) == self


@dataclass
class Record:
    files: dict[str, Checksum | None] = field(default_factory=dict)
    """By path from the folder. None for a file that is only presumed to be the first release's."""
    guests: list[str] = field(default_factory=list)
    """Those files that belong to a stock or column command, and outlast a run in the same folder."""
    is_run: bool = False
    drift_by_name: bool = False
    """The drift's files are not listed, since workers are still writing them or the first release did."""
    members: list[str] = field(default_factory=list)
    """Their folders, which have records of their own."""
    replacement: str = REPLACEMENT
    """Where a run works that is to replace this one."""
    arriving: bool = False
    """The old result is gone, and the replacement's files are being moved here."""


def read_record(folder: Path) -> Record | None:
    """None if there is none, or it is damaged."""
    try:
        stored = json.loads((folder / RECORD).read_bytes())
        version = int(stored["format_version"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    refuse_later_format(version, folder / RECORD)
    with suppress(KeyError, TypeError, AttributeError):
        record = Record(**{key: stored[key] for key in vars(Record())})
        record.files = {name: found and Checksum(*found) for name, found in record.files.items()}
        if all(map(_stays_inside, (*record.files, *record.members, record.replacement))):
            return record
    return None


def write_record(folder: Path, record: Record) -> None:
    write_file(folder / RECORD, json.dumps({"format_version": FORMAT_VERSION, **vars(record)}) + "\n", durable=True)


def _stays_inside(name: str) -> bool:
    path = Path(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts

"""How much of an ocean has been read, and in which way."""

import threading
from dataclasses import dataclass, field

_ADDING = threading.Lock()


@dataclass
class Meter:
    """Bytes since the ocean was opened. Coordinates are not counted."""

    read: int = 0
    """From the files, as they are stored. What goes the slow way is not known, and not counted here."""
    read_for_records: float = 0
    """The same, but each chunk's bytes divided by the number of records that it spans."""
    decoded: int = 0
    cached: int = 0
    """Read from the cache."""
    windows: int = 0
    """Handed out, by either way, at the size that the values have in the files."""
    slow: dict[str, int] = field(default_factory=dict)
    """Those of `windows` that the format's own library read, by a reason that can follow "because"."""
    cache_full: bool = False
    cache_note: str = ""
    """One sentence, if the cache is full or cannot be written."""

    def add(self, *, read: int = 0, records: int = 1, decoded: int = 0, cached: int = 0, windows: int = 0) -> None:
        with _ADDING:
            self.read += read
            self.read_for_records += read / records
            self.decoded += decoded
            self.cached += cached
            self.windows += windows

    def add_slow(self, reason: str, size: int) -> None:
        with _ADDING:
            self.windows += size
            self.slow[reason] = self.slow.get(reason, 0) + size

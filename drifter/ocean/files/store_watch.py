"""Whether the chunks of a Zarr store are still those that were there when it was opened.

A store may have millions, too many to list beforehand, so each is asked when it last changed. Zarr reads a chunk that
has been removed as one that was never written; its folder tells the two apart.
"""

import time
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any

from drifter.ocean.files.descriptors import Stamp, changed_in_use, unreadable


class StoreWatch:
    def __init__(self, store: Path, arrays: Iterable[str]) -> None:
        self._store, self._arrays = store, dict[str, Any]()
        folders = [store / name for name in arrays if (store / name).is_dir()]
        # A file server's clock may be ahead of this one.
        self._opened = max([time.time_ns(), *(Stamp.of(folder).changed for folder in folders)])

    def check(self, chunk: Path, stamp: Stamp | None = None) -> Stamp | None:
        """Call it after reading. Gives None for a chunk that was never written. `stamp` is that of what was read."""
        nearest = chunk
        while not stamp:
            try:
                stamp = Stamp.of(nearest)
            except OSError as error:
                if nearest == self._store or not isinstance(error, FileNotFoundError):
                    raise unreadable(nearest, error) from None
                nearest = nearest.parent
        if stamp.changed > self._opened:
            raise changed_in_use(chunk, "changed or replaced" if nearest is chunk else "removed")
        return stamp if nearest is chunk else None

    def check_selection(self, name: str, key: tuple[int | slice, ...]) -> None:
        """Check every chunk, or shard, that the library has read for `key`."""
        if name not in self._arrays:
            import zarr

            try:
                self._arrays[name] = zarr.open_array(self._store / name, mode="r")
            except (OSError, ValueError, KeyError, TypeError):
                raise changed_in_use(self._store / name, "damaged") from None
        array, numbers = self._arrays[name], []
        for at, size, chunk in zip((*key, *[slice(None)] * array.ndim), array.shape, array.shards or array.chunks):  # noqa: B905
            wanted = range(*at.indices(size)) if isinstance(at, slice) else [at % size]
            numbers.append({index // chunk for index in wanted})
        for place in product(*numbers):
            self.check(self._store / name / array.metadata.encode_chunk_key(place))

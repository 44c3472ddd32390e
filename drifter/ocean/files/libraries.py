"""Files as netCDF4 and h5py hold them open."""

import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from drifter.errors import InputError
from drifter.ocean.files.descriptors import FETCH_AGAIN, MOST_OPEN, Descriptors
from drifter.store.plain_paths import plain_path

HDF5 = threading.RLock()  # the library is not thread-safe, even across files, and the two may share one build of it


class OpenFiles:
    """The few NetCDF files that were used last."""

    def __init__(self) -> None:
        self.descriptors = Descriptors()
        self._handles: OrderedDict[str, Any] = OrderedDict()
        self._datasets: dict[str, tuple[Any, dict[str, Any]]] = {}

    @contextmanager
    def use(self, path: str) -> Iterator[Any]:
        import netCDF4

        with HDF5:
            try:
                if path not in self._handles:
                    if len(self._handles) >= MOST_OPEN:
                        self._handles.popitem(last=False)[1].close()
                    with plain_path(path) as name:
                        self._handles[path] = netCDF4.Dataset(name)
                self._handles.move_to_end(path)
                yield self._handles[path]
            except (OSError, RuntimeError) as error:
                cause = getattr(error, "strerror", None) or str(error)
                if "Unknown file format" in cause:
                    raise InputError(
                        f"{path} is not a NetCDF file or a Zarr store",
                        "Leave it out of ocean.files. If it is a download that failed, fetch it again.",
                    ) from None
                state = "is truncated or damaged" if "NetCDF" in cause else "cannot be read"
                raise InputError(f"{path} {state} ({cause})", FETCH_AGAIN) from None

    def dataset(self, path: str, variable: str) -> Any:
        """A variable as h5py has it. The caller holds the lock."""
        import h5py

        if path not in self._datasets:
            if len(self._datasets) >= MOST_OPEN:
                self.close_datasets(next(iter(self._datasets)))
            self._datasets[path] = h5py.File(path, "r"), {}
        file, found = self._datasets[path]
        if variable not in found:
            renamed = f"_nc4_non_coord_{variable}"  # it has a dimension's name, and is not its coordinate
            found[variable] = file[renamed if renamed in file else variable]
        return found[variable]

    def close_datasets(self, path: str) -> None:
        if path in self._datasets:
            self._datasets.pop(path)[0].close()

    def close(self) -> None:
        self.descriptors.close()
        with HDF5:
            for path in list(self._datasets):
                self.close_datasets(path)
            while self._handles:
                self._handles.popitem()[1].close()

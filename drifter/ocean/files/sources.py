"""One NetCDF file, Zarr store or dataset: its header, and its values as they are stored."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.chunks import Chunks, Unsupported
from drifter.ocean.files.classic import ClassicChunks, promised_size
from drifter.ocean.files.descriptors import FETCH_AGAIN, Descriptors, InputFile
from drifter.ocean.files.libraries import HDF5, OpenFiles
from drifter.ocean.files.store_watch import StoreWatch

Key = tuple[int | slice, ...]
WORTH_LISTING = 4e6  # bytes of an uncompressed variable in all its files; less is read before h5py is imported


class Shape(NamedTuple):
    dims: tuple[str, ...]
    sizes: tuple[int, ...]
    kind: str
    """NumPy's letter for the type."""


class Source(ABC):
    name: str
    shapes: dict[str, Shape]

    @abstractmethod
    def attributes(self, variable: str | None = None) -> dict[str, Any]:
        """A variable's, or the global ones."""

    @abstractmethod
    def stored(self, variable: str, key: Key) -> np.ndarray:
        """Values before unpacking. An array that belongs to the user is read-only."""

    def chunks(self, variable: str, files: int) -> Chunks:
        """Raises Unsupported if only `stored` can read it. `files` is how many files hold the variable."""
        raise Unsupported("it is given as an xarray.Dataset")


def _whole_file(path: Path, descriptors: Descriptors) -> InputFile:
    file = InputFile(path, descriptors)
    if (size := file.stamp.size) < (promised := max(promised_size(path), 1)):
        of = f" of {promised:,}" if promised > size + 1 else ""
        raise InputError(f"{path} is truncated: it has only {size:,}{of} bytes", FETCH_AGAIN)
    return file


class NetCDF(Source):
    def __init__(self, path: Path, files: OpenFiles) -> None:
        self.name, self._files, self._file = str(path), files, _whole_file(path, files.descriptors)
        with files.use(self.name) as file:
            sizes = {name: len(dimension) for name, dimension in file.dimensions.items()}
            self.shapes = {
                name: Shape(dims := item.dimensions, tuple(sizes[dim] for dim in dims), np.dtype(item.dtype).kind)
                for name, item in file.variables.items()
            }

    @contextmanager
    def _use(self) -> Iterator[Any]:
        self._file.check()
        try:
            with self._files.use(self.name) as file:
                yield file
        finally:
            self._file.check()

    def attributes(self, variable: str | None = None) -> dict[str, Any]:
        with self._use() as file:
            return dict((file.variables[variable] if variable else file).__dict__)

    def stored(self, variable: str, key: Key) -> np.ndarray:
        with self._use() as file:
            item = file.variables[variable]
            if item.scale:  # its first use since the file was opened
                item.set_auto_maskandscale(False)
                if item.ndim > 2 and (filters := item.filters()) and not any(filters.values()):
                    item.set_var_chunk_cache(0)  # with nothing to decompress, the cache is only one more copy
            return np.asarray(item[key or ...])

    def chunks(self, variable: str, files: int) -> Chunks:
        from drifter.ocean.files.hdf5 import Hdf5Chunks

        shape = self.shapes[variable].sizes
        with self._use() as file:
            item = file.variables[variable]
            if file.disk_format == "NETCDF3":
                return ClassicChunks(variable, self._file, list(file.variables).index(variable), shape, item.dtype)
            if file.disk_format != "HDF5":
                raise Unsupported(f"its format is {file.disk_format}")
            chunks = Hdf5Chunks(self._file, item, self._files)
        if not chunks.compressed and files * math.prod(shape) * chunks.dtype.itemsize < WORTH_LISTING:
            raise Unsupported("it is small and uncompressed")
        return chunks


class InMemory(Source):
    """An xarray.Dataset, decoded or not, lazy or not."""

    def __init__(self, dataset: Any, name: str) -> None:
        self.name, self._dataset = name, dataset
        self.shapes = {
            str(name): Shape(tuple(map(str, item.dims)), item.shape, item.dtype.kind)
            for name, item in dataset.variables.items()
        }
        lazy = {name: item for name, item in dataset.variables.items() if not getattr(item, "_in_memory", True)}
        paths = {name: Path(item.encoding["source"]) for name, item in lazy.items() if "source" in item.encoding}
        files = {path: _whole_file(path, Descriptors()) for path in set(paths.values()) if path.is_file()}
        self._behind = {name: files[path] for name, path in paths.items() if path in files}
        """The file that xarray reads a variable from."""

    def _check(self, variable: str, key: Key) -> None:
        """Refuse what has just been read, if its files have changed."""
        if file := self._behind.get(variable):
            file.check()

    def attributes(self, variable: str | None = None) -> dict[str, Any]:
        if variable is None:
            return dict(self._dataset.attrs)
        item = self._dataset.variables[variable]
        moved = ("coordinates", "grid_mapping", "bounds", "calendar", "formula_terms")
        return {key: item.encoding[key] for key in moved if key in item.encoding} | item.attrs

    def stored(self, variable: str, key: Key) -> np.ndarray:
        with HDF5:
            try:
                values = np.asarray(self._dataset.variables[variable][key].values).view()
            except InputError:
                raise
            except (OSError, RuntimeError, ValueError) as error:
                raise InputError(f"{variable} in {self.name} cannot be read ({error})", FETCH_AGAIN) from error
            finally:
                self._check(variable, key)
        values.flags.writeable = False
        return values


class Zarr(InMemory):
    def __init__(self, dataset: Any, path: Path, files: OpenFiles) -> None:
        super().__init__(dataset, str(path))
        self._watch = StoreWatch(path, self.shapes)
        headers = [path / name / header for name in self.shapes for header in (".zarray", "zarr.json")]
        self._headers = {one.parent.name: InputFile(one, files.descriptors) for one in headers if one.is_file()}

    def _check(self, variable: str, key: Key) -> None:
        if header := self._headers.get(variable):
            header.check()
            self._watch.check_selection(variable, key)

    def chunks(self, variable: str, files: int) -> Chunks:
        from drifter.ocean.files.stores import ZarrChunks

        if variable not in self._headers:
            raise Unsupported("it has no metadata of its own")
        return ZarrChunks(variable, self.name, self._headers[variable], self.shapes[variable].sizes, self._watch)


def open_zarr(path: Path, files: OpenFiles) -> Source:
    import xarray as xr

    try:
        consolidated = None if (path / ".zmetadata").exists() else False
        return Zarr(xr.open_zarr(path, chunks=None, decode_cf=False, consolidated=consolidated), path, files)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is not a Zarr store that xarray can open ({error})", FETCH_AGAIN) from None

"""The two decorators for compiled code.

Neither allows fast-math. LLVM must then keep IEEE arithmetic as written, so a particle's result is the same in a
vector lane as in a loop's scalar remainder, which is what makes results independent of chunks and threads.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

from drifter.numerics.fingerprint import describe, fingerprint
from drifter.version import __version__

Function = TypeVar("Function", bound=Callable[..., Any])
Real = Any
"""A float32 or a float64, as the caller has it: compiled code is made for each."""
Whole = Any
"""Likewise an int32 or an int64."""


def compiled(function: Function) -> Function:
    """Compile on first call, release the GIL while running, and keep the machine code on disk."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """As `compiled`, for a small function that must melt into its caller's loop for that loop to vectorise."""
    return _compile(function, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    always: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**always, **options)(function)
    if function.__module__.startswith("drifter."):  # a user's function may have no file, and may reach anything
        with suppress(RuntimeError):  # neither the package nor the user's cache folder can be written
            dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


class _Cache(FunctionCache):
    """Numba's cache, kept in `_CodeFiles`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _CodeFiles(self._cache_path, self._impl.filename_base, function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import its whole compiler, which takes half a second. Loading needs only its runtime."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


class _CodeFiles(IndexDataCacheFile):
    """A file for each signature and processor, with its own stamp. In place of numba's stamp it holds the function.

    Numba numbers its files in a shared index, so that two workers compiling at once can get each other's code.
    """

    def save(self, key: Any, data: Any) -> None:
        with suppress(OSError):  # on a full disk the code is simply compiled again next time
            self._save_data(self._name(key), (_stamp(self._source_stamp), self._dump(data)))

    def load(self, key: Any) -> Any:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            stamp, code = self._load_data(self._name(key))
            return pickle.loads(code) if stamp == _stamp(self._source_stamp) else None
        return None

    def _name(self, key: Any) -> str:
        return self._data_name(int.from_bytes(hashlib.sha256(describe(key, []).encode()).digest()[:8], "little"))


@cache
def _stamp(function: Any) -> str:
    """Taken at the first call, when all that the function uses has been defined."""
    checked = bool(numba.config.BOUNDSCHECK)  # type: ignore[attr-defined]
    return f"{__version__} {numba.__version__} {checked} {_options()} {fingerprint(function)}"


@cache
def _options() -> str:
    """Of the files with the decorators, whose options also go into the machine code."""
    texts = (Path(__file__).with_name(name).read_bytes() for name in ("jit.py", "memory.py", "checked_pointers.py"))
    return hashlib.sha256(b"".join(texts)).hexdigest()

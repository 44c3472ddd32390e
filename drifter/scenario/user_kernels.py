"""`use = "file.py:Name"`: the one place where a scenario runs code."""

import copyreg
import hashlib
import inspect
import sys
import traceback
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from drifter.engine.api.kernel import Kernel
from drifter.errors import InputError, suggestion

IN_PYTHON = "<python>"


class KernelSource(NamedTuple):
    path: Path
    name: str
    code: bytes


_ORIGINS: "WeakKeyDictionary[type[Kernel], KernelSource]" = WeakKeyDictionary()


def load_kernel(path: Path, name: str) -> type[Kernel]:
    if not path.is_file():
        raise InputError(f"the kernel file {path} does not exist", "Paths are relative to the scenario file.")
    return _class_of(KernelSource(path, name, path.read_bytes()))


def _class_of(origin: KernelSource) -> type[Kernel]:
    names = vars(_module(origin.path, origin.code))
    kernels = {name: kind for name, kind in names.items() if inspect.isclass(kind) and issubclass(kind, Kernel)}
    if origin.name not in kernels:
        others = [name for name, kind in kernels.items() if kind is not Kernel]
        hint = suggestion(origin.name, others) if others else f"Write it as `class {origin.name}(drifter.Kernel):`."
        raise InputError(f"{origin.path} has no subclass of drifter.Kernel called {origin.name}", hint)
    kind = kernels[origin.name]
    if not kind.__module__.startswith("drifter."):
        _ORIGINS[kind] = origin
        copyreg.pickle(kind, _for_workers)
    return kind


@cache
def _module(path: Path, code: bytes) -> ModuleType:
    module = ModuleType(f"drifter_kernels_{hashlib.sha256(bytes(path) + code).hexdigest()[:16]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))  # it may import its neighbours
    try:
        exec(compile(code, path, "exec"), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        raise InputError(
            f"{path}{f', line {lines[-1]},' if lines else ''} cannot be loaded",
            *_cause_and_remedy(error),
        ) from error
    finally:
        sys.path.remove(str(path.parent))
    return module


def _cause_and_remedy(error: Exception) -> tuple[str, str]:
    if getattr(error, "code", None) == "model-field-missing-annotation":  # pydantic's own advice would mislead
        return str(error).partition(". All model")[0], "Parameters need a type, as in `speed: float = 0.001`."
    return f"{type(error).__name__}: {error}", "Mend it."


def _for_workers(kernel: Kernel) -> tuple[Any, ...]:
    """A worker is sent the file's code, so it needs no copy of the file."""
    return _blank, (_ORIGINS[type(kernel)],), kernel.__getstate__()


def _blank(origin: KernelSource) -> Kernel:
    return object.__new__(_class_of(origin))


def use_of(kernel: Kernel) -> str:
    """What loads this kernel's class again. One from a script or a notebook cannot be, without running that."""
    kind = type(kernel)
    if origin := _ORIGINS.get(kind):
        return f"{origin.path}:{origin.name}"
    file = getattr(sys.modules.get(kind.__module__), "__file__", None)
    loadable = file and kind.__module__ != "__main__" and kind.__qualname__ == kind.__name__
    return f"{file if loadable else IN_PYTHON}:{kind.__name__}"


def code_of(kernel: Kernel) -> bytes:
    """What decides how a user's kernel behaves, to tell whether it has changed."""
    if origin := _ORIGINS.get(type(kernel)):
        return origin.code
    try:
        return inspect.getsource(type(kernel)).encode()
    except (OSError, TypeError):
        methods = [method.__code__ for method in vars(type(kernel)).values() if inspect.isfunction(method)]
        numbers = [[value for value in code.co_consts if not inspect.iscode(value)] for code in methods]
        return b"".join(code.co_code for code in methods) + repr(numbers).encode()

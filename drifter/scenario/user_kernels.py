"""`use = "file.py:Name"`: the one place where a scenario runs code."""

import copyreg
import hashlib
import inspect
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from drifter.engine.api.kernel import Kernel
from drifter.errors import InputError, suggestion
from drifter.scenario.user_modules import are_current, imported_by, importing_from, is_own

IN_PYTHON = "<python>"


class KernelSource(NamedTuple):
    path: Path
    name: str
    code: bytes
    modules: dict[Path, bytes]
    """The user's own that it imports."""


_ORIGINS: "WeakKeyDictionary[type[Kernel], KernelSource]" = WeakKeyDictionary()
_LOADED: dict[tuple[Path, bytes], tuple[ModuleType, dict[Path, bytes]]] = {}


def load_kernel(path: Path, name: str) -> type[Kernel]:
    if not path.is_file():
        raise InputError(f"the kernel file {path} does not exist", "Paths are relative to the scenario file.")
    code = path.read_bytes()
    if (path, code) not in _LOADED or not are_current(_LOADED[path, code][1]):
        _LOADED[path, code] = _module(path, code, {})
    module, imported = _LOADED[path, code]
    return _class_of(KernelSource(path, name, code, imported), module)


def _class_of(origin: KernelSource, module: ModuleType) -> type[Kernel]:
    names = vars(module)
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


def _module(path: Path, code: bytes, sent: dict[Path, bytes]) -> tuple[ModuleType, dict[Path, bytes]]:
    """With the modules that it imports, for which `sent` may give the text."""
    module = ModuleType(f"drifter_kernels_{hashlib.sha256(bytes(path) + code).hexdigest()[:16]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    try:
        with importing_from(path.parent, sent) as loaded:
            exec(compile(code, path, "exec"), vars(module))
            imported = sent or imported_by(loaded | {path: code})
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        raise InputError(
            f"{path}{f', line {lines[-1]},' if lines else ''} cannot be loaded",
            *_cause_and_remedy(error),
        ) from error
    return module, {
        file: imported[file] for file in sorted(imported, key=lambda file: file.parts[::-1]) if file != path
    }


def _cause_and_remedy(error: Exception) -> tuple[str, str]:
    if getattr(error, "code", None) == "model-field-missing-annotation":  # pydantic's own advice would mislead
        return str(error).partition(". All model")[0], "Parameters need a type, as in `speed: float = 0.001`."
    return f"{type(error).__name__}: {error}", "Mend it."


def _for_workers(kernel: Kernel) -> tuple[Any, ...]:
    """A worker is sent the file's code, so it needs no copy of the file."""
    return _blank, (_ORIGINS[type(kernel)],), kernel.__getstate__()


def _blank(origin: KernelSource) -> Kernel:
    key = origin.path, origin.code
    if key not in _LOADED or _LOADED[key][1] != origin.modules:
        _LOADED[key] = _module(*key, origin.modules)
    return object.__new__(_class_of(origin, _LOADED[key][0]))


def is_from_a_file(kernel: Kernel) -> bool:
    return type(kernel) in _ORIGINS


def modules_of(kernel: Kernel) -> dict[Path, bytes]:
    """The user's own that a kernel depends on, besides `code_of`."""
    if origin := _ORIGINS.get(type(kernel)):
        return origin.modules
    file = Path(use_of(kernel).rpartition(":")[0])
    return imported_by({file: file.read_bytes()}) if is_own(file) else {}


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

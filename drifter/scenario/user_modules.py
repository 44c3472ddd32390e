"""The user's own modules that a kernel imports: any source file that is not Python's, drifter's or an installed one."""

import ast
import importlib.util
import sys
import sysconfig
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

_NOT_OWN = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[1])


def is_own(file: Path) -> bool:
    installed = {"site-packages", "dist-packages"} & set(file.parts) or any(map(file.is_relative_to, _NOT_OWN))
    return file.suffix == ".py" and not installed and file.is_file()


class _Loader(SourceFileLoader):
    """Runs the text that is fingerprinted. Python's bytecode misses an edit within a second that keeps the size."""

    def __init__(self, name: str, file: Path, code: bytes, folder: Path) -> None:
        super().__init__(name, str(file))
        self.code, self.folder = code, folder

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.code, self.path, "exec", dont_inherit=True)


class _Finder:
    def __init__(self, folder: Path, sent: Mapping[Path, bytes]) -> None:
        self._folder, self._sent, self.loaded = folder, sent, dict[Path, bytes]()

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin and is_own(file := Path(spec.origin))):
            return None
        self.loaded[file] = self._sent[file] if file in self._sent else file.read_bytes()
        spec.loader = _Loader(name, file, self.loaded[file], self._folder)
        return spec


def are_current(modules: Mapping[Path, bytes]) -> bool:
    with suppress(OSError):
        return all(file.read_bytes() == code for file, code in modules.items())
    return False


def _forget(name: str) -> None:
    sys.modules.pop(name, None)
    package, _, last = name.rpartition(".")
    if parent := sys.modules.get(package):
        vars(parent).pop(last, None)
        if not getattr(parent, "__file__", None):  # a plain folder
            _forget(package)


@contextmanager
def importing_from(folder: Path, sent: Mapping[Path, bytes]) -> Iterator[dict[Path, bytes]]:
    """Lets a kernel's file import its neighbours, and gives those that it loads. `sent` is text to use for a file.

    Modules that earlier kernels loaded are forgotten if one has been edited since, and so are another folder's.
    """
    loaders = {name: getattr(module, "__dict__", {}).get("__loader__") for name, module in list(sys.modules.items())}
    earlier = {name: loader for name, loader in loaders.items() if isinstance(loader, _Loader)}
    codes = {Path(loader.path): loader.code for loader in earlier.values()}
    same = all(sent.get(file, code) == code for file, code in codes.items()) if sent else are_current(codes)
    for name, loader in earlier.items():
        if not same or (loader.folder != folder and Path(loader.path).is_relative_to(loader.folder)):
            _forget(name)
    importlib.invalidate_caches()
    finder = _Finder(folder, sent)
    sys.meta_path.insert(sys.meta_path.index(PathFinder), finder)
    sys.path.append(str(folder))
    try:
        yield finder.loaded
    finally:
        sys.path.remove(str(folder))
        sys.meta_path.remove(finder)


def imported_by(files: Mapping[Path, bytes]) -> dict[Path, bytes]:
    """These files, and the modules that they name at any remove, also within functions or if loaded before."""
    found, waiting = dict(files), list(files)
    while waiting:
        file = waiting.pop()
        for level, name in _imports(found[file]):
            for other in _files_of(file, level, name):
                if other not in found:
                    found[other] = other.read_bytes()
                    waiting.append(other)
    return found


@cache
def _imports(code: bytes) -> list[tuple[int, str]]:
    """Each one's leading dots and dotted name, of which the last part may be no module."""
    found = []
    with suppress(SyntaxError, ValueError):  # in a module that is never loaded
        for node in ast.walk(ast.parse(code)):
            if isinstance(node, ast.Import):
                found += [(0, one.name) for one in node.names]
            elif isinstance(node, ast.ImportFrom):
                found += [(node.level, f"{node.module or ''}.{one.name}".lstrip(".")) for one in node.names]
    return found


def _files_of(importer: Path, level: int, name: str) -> list[Path]:
    parts, files, folders = name.split("."), [], list(importer.parents[level - 1 : level] if level else [])
    if not level:
        with suppress(ImportError, ValueError):
            if spec := importlib.util.find_spec(parts.pop(0)):
                files, folders = [Path(spec.origin or "")], list(map(Path, spec.submodule_search_locations or []))
    for part in parts:
        folders = [folder / part for folder in folders]
        files += [file for folder in folders for file in (folder.parent / f"{part}.py", folder / "__init__.py")]
    return list(filter(is_own, files))

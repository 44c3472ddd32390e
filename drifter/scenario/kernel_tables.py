"""From the [kernels] tables to kernels, and back."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationInfo

from drifter.engine.api.kernel import Kernel
from drifter.errors import InputError, suggestion
from drifter.kernels import BUILT_IN, built_in
from drifter.scenario.user_kernels import IN_PYTHON, load_kernel, use_of
from drifter.settings import validate
from drifter.settings.values import resolve_path


def kernels_from(tables: Any, info: ValidationInfo) -> dict[str, Kernel]:
    if not isinstance(tables, Mapping):
        raise ValueError("give each kernel a table of its own, such as [kernels.advection]")
    return {name: _kernel(str(name), table, info) for name, table in tables.items() if table is not False}


def _kernel(name: str, table: Any, info: ValidationInfo) -> Kernel:
    if isinstance(table, Kernel):
        return table
    source = (info.context or {}).get("source")
    place = f" in {source}" if source else ""
    table = {} if table is True else table
    if not isinstance(table, Mapping | type):
        raise InputError(f"kernels.{name}{place} should be a table", f"Write [kernels.{name}], and its keys under it.")
    parameters = dict(table) if isinstance(table, Mapping) else {"use": table}
    if (use := parameters.pop("use", None)) is not None:
        kind = _users_class(name, use, info)
    elif name in BUILT_IN:
        kind = built_in(name)
    else:
        own = 'For a kernel of your own add use = "file.py:ClassName".'
        raise InputError(f"unknown key kernels.{name}{place}", suggestion(name, BUILT_IN), own)
    return validate(kind, parameters, source, ("kernels", name))


def _users_class(name: str, use: Any, info: ValidationInfo) -> type[Kernel]:
    if isinstance(use, type) and issubclass(use, Kernel):
        return use
    path, _, kind = str(use).rpartition(":")
    if path == IN_PYTHON:
        raise InputError(
            f"kernels.{name} was given as a Python object, so this file cannot load it",
            f'Put the class in a file of its own and set use = "file.py:{kind}", or run it from Python again.',
        )
    if not path or not kind.strip().isidentifier():
        raise InputError(f"kernels.{name}.use = {use!r} cannot be used", 'Write it as "my_kernels.py:ClassName".')
    return load_kernel(resolve_path(path, info), kind.strip())


def is_built_in(name: str, kernel: Kernel) -> bool:
    return name in BUILT_IN and type(kernel) is built_in(name)


def table_of(name: str, kernel: Kernel) -> dict[str, Any]:
    parameters = kernel.model_dump(exclude_none=True)
    return parameters if is_built_in(name, kernel) else {"use": use_of(kernel), **parameters}

"""A text that changes with anything that goes into a function's machine code.

Numba notices edits to a function's own file only, though it bakes in every constant and function that it reaches.
"""

import hashlib
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def fingerprint(function: FunctionType) -> str:
    texts, waiting = {}, [function]
    while waiting:
        if (one := waiting.pop()) not in texts:
            texts[one], called = _own_part(one)
            waiting += called
    return hashlib.sha256("".join(sorted(texts.values())).encode()).hexdigest()


@cache
def _own_part(function: FunctionType) -> tuple[str, list[FunctionType]]:
    """Its code and the constants that it names, and the functions of drifter's that it names."""
    cells, called = [cell.cell_contents for cell in function.__closure__ or ()], list[FunctionType]()
    names = sorted(_names(function.__code__))
    named = [(name, function.__globals__[name]) for name in names if name in function.__globals__]
    for module in [value for _, value in named if isinstance(value, ModuleType) and _is_ours(value.__name__)]:
        named += [(name, getattr(module, name)) for name in names if hasattr(module, name)]
    return describe((function.__qualname__, function.__code__, function.__defaults__, cells, named), called), called


def describe(value: Any, called: list[FunctionType]) -> str:
    """Drifter's functions are only named, and are added to `called`."""
    if isinstance(value, CodeType):
        value = value.co_code, value.co_names, value.co_consts, value.co_argcount
    elif isinstance(value, frozenset | set):
        value = sorted(map(repr, value))
    elif isinstance(value, np.ndarray):
        value = value.dtype, value.shape, value.tobytes()
    elif isinstance(value, type | ModuleType):
        value = value.__name__, getattr(value, "_fields", ()), getattr(value, "_field_defaults", "")
    elif hasattr(value, "types"):  # numba's type for a tuple, whose own text lacks the names of the fields
        value = getattr(value, "instance_class", ""), value.types
    if isinstance(value, tuple | list):
        return f"{getattr(value, '_fields', '')}({','.join(describe(item, called) for item in value)})"
    if isinstance(function := getattr(value, "__wrapped__", value), FunctionType):  # also if compiled, or an intrinsic
        if _is_ours(function.__module__):
            called.append(function)
        return f"{function.__module__}.{function.__qualname__}"
    return text if " at 0x" not in (text := repr(value)) else type(value).__name__


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "drifter"


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))

"""Raw pointers and stack scratch, for the inner loops.

Indexing a NumPy array in numba tests for a negative index and counts references, and either can stop a loop from
vectorising. A pointer does neither, and is not checked: callers clamp their indices. Under
NUMBA_BOUNDSCHECK=1, which is for tests, pointers are checked as arrays are.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import config, extending, types
from numba.core import cgutils
from numba.extending import register_jitable

from drifter.numerics.jit import Function

Pointer = Any
intrinsic: Callable[[Any], Any] = extending.intrinsic  # numba's own annotation keeps the typing context as an argument
BLOCK = 256  # particles whose scratch stays in the first-level cache

if config.BOUNDSCHECK:  # type: ignore[attr-defined]
    from drifter.numerics.checked_pointers import CheckedPointer as PointerType
    from drifter.numerics.checked_pointers import address_of, advanced, bounded
else:
    PointerType = types.CPointer  # type: ignore[assignment, misc]

    def bounded(builder: Any, address: Any, size: Any) -> Any:
        """A pointer to the first of `size` values. Intrinsics handle pointers only by this and the next two."""
        return address

    def advanced(builder: Any, pointer: Any, offset: Any) -> Any:
        return builder.gep(pointer, [offset])

    def address_of(builder: Any, pointer: Any, count: int) -> Any:
        """For loading or storing so many values."""
        return pointer


def subroutine(function: Function) -> Function:
    """Compiled code that only other compiled code calls. It may take pointers, and may not allocate."""
    return cast(Function, register_jitable(error_model="numpy", _nrt=False)(function))


@intrinsic
def pointer(typing: Any, array: Any, offset: Any) -> Any:
    """The address of element `offset` of a contiguous array, or `offset` elements past a pointer."""
    is_array = isinstance(array, types.Array)
    if is_array and array.layout != "C":
        return None

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if not is_array:
            return advanced(builder, *args)
        values = context.make_array(array)(context, builder, args[0])
        return advanced(builder, bounded(builder, values.data, values.nitems), args[1])

    return PointerType(array.dtype)(array, types.int64), build


@subroutine
def row(rows: np.ndarray, number: int, first: int) -> Pointer:
    """The address of `rows[number, first]`."""
    return pointer(rows, number * rows.shape[1] + first)


def _on_the_stack(kind: Any, size: int) -> Callable[[], Pointer]:
    def scratch(typing: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            with builder.goto_entry_block():
                memory = builder.alloca(ir.ArrayType(context.get_data_type(kind), size))
                memory.align = 64
            return bounded(builder, cgutils.gep_inbounds(builder, memory, 0, 0), ir.IntType(64)(size))

        return PointerType(kind)(), build

    return intrinsic(scratch)


# One value, or four lanes, for each particle of a block. They last until the calling function returns.
doubles = _on_the_stack(types.float64, BLOCK)
floats = _on_the_stack(types.float32, BLOCK)
quads = _on_the_stack(types.float32, 4 * BLOCK)
ints = _on_the_stack(types.int32, BLOCK)
longs = _on_the_stack(types.int64, BLOCK)

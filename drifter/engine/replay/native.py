"""Calling any compiled function from compiled code, by its address and with its arguments in an array of words."""

from typing import Any

from llvmlite import binding, ir
from numba import types

from drifter.numerics.memory import intrinsic

_ENTRY = ir.FunctionType(ir.IntType(32), [ir.IntType(64).as_pointer()])
_engines: list[Any] = []  # they own the machine code


def entry_point(function: Any, signature: tuple[Any, ...], words: int) -> int:
    """The address of code that hands `words` numbers to the function, and returns other than 0 if that raises.

    Numba passes a tuple as its items, and an array as two pointers to its owners, its size, its item size, its
    address, its shape and its strides.
    """
    function.compile(signature)
    code = function.overloads[signature]
    callee = code.target_context.call_conv.get_function_type(code.signature.return_type, signature)
    if code.signature.return_type != types.none or len(callee.args) != 2 + words:
        raise TypeError(f"{function.__name__} returns a value, or takes what cannot be recorded")
    lines, arguments = ["%result = alloca i64", "%exception = alloca i64"], ["ptr %result", "ptr %exception"]
    for n, kind in enumerate("ptr" if kind.is_pointer else str(kind) for kind in callee.args[2:]):
        lines.append(f"%at{n} = getelementptr i64, ptr %words, i64 {n}")
        if kind.startswith("i") and kind != "i64":
            lines.append(f"%word{n} = load i64, ptr %at{n}\n%value{n} = trunc i64 %word{n} to {kind}")
        else:
            lines.append(f"%value{n} = load {kind}, ptr %at{n}")
        arguments.append(f"{kind} %value{n}")
    address = code.library.get_pointer_to_function(code.fndesc.llvm_func_name)
    lines += f"%raised = call i32 inttoptr (i64 {address} to ptr)({', '.join(arguments)})", "ret i32 %raised"
    module = binding.parse_assembly("\n".join(["define i32 @entry(ptr %words) {", *lines, "}"]))  # as text, for speed
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(opt=0, jit=True)
    engine = binding.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    _engines.append(engine)
    return engine.get_function_address("entry")


@intrinsic
def call_entry(typing: Any, address: Any, words: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.call(builder.inttoptr(args[0], _ENTRY.as_pointer()), [args[1]])

    return types.int32(types.int64, types.CPointer(types.int64)), build

"""Calling any compiled function from compiled code, by its address and with its arguments in an array of words."""

from typing import Any

from llvmlite import binding, ir
from numba import types

from drifter.numerics.memory import intrinsic

_WORD = ir.IntType(64)
_ENTRY = ir.FunctionType(ir.IntType(32), [_WORD.as_pointer()])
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
    module = ir.Module()
    module.triple = binding.get_process_triple()
    entry = ir.Function(module, _ENTRY, "entry")
    builder = ir.IRBuilder(entry.append_basic_block())
    arguments = [builder.bitcast(builder.alloca(_WORD), kind) for kind in callee.args[:2]]  # result and exception
    for number, kind in enumerate(callee.args[2:]):
        word = builder.gep(entry.args[0], [_WORD(number)])
        if isinstance(kind, ir.IntType):
            arguments.append(builder.trunc(builder.load(word), kind))
        else:
            arguments.append(builder.load(builder.bitcast(word, kind.as_pointer()), typ=kind))
    target = _WORD(code.library.get_pointer_to_function(code.fndesc.llvm_func_name))
    builder.ret(builder.call(builder.inttoptr(target, callee.as_pointer()), arguments))
    machine = binding.Target.from_triple(module.triple).create_target_machine(opt=0, jit=True)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(str(module)), machine)
    engine.finalize_object()
    _engines.append(engine)
    return engine.get_function_address("entry")


@intrinsic
def call_entry(typing: Any, address: Any, words: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.call(builder.inttoptr(args[0], _ENTRY.as_pointer()), [args[1]])

    return types.int32(types.int64, types.CPointer(types.int64)), build

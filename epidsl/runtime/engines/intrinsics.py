"""What compiled loops need and Python cannot say. Each has a twin in `interpreted.py`."""

from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature

from .compiling import helper, intrinsic

Operands = Sequence[ir.Value]
Lowered = tuple[Signature, Callable[[BaseContext, ir.IRBuilder, Signature, Operands], ir.Value]]
_PATIENCE = 500_000  # values computed, which take some milliseconds


@helper
def unsigned(index: int) -> np.uint64:
    """An index that Numba need not test for being negative."""
    return np.uint64(index)


@intrinsic
def call(typing: object, address: types.Type, arrays: types.Type) -> Lowered:
    """Calls the C function at an address with pointers to a tuple of arrays, unless the address is 0."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Operands) -> ir.Value:
        pointers = [
            context.make_array(kind)(context, builder, builder.extract_value(arguments[1], i)).data
            for i, kind in enumerate(signature.args[1])
        ]
        shape = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        with builder.if_then(builder.icmp_unsigned("!=", arguments[0], arguments[0].type(0))):
            builder.call(builder.inttoptr(arguments[0], shape.as_pointer()), pointers)
        return context.get_dummy_value()

    return types.void(types.int64, arrays), generate


@intrinsic
def copy(
    typing: object, target: types.Type, to: types.Type, source: types.Type, start: types.Type, count: types.Type
) -> Lowered:
    """Copies `count` numbers between flat positions of two contiguous arrays."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Operands) -> ir.Value:
        into, out_of = (
            builder.gep(context.make_array(signature.args[i])(context, builder, arguments[i]).data, [arguments[i + 1]])
            for i in (0, 2)
        )
        cgutils.raw_memmove(builder, into, out_of, arguments[4], 8)
        return context.get_dummy_value()

    return types.void(target, types.int64, source, types.int64, types.int64), generate


@intrinsic
def clear(typing: object, target: types.Type, start: types.Type, end: types.Type) -> Lowered:
    """Sets a stretch of a contiguous array to 0."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Operands) -> ir.Value:
        array, first, last = arguments
        pointer = builder.gep(context.make_array(signature.args[0])(context, builder, array).data, [first])
        cgutils.memset(builder, pointer, builder.mul(builder.sub(last, first), first.type(8)), 0)
        return context.get_dummy_value()

    return types.void(target, types.int64, types.int64), generate


@intrinsic
def handle_signals(typing: object) -> Lowered:
    """Lets Python run its handlers, as for Ctrl-C. If one raises, so does the compiled function."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Operands) -> ir.Value:
        python, shape = context.get_python_api(builder), ir.FunctionType(ir.IntType(32), [])
        state = python.gil_ensure()
        raised = builder.call(cgutils.get_or_insert_function(builder.module, shape, "PyErr_CheckSignals"), [])
        python.gil_release(state)
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, raised)):
            context.call_conv.return_exc(builder)  # type: ignore[attr-defined]
        return context.get_dummy_value()

    return types.void(), generate


@helper
def listen(unheard: int) -> int:
    """Takes the values computed since Ctrl-C last had a chance, and gives it one if they are many. Returns the rest."""
    if unheard < _PATIENCE:
        return unheard
    handle_signals()
    return 0

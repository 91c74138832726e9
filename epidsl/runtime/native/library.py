"""The functions that translated code may call, beside those that are translated with it."""

import ast
import math
from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from . import arrays, intrinsics
from .arithmetic import anywhere, binary, compare, elementary, negative, select
from .values import (
    BOOL,
    FLOAT,
    INT,
    INT32,
    NOTHING,
    POINTER,
    REAL,
    SINGLE,
    UNSIGNED,
    ZERO,
    Number,
    Record,
    Static,
    Untranslatable,
    Value,
    View,
    as_number,
    as_view,
    constant,
    numbers_in,
)
from .writer import Writer


def _length(writer: Writer, sized: Value) -> Value:
    return constant(len(sized.items)) if isinstance(sized, Record) else as_view(sized).shape[0]


def _extreme(beats: type[ast.cmpop], writer: Writer, *values: Value) -> Value:
    """As in Python, the first is kept unless another beats it. That says what becomes of NaN."""
    numbers = numbers_in(Record(values))
    return reduce(lambda kept, other: select(writer, compare(writer, beats, other, kept), other, kept), numbers)


def _absolute(writer: Writer, x: Number) -> Value:
    if x.kind in REAL:
        return elementary(writer, "fabs", x)
    return select(writer, compare(writer, ast.Lt, x, ZERO), negative(writer, x), x)


def _elementary(name: str, writer: Writer, *arguments: Value) -> Value:
    return elementary(writer, name, *map(as_number, arguments))


def _converted(kind: str, writer: Writer, x: Value) -> Value:
    return writer.cast(as_number(x), kind)


def _whole(name: str, writer: Writer, x: Number) -> Value:
    return writer.cast(elementary(writer, name, x), INT)


def _is_finite(writer: Writer, x: Number) -> Value:
    return compare(writer, ast.Lt, elementary(writer, "fabs", x), constant(math.inf))


def _call(writer: Writer, address: Number, passed: Record) -> Value:
    views = [as_view(item) for item in passed.items]
    for view in views:
        arrays.require_packed(view)
    blocks = writer.block, _ = writer.branch(writer.cast(address, BOOL))
    function = writer.make(POINTER, f"inttoptr {address} to ptr")
    writer.do(f"call void {function.code}({', '.join(f'ptr {view.pointer}' for view in views)})")
    writer.meet(blocks)
    writer.close(blocks)
    return NOTHING


def _stretch(writer: Writer, view: View, start: Number, count: Number) -> tuple[Number, Number]:
    """Its pointer, and its length in bytes."""
    arrays.require_packed(view)
    start, count = writer.cast(start, INT), writer.cast(count, INT)
    for end in (start, count, binary(writer, ast.Add, start, count)) if view.shape else ():
        arrays.require_within(writer, end, arrays.size(writer, view), inclusive=True)
    pointer = arrays.moved(writer, view, binary(writer, ast.Mult, start, constant(view.lanes)))
    return Number(POINTER, pointer), binary(
        writer, ast.Mult, count, constant(view.lanes * np.dtype(view.kind).itemsize)
    )


def _copy(writer: Writer, target: View, to: Number, source: View, start: Number, count: Number) -> Value:
    if (target.kind, target.lanes) != (source.kind, source.lanes):
        raise Untranslatable("a copy between arrays of different kinds")
    (into, length), (out_of, _) = _stretch(writer, target, to, count), _stretch(writer, source, start, count)
    writer.call("llvm.memmove.p0.p0.i64", None, into, out_of, length, constant(False))
    return NOTHING


def _clear(writer: Writer, target: View, start: Number, end: Number) -> Value:
    pointer, length = _stretch(writer, target, start, binary(writer, ast.Sub, end, start))
    writer.module.declarations["memset"] = "declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)"
    writer.do(f"call void @llvm.memset.p0.i64({pointer}, i8 0, {length}, i1 false)")
    return NOTHING


def _matrix(writer: Writer, flat: View, at: Number, rows: Number, columns: Number) -> Value:
    pointer, _ = _stretch(writer, flat, at, binary(writer, ast.Mult, rows, columns))
    return arrays.packed(writer, flat.kind, pointer.code, (rows, columns), flat.lanes)


def _side_by_side(writer: Writer, view: View, first: Number, lanes: Number) -> Value:
    return view._replace(pointer=arrays.moved(writer, view, first), lanes=int(lanes.code))


def _kind(chosen: Static | None) -> str:
    return np.dtype(chosen.thing).name if chosen else FLOAT  # type: ignore[call-overload]


def _scratch(writer: Writer, count: Number, kind: Static | None = None) -> Value:
    if count.known is None:
        raise Untranslatable("the size of scratch space is not a constant")
    return arrays.packed(writer, _kind(kind), writer.on_the_stack(_kind(kind), int(count.known)), (count,))


def _zeros(writer: Writer, count: Number, kind: Static | None = None) -> Value:
    return arrays.packed(writer, _kind(kind), writer.on_the_heap(count, np.dtype(_kind(kind)).itemsize), (count,))


def _handle_signals(writer: Writer) -> Value:
    if writer.interrupted is None:
        raise Untranslatable("only a function that Python calls can handle signals")
    state = writer.call("PyGILState_Ensure", INT32)
    raised = writer.call("PyErr_CheckSignals", INT32)
    writer.call("PyGILState_Release", None, state)
    heard, writer.block = writer.branch(writer.cast(raised, BOOL))
    heard.lines.append(f"br label %{writer.interrupted.label}")
    return NOTHING


_MATH = "exp expm1 log log1p sqrt sin cos tan sinh cosh tanh asinh erf erfc lgamma hypot copysign fmod fabs"
_TYPES = {
    bool: BOOL, int: INT, float: FLOAT, np.int64: INT, np.uint64: UNSIGNED, np.float32: SINGLE, np.float64: FLOAT,
}  # fmt: skip
BUILT_IN: dict[object, Callable[..., Value]] = {
    len: _length,
    min: partial(_extreme, ast.Lt),
    max: partial(_extreme, ast.Gt),
    abs: _absolute,
    math.floor: partial(_whole, "floor"),
    math.ceil: partial(_whole, "ceil"),
    math.isnan: lambda writer, x: compare(writer, ast.NotEq, x, x),
    math.isfinite: _is_finite,
    **{getattr(math, name): partial(_elementary, name) for name in _MATH.split()},
    **{getattr(np, name): partial(_elementary, name) for name in ("floor", "ceil", "rint", "sqrt")},
    **{type_: partial(_converted, kind) for type_, kind in _TYPES.items()},
    np.zeros: _zeros,
    intrinsics.call: _call,
    intrinsics.copy: _copy,
    intrinsics.clear: _clear,
    intrinsics.matrix: _matrix,
    intrinsics.scratch: _scratch,
    intrinsics.lanes_of: lambda writer, view: constant(view.lanes),
    intrinsics.one_lane: arrays.lane_of,
    intrinsics.side_by_side: _side_by_side,
    intrinsics.fused: partial(_elementary, "fmuladd"),
    intrinsics.anywhere: anywhere,
    intrinsics.handle_signals: _handle_signals,
}
WRITING = {intrinsics.call, intrinsics.copy, intrinsics.clear}


# Python's operators that LLVM lacks. These are translated where they are needed.


def real_remainder(x: float, y: float) -> float:
    rest = math.fmod(x, y)
    return math.copysign(0.0, y) if rest == 0.0 else rest + y if (rest < 0.0) != (y < 0.0) else rest


def real_quotient(x: float, y: float) -> float:
    rest = math.fmod(x, y)
    return x / y if y == 0.0 else np.rint((x - rest) / y) - (rest != 0.0 and (rest < 0.0) != (y < 0.0))


def whole_quotient(x: int, y: int) -> int:
    """0 for a divisor of 0, as in NumPy."""
    if y == 0:
        return 0
    near = truncated(x, y)
    return near - (near * y != x and (x < 0) != (y < 0))


def whole_remainder(x: int, y: int) -> int:
    return x - y * whole_quotient(x, y) if y else 0


def truncated(x: int, y: int) -> int:
    """The quotient, rounded towards 0."""
    return int(x / y)


BUILT_IN[truncated] = lambda writer, x, y: writer.make(INT, f"sdiv {x}, {y.code}")

"""Operators and elementary functions.

Every operation is rounded as it is written, and none is reordered. So the digits are those of the same code under
Numba, in Python, and in any lane.
"""

import ast
import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .values import BOOL, FLOAT, INT, REAL, SINGLE, UNSIGNED, Number, Untranslatable, common_kind, constant, type_of
from .writer import Writer

Folding = Callable[[Any, Any], Any]
_OPERATORS: dict[type[ast.operator], tuple[Folding, str, str]] = {  # with the instructions for reals and for integers
    ast.Add: (operator.add, "fadd", "add nsw"),
    ast.Sub: (operator.sub, "fsub", "sub nsw"),
    ast.Mult: (operator.mul, "fmul", "mul nsw"),
    ast.Div: (operator.truediv, "fdiv", ""),
    ast.BitAnd: (operator.and_, "", "and"),
    ast.BitOr: (operator.or_, "", "or"),
    ast.BitXor: (operator.xor, "", "xor"),
    ast.LShift: (operator.lshift, "", "shl"),
    ast.RShift: (operator.rshift, "", "ashr"),
}
_RELATIONS: dict[type[ast.cmpop], tuple[Folding, str, str]] = {
    ast.Eq: (operator.eq, "oeq", "eq"),
    ast.NotEq: (operator.ne, "une", "ne"),
    ast.Lt: (operator.lt, "olt", "slt"),
    ast.LtE: (operator.le, "ole", "sle"),
    ast.Gt: (operator.gt, "ogt", "sgt"),
    ast.GtE: (operator.ge, "oge", "sge"),
}
EXACT = {"sqrt", "floor", "ceil", "rint", "fabs", "copysign", "fmuladd"}
"""What a processor does for all lanes at once. The C library does the rest, a lane at a time."""
_KNOWN_TO_LLVM = {"exp", "log", "sin", "cos", "pow"}


def alike(writer: Writer, kind: str, *numbers: Number) -> list[Number]:
    lanes = max(number.lanes for number in numbers)
    return [writer.cast(number, kind, lanes) for number in numbers]


def binary(writer: Writer, op: type[ast.operator], x: Number, y: Number) -> Number:
    fold, real, whole = _OPERATORS[op]
    kind = common_kind(x, y)
    if op is ast.Div and kind not in REAL:
        kind = FLOAT
    elif kind == BOOL and real:
        kind = INT
    x, y = alike(writer, kind, x, y)
    if x.known is not None and y.known is not None:
        with suppress(ArithmeticError):
            return constant(fold(x.known, y.known), kind)
    if kind == INT and op in (ast.Add, ast.Mult) and (neutral := int(op is ast.Mult)) in (x.known, y.known):
        return y if x.known == neutral else x
    if kind == UNSIGNED:
        whole = whole.removesuffix(" nsw").replace("ashr", "lshr")
    if not (instruction := real if kind in REAL else whole):
        raise Untranslatable(f"no {op.__name__} of {kind}")
    return writer.make(kind, f"{instruction} {x}, {y.code}", x.lanes)


def compare(writer: Writer, op: type[ast.cmpop], x: Number, y: Number) -> Number:
    fold, real, whole = _RELATIONS[op]
    kind = common_kind(x, y)
    x, y = alike(writer, kind, x, y)
    if x.known is not None and y.known is not None:
        return constant(fold(x.known, y.known))
    test = f"fcmp {real}" if kind in REAL else f"icmp {whole.replace('s', 'u') if kind in (UNSIGNED, BOOL) else whole}"
    return writer.make(BOOL, f"{test} {x}, {y.code}", x.lanes)


def negative(writer: Writer, x: Number) -> Number:
    if x.kind not in REAL:
        return binary(writer, ast.Sub, constant(0), x)
    return writer.make(x.kind, f"fneg {x}", x.lanes) if x.known is None else constant(-x.known, x.kind)


def opposite(writer: Writer, x: Number) -> Number:
    return binary(writer, ast.BitXor, writer.cast(x, BOOL), constant(True))


def select(writer: Writer, condition: Number, x: Number, y: Number) -> Number:
    kind, lanes = common_kind(x, y), max(condition.lanes, x.lanes, y.lanes)
    if condition.known is not None:
        return writer.cast(x if condition.known else y, kind)
    x, y = writer.cast(x, kind, lanes), writer.cast(y, kind, lanes)
    return writer.make(kind, f"select {condition}, {x}, {y}", lanes)


def anywhere(writer: Writer, x: Number) -> Number:
    """Whether it is true in any lane."""
    x = writer.cast(x, BOOL)
    return x if x.lanes == 1 else writer.call(f"llvm.vector.reduce.or.v{x.lanes}i1", BOOL, x)


def bits_of(writer: Writer, mask: Number) -> Number:
    """An integer with a bit for each lane. The first has the lowest, on every processor that llvmlite is built for."""
    bits = writer.make(INT, f"bitcast {mask} to i{mask.lanes}")
    return writer.make(INT, f"zext i{mask.lanes} {bits.code} to i64")


def lane_of(writer: Writer, x: Number, lane: Number) -> Number:
    return x if x.lanes == 1 else writer.make(x.kind, f"extractelement {x}, {lane}")


def elementary(writer: Writer, name: str, *arguments: Number) -> Number:
    """A function of C's `math.h`."""
    kind = SINGLE if name in EXACT and common_kind(*arguments) == SINGLE else FLOAT
    lanes = max(number.lanes for number in arguments)
    if name in EXACT:
        suffix = f"{f'v{lanes}' if lanes > 1 else ''}f{kind.removeprefix('float')}"
        return writer.call(f"llvm.{name}.{suffix}", kind, *alike(writer, kind, *arguments), lanes=lanes)
    reals = [writer.cast(number, FLOAT) for number in arguments]
    if lanes == 1:
        if name in _KNOWN_TO_LLVM:
            return writer.call(f"llvm.{name}.f64", FLOAT, *reals)
        return writer.call(name, FLOAT, *reals, traits="nounwind willreturn memory(none)")
    found = Number(FLOAT, "poison", lanes)
    for lane in map(constant, range(lanes)):
        own = elementary(writer, name, *(lane_of(writer, number, lane) for number in reals))
        found = writer.make(FLOAT, f"insertelement {type_of(FLOAT, lanes)} {found.code}, {own}, {lane}", lanes)
    return found


def whole_power(writer: Writer, x: Number, exponent: int) -> Number:
    """By squaring."""
    found, left = None, abs(exponent)
    while left:
        if left & 1:
            found = x if found is None else binary(writer, ast.Mult, found, x)
        if left := left >> 1:
            x = binary(writer, ast.Mult, x, x)
    found = constant(1, x.kind) if found is None else found
    return binary(writer, ast.Div, constant(1.0), found) if exponent < 0 else found

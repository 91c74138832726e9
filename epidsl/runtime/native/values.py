"""What a name or an expression stands for while a function is translated."""

import struct
from typing import NamedTuple, TypeAlias

import numpy as np

BOOL, INT32, INT, UNSIGNED, SINGLE, FLOAT, POINTER = "bool", "int32", "int64", "uint64", "float32", "float64", "ptr"
"""The kinds of numbers, as NumPy names them."""
_LLVM = {BOOL: "i1", INT32: "i32", INT: "i64", UNSIGNED: "i64", SINGLE: "float", FLOAT: "double", POINTER: "ptr"}
KINDS = tuple(_LLVM)
REAL = (SINGLE, FLOAT)


class Untranslatable(Exception):
    """The code leaves the subset of Python that can be translated. That is a fault in epidsl, and not in a spec."""


class Divergent(Untranslatable):
    """The lanes would take different paths, so the function has to be called for each in turn."""


class Number(NamedTuple):
    """One number or, with several `lanes`, one for each run. It is `known` if it is the same in every call."""

    kind: str
    code: str  # how LLVM's text names it
    lanes: int = 1
    known: bool | int | float | None = None

    @property
    def type(self) -> str:
        return type_of(self.kind, self.lanes)

    def __str__(self) -> str:
        return f"{self.type} {self.code}"


class View(NamedTuple):
    """An array, whose elements may have `lanes`. A kernel's has no `shape`. The `strides` count single numbers."""

    kind: str
    pointer: str
    shape: tuple[Number, ...]
    strides: tuple[Number, ...]
    lanes: int = 1


class Record(NamedTuple):
    """A tuple, which may have `names`."""

    items: tuple["Value", ...]
    names: tuple[str, ...] = ()


class Static(NamedTuple):
    """A module, a function, a type or None."""

    thing: object


Value: TypeAlias = Number | View | Record | Static
NOTHING = Static(None)


def type_of(kind: str, lanes: int = 1) -> str:
    return _LLVM[kind] if lanes == 1 else f"<{lanes} x {_LLVM[kind]}>"


def stored_type(kind: str, lanes: int = 1) -> str:
    """NumPy keeps a truth value in a byte."""
    return "i8" if kind == BOOL else type_of(kind, lanes)


def constant(number: bool | int | float | np.generic, kind: str = "") -> Number:
    kind = kind or np.asarray(number).dtype.name.replace(INT32, INT)
    if kind in REAL:
        real = float(np.float32(number)) if kind == SINGLE else float(number)
        return Number(kind, f"0x{struct.pack('>d', real).hex()}", known=real)
    if kind == BOOL:
        return Number(kind, "true" if number else "false", known=bool(number))
    signed = (int(number) + 2**63) % 2**64 - 2**63
    return Number(kind, str(signed), known=int(number) % 2**64 if kind == UNSIGNED else signed)


ZERO, ONE, TRUE, FALSE = constant(0), constant(1), constant(True), constant(False)


def common_kind(*numbers: Number) -> str:
    """As in NumPy, but that a signed and an unsigned number give an unsigned one."""
    kinds = {number.kind for number in numbers}
    if len(kinds) == 1:
        return numbers[0].kind
    if kinds & set(REAL):
        return SINGLE if kinds <= {SINGLE, BOOL} else FLOAT
    return UNSIGNED if UNSIGNED in kinds else INT


def as_number(value: Value) -> Number:
    if not isinstance(value, Number):
        raise Untranslatable(f"a number is needed, and not a {type(value).__name__}")
    return value


def as_view(value: Value) -> View:
    if not isinstance(value, View):
        raise Untranslatable(f"an array is needed, and not a {type(value).__name__}")
    return value


def numbers_in(value: Value) -> list[Number]:
    """Those of a number, or of tuples of them."""
    if isinstance(value, Record):
        return [number for item in value.items for number in numbers_in(item)]
    return [value] if isinstance(value, Number) else []


def with_numbers(value: Value, numbers: list[Number]) -> Value:
    """The reverse of `numbers_in`. It takes them from the front of the list."""
    if isinstance(value, Record):
        return value._replace(items=tuple(with_numbers(item, numbers) for item in value.items))
    return numbers.pop(0) if isinstance(value, Number) else value

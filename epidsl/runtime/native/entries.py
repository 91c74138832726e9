"""The ways into translated code: from compiled code, by pointers, and from Python, with its own objects."""

import ast
import sys
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from . import arrays
from .arithmetic import binary, compare
from .signatures import FIRST_TYPE, MISMATCH, NONE, ArrayType, Signature, TupleType
from .sources import Source
from .statements import Frame
from .values import (
    BOOL,
    FLOAT,
    INT,
    INT32,
    NOTHING,
    POINTER,
    REAL,
    UNSIGNED,
    Number,
    Record,
    Value,
    View,
    constant,
)
from .writer import Module, Writer

# Where the fields lie in `PyArrayObject_fields` and in NumPy 2's `PyArray_Descr`, which its C interface keeps fixed.
_HEAD = object.__basicsize__
_TYPE = _HEAD - 8
_DATA, _AXES, _SHAPE, _STRIDES, _DTYPE, _FLAGS = (_HEAD + at for at in (0, 8, 16, 24, 40, 48))
_LETTER, _BYTE_ORDER, _ITEM_SIZE = (_HEAD + at for at in (8, 10, 24))
_C_CONTIGUOUS = 1
_SWAPPED = ord(">" if sys.byteorder == "little" else "<")


def by_pointers(name: str, source: Source, arguments: Sequence[str | int], lanes: int = 1) -> str:
    """A C function of arrays that do not overlap.

    Each is given by its kind or, for real numbers, by its length. Then LLVM may read an element before it is needed.
    """
    writer, kinds = Writer(Module()), [kind if isinstance(kind, str) else FLOAT for kind in arguments]
    views = [View(kind, f"%p{i}", (), (constant(lanes),), lanes) for i, kind in enumerate(kinds)]
    Frame(writer, source, views).result()
    writer.release()
    writer.do("ret void")
    readable = [f"dereferenceable({8 * n * lanes}) align 8" if isinstance(n, int) and n else "" for n in arguments]
    writer.define(f"void @{name}({', '.join(f'ptr noalias {own} %p{i}' for i, own in enumerate(readable))})")
    return str(writer.module)


def from_python(name: str, source: Source, signature: TupleType) -> str:
    """A built-in function, whose `self` is the tuple of `signatures.expected`. It runs without Python's lock."""
    writer = Writer(Module())
    unpacker = _Unpacker(writer)
    arguments = unpacker.items(Number(POINTER, "%arguments"), signature)
    state, running = writer.call("PyEval_SaveThread", POINTER), writer.block
    writer.block = writer.interrupted = writer.new_block()
    writer.call("PyEval_RestoreThread", None, state)
    writer.do("ret ptr null")
    writer.block = running
    result = Frame(writer, source, arguments).result()
    writer.release()
    writer.call("PyEval_RestoreThread", None, state)
    writer.do(f"ret {_boxed(writer, result)}")
    writer.block = unpacker.mismatch
    writer.do(f"ret {_kept(writer, MISMATCH)}")
    writer.define(f"ptr @{name}(ptr %self, ptr %arguments)")
    return str(writer.module)


def _item(writer: Writer, whole: Number, index: int) -> Number:
    return writer.call("PyTuple_GetItem", POINTER, whole, constant(index))


def _kept(writer: Writer, index: int) -> Number:
    """A new reference to an item of `self`."""
    found = _item(writer, Number(POINTER, "%self"), index)
    writer.call("Py_IncRef", None, found)
    return found


def _boxed(writer: Writer, value: Value) -> Number:
    if isinstance(value, Record):
        whole = writer.call("PyTuple_New", POINTER, constant(len(value.items)))
        for i, item in enumerate(value.items):
            writer.call("PyTuple_SetItem", INT32, whole, constant(i), _boxed(writer, item))
        return whole
    if not isinstance(value, Number):
        return _kept(writer, NONE)
    if value.kind in REAL:
        return writer.call("PyFloat_FromDouble", POINTER, writer.cast(value, FLOAT))
    makers = {BOOL: "PyBool_FromLong", UNSIGNED: "PyLong_FromUnsignedLongLong"}
    return writer.call(makers.get(value.kind, "PyLong_FromLongLong"), POINTER, writer.cast(value, INT))


class _Unpacker:
    """Reads the arguments, and goes to `mismatch` if they are not of the signature."""

    def __init__(self, writer: Writer) -> None:
        self.writer, self.mismatch = writer, writer.new_block()
        self._types: Iterator[int] = count(FIRST_TYPE)

    def _require(self, condition: Number) -> None:
        self.writer.block, other = self.writer.branch(condition)
        other.lines.append(f"br label %{self.mismatch.label}")

    def _require_equal(self, x: Number, y: Number) -> None:
        self._require(compare(self.writer, ast.Eq, x, y))

    def _field(self, whole: Number, at: int, kind: str = POINTER) -> Number:
        place = self.writer.make(POINTER, f"getelementptr i8, {whole}, i64 {at}")
        return self.writer.make(kind, f"load {Number(kind, '').type}, {place}")

    def _byte(self, whole: Number, at: int) -> Number:
        place = self.writer.make(POINTER, f"getelementptr i8, {whole}, i64 {at}")
        return self.writer.make(INT, f"zext i8 {self.writer.make('', f'load i8, {place}').code} to i64")

    def items(self, whole: Number, signature: TupleType) -> list[Value]:
        self._require_equal(self.writer.call("PyTuple_Size", INT, whole), constant(len(signature.items)))
        return [self._value(_item(self.writer, whole, i), item) for i, item in enumerate(signature.items)]

    def _value(self, thing: Number, signature: Signature) -> Value:
        writer = self.writer
        self._require_equal(self._field(thing, _TYPE), _item(writer, Number(POINTER, "%self"), next(self._types)))
        if isinstance(signature, TupleType):
            return Record(tuple(self.items(thing, signature)), signature.names)
        if isinstance(signature, ArrayType):
            return self._array(thing, signature)
        if signature is None:
            return NOTHING
        if signature == BOOL:
            return writer.cast(writer.call("PyObject_IsTrue", INT32, thing), BOOL)
        if signature in REAL:
            return writer.cast(writer.call("PyFloat_AsDouble", FLOAT, thing), signature)
        return writer.cast(writer.call("PyLong_AsUnsignedLongLongMask", INT, thing), signature)

    def _array(self, thing: Number, signature: ArrayType) -> View:
        writer, element = self.writer, np.dtype(signature.kind)
        dtype, lengths = self._field(thing, _DTYPE), self._field(thing, _SHAPE)
        self._require_equal(self._field(thing, _AXES, INT32), constant(signature.axes))
        self._require_equal(self._byte(dtype, _LETTER), constant(ord("V" if signature.lanes > 1 else element.kind)))
        self._require_equal(self._field(dtype, _ITEM_SIZE, INT), constant(element.itemsize * signature.lanes))
        self._require(compare(writer, ast.NotEq, self._byte(dtype, _BYTE_ORDER), constant(_SWAPPED)))
        contiguous = binary(writer, ast.BitAnd, self._field(thing, _FLAGS, INT32), constant(_C_CONTIGUOUS))
        self._require_equal(contiguous, constant(signature.contiguous))
        shape = [self._field(lengths, 8 * axis, INT) for axis in range(signature.axes)]
        view = arrays.packed(writer, signature.kind, self._field(thing, _DATA).code, shape, signature.lanes)
        if signature.contiguous:
            return view
        steps, shift = self._field(thing, _STRIDES), constant(element.itemsize.bit_length() - 1)
        strides = [binary(writer, ast.RShift, self._field(steps, 8 * axis, INT), shift) for axis in range(len(shape))]
        return view._replace(strides=tuple(strides))

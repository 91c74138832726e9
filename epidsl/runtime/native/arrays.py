"""Indexing. Only a constant index may be negative, and none is checked unless `EPIDSL_CHECK_BOUNDS` is set."""

import ast
from collections.abc import Sequence

import numpy as np

from .arithmetic import binary, compare
from .machine import CHECKS_BOUNDS
from .values import (
    BOOL,
    INT,
    REAL,
    UNSIGNED,
    ZERO,
    Divergent,
    Number,
    Untranslatable,
    View,
    constant,
    stored_type,
)
from .writer import NO_ALIAS, Writer


def packed(writer: Writer, kind: str, pointer: str, shape: Sequence[Number], lanes: int = 1) -> View:
    """An array in row-major order."""
    strides = [constant(lanes)]
    for length in reversed(shape[1:]):
        strides.insert(0, binary(writer, ast.Mult, strides[0], length))
    return View(kind, pointer, tuple(shape), tuple(strides), lanes)


def size(writer: Writer, view: View) -> Number:
    count = constant(1)
    for length in view.shape:
        count = binary(writer, ast.Mult, count, length)
    return count


def moved(writer: Writer, view: View, offset: Number) -> str:
    """The pointer that lies so many single numbers further on."""
    return writer.make("ptr", f"getelementptr inbounds {stored_type(view.kind)}, ptr {view.pointer}, {offset}").code


def indexed(writer: Writer, view: View, indices: Sequence[Number], inclusive: bool = False) -> View:
    """What is left after the first axes, which may be none."""
    if len(indices) > len(view.strides):
        raise Untranslatable("too many indices")
    offset = ZERO
    for axis, index in enumerate(indices):
        if index.kind in REAL:
            raise Untranslatable("an index is not an integer")
        if index.lanes > 1:
            raise Divergent("the lanes have different indices")
        index = writer.cast(index, INT)
        if index.known is not None and index.known < 0:
            index = binary(writer, ast.Add, view.shape[axis], index)
        if view.shape:
            require_within(writer, index, view.shape[axis], inclusive)
        offset = binary(writer, ast.Add, offset, binary(writer, ast.Mult, index, view.strides[axis]))
    done = len(indices)
    return view._replace(pointer=moved(writer, view, offset), shape=view.shape[done:], strides=view.strides[done:])


def require_within(writer: Writer, index: Number, length: Number, inclusive: bool = False) -> None:
    """Ends the process if it is not."""
    if CHECKS_BOUNDS:
        inside = compare(writer, ast.LtE if inclusive else ast.Lt, writer.cast(index, UNSIGNED), length)
        fine, writer.block = writer.branch(inside)
        writer.call("abort", None)
        writer.do("unreachable")
        writer.block = fine


def load(writer: Writer, element: View) -> Number:
    kind, lanes = element.kind, element.lanes
    found = writer.make(kind, f"load {stored_type(kind, lanes)}, {_place(element)}", lanes)
    return writer.make(BOOL, f"icmp ne i8 {found.code}, 0") if kind == BOOL else found


def store(writer: Writer, element: View, number: Number) -> None:
    if number.lanes > element.lanes:
        raise Untranslatable("an array without lanes is given a number with them")
    number = writer.cast(number, element.kind, element.lanes)
    code = writer.make(BOOL, f"zext {number} to i8").code if element.kind == BOOL else number.code
    writer.do(f"store {stored_type(element.kind, element.lanes)} {code}, {_place(element)}")


def _place(element: View) -> str:
    return f"ptr {element.pointer}, align {np.dtype(element.kind).itemsize}, {NO_ALIAS[element.kind]}"


def lane_of(writer: Writer, view: View, lane: Number) -> View:
    """One run's numbers."""
    return view if view.lanes == 1 else view._replace(pointer=moved(writer, view, lane), lanes=1)


def require_packed(view: View) -> None:
    """For what takes a pointer."""
    if view.strides[-1].known != view.lanes:
        raise Untranslatable("the array is not contiguous")

"""Translates expressions."""

import ast
import builtins
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from types import FunctionType

import numpy as np

from . import arithmetic, arrays, library
from .arithmetic import binary, compare, opposite, select
from .sources import Source, source_of
from .values import (
    BOOL,
    FALSE,
    FLOAT,
    INT,
    NOTHING,
    REAL,
    TRUE,
    ZERO,
    Divergent,
    Number,
    Record,
    Static,
    Untranslatable,
    Value,
    View,
    as_number,
    as_view,
    common_kind,
    constant,
    numbers_in,
    with_numbers,
)
from .writer import Writer

Later = Callable[[], Value]
_DIVISIONS = {
    (ast.Mod, True): library.real_remainder,
    (ast.Mod, False): library.whole_remainder,
    (ast.FloorDiv, True): library.real_quotient,
    (ast.FloorDiv, False): library.whole_quotient,
}


class Expressions(ABC):
    """Those of one call of a function. Where there is a `mask`, only its lanes need the value."""

    def __init__(self, writer: Writer, source: Source, names: dict[str, Value], mask: Number | None) -> None:
        self.writer, self.source, self.names, self.mask = writer, source, names, mask

    @abstractmethod
    def invoke(self, source: Source, arguments: Sequence[Value]) -> Value:
        """Calls another function that is translated."""

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Name(id=name):
                return self.names[name] if name in self.names else self._global(name)
            case ast.Constant(value=thing):
                return self._known(thing)
            case ast.BinOp():
                return self._binary(node)
            case ast.Subscript():
                found = self.place(node)
                return arrays.load(self.writer, found) if isinstance(found, View) and not found.strides else found
            case ast.Attribute(value=whole, attr=name):
                return self._attribute(self.value(whole), name)
            case ast.Call(func=function, args=arguments, keywords=[]):
                return self.call(self.value(function), [self.value(argument) for argument in arguments])
            case ast.Tuple(elts=items):
                return Record(tuple(map(self.value, items)))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return arithmetic.negative(self.writer, self.number(operand))
            case ast.IfExp(test=test, body=then, orelse=otherwise):
                sides = partial(self.value, then), partial(self.value, otherwise)
                return self._choose(self.truth(test), *sides, costly=(is_costly(then), is_costly(otherwise)))
            case ast.BoolOp(op=op, values=operands):
                return self._joined(op, [partial(self._truth_value, operand) for operand in operands])
            case ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return self.truth(node)
        raise Untranslatable(f"no translation of `{ast.unparse(node)}`")

    def number(self, node: ast.expr) -> Number:
        return as_number(self.value(node))

    def truth(self, node: ast.expr) -> Number:
        match node:
            case ast.BoolOp(op=op, values=operands):
                return self._joined(op, [partial(self.truth, operand) for operand in operands])
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return opposite(self.writer, self.truth(operand))
            case ast.Compare(left=left, ops=ops, comparators=others):
                return self._compared(self.value(left), ops, others)
        return self.writer.cast(self.number(node), BOOL)

    def _truth_value(self, node: ast.expr) -> Number:
        if (found := self.number(node)).kind != BOOL:
            raise Untranslatable("outside a condition, `and` and `or` take only truth values")
        return found

    def _joined(self, op: ast.boolop, operands: Sequence[Callable[[], Number]]) -> Number:
        if len(operands) == 1:
            return operands[0]()
        rest = partial(self._joined, op, operands[1:])
        sides = (rest, lambda: FALSE) if isinstance(op, ast.And) else (lambda: TRUE, rest)
        return as_number(self._choose(operands[0](), *sides))

    def _compared(self, left: Value, ops: list[ast.cmpop], others: list[ast.expr]) -> Number:
        op, right = type(ops[0]), self.value(others[0])
        if op in (ast.Is, ast.IsNot):
            holds = constant((left == right) == (op is ast.Is))
        elif op is ast.In:
            tests = [partial(compare, self.writer, ast.Eq, as_number(left), item) for item in numbers_in(right)]
            holds = self._joined(ast.Or(), tests)
        else:
            holds = compare(self.writer, op, as_number(left), as_number(right))
        further = [partial(self._compared, right, ops[1:], others[1:])] if ops[1:] else []
        return self._joined(ast.And(), [lambda: holds, *further])

    def _choose(
        self, condition: Number, then: Later, otherwise: Later, costly: tuple[bool, bool] = (False, False)
    ) -> Value:
        """With lanes, both sides are computed. One that is `costly` is skipped if no lane takes it."""
        writer = self.writer
        if condition.known is not None:
            return then() if condition.known else otherwise()
        if condition.lanes > 1:
            first = self._masked(condition, then, costly[0])
            second = self._masked(opposite(writer, condition), otherwise, costly[1])
            pairs = zip(numbers_in(first), numbers_in(second), strict=True)
            return with_numbers(first, [select(writer, condition, *pair) for pair in pairs])
        ends, values = [], []
        for block, side in zip(writer.branch(condition), (then, otherwise), strict=True):
            writer.block = block
            values.append(side())
            ends.append(writer.block)
        writer.meet(ends)
        found = writer.merged(ends, values)
        writer.close(ends)
        return found

    def _masked(self, condition: Number, side: Later, costly: bool) -> Value:
        outer, writer = self.mask, self.writer
        self.mask = condition if outer is None else binary(writer, ast.BitAnd, outer, condition)
        found: list[Value] = []

        def taken() -> Value:
            found.append(side())
            return found[0]

        def skipped() -> Value:
            return with_numbers(found[0], [constant(0, number.kind) for number in numbers_in(found[0])])

        try:
            return self._choose(arithmetic.anywhere(writer, self.mask) if costly else TRUE, taken, skipped)
        finally:
            self.mask = outer

    def _binary(self, node: ast.BinOp) -> Number:
        op = type(node.op)
        if self.source.quick and op in (ast.Add, ast.Sub):
            for product, term in ((node.left, node.right), (node.right, node.left)):
                if isinstance(product, ast.BinOp) and isinstance(product.op, ast.Mult):
                    return self._fused(node, product, term)
        return self.operate(op, self.number(node.left), self.number(node.right))

    def _fused(self, node: ast.BinOp, product: ast.BinOp, other: ast.expr) -> Number:
        writer, first = self.writer, product is node.left
        x, y, term = self.number(product.left), self.number(product.right), self.number(other)
        if common_kind(x, y) != FLOAT or (x.known is not None and y.known is not None):
            made = binary(writer, ast.Mult, x, y)
            return binary(writer, type(node.op), *((made, term) if first else (term, made)))
        x, term = writer.cast(x, FLOAT), writer.cast(term, FLOAT)
        if isinstance(node.op, ast.Sub):
            x, term = (x, arithmetic.negative(writer, term)) if first else (arithmetic.negative(writer, x), term)
        return arithmetic.elementary(writer, "fmuladd", x, y, term)

    def operate(self, op: type[ast.operator], x: Number, y: Number) -> Number:
        writer = self.writer
        if op is ast.Pow:
            if y.kind == INT and y.known is not None:
                return arithmetic.whole_power(writer, x, int(y.known))
            return arithmetic.elementary(writer, "pow", x, y)
        if op in (ast.Mod, ast.FloorDiv):
            real = common_kind(x, y) in REAL
            operands = [writer.cast(number, FLOAT if real else INT) for number in (x, y)]
            return as_number(self.call(Static(_DIVISIONS[op, real]), operands))
        if op is ast.Div and self.source.quick and y.known and x.known is None:
            return binary(writer, ast.Mult, x, constant(1 / y.known))
        return binary(writer, op, x, y)

    def call(self, called: Value, arguments: Sequence[Value]) -> Value:
        function = called.thing if isinstance(called, Static) else None
        function = getattr(function, "py_func", function)
        if self.mask and function in library.WRITING:
            raise Divergent("only some lanes write")
        if function in library.BUILT_IN:
            return library.BUILT_IN[function](self.writer, *arguments)
        if isinstance(function, FunctionType):
            return self.invoke(source_of(function), arguments)
        if isinstance(function, type) and len(fields := getattr(function, "_fields", ())) == len(arguments):
            return Record(tuple(arguments), fields)
        raise Untranslatable(f"no translation of {function!r}")

    def _global(self, name: str) -> Value:
        for names in (self.source.names, vars(builtins)):
            with suppress(KeyError):
                return self._known(names[name])
        raise Untranslatable(f"`{name}` is not set on every path, or not to one kind of value")

    def _known(self, thing: object) -> Value:
        if isinstance(thing, bool | int | float | np.generic):
            return constant(thing)
        if isinstance(thing, np.ndarray):
            shape = [constant(length) for length in thing.shape]
            return arrays.packed(self.writer, thing.dtype.name, self.writer.module.table(thing), shape)
        if isinstance(thing, tuple):
            return Record(tuple(map(self._known, thing)), getattr(thing, "_fields", ()))
        return NOTHING if thing is None else Static(thing)

    def _attribute(self, whole: Value, name: str) -> Value:
        match whole:
            case Static(thing):
                return self._known(getattr(thing, name))
            case Record(items, names) if name in names:
                return items[names.index(name)]
            case View() if name == "shape":
                return Record(whole.shape)
            case View() if name == "T":
                return whole._replace(shape=whole.shape[::-1], strides=whole.strides[::-1])
            case View() if name == "size":
                return arrays.size(self.writer, whole)
        raise Untranslatable(f"no attribute `{name}`")

    def place(self, node: ast.Subscript) -> Value:
        """An item of a tuple, or a part of an array. An element is a view with no axes."""
        whole, writer = self.value(node.value), self.writer
        if isinstance(whole, Record):
            return self._item(whole, self.number(node.slice))
        parts = list(node.slice.elts) if isinstance(node.slice, ast.Tuple) else [node.slice]
        cut = parts.pop() if isinstance(parts[-1], ast.Slice) else None
        view = arrays.indexed(writer, as_view(whole), [self.number(part) for part in parts])
        if not isinstance(cut, ast.Slice):
            return view
        first = self.number(cut.lower) if cut.lower else ZERO
        length = binary(writer, ast.Sub, self.number(cut.upper) if cut.upper else view.shape[0], first)
        pointer = arrays.indexed(writer, view, [first], inclusive=True).pointer
        return view._replace(pointer=pointer, shape=(length, *view.shape[1:]))

    def _item(self, whole: Record, index: Number) -> Value:
        if index.known is not None:
            return whole.items[int(index.known)]
        if index.lanes > 1:
            raise Divergent("the lanes have different indices")
        found, *others = map(as_number, whole.items)
        for i, other in enumerate(others, 1):
            found = select(self.writer, compare(self.writer, ast.Eq, index, constant(i)), other, found)
        return found


def is_costly(*nodes: ast.AST) -> bool:
    return any(isinstance(part, ast.Call | ast.Pow) for node in nodes for part in ast.walk(node))

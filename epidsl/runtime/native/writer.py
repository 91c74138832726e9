"""Writes LLVM's text: a module, its functions, their blocks, and the places where paths meet."""

import itertools
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .values import (
    BOOL,
    FLOAT,
    INT32,
    KINDS,
    POINTER,
    REAL,
    Number,
    Record,
    Untranslatable,
    Value,
    View,
    common_kind,
    constant,
    numbers_in,
    stored_type,
    type_of,
)

# Without the first, LLVM would split a vector of eight lanes in two on some processors that have registers for it.
_ATTRIBUTES = '"min-legal-vector-width"="512" nounwind'
NO_ALIAS = {kind: f"!tbaa !{2 * i + 2}" for i, kind in enumerate(KINDS)}
"""Tells LLVM that arrays of different kinds do not overlap."""


class Module:
    def __init__(self) -> None:
        self.definitions: list[str] = []
        self.declarations: dict[str, str] = {}
        self.functions: dict[Hashable, tuple[str, Value]] = {}  # by a function and its arguments' kinds
        self.names = itertools.count()

    def table(self, array: np.ndarray) -> str:
        """The name of a constant array."""
        kind = array.dtype.name
        numbers = ", ".join(str(constant(number, kind)) for number in array.ravel())
        text = f"private constant [{array.size} x {stored_type(kind)}] [{numbers}]"
        name = next((name for name, own in self.declarations.items() if own.endswith(text)), None)
        name = name or f"@table.{next(self.names)}"
        self.declarations[name] = f"{name} = {text}"
        return name

    def __str__(self) -> str:
        kinds = (
            f'!{2 * i + 1} = !{{!"{kind}", !0, i64 0}}\n!{2 * i + 2} = !{{!{2 * i + 1}, !{2 * i + 1}, i64 0}}'
            for i, kind in enumerate(KINDS)
        )
        return "\n".join([*self.declarations.values(), *self.definitions, '!0 = !{!"epidsl"}', *kinds])


class Block(NamedTuple):
    label: str
    lines: list[str]


class Mark(NamedTuple):
    blocks: int
    current: Block
    lines: int


class Writer:
    """One function. `block` is where instructions go."""

    def __init__(self, module: Module) -> None:
        self.module, self._blocks = module, [Block("start", [])]
        self.block = self.new_block()
        self._first = self.block
        self._allocated: list[str] = []
        self.interrupted: Block | None = None  # where to go if Python has raised an exception

    def name(self) -> str:
        return f"%n{next(self.module.names)}"

    def new_block(self) -> Block:
        self._blocks.append(Block(f"b{next(self.module.names)}", []))
        return self._blocks[-1]

    def do(self, instruction: str) -> None:
        self.block.lines.append(instruction)

    def make(self, kind: str, instruction: str, lanes: int = 1) -> Number:
        name = self.name()
        self.block.lines.append(f"{name} = {instruction}")
        return Number(kind, name, lanes)

    def call(self, function: str, kind: str | None, *arguments: Number, lanes: int = 1, traits: str = "") -> Number:
        """Of LLVM, the C library or Python. Without a `kind` there is no result."""
        result = type_of(kind, lanes) if kind else "void"
        types = ", ".join(argument.type for argument in arguments)
        self.module.declarations[function] = f"declare {result} @{function}({types}) {traits}"
        instruction = f"call {result} @{function}({', '.join(map(str, arguments))})"
        if kind:
            return self.make(kind, instruction, lanes)
        self.do(instruction)
        return constant(0)

    def on_the_stack(self, kind: str, count: int = 1, lanes: int = 1) -> str:
        name = self.name()
        self._blocks[0].lines.append(f"{name} = alloca [{count} x {stored_type(kind, lanes)}], align 64")
        return name

    def on_the_heap(self, count: Number, size: int) -> str:
        """Zeros, which last until `release`. It must not be reached twice."""
        place, pointer = self.on_the_stack(POINTER), self.call("calloc", POINTER, count, constant(size))
        self._blocks[0].lines.append(f"store ptr null, ptr {place}")
        self.do(f"store {pointer}, ptr {place}")
        self._allocated.append(place)
        return pointer.code

    def release(self) -> None:
        for place in self._allocated:
            self.call("free", None, self.make(POINTER, f"load ptr, ptr {place}"))

    def branch(self, condition: Number) -> tuple[Block, Block]:
        """Ends this block. Returns those for a true and a false condition."""
        then, otherwise = self.new_block(), self.new_block()
        self.do(f"br {condition}, label %{then.label}, label %{otherwise.label}")
        return then, otherwise

    def mark(self) -> Mark:
        return Mark(len(self._blocks), self.block, len(self.block.lines))

    def undo(self, mark: Mark) -> None:
        del self._blocks[mark.blocks :], mark.current.lines[mark.lines :]
        self.block = mark.current

    def cast(self, x: Number, kind: str, lanes: int = 1) -> Number:
        """It keeps its lanes, if it has them."""
        if x.kind != kind:
            x = self._converted(x, kind)
        if x.lanes < lanes:
            wide = type_of(kind, lanes)
            first = self.make(kind, f"insertelement {wide} poison, {x}, i64 0", lanes)
            return self.make(kind, f"shufflevector {first}, {wide} poison, <{lanes} x i32> zeroinitializer", lanes)
        return x

    def _converted(self, x: Number, kind: str) -> Number:
        if x.known is not None and (kind in (BOOL, *REAL) or x.kind not in REAL):
            return constant(x.known, kind)
        if kind == BOOL:
            return self.make(BOOL, f"{'fcmp une' if x.kind in REAL else 'icmp ne'} {x}, zeroinitializer", x.lanes)
        target = type_of(kind, x.lanes)
        if target == x.type:
            return x._replace(kind=kind)
        signed = "s" if x.kind.startswith("int") else "u"
        if kind in REAL:
            way = f"{signed}itofp" if x.kind not in REAL else "fpext" if kind == FLOAT else "fptrunc"
        elif x.kind in REAL:  # out of range, any number will do, but LLVM must not take that to be impossible
            whole = self.make(kind, f"fpto{'s' if kind.startswith('int') else 'u'}i {x} to {target}", x.lanes)
            return self.make(kind, f"freeze {whole}", x.lanes)
        else:
            way = "zext" if x.kind == BOOL else "trunc" if kind == INT32 else "sext"
        return self.make(kind, f"{way} {x} to {target}", x.lanes)

    def meet(self, blocks: Sequence[Block]) -> None:
        """Goes on in a new block. `merged` then gives what the paths bring, and `close` ends their blocks."""
        self.block = blocks[0] if len(blocks) == 1 else self.new_block()

    def close(self, blocks: Sequence[Block]) -> None:
        for block in blocks if len(blocks) > 1 else ():
            block.lines.append(f"br label %{self.block.label}")

    def merged(self, blocks: Sequence[Block], values: Sequence[Value]) -> Value:
        """Raises Untranslatable if the values have nothing in common."""
        first = values[0]
        if len(blocks) == 1 or all(repr(value) == repr(first) for value in values[1:] if value is not first):
            return first
        if len(numbers := [x for x in values if isinstance(x, Number)]) == len(values):
            kind, lanes = common_kind(*numbers), max(x.lanes for x in numbers)
            return self.make(kind, self.phi(kind, lanes, blocks, numbers), lanes)
        records = [x for x in values if isinstance(x, Record)]
        if len(records) == len(values) and len({len(record.items) for record in records}) == 1:
            columns = zip(*(record.items for record in records), strict=True)
            return records[0]._replace(items=tuple(self.merged(blocks, column) for column in columns))
        views = [x for x in values if isinstance(x, View)]
        if len(views) == len(values) and len({(x.kind, x.lanes, len(x.shape), len(x.strides)) for x in views}) == 1:
            parts = [Record((Number(POINTER, x.pointer), *x.shape, *x.strides)) for x in views]
            pointer, *rest = numbers_in(self.merged(blocks, parts))
            axes = len(views[0].shape)
            return views[0]._replace(pointer=pointer.code, shape=tuple(rest[:axes]), strides=tuple(rest[axes:]))
        raise Untranslatable("values of different kinds meet")

    def phi(self, kind: str, lanes: int, blocks: Sequence[Block], numbers: Sequence[Number]) -> str:
        """The instruction that takes each number from its block, which must not have ended."""
        here, ways = self.block, []
        for block, number in zip(blocks, numbers, strict=True):
            self.block = block
            ways.append(f"[{self.cast(number, kind, lanes).code}, %{self.block.label}]")
        self.block = here
        return f"phi {type_of(kind, lanes)} {', '.join(ways)}"

    def define(self, heading: str) -> None:
        self._blocks[0].lines.append(f"br label %{self._first.label}")
        body = "\n".join(f"{block.label}:\n  " + "\n  ".join(block.lines) for block in self._blocks)
        self.module.definitions.append(f"define {heading} {_ATTRIBUTES} {{\n{body}\n}}")

"""Translates statements, and calls from one function to another.

A name stands for the value that it was last given, and where paths meet their values are merged. So the kinds of all
values follow from those of the arguments, in one pass. Only a loop is translated again, if it widens a name's kind.
"""

import ast
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from . import arithmetic, arrays
from .arithmetic import binary, compare
from .expressions import Expressions, is_costly
from .sources import Source, assigned
from .values import (
    BOOL,
    INT,
    NOTHING,
    ONE,
    POINTER,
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
from .writer import Block, Writer

_RESULT, _LEFT = "return", "lanes left"  # as no name of Python's is


class _Path(NamedTuple):
    """A block that has not ended, and what the names stand for there."""

    block: Block
    names: dict[str, Value]


class _Loop(NamedTuple):
    continuing: list[_Path]
    leaving: list[_Path]


class Frame(Expressions):
    """One call of a function, written out in place."""

    def __init__(self, writer: Writer, source: Source, arguments: Sequence[Value], mask: Number | None = None) -> None:
        parameters = [parameter.arg for parameter in source.tree.args.args]
        if len(parameters) != len(arguments):
            raise Untranslatable(f"`{source.tree.name}` takes {len(parameters)} arguments")
        super().__init__(writer, source, dict(zip(parameters, arguments, strict=True)), mask)
        self._returning: list[_Path] = []
        self._loops: list[_Loop] = []

    def result(self, statements: list[ast.stmt] | None = None) -> Value:
        """Of the function, or of the `statements` that are left of it."""
        if self._run(self.source.tree.body if statements is None else statements, []):
            self._returning.append(_Path(self.writer.block, {_RESULT: NOTHING}))
        if not self._meet(self._returning) or _RESULT not in self.names:
            raise Untranslatable(f"`{self.source.tree.name}` does not return one kind of value")
        return self.names[_RESULT]

    def _run(self, statements: list[ast.stmt], later: list[ast.stmt] | None = None) -> bool:
        """Says whether their end can be reached. Outside a loop, `later` is the rest of the function."""
        for i, statement in enumerate(statements, 1):
            try:
                if isinstance(statement, ast.If):
                    goes_on = self._either(statement, None if later is None else statements[i:] + later)
                else:
                    goes_on = self._statement(statement)
                if not goes_on:
                    return False
            except Untranslatable as error:
                error.add_note(f"{self.source.file}:{statement.lineno}")
                raise
        return True

    def _statement(self, node: ast.stmt) -> bool:
        match node:
            case ast.Assign(targets=targets, value=value):
                found = self.value(value)
                for target in targets:
                    self._assign(target, found)
            case ast.AugAssign(target=ast.Subscript() as target, op=op, value=value):
                element = as_view(self.place(target))
                self._store(element, self.operate(type(op), arrays.load(self.writer, element), self.number(value)))
            case ast.AugAssign(target=ast.Name(id=name) as target, op=op, value=value):
                self.names[name] = self.operate(type(op), self.number(target), self.number(value))
            case ast.Expr(value=value):
                self.value(value)
            case ast.For(orelse=[]):
                return self._for(node)
            case ast.While(test=test, body=body, orelse=[]):
                return self._loop(assigned(body), lambda: self.truth(test), lambda: self._run(body))
            case ast.Return(value=value):
                found = self.value(value) if value else NOTHING
                self._returning.append(_Path(self.writer.block, {_RESULT: found}))
                return False
            case ast.Break():
                return self._leave()
            case ast.Continue():
                self._loops[-1].continuing.append(self._here())
                return False
            case _:
                raise Untranslatable(f"no translation of `{ast.unparse(node)}`")
        return True

    def _assign(self, target: ast.expr, value: Value) -> None:
        match target, value:
            case ast.Name(id=name), _:
                self.names[name] = value
            case ast.Subscript() as element, _:
                self._store(as_view(self.place(element)), as_number(value))
            case ast.Tuple(elts=parts), Record(items=items):
                for part, item in zip(parts, items, strict=True):
                    self._assign(part, item)
            case _:
                raise Untranslatable(f"no assignment to `{ast.unparse(target)}`")

    def _store(self, element: View, number: Number) -> None:
        if element.strides:
            raise Untranslatable("only single elements can be assigned to")
        if self.mask and element.lanes == 1:
            raise Divergent("only some lanes store")
        if self.mask:
            number = arithmetic.select(self.writer, self.mask, number, arrays.load(self.writer, element))
        arrays.store(self.writer, element, number)

    def _here(self) -> _Path:
        return _Path(self.writer.block, dict(self.names))

    def _leave(self) -> bool:
        self._loops[-1].leaving.append(self._here())
        return False

    def _meet(self, paths: list[_Path]) -> bool:
        """Goes on from all of them, with the names that each has."""
        if not paths:
            return False
        blocks, self.names = [path.block for path in paths], {}
        self.writer.meet(blocks)
        for name in paths[0].names:
            with suppress(KeyError, Untranslatable):
                self.names[name] = self.writer.merged(blocks, [path.names[name] for path in paths])
        self.writer.close(blocks)
        return True

    def _either(self, node: ast.If, later: list[ast.stmt] | None) -> bool:
        """Where the lanes part, each side runs on to the end of the function, for its own lanes."""
        condition = self.truth(node.test)
        if condition.lanes == 1 or later is None:
            return self._if(condition, partial(self._run, node.body, later), partial(self._run, node.orelse, later))

        def side(statements: list[ast.stmt]) -> Value:
            frame = Frame(self.writer, self.source, [NOTHING] * len(self.source.tree.args.args), self.mask)
            frame.names = dict(self.names)
            return frame.result(statements + later)

        costly = is_costly(*node.body), is_costly(*node.orelse, *later)
        found = self._choose(condition, partial(side, node.body), partial(side, node.orelse), costly)
        self._returning.append(_Path(self.writer.block, {_RESULT: found}))
        return False

    def _if(self, condition: Number, then: Callable[[], bool], otherwise: Callable[[], bool]) -> bool:
        if condition.known is not None:
            return then() if condition.known else otherwise()
        if condition.lanes > 1:
            raise Divergent("the lanes take different paths")
        before, paths = self.names, []
        for block, side in zip(self.writer.branch(condition), (then, otherwise), strict=True):
            self.writer.block, self.names = block, dict(before)
            if side():
                paths.append(self._here())
        return self._meet(paths)

    def _for(self, node: ast.For) -> bool:
        def body(item: Value) -> bool:
            self._assign(node.target, item)
            return self._run(node.body)

        changed = assigned([node])
        if isinstance(node.iter, ast.Call) and self.value(node.iter.func) == Static(range):
            ends = [self.writer.cast(self.number(argument), INT) for argument in node.iter.args]
            return self._count(changed, body, *([ZERO, *ends] if len(ends) == 1 else ends))
        whole = self.value(node.iter)
        if isinstance(whole, Record):
            return self._count(changed, lambda i: body(self._item(whole, i)), ZERO, constant(len(whole.items)))
        view, writer = as_view(whole), self.writer
        return self._count(
            changed, lambda i: body(arrays.load(writer, arrays.indexed(writer, view, [i]))), ZERO, view.shape[0]
        )

    def _count(
        self, changed: list[str], body: Callable[[Number], bool], first: Number, end: Number, step: Number = ONE
    ) -> bool:
        """A step that is not a constant must be positive."""
        writer, counter, upward = self.writer, f"for {len(self._loops)}", step.known is None or step.known > 0
        self.names[counter] = first

        def counted() -> bool:
            index = as_number(self.names[counter])
            self.names[counter] = binary(writer, ast.Add, index, step)
            return body(index)

        def more() -> Number:
            return compare(writer, ast.Lt if upward else ast.Gt, as_number(self.names[counter]), end)

        ends = self._loop([*changed, counter], more, counted)
        self.names.pop(counter, None)
        return ends

    def _loop(self, changed: list[str], more: Callable[[], Number], body: Callable[[], bool]) -> bool:
        writer, before, returning = self.writer, self.names, len(self._returning)
        carried = {name: before[name] for name in changed if name in before and numbers_in(before[name])}
        mark = writer.mark()
        while True:
            writer.block = top = writer.new_block()
            opened = {name: _renamed(writer, value) for name, value in carried.items()}
            self.names = {name: value for name, value in before.items() if name not in changed} | opened
            loop = _Loop([_Path(mark.current, before)], [])
            self._loops.append(loop)
            if self._if(more(), body, self._leave):
                loop.continuing.append(self._here())
            self._loops.pop()
            widened = {name: wide for name in carried if (wide := _widest(name, opened[name], loop.continuing))}
            if widened == opened:
                break
            writer.undo(mark)
            del self._returning[returning:]
            carried = widened
        blocks = [path.block for path in loop.continuing]
        for name, value in opened.items():
            columns = zip(*(numbers_in(path.names[name]) for path in loop.continuing), strict=True)
            for number, column in zip(numbers_in(value), columns, strict=True):
                top.lines.insert(0, f"{number.code} = {writer.phi(number.kind, number.lanes, blocks, column)}")
        for block in blocks:
            block.lines.append(f"br label %{top.label}")
        return self._meet(loop.leaving)

    def invoke(self, source: Source, arguments: Sequence[Value]) -> Value:
        writer, mark = self.writer, self.writer.mark()
        lanes = _lanes(Record(tuple(arguments)))
        if source.apart and lanes == 1:
            return _call_apart(writer, source, arguments)
        try:
            return Frame(writer, source, arguments, self.mask).result()
        except Divergent:
            if lanes == 1:
                raise
            writer.undo(mark)
        return self._for_each_lane(source, arguments, lanes)

    def _each_bit(self, bits: Number, body: Callable[[Number], bool]) -> None:
        """For the place of each that is 1. A processor guesses that loop better than a test of each lane."""
        writer = self.writer

        def lowest() -> bool:
            left = as_number(self.names[_LEFT])
            self.names[_LEFT] = binary(writer, ast.BitAnd, left, binary(writer, ast.Sub, left, ONE))
            return body(writer.call("llvm.cttz.i64", INT, left, TRUE))

        self.names[_LEFT] = bits
        self._loop([_LEFT], lambda: writer.cast(as_number(self.names[_LEFT]), BOOL), lowest)
        del self.names[_LEFT]

    def _for_each_lane(self, source: Source, arguments: Sequence[Value], lanes: int) -> Value:
        writer, mask, places = self.writer, self.mask, list[View]()
        results: list[Value] = []

        def one(lane: Number) -> bool:
            results.append(self.invoke(source, [_lane_of(writer, argument, lane) for argument in arguments]))
            for number in numbers_in(results[-1]):
                kind = INT if number.kind == BOOL else number.kind
                places.append(View(kind, writer.on_the_stack(kind, 1, lanes), (), (), lanes))
                arrays.store(writer, arrays.lane_of(writer, places[-1], lane), number)
            return True

        self.mask = None
        self._each_bit(arithmetic.bits_of(writer, mask) if mask else constant(2**lanes - 1), one)
        self.mask, found = mask, []
        for place, number in zip(places, numbers_in(results[-1]), strict=True):
            whole = writer.make(place.kind, f"freeze {arrays.load(writer, place)}", lanes)  # of a lane that was skipped
            found.append(writer.cast(whole, number.kind))
        return with_numbers(results[-1], found)


def _renamed(writer: Writer, value: Value) -> Value:
    return with_numbers(value, [Number(number.kind, writer.name(), number.lanes) for number in numbers_in(value)])


def _widest(name: str, value: Value, paths: list[_Path]) -> Value | None:
    """A value, with kinds that hold what each path brings for that name. None if there are none."""
    rows = [numbers_in(value), *(numbers_in(path.names.get(name, NOTHING)) for path in paths)]
    if len(set(map(len, rows))) > 1:
        return None
    columns = zip(*rows, strict=True)
    return with_numbers(value, [Number(common_kind(*c), c[0].code, max(x.lanes for x in c)) for c in columns])


def _lanes(value: Value) -> int:
    if isinstance(value, Record):
        return max(map(_lanes, value.items), default=1)
    return 1 if isinstance(value, Static) else value.lanes


def _lane_of(writer: Writer, value: Value, lane: Number) -> Value:
    match value:
        case Record(items=items):
            return value._replace(items=tuple(_lane_of(writer, item, lane) for item in items))
        case View():
            return arrays.lane_of(writer, value, lane)
        case Number():
            return arithmetic.lane_of(writer, value, lane)
    return value


def _call_apart(writer: Writer, source: Source, arguments: Sequence[Value]) -> Value:
    """Calls a function of its own, which is written once for these kinds of arguments and these constants."""
    passed: list[Number] = []

    def parameter(value: Value) -> Value:
        if isinstance(value, Record):
            return value._replace(items=tuple(map(parameter, value.items)))
        if isinstance(value, View):  # a kernel's, whose stride is a constant
            passed.append(Number(POINTER, value.pointer))
            return value._replace(pointer=f"%p{len(passed)}")
        if isinstance(value, Number) and value.known is None:
            passed.append(value)
            return value._replace(code=f"%p{len(passed)}")
        return value

    parameters, module = list(map(parameter, arguments)), writer.module
    key = (source.tree, repr(parameters))
    if key not in module.functions:
        own, name = Writer(module), f'@"{source.tree.name}.{next(module.names)}"'
        result = Frame(own, source, parameters).result()
        whole = "poison"
        for i, number in enumerate(numbers_in(result)):
            whole = own.make("", f"insertvalue {_structure(result)} {whole}, {number}, {i}").code
        own.do(f"ret {_structure(result)} {whole}")
        listed = ", ".join(f"{number.type} %p{i}" for i, number in enumerate(passed, 1))
        own.define(f"internal {_structure(result)} {name}({listed})")
        module.functions[key] = name, result
    name, result = module.functions[key]
    structure = _structure(result)
    whole = writer.make("", f"call {structure} {name}({', '.join(map(str, passed))})").code
    parts = enumerate(numbers_in(result))
    return with_numbers(result, [writer.make(x.kind, f"extractvalue {structure} {whole}, {i}") for i, x in parts])


def _structure(value: Value) -> str:
    return f"{{{', '.join(number.type for number in numbers_in(value))}}}"

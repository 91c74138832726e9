"""Turns Lark's parse tree into the syntax tree. Each method is named after a rule of the grammar."""

from dataclasses import replace
from functools import reduce
from typing import Any

from lark import Token, Transformer, v_args
from lark.tree import Meta

from ..diagnostics import Span
from ..limits import MAX_QUOTED
from . import tree
from .tree import Bounds, Definition, Line, Name, Node, Word

Children = list[Any]
"""What the parts of a rule were turned into. Their types are those of its line in the grammar."""


def _printable(quoted: Token | None) -> str:
    """Text that will be printed, and so may hold no control character."""
    return "".join(c if c.isprintable() else " " for c in (quoted or "")[1:-1][:MAX_QUOTED]).strip()


@v_args(meta=True)
class Builder(Transformer):
    def __init__(self, file: str, lines: list[str]) -> None:
        super().__init__()
        self.file, self.lines = file, lines

    def span(self, where: Meta | Token) -> Span:
        """Where a rule or token stands. Of several lines, the first is taken."""
        line, column = where.line or 1, where.column or 1
        text = self.lines[line - 1]
        end = where.end_column if where.end_line == line else len(text.rstrip()) + 1
        return Span(self.file, line, column, end or column + 1, text)

    def _word(self, token: Token) -> Word:
        text = token[1:-1] if token.type == "STRING" else str(token)
        return Word(text, self.span(token), token.type in ("STRING", "NUMBER"))

    def _number(self, token: Token) -> tree.Number:
        return tree.Number(float(token), self.span(token))

    def number(self, meta: Meta, parts: list[Token]) -> Node:
        return self._number(parts[0])

    def text(self, meta: Meta, parts: list[Token]) -> Node:
        return tree.Text(parts[0][1:-1], self.span(meta))

    def date(self, meta: Meta, parts: list[Token]) -> Node:
        return tree.Date(str(parts[0]), self.span(meta))

    def listing(self, meta: Meta, parts: list[Node]) -> Node:
        return tree.Listing(tuple(parts), self.span(meta))

    def labels(self, meta: Meta, parts: list[Token]) -> tuple[Word, ...]:
        return tuple(map(self._word, parts))

    names = labels

    def subscript(self, meta: Meta, parts: list[Token]) -> Word:
        word, *moved = parts
        return replace(self._word(word), offset=float("".join(moved) or 0))

    def subscripts(self, meta: Meta, parts: list[Word]) -> tuple[Word, ...]:
        return tuple(parts)

    def captioned(self, meta: Meta, parts: Children) -> Definition | tree.Flow:
        declaration, unit, title = parts
        return replace(declaration, caption=tree.Caption(_printable(unit), _printable(title)))

    def target(self, meta: Meta, parts: Children) -> Name:
        return Name(self._word(parts[0]), parts[1] or (), self.span(meta))

    def where(self, meta: Meta, parts: list[Token]) -> tuple[Word, Word]:
        return self._word(parts[0]), self._word(parts[1])

    def option(self, meta: Meta, parts: list[Token]) -> tree.Option:
        return tree.Option(*map(self._word, parts))

    def call(self, meta: Meta, parts: Children) -> Node:
        arguments = tuple(p for p in parts[1:] if not isinstance(p, tuple | tree.Option))
        filters = tuple(p for p in parts[1:] if isinstance(p, tuple))
        options = tuple(p for p in parts[1:] if isinstance(p, tree.Option))
        return tree.Call(self._word(parts[0]), arguments, filters, self.span(meta), options)

    def unary(self, meta: Meta, parts: Children) -> Node:
        op, operand = parts
        return operand if op == "+" else tree.Operation("neg" if op == "-" else "not", (operand,), self.span(meta))

    def binary(self, meta: Meta, parts: Children) -> Node:
        return tree.Operation(str(parts[1]), (parts[0], parts[2]), self.span(meta))

    def chain(self, meta: Meta, parts: Children) -> Node:
        """`a < b < c` is `a < b and b < c`."""
        links = [self.binary(meta, parts[i : i + 3]) for i in range(0, len(parts) - 1, 2)]
        return reduce(lambda a, b: tree.Operation("and", (a, b), self.span(meta)), links)

    def conditional(self, meta: Meta, parts: list[Node]) -> Node:
        then, condition, otherwise = parts
        return tree.Operation("if", (condition, then, otherwise), self.span(meta))

    def bounds(self, meta: Meta, parts: list[Node]) -> Bounds:
        return Bounds(parts[0], parts[1], self.span(meta))

    def choices(self, meta: Meta, parts: list[Node]) -> tree.Choices:
        return tree.Choices(tuple(parts), self.span(meta))

    def among(self, meta: Meta, parts: list[Token]) -> Word:
        return self._word(parts[0])

    def time(self, meta: Meta, parts: Children) -> tree.Time:
        kind, start, _, delay, horizon, step, unit = parts
        date = tree.Date(str(start), self.span(start)) if start else None
        length = self._number(step) if step else None
        return tree.Time(kind == "discrete", date, horizon, length, self.span(meta), delay, _printable(unit))

    def data(self, meta: Meta, parts: list[Token]) -> tree.Path:
        return tree.Path("data", parts[0][1:-1], self.span(parts[0]))

    def use(self, meta: Meta, parts: list[Token]) -> tree.Path:
        return tree.Path("use", parts[0][1:-1], self.span(parts[0]))

    def label_range(self, meta: Meta, parts: list[Token]) -> tree.LabelRange:
        return tree.LabelRange(*map(self._number, parts))

    def set(self, meta: Meta, parts: Children) -> tree.Set:
        name, parent, labels = parts
        return tree.Set(self._word(name), self._word(parent) if parent else None, labels)

    def index(self, meta: Meta, parts: Children) -> tree.Index:
        return tree.Index(parts[0], self._word(parts[1]))

    def param(self, meta: Meta, parts: Children) -> Definition:
        return Definition("param", parts[0], parts[1], parts[2], period=parts[3])

    def uncertain(self, meta: Meta, parts: Children) -> Definition:
        name, value, law, bounds, group = parts
        return Definition("param", name, value, bounds, every=group, law=law)

    def random(self, meta: Meta, parts: Children) -> Definition:
        return Definition("random", parts[0], None, law=parts[1])

    def control(self, meta: Meta, parts: Children) -> Definition:
        return Definition("control", parts[0], parts[1], parts[2], parts[3], decided_from=parts[4], lasting=parts[5])

    def lasting_control(self, meta: Meta, parts: Children) -> Definition:
        return self.control(meta, [*parts[:4], parts[5], parts[4]])

    def stock(self, meta: Meta, parts: Children) -> Definition:
        return Definition("compartment", *parts)

    def params(self, meta: Meta, parts: Children) -> Children:
        return parts

    compartments = controls = randoms = block = params

    def states(self, meta: Meta, parts: list[Definition]) -> list[Definition]:
        return [replace(part, keyword="state") for part in parts]

    def series(self, meta: Meta, parts: Children) -> Definition:
        name, value, totals, length, side, shift, first, linear = parts
        averaged, since = (
            self._number(length) if length else None,
            tree.Date(str(first), self.span(first)) if first else None,
        )
        ahead = float(shift or 0) * (-1 if side == "behind" else 1)
        plain = Definition("series", name, value, linear=bool(linear), averaged=averaged, ahead=ahead, since=since)
        return replace(plain, totals=self._word(totals)) if totals else plain

    def observe(self, meta: Meta, parts: Children) -> Definition:
        return Definition("cost", parts[0], parts[1], law=parts[2])

    def override(self, meta: Meta, parts: Children) -> Children:
        return [replace(part, overrides=True) for part in (parts[0] if isinstance(parts[0], list) else parts)]

    def let(self, meta: Meta, parts: Children) -> Definition:
        return Definition("let", *parts)

    def cost(self, meta: Meta, parts: Children) -> Definition:
        return Definition("cost", *parts)

    def assignment(self, meta: Meta, parts: Children) -> Definition:
        return Definition("=", *parts)

    def update(self, meta: Meta, parts: Children) -> Definition:
        return Definition(str(parts[0]), parts[1], parts[2])

    def constraint(self, meta: Meta, parts: Children) -> Definition:
        return Definition("constraint", parts[0], parts[2], always=bool(parts[1]))

    def flow(self, meta: Meta, parts: Children) -> tree.Flow:
        name, source, target, kind, value = parts
        return tree.Flow(name, source, target, self._word(kind), value, self.span(meta))

    def delayed_flow(self, meta: Meta, parts: Children) -> tree.Flow:
        name, source, target, kind, value, branch, longest = parts
        return tree.Flow(name, source, target, self._word(kind), value, self.span(meta), branch=branch, longest=longest)

    def loop(self, meta: Meta, parts: Children) -> tree.Loop:
        return tree.Loop(self._word(parts[0]), parts[1], tuple(parts[2]))

    def event(self, meta: Meta, parts: Children) -> tree.Event:
        timed = parts[1] == "at"
        return tree.Event(parts[0], timed, parts[2], tuple(parts[-1]), every=parts[3] if timed else None)

    def repeat(self, meta: Meta, parts: Children) -> Line:
        return Line("repeat", self.span(meta), words=(self._word(parts[0]),), assignments=tuple(parts[1:]))

    def objective(self, meta: Meta, parts: Children) -> Line:
        return Line(str(parts[0]), self.span(meta), value=parts[1])

    def subject_to(self, meta: Meta, parts: Children) -> Line:
        return Line("subject to", self.span(meta), words=parts[0])

    def over(self, meta: Meta, parts: Children) -> Line:
        return Line("over", self.span(meta), words=parts[0])

    def tie(self, meta: Meta, parts: Children) -> Line:
        return Line("tie", self.span(meta), words=parts[0], sets=parts[1])

    def horizon(self, meta: Meta, parts: Children) -> Line:
        return Line("horizon", self.span(meta), value=parts[0])

    def assignments(self, meta: Meta, parts: Children) -> Line:
        return Line(str(parts[0]), self.span(meta), assignments=tuple(parts[1:]))

    def given(self, meta: Meta, parts: Children) -> Line:
        return Line("given", self.span(meta), value=parts[2], words=(self._word(parts[0]),), until=parts[1] == "until")

    def equilibrium(self, meta: Meta, parts: Children) -> Line:
        return Line("equilibrium", self.span(meta), value=parts[0], assignments=tuple(filter(None, parts[1:])))

    def since(self, meta: Meta, parts: Children) -> Line:
        return Line("from", self.span(meta), value=parts[0])

    def holdout(self, meta: Meta, parts: Children) -> Line:
        return Line("holdout", self.span(meta), value=parts[0])

    def choice(self, meta: Meta, parts: list[Token]) -> Line:
        return Line(str(parts[0]), self.span(meta), words=(self._word(parts[1]),))

    def layers(self, meta: Meta, parts: list[Token]) -> Line:
        return Line("layers", self.span(meta), words=tuple(self._word(part) for part in parts if part))

    def problem(self, meta: Meta, parts: Children) -> tree.Problem:
        return tree.Problem(self._word(parts[1]), tuple(parts[2]), scenario=parts[0] == "scenario")

    def policy(self, meta: Meta, parts: Children) -> tree.Policy:
        return tree.Policy(self._word(parts[0]), parts[1], tuple(parts[3]), decided_from=parts[2])

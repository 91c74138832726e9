"""The equations as data, `equations.json`, for the run-time analysis of a problem's structure.

An expression is a number, `["ref", name, subscript...]`, `["position", letter, positions]`, or
`[operator, span, operand...]`, where a reduction's operands are its letters and its body. A subscript is a position,
or a letter with the position of each of its labels. A span is an index into `spans`, or null.
"""

from collections.abc import Callable
from typing import Any

from ..analysis.program import Program, Statement
from ..diagnostics import Span
from ..ir.constants import sized
from ..ir.expr import Expr, Label, Num, Op, Position, Reduce, Ref


class EquationWriter:
    def __init__(self, program: Program, key: Callable[[str], str]) -> None:
        self.program, self.model, self.key = program, program.model, key
        self.spans: dict[Span, int] = {}

    def write(self) -> dict[str, Any]:
        program = self.program
        statements = {name: list(map(self._statement, own)) for name, own in program.statements.items()}
        places = {name: self._span(variable.span) for name, variable in program.variables.items()}
        spans = {str(number): span.stored(self.key) for span, number in self.spans.items()}
        return {"statements": statements, "places": places, "spans": spans}

    def _span(self, span: Span | None) -> int | None:
        return None if span is None else self.spans.setdefault(span, len(self.spans))

    def _statement(self, statement: Statement) -> list[Any]:
        return [self._expr(statement.target)[2:], sized(statement.loops, self.model), self._expr(statement.value)]

    def _expr(self, expr: Expr) -> Any:
        match expr:
            case Num():
                return expr.value
            case Ref():
                pairs = zip(expr.subscripts, self.program.variables[expr.name].sets, strict=True)
                return ["ref", expr.name, *(self._subscript(subscript, axis) for subscript, axis in pairs)]
            case Position():
                return ["position", expr.letter.name, self.model.positions(expr.letter.set, expr.within)]
            case Reduce():
                return [
                    f"{expr.op} over",
                    self._span(expr.span),
                    sized(expr.letters, self.model),
                    self._expr(expr.body),
                ]
            case Op():
                return [expr.op, self._span(expr.span), *map(self._expr, expr.args)]

    def _subscript(self, subscript: Any, axis: str) -> Any:
        if isinstance(subscript, Label):
            return subscript.position
        if subscript.set == axis:
            return [subscript.name, None]
        return [subscript.name, [i + subscript.shift for i in self.model.positions(subscript.set, axis)]]

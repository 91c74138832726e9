"""The equations as data, `equations.json`, for the run-time analysis of a problem's structure."""

from collections.abc import Callable

from ..analysis.program import Program, Statement
from ..common.format import equations as record
from ..common.format import expressions as stored
from ..diagnostics import Span
from ..ir.constants import sized
from ..ir.expr import Expr, Label, Letter, Num, Op, Position, Reduce, Ref


class EquationWriter:
    def __init__(self, program: Program, key: Callable[[str], str]) -> None:
        self.program, self.model, self.key = program, program.model, key
        self.spans: dict[Span, int] = {}

    def write(self) -> record.Equations:
        program = self.program
        statements = {name: list(map(self._statement, own)) for name, own in program.statements.items()}
        places = {name: self._span(variable.span) for name, variable in program.variables.items()}
        spans = {str(number): span.stored(self.key) for span, number in self.spans.items()}
        return record.Equations(statements, places, spans)

    def _span(self, span: Span | None) -> int | None:
        return None if span is None else self.spans.setdefault(span, len(self.spans))

    def _statement(self, statement: Statement) -> record.Statement:
        target, loops = self._subscripts(statement.target), sized(statement.loops, self.model)
        return record.Statement(target, loops, self._expr(statement.value))

    def _expr(self, expr: Expr) -> stored.Formula:
        match expr:
            case Num():
                return expr.value
            case Ref():
                return stored.Reference(expr.name, self._subscripts(expr))
            case Position():
                positions = self.model.positions(expr.letter.set, expr.within)
                return stored.Position(stored.Subscript(expr.letter.name, positions))
            case Reduce():
                span = self._span(expr.span)
                return stored.Reduction(expr.op, sized(expr.letters, self.model), self._expr(expr.body), span)
            case Op():
                span = self._span(expr.span)
                return stored.Operation(expr.op, list(map(self._expr, expr.args)), span)

    def _subscripts(self, ref: Ref) -> list[int | stored.Subscript]:
        pairs = zip(ref.subscripts, self.program.variables[ref.name].sets, strict=True)
        return [self._subscript(subscript, axis) for subscript, axis in pairs]

    def _subscript(self, subscript: Label | Letter, axis: str) -> int | stored.Subscript:
        if isinstance(subscript, Label):
            return subscript.position
        if subscript.set == axis and not subscript.offset:
            return stored.Subscript(subscript.name, None)
        return stored.Subscript(subscript.name, self.model.subscripted(subscript, axis))

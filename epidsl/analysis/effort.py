"""Estimates the work of differentiating a formula twice, which can grow much faster than the formula does."""

from typing import NamedTuple

from ..diagnostics import Diagnostic, SpecError
from ..ir.expr import COMPARISONS, Expr, Num, Op, Ref
from ..limits import MAX_EFFORT
from .program import Program

FLAT = {*COMPARISONS, "and", "or", "not", "floor", "known", "perron", "frozen"}
"""The operators whose derivative is 0."""

_LINEAR = {"+", "-", "neg", "if", "min", "max", "unless_dry"}


class _Sizes(NamedTuple):
    """Of a formula, its operands and their curved pairs, and all its first and second derivatives together."""

    own: int
    operands: int = 0
    pairs: int = 0
    first: int = 0
    second: int = 0


def effort(expr: Expr) -> int:
    sizes = _sizes(expr)
    return sizes.own * (1 + sizes.operands) + sizes.first + sizes.second


def _sizes(expr: Expr) -> _Sizes:
    if not isinstance(expr, Op):
        return _Sizes(1, 1, 0, 1) if isinstance(expr, Ref) else _Sizes(1)
    parts = [_sizes(arg) for arg in expr.args]
    whole = _Sizes(*map(sum, zip(_Sizes(1), *parts, strict=True)))
    if expr.op in FLAT:
        return _Sizes(whole.own)
    if expr.op == "abs":  # its argument stands in both branches of a choice
        return _Sizes(*(2 * size for size in whole))
    if expr.op in _LINEAR:
        return whole
    if expr.op == "*" or (expr.op == "/" and isinstance(expr.args[1], Num)):
        return _product(*parts)
    return _product(parts[0], _curved(parts[1])) if expr.op == "/" else _curved(whole)


def _curved(x: _Sizes) -> _Sizes:
    pairs = x.operands**2
    second = x.second + 2 * x.operands * x.first + (pairs + x.pairs) * x.own
    return _Sizes(x.own, x.operands, pairs, x.first + x.operands * x.own, second)


def _product(a: _Sizes, b: _Sizes) -> _Sizes:
    first = a.first + b.first + a.operands * b.own + b.operands * a.own
    second = a.second + b.second + a.pairs * b.own + b.pairs * a.own + 2 * (a.first * b.operands + b.first * a.operands)
    pairs = a.pairs + b.pairs + 2 * a.operands * b.operands
    return _Sizes(a.own + b.own + 1, a.operands + b.operands, pairs, first, second)


def check_effort(program: Program) -> None:
    """Refuses a scheduled program whose kernels could not be written. The hardest formula takes the blame."""
    statements = [statement for own in program.statements.values() for statement in own]
    efforts = [effort(statement.value) for statement in statements]
    if sum(efforts) > MAX_EFFORT:
        message = f"the model's derivatives would have more than {MAX_EFFORT:,} terms, and this formula's the most"
        remedy = "Name its parts with `let`, most of all those under an `if`, and write like formulas over an index."
        raise SpecError(Diagnostic("E004", message, statements[efforts.index(max(efforts))].span, remedy))

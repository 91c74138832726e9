"""Differentiates a formula with SymPy."""

import math
from collections.abc import Callable
from functools import reduce

import sympy

from ..common.formulas import ELEMENTARY
from ..ir.expr import ONE, ZERO, Expr, Num, Op, Ref, add, op, refs, times


def gradient(shape: Expr) -> list[tuple[Ref, Expr]]:
    """By each operand whose name starts with `x`, unless the slope is 0."""
    formula = _to_sympy(shape)
    slopes = [(ref, formula.diff(sympy.Symbol(ref.name))) for ref in refs(shape) if ref.name[0] == "x"]
    return [(ref, _from_sympy(slope)) for ref, slope in slopes if not slope.is_zero]


class Choice(sympy.Function):
    @classmethod
    def eval(cls, condition: sympy.Expr, then: sympy.Expr, otherwise: sympy.Expr) -> sympy.Expr | None:
        return then if then == otherwise else None

    def _eval_derivative(self, symbol: sympy.Expr) -> sympy.Expr:
        condition, then, otherwise = self.args
        return Choice(condition, then.diff(symbol), otherwise.diff(symbol))


class Weighted(sympy.Function):
    """A slope times a weight, which is 0 when the weight is, even if the slope is not finite."""

    @classmethod
    def eval(cls, slope: sympy.Expr, weight: sympy.Expr) -> sympy.Expr | None:
        return slope * weight if weight.is_Number or slope.is_Number else None

    def _eval_derivative(self, symbol: sympy.Expr) -> sympy.Expr:
        slope, weight = self.args
        return Weighted(slope.diff(symbol), weight) + Weighted(slope, weight.diff(symbol))


class Power(sympy.Function):
    """`x ^ a`. Its derivatives use `Slope` and `SafeLog`, which stay finite at x = 0."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        x, a = self.args
        return a * Slope(x, a - 1) if argindex == 1 else self * SafeLog(x)


class Slope(Power):
    pass


class SafeLog(sympy.Function):
    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return Slope(self.args[0], -1)


class Sigmoid(sympy.Function):
    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return self * Sigmoid(-self.args[0])


class Fraction(sympy.Function):
    """`(1 - exp(-x)) / x`, differentiated as often as its second argument says."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return Fraction(self.args[0], self.args[1] + 1)


class StirlingError(sympy.Function):
    """What Stirling's formula leaves out of log(x!), differentiated as often as its second argument says."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return StirlingError(self.args[0], self.args[1] + 1)


class HalfDeviance(sympy.Function):
    """Of a count, a mean and a size. The last argument counts derivatives by those, as digits in base 3."""

    def _eval_derivative(self, symbol: sympy.Expr) -> sympy.Expr:
        *first, order = self.args
        return sum(HalfDeviance(*first, order + 3**i) * x.diff(symbol) for i, x in enumerate(first))


class Tail(sympy.Function):
    """The last argument counts derivatives by the three before it, as digits in base 3."""

    def _eval_derivative(self, symbol: sympy.Expr) -> sympy.Expr:
        *first, order = self.args
        return sum(Tail(*first, order + 3**i) * x.diff(symbol) for i, x in enumerate(first[1:]))


class CutMean(sympy.Function):
    """The last argument counts derivatives by the five before it, as digits in base 3."""

    def _eval_derivative(self, symbol: sympy.Expr) -> sympy.Expr:
        *first, order = self.args
        return sum(CutMean(*first, order + 3**i) * x.diff(symbol) for i, x in enumerate(first[1:]))


_FUNCTIONS = {
    "weighted": Weighted, "stirling_error": StirlingError, "half_deviance": HalfDeviance, "tail": Tail,
    "cut_mean": CutMean,
    "if": Choice, "slope": Slope, "safe_log": SafeLog, "sigmoid": Sigmoid, "fraction": Fraction, "^": Power,
    **{name: getattr(sympy, name) for name in ELEMENTARY},
}  # fmt: skip
_NAMES = {function: name for name, function in _FUNCTIONS.items()}
_ARITHMETIC: dict[str, Callable[..., sympy.Expr]] = {
    "+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b, "/": lambda a, b: a / b,
    "neg": lambda a: -a, "sqrt": lambda a: Power(a, 0.5), "logit": lambda a: sympy.log(a) - sympy.log(1 - a),
}  # fmt: skip


def _to_sympy(expr: Expr) -> sympy.Expr:
    if isinstance(expr, Num):
        whole = expr.value.is_integer() and abs(expr.value) <= 16
        return sympy.Integer(int(expr.value)) if whole else sympy.Float(expr.value)
    if isinstance(expr, Ref):
        return sympy.Symbol(expr.name)
    assert isinstance(expr, Op), "positions are opaque, and reductions have been scheduled away"
    args = [_to_sympy(arg) for arg in expr.args]
    if expr.op == "^" and args[1].is_Integer:
        factor, rest = args[0].as_coeff_Mul()
        # An exact number could grow without end.
        long = factor.is_Rational and math.log10(max(abs(factor.p), factor.q)) * abs(args[1]) > 300
        return (sympy.Float(factor) * rest if long else args[0]) ** args[1]
    if expr.op == "exp" and args[0].is_comparable and args[0] > 710:
        return sympy.oo
    return (_ARITHMETIC.get(expr.op) or _FUNCTIONS[expr.op])(*args)


def _from_sympy(formula: sympy.Expr) -> Expr:
    if formula.is_Atom and not formula.is_Symbol:
        return Num(float(formula) if formula.is_extended_real else math.nan)
    if formula.is_Symbol:
        return Ref(formula.name)
    if formula.is_Add:
        gains = add(*(_from_sympy(term) for term in formula.args if not _negative(term)))
        losses = [_from_sympy(-term) for term in formula.args if _negative(term)]
        return op("neg", add(*losses)) if gains == ZERO else reduce(lambda a, b: op("-", a, b), losses, gains)
    if formula.is_Mul or _reciprocal(formula):
        if _negative(formula):
            return op("neg", _from_sympy(-formula))
        factors = sympy.Mul.make_args(formula)
        above = times(*(_from_sympy(factor) for factor in factors if not _reciprocal(factor)))
        below = times(*(_from_sympy(1 / factor) for factor in factors if _reciprocal(factor)))
        return above if below == ONE else op("/", above, below)
    args = [_from_sympy(arg) for arg in formula.args]
    if formula.func == Power and args[1] == Num(0.5):
        return op("sqrt", args[0])
    return op("^" if formula.is_Pow else _NAMES[formula.func], *args)


def _negative(term: sympy.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _reciprocal(factor: sympy.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp < 0)

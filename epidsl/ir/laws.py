"""The laws that a `random` or an uncertain parameter is drawn from, and those of the time before an `after`."""

from collections.abc import Callable

import numpy as np

from ..common.formulas import TAILS
from ..diagnostics import suggest
from ..syntax import tree
from .expr import DT, ELAPSED, ONE, ZERO, Expr, Letter, Num, Op, Reduce, add, op, times
from .model import Set
from .resolve import ARITY, REDUCTIONS, Resolver

DRAWS = {
    "normal": ("mean", "sd"), "uniform": ("low", "high"), "poisson": ("mean",), "binomial": ("n", "p"),
    "gamma": ("shape", "scale"), "beta": ("a", "b"),
}  # fmt: skip
STAYS = {
    "gamma": ("shape", "scale"), "lognormal": ("mu", "sigma"), "weibull": ("shape", "scale"),
    "beta": ("a", "b", "length"), "exponential": ("mean",),
}  # fmt: skip
_MEANS: dict[str, Callable[..., Expr]] = {
    "~normal": lambda mean, sd: mean, "~uniform": lambda low, high: times(Num(0.5), add(low, high)),
    "~poisson": lambda mean: mean, "~binomial": times, "~gamma": times, "~beta": lambda a, b: op("/", a, add(a, b)),
}  # fmt: skip
_VARIANCES: dict[str, Callable[..., Expr]] = {
    "~poisson": lambda mean: mean, "~binomial": lambda n, p: times(n, p, op("-", ONE, p)),
    "~gamma": lambda shape, scale: times(shape, scale, scale),
    "~beta": lambda a, b: op("/", times(a, b), times(add(a, b), add(a, b), add(a, b, ONE))),
}  # fmt: skip


def is_law(expr: object) -> bool:
    return isinstance(expr, Op) and expr.op in _MEANS


def mean_of(law: Op) -> Expr:
    return _MEANS[law.op](*law.args)


def spread_of(law: Op) -> Expr:
    """The standard deviation, or a fixed multiple of it."""
    if law.op in _VARIANCES:
        return op("sqrt", _VARIANCES[law.op](*law.args))
    return law.args[1] if law.op == "~normal" else op("-", law.args[1], law.args[0])


def arguments(
    call: tree.Call, known: dict[str, tuple[str, ...]], letters: tuple[Letter, ...], resolver: Resolver
) -> tuple[Expr, ...]:
    name = call.function.text
    if name not in known:
        remedy = suggest(name, known, f"Choose one of: {', '.join(known)}.")
        resolver.scope.fail("E101", f"unknown law `{name}`", call.function.span, remedy)
    if len(call.arguments) != len(known[name]) or call.filters or call.options:
        remedy = f"Write {name}({', '.join(known[name])})."
        resolver.scope.fail("E108", f"`{name}` takes {len(known[name])} argument(s)", call.span, remedy)
    return tuple(resolver.expr(argument, letters) for argument in call.arguments)


def drawn(call: tree.Call, letters: tuple[Letter, ...], resolver: Resolver) -> Op:
    return Op(f"~{call.function.text}", arguments(call, DRAWS, letters, resolver), call.span)


def stay(node: tree.Node, letters: tuple[Letter, ...], resolver: Resolver) -> Expr:
    """The chance of staying for longer than `ELAPSED`. Anything but a law or a table is a fixed time."""
    if not isinstance(node, tree.Call) or node.function.text in (*ARITY, *REDUCTIONS):
        time = resolver.expr(node, letters)
        return op("if", op(">=", time, ZERO), longer(time), Num(np.nan))
    if node.function.text == "table":
        return _tabulated(node, resolver)
    name, given, x = node.function.text, arguments(node, STAYS, letters, resolver), ELAPSED
    if name == "beta":
        share = op("if", op(">", given[2], ZERO), op("/", x, given[2]), Num(np.nan))
        return Op("tail", (Num(float(TAILS.index(name))), share, *given[:2], ZERO), node.span)
    name, given = ("weibull", (ONE, *given)) if name == "exponential" else (name, given)
    return Op("tail", (Num(float(TAILS.index(name))), x, *given, ZERO), node.span)


def longer(time: Expr) -> Expr:
    """Whether a stay of this length goes on past the time elapsed, rounding aside."""
    return op(">", time, add(ELAPSED, times(Num(1e-9), DT)))


def _tabulated(call: tree.Call, resolver: Resolver) -> Expr:
    """The table has times in its first column, and a weight for each."""
    scope = resolver.scope
    table, column = scope.table(call)
    when, weights = table.series([], column, None)
    if not ((when >= 0).all() and (weights >= 0).all() and 0 < weights.sum() < np.inf):
        remedy = "Give each time a weight of 0 or more, and at least one a weight above 0."
        scope.fail("E207", f"{table.name} has a time or a weight that is negative or missing", call.span, remedy)
    rows = Letter("row.", f"rows.{len(when)}")
    scope.sets[rows.set] = Set(rows.set, tuple(map(str, range(len(when)))))
    time, share = (resolver.data(values, (rows,), call.span, "table") for values in (when, weights / weights.sum()))
    return Reduce("sum", (rows,), times(share, longer(time)), call.span)

"""Reads a distribution from a spec: after a `~`, and as the length of an `after` or a `delayed`."""

from typing import Protocol

import numpy as np

from ..common.formulas import TAILS
from ..common.laws import ARGUMENTS, INFLATED, SYNONYMS, WRITTEN
from ..diagnostics import Span, suggest
from ..syntax import tree
from .expr import DT, ELAPSED, ONE, ZERO, Expr, Letter, Num, Op, Reduce, Ref, add, map_children, op, times
from .model import Set
from .scope import Scope

STAYS = {
    "gamma": ("shape", "scale"), "lognormal": ("mu", "sigma"), "weibull": ("shape", "scale"),
    "beta": ("a", "b", "length"), "exponential": ("mean",),
}  # fmt: skip


class Resolver(Protocol):
    """What is needed here of the one in `resolve.py`, which in turn calls this module for a `delayed`."""

    scope: Scope

    def expr(self, node: tree.Node, bound: tuple[Letter, ...] = ()) -> Expr: ...
    def data(self, values: np.ndarray, letters: tuple[Letter, ...], span: Span, origin: str = "list") -> Ref: ...
    def is_function(self, name: str) -> bool: ...


def _known(call: tree.Call, names: tuple[str, ...], resolver: Resolver) -> str:
    name = call.function.text
    if name not in names:
        remedy = suggest(name, names, f"Choose one of: {', '.join(names)}.")
        resolver.scope.fail("E101", f"unknown law `{name}`", call.function.span, remedy)
    return name


def _nodes(call: tree.Call, wanted: tuple[str, ...], resolver: Resolver) -> tuple[tree.Node, ...]:
    if len(call.arguments) != len(wanted) or call.filters or call.options:
        name = call.function.text
        remedy = f"Write {name}({', '.join(wanted)})."
        resolver.scope.fail("E108", f"`{name}` takes {len(wanted)} argument(s)", call.span, remedy)
    return call.arguments


def drawn(call: tree.Call, letters: tuple[Letter, ...], resolver: Resolver) -> Op:
    """The distribution after a `~`."""
    name = _known(call, WRITTEN, resolver)
    if name != INFLATED:
        name = SYNONYMS.get(name, name)
        nodes = _nodes(call, ARGUMENTS[name], resolver)
        return Op(f"~{name}", tuple(resolver.expr(node, letters) for node in nodes), call.span)
    share, inner = _nodes(call, ("share", "poisson(mean)"), resolver)
    plain = inner.function.text if isinstance(inner, tree.Call) else ""
    name = f"{INFLATED}_{SYNONYMS.get(plain, plain)}"
    if not isinstance(inner, tree.Call) or name not in ARGUMENTS:
        message, remedy = f"`{INFLATED}` takes `poisson` or `negbin`", f"Write {INFLATED}(share, poisson(mean))."
        resolver.scope.fail("E108", message, inner.span, remedy)
    return Op(f"~{name}", (resolver.expr(share, letters), *drawn(inner, letters, resolver).args), call.span)


def delay(node: tree.Node, letters: tuple[Letter, ...], resolver: Resolver) -> Expr:
    """A `tail`, which is the chance of lasting for longer than `ELAPSED`, or else a fixed time or a sum of those.

    Each fixed time is a `shift`, of its length and its share.
    """
    if not isinstance(node, tree.Call) or resolver.is_function(node.function.text):
        return op("shift", resolver.expr(node, letters), ONE)
    if node.function.text == "table":
        return _tabulated(node, resolver)
    name, x = _known(node, tuple(STAYS), resolver), ELAPSED
    given = tuple(resolver.expr(argument, letters) for argument in _nodes(node, STAYS[name], resolver))
    if name == "beta":
        share = op("if", op(">", given[2], ZERO), op("/", x, given[2]), Num(np.nan))
        return Op("tail", (Num(float(TAILS.index(name))), share, *given[:2], ZERO), node.span)
    name, given = ("weibull", (ONE, *given)) if name == "exponential" else (name, given)
    return Op("tail", (Num(float(TAILS.index(name))), x, *given, ZERO), node.span)


def outlasting(law: Expr) -> Expr:
    """The chance that a `delay` lasts for longer than `ELAPSED`."""
    if not (isinstance(law, Op) and law.op == "shift"):
        return map_children(law, outlasting) if isinstance(law, Reduce) else law
    time, share = law.args
    return op("if", op(">=", time, ZERO), longer(time), Num(np.nan)) if share == ONE else times(share, longer(time))


def stay(node: tree.Node, letters: tuple[Letter, ...], resolver: Resolver) -> Expr:
    """The chance of staying for longer than `ELAPSED`. Anything but a law or a table is a fixed time."""
    return outlasting(delay(node, letters, resolver))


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
    return Reduce("sum", (rows,), op("shift", time, share), call.span)

"""Comparing a model with data: `observed(...)`, and the likelihoods of `observe`, which are written with it.

In the IR, `observed` has the term to add up and then, where they are known, the data and the model's value for it.
"""

import math
from collections.abc import Callable, Container

import numpy as np

from ..diagnostics import Report, Span
from .expr import ONE, ZERO, Expr, Num, Op, Ref, add, op, refs, times, walk
from .model import Model, Series


def _log_gamma(x: Expr) -> Expr:
    return op("log_gamma", x, ZERO)


def _times_log(count: Expr, x: Expr) -> Expr:
    return op("if", op(">", count, ZERO), times(count, op("log", x)), ZERO)


def _normal(y: Expr, mean: Expr, sd: Expr) -> Expr:
    squared = op("^", op("/", op("-", y, mean), sd), Num(2.0))
    return add(times(Num(0.5), squared), op("log", sd), Num(0.5 * math.log(2 * math.pi)))


def _poisson(y: Expr, mean: Expr) -> Expr:
    return add(op("-", mean, _times_log(y, mean)), _log_gamma(add(y, ONE)))


def _negative_binomial(y: Expr, mean: Expr, size: Expr) -> Expr:
    """Its variance is mean + mean^2 / size."""
    ways = op("-", add(_log_gamma(size), _log_gamma(add(y, ONE))), _log_gamma(add(y, size)))
    misses = times(size, op("log", add(ONE, op("/", mean, size))))
    return op("-", add(ways, misses), _times_log(y, op("/", mean, add(mean, size))))


LAWS: dict[str, tuple[Callable[..., Expr], tuple[str, ...]]] = {
    "normal": (_normal, ("mean", "sd")),
    "poisson": (_poisson, ("mean",)),
    "negbin": (_negative_binomial, ("mean", "size")),
    "negative_binomial": (_negative_binomial, ("mean", "size")),
}
"""The negative log-likelihood of each law, and its arguments."""


def with_pair(term: Expr, kinds: dict[str, str], labels: Container[str], span: Span) -> Op:
    """`observed(term)`. The first difference or ratio of data and something else gives the pair that is plotted."""
    for node in walk(term):
        if isinstance(node, Op) and node.op in ("-", "/"):
            sides = [[kinds.get(r.name) == "series" for r in refs(side) if r.name not in labels] for side in node.args]
            data, free = ([bool(side) and set(side) == {wanted} for side in sides] for wanted in (True, False))
            if (data[0] and free[1]) or (data[1] and free[0]):
                return Op("observed", (term, *(node.args if data[0] else node.args[::-1])), span)
    return Op("observed", (term,), span)


def check_observed(model: Model, call: Op, report: Report) -> None:
    series = [
        q
        for ref in refs(call.args[1] if len(call.args) > 1 else call)
        if isinstance(q := model.quantities.get(ref.name), Series)
    ]
    if not series and all(ref.name in (*model.quantities, "t", "dt", "horizon") for ref in refs(call)):
        report.add("E108", "there is no series here to compare with", call.span, "Name the series itself, not a `let`.")
    counts = any(isinstance(node, Op) and node.op == "log_gamma" for node in walk(call))
    for own in series if counts and isinstance(call.args[1], Ref) else ():
        if np.nanmin(own.values) < 0:
            time = own.times[np.argwhere(own.values < 0)[0, 0]]
            message = f"`{own.name}` is negative at t = {time:g}, but this law is for counts"
            report.add("E207", message, call.span, "Empty that cell, or use `normal`.")

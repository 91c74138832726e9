"""Comparing a model with data: `observed(...)`, and the likelihoods of `observe`, which are written with it.

In the IR, `observed` has the term to add up and then, where they are known, the data and the model's value for it.
"""

import math
from collections.abc import Callable

import numpy as np

from ..diagnostics import Report, Span
from .expr import ONE, ZERO, Expr, Letter, Num, Op, Reduce, Ref, add, free_letters, map_children, op, refs, times, walk
from .model import Model, Series

EACH = "each"
"""Stands for a reduction around a pair, where it binds letters but keeps their labels apart."""

_ROUNDING = 1e-6  # how far below 0 an interpolated count may fall, and still be a count of 0


def _normal(y: Expr, mean: Expr, sd: Expr) -> Expr:
    squared = op("^", op("/", op("-", y, mean), sd), Num(2.0))
    return add(times(Num(0.5), squared), op("log", sd), Num(0.5 * math.log(2 * math.pi)))


def _stirling_error(x: Expr) -> Expr:
    return op("stirling_error", x, ZERO)


def _counted(y: Expr, mean: Expr, size: Expr, dispersion: Expr) -> Expr:
    """Half the deviance, plus the loss where the mean equals the count, which `dispersion` raises above Poisson's.

    This is the saddle-point form of Loader (2000). Unlike the textbook's, it has no large terms that cancel.
    """
    positive = op("if", op(">", y, ZERO), y, ONE)  # Pyomo evaluates both branches of a choice
    poisson = add(times(Num(0.5), op("log", times(Num(2 * math.pi), positive))), _stirling_error(positive))
    least = op("if", op(">", y, ZERO), add(poisson, dispersion), ZERO)
    negative = op("if", op(">", y, Num(-_ROUNDING)), ZERO, Num(math.nan))
    return add(op("half_deviance", y, mean, size, ZERO), op("+", least, negative))


def _poisson(y: Expr, mean: Expr) -> Expr:
    return _counted(y, mean, Num(math.inf), ZERO)


def _negative_binomial(y: Expr, mean: Expr, size: Expr) -> Expr:
    """Its variance is mean + mean^2 / size."""
    wider = times(Num(0.5), op("log", add(ONE, op("/", y, size))))
    return _counted(y, mean, size, add(wider, op("-", _stirling_error(size), _stirling_error(add(y, size)))))


LAWS: dict[str, tuple[Callable[..., Expr], tuple[str, ...]]] = {
    "normal": (_normal, ("mean", "sd")),
    "poisson": (_poisson, ("mean",)),
    "negbin": (_negative_binomial, ("mean", "size")),
    "negative_binomial": (_negative_binomial, ("mean", "size")),
}
"""The negative log-likelihood of each law, and its arguments."""


def with_pair(term: Expr, kind_of: Callable[[str], str | None], span: Span) -> Op:
    """`observed(term)`. The first difference or ratio of data and something else gives the pair that is plotted.

    Data is a formula of series and parameters. The other side of a difference may use a series too, as an input.
    """

    def named(side: Expr, *kinds: str) -> set[str]:
        return {ref.name for ref in refs(side) if not kinds or kind_of(ref.name) in kinds}

    for inputs, node in ((inputs, node) for inputs in (False, True) for node in walk(term)):
        if not isinstance(node, Op) or node.op not in (("-",) if inputs else ("-", "/")):
            continue
        for data, model in (node.args, node.args[::-1]):
            is_data = named(data, "series") and named(data) == named(data, "series", "param")
            moves = named(model) - named(model, "series", *["param"] * (inputs or node.op == "/"))
            if is_data and moves and not named(model, "series") & named(data if inputs else model):
                inner = tuple(letter for letter in free_letters(node) if letter not in free_letters(term))
                return Op("observed", (term, *(Reduce(EACH, inner, x) if inner else x for x in (data, model))), span)
    return Op("observed", (term,), span)


def pair_of(call: Op) -> list[tuple[tuple[Letter, ...], Expr]]:
    """The data and the model's value, each with the letters that a reduction within the term binds."""
    return [(x.letters, x.body) if isinstance(x, Reduce) and x.op == EACH else ((), x) for x in call.args[1:]]


def data_of(call: Op) -> Expr:
    """A formula of the series that must have a value. An input of the model's side holds between its rows instead."""
    if len(call.args) == 1:
        return call.args[0]
    model = pair_of(call)[1][1]

    def without_model(expr: Expr) -> Expr:
        return ZERO if expr == model else map_children(expr, without_model)

    return op("+", call.args[1], without_model(call.args[0]))


def check_observed(model: Model, call: Op, report: Report) -> None:
    series = [
        q
        for ref in refs(call.args[1] if len(call.args) > 1 else call)
        if isinstance(q := model.quantities.get(ref.name), Series)
    ]
    if not series and all(ref.name in (*model.quantities, "t", "dt", "horizon") for ref in refs(call)):
        report.add("E108", "there is no series here to compare with", call.span, "Name the series itself, not a `let`.")
    counts = any(isinstance(node, Op) and node.op == "half_deviance" for node in walk(call))
    for own in series if counts and isinstance(call.args[1], Ref) else ():
        if np.nanmin(own.values) < 0:
            time = own.times[np.argwhere(own.values < 0)[0, 0]]
            message = f"`{own.name}` is negative at t = {time:g}, but this law is for counts"
            report.add("E207", message, call.span, "Empty that cell, or use `normal`.")

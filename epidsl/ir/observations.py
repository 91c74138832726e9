"""Comparing a model with data: `observed(...)`, and the likelihoods of `observe`, which are written with it.

In the IR, `observed` has the term to add up and then, where they are known, the data and the model's value for it.
A likelihood adds a formula of the series that must have a value.
"""

from collections.abc import Callable
from functools import reduce
from typing import cast

import numpy as np

from ..diagnostics import Report, Span
from .distributions import DISTRIBUTIONS, distribution_of, mean_of, rounds_its_count
from .expr import ZERO, Expr, Letter, Op, Reduce, Ref, free_letters, map_children, op, refs, substituted, walk
from .model import Likelihood, Model, Series

EACH = "each"
"""Stands for a reduction around a pair, where it binds letters but keeps their labels apart."""


def likelihood(data: Expr, law: Op, span: Span) -> Op:
    """The negative log-likelihood of some data, paired with the mean.

    A series in the mean is an input. One that is another argument, or a number of trials, must have a value.
    """
    mean = mean_of(law)
    inputs = [x for x in law.args[rounds_its_count(law) :] if x in walk(mean)]
    others = reduce(lambda rest, own: substituted(rest, own, ZERO), inputs, cast(Expr, op("all", *law.args)))
    return Op("observed", (distribution_of(law).loss(data, *law.args), data, mean, others), span)


def without_counts(expr: Expr) -> Expr:
    """With a name of the model's own in the place of each `count`, whose series are only inputs."""
    return Ref(".count") if isinstance(expr, Op) and expr.op == "count" else map_children(expr, without_counts)


def with_pair(term: Expr, kind_of: Callable[[str], str | None], span: Span) -> Op:
    """`observed(term)`. The first difference or ratio of data and something else gives the pair that is plotted.

    Data is a formula of series and parameters. The other side of a difference may use a series too, as an input.
    """

    def named(side: Expr, *kinds: str) -> set[str]:
        return {ref.name for ref in refs(without_counts(side)) if not kinds or kind_of(ref.name) in kinds}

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
    return [(x.letters, x.body) if isinstance(x, Reduce) and x.op == EACH else ((), x) for x in call.args[1:3]]


def data_of(call: Op, model: Model) -> Expr:
    """A formula of the series that must have a value. An input of the model's side holds between its rows instead."""
    if len(call.args) == 1:
        return without_counts(call.args[0])
    value = pair_of(call)[1][1]

    def totals_within(expr: Expr) -> Expr:
        if isinstance(expr, Ref):
            return expr if periods_of(model, expr.name) else ZERO
        return map_children(expr, totals_within)

    def without_model(expr: Expr) -> Expr:
        return ZERO if expr == value else map_children(expr, without_model)

    others = call.args[3] if len(call.args) > 3 else without_model(call.args[0])
    if any(periods_of(model, ref.name) for ref in refs(without_counts(call.args[1]))):
        others = op("+", others, totals_within(call.args[0]))  # that of another period must not stand in for one
    return without_counts(op("+", call.args[1], others))


def periods_of(model: Model, name: str) -> Series | None:
    """The series of that name, if it holds totals over periods."""
    own = model.quantities.get(name)
    return own if isinstance(own, Series) and own.ends is not None else None


def totals_of(call: Op, model: Model) -> list[Series]:
    """The series of totals whose rows an `observed` adds up over. They share their periods."""
    found = (periods_of(model, ref.name) for ref in refs(data_of(call, model)))
    return list(dict.fromkeys(series for series in found if series))


def check_observed(model: Model, call: Op, report: Report) -> None:
    series = [
        q
        for ref in refs(without_counts(call.args[1] if len(call.args) > 1 else call))
        if isinstance(q := model.quantities.get(ref.name), Series)
    ]
    if not series and all(ref.name in (*model.quantities, "t", "dt", "horizon") for ref in refs(call)):
        report.add("E108", "there is no series here to compare with", call.span, "Name the series itself, not a `let`.")
    counts = any(DISTRIBUTIONS[own.law].counts and call in walk(own.value) for own in model.all(Likelihood))
    for own in series if counts and isinstance(call.args[1], Ref) else ():
        if np.nanmin(own.values) < 0:
            time = (own.times if own.ends is None else own.ends)[np.argwhere(own.values < 0)[0, 0]]
            message = f"`{own.name}` is negative at t = {time:g}, but this law is for counts"
            report.add("E207", message, call.span, "Empty that cell, or use `normal`.")

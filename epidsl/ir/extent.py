"""Refuses a model that is too large, before the passes whose time and memory grow with it."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import NoReturn

import numpy as np

from ..diagnostics import Diagnostic, Span
from ..limits import MAX_ALL_LABELS, MAX_CHAIN, MAX_DEPTH, MAX_FLOWS, MAX_TERMS, MAX_VALUES
from .expr import Expr, Letter, Num, Op, Position, Reduce, Ref, children, free_letters, op, walk
from .model import Cost, Flow, Let, Model, Valued
from .scope import Refused
from .timing import constants_behind, expressions

_ADDED = 15  # the depth that a law or a list can add to what is written
_BEFORE_A_RUN = ("constant", "start", "guess", "past")  # the roles of the formulas that NumPy works out


def check_extent(model: Model) -> None:
    terms = positions = steps = 0
    for expr, _, span in expressions(model):
        for node, depth in _levels(expr):
            terms, positions = terms + 1, positions + _positions(node, model)
            if isinstance(node, Op) and node.op in ("lag", "window") and isinstance(node.args[1], Num):
                steps += int(node.args[1].value)
            if steps > MAX_ALL_LABELS:
                _refuse(f"the lags and windows have more than {MAX_ALL_LABELS:,} steps in all", span, "Use fewer.")
            if depth > MAX_DEPTH + _ADDED:
                _refuse(f"this expression is more than {MAX_DEPTH} operations deep", span, "Split it with `let`.")
            if terms > MAX_TERMS:
                _refuse(f"the model's formulas have more than {MAX_TERMS:,} terms", span, "Write them over indices.")
            if positions > MAX_VALUES:
                _refuse(f"the formulas look up more than {MAX_VALUES:,} labels", span, "Name such terms with `let`.")
    _check_flows(model)
    _check_chains(model)
    _check_constants(model)


def _refuse(message: str, span: Span | None, remedy: str) -> NoReturn:
    raise Refused(Diagnostic("E004", message, span, remedy))


def _levels(expr: Expr) -> Iterator[tuple[Expr, int]]:
    pending = [(expr, 1)]
    while pending:
        node, depth = pending.pop()
        yield node, depth
        pending += [(child, depth + 1) for child in children(node)]


def _positions(node: Expr, model: Model) -> int:
    """A package lists where the labels stand each time that an index is compared, or runs over a subset."""
    if isinstance(node, Position):
        return model.size(node.letter.set)
    letters = [s for s in node.subscripts if isinstance(s, Letter)] if isinstance(node, Ref) else []
    return sum(model.size(letter.set) for letter in letters if model.sets[letter.set].parent or letter.offset)


def _check_flows(model: Model) -> None:
    counts: Counter[str] = Counter()
    for flow in model.all(Flow):
        for name in (end.name for end in (flow.source, flow.target) if end and end.name in model.quantities):
            counts[name] += 1
            if counts[name] > MAX_FLOWS:
                message = f"more than {MAX_FLOWS} flows enter or leave `{name}`"
                _refuse(message, flow.span, "Declare like flows once, over an index.")


def _formulas(model: Model) -> dict[str, tuple[Expr, Span | None]]:
    found: dict[str, tuple[Expr, Span | None]] = {"horizon": (model.time.horizon, model.time.span)}
    for name, quantity in model.quantities.items():
        if isinstance(quantity, Valued | Let | Cost) and not isinstance(quantity.value, np.ndarray):
            found[name] = quantity.value, quantity.span
    return found


def _check_chains(model: Model) -> None:
    """Names in a loop, as `lag` allows, and those that follow from them, count as if they all stood in one chain."""
    formulas = _formulas(model)
    own, reads = {}, {}
    for name, (expr, _) in formulas.items():
        levels = list(_levels(expr))
        own[name] = max(depth for _, depth in levels)
        reads[name] = [(node.name, depth) for node, depth in levels if isinstance(node, Ref) and node.name in formulas]
    sorter = TopologicalSorter({name: [other for other, _ in pairs] for name, pairs in reads.items()})
    with suppress(CycleError):
        sorter.prepare()
    depths: dict[str, int] = {}
    while ready := sorter.get_ready():
        for name in ready:
            depths[name] = max([own[name], *(depth + depths[other] for other, depth in reads[name])])
        sorter.done(*ready)
    total = max(depths.values(), default=0)
    for name in [name for name in formulas if name not in depths]:
        depths[name] = total = total + max(depth for _, depth in reads[name])
    for name, depth in depths.items():
        if depth > MAX_CHAIN:
            message = f"`{name}` rests on a chain of definitions more than {MAX_CHAIN:,} operations deep"
            _refuse(message, formulas[name][1], "Shorten the chain, as with `sum` or `prod` over an index.")


def _check_constants(model: Model) -> None:
    """A constant is worked out for all combinations of its indices at once."""
    sources = [(expr, span) for expr, role, span in expressions(model) if role in _BEFORE_A_RUN]
    behind = constants_behind(op("all", *(expr for expr, _ in sources)), model)
    lets = [let for let in model.all(Let) if let.name in behind]
    held = 0
    for let in lets:
        if (held := held + math.prod(model.shape(let.letters))) > MAX_VALUES:
            _refuse(f"the model's constants hold more than {MAX_VALUES:,} values", let.span, "Use fewer labels.")
    for expr, span in (*sources, *((let.value, let.span) for let in lets)):
        for node in walk(expr):
            if isinstance(node, Reduce) and math.prod(model.shape(free_letters(node.body))) > MAX_VALUES:
                message = f"this constant runs over more than {MAX_VALUES:,} combinations of labels"
                _refuse(message, node.span or span, "Use fewer labels, or read its value from a table.")

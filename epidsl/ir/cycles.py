"""Finds definitions that depend on themselves.

A name is read at a moment: `now`, at the `start` (inside `initial`, or as the value before the start of a `lag`), or
at the `next` step. The graph has one node per name and moment, so `next x = x + 1` is no cycle.
"""

from collections.abc import Iterator

import numpy as np

from ..diagnostics import Report
from .expr import Expr, Op, Ref, children
from .model import Compartment, Control, Cost, Flow, Let, Model, Param, State, Uncertain, Valued

Node = tuple[str, str]


def reads(expr: Expr, moment: str) -> Iterator[Node]:
    if isinstance(expr, Ref):
        yield expr.name, moment
    elif isinstance(expr, Op) and expr.op in ("initial", "next"):
        yield from reads(expr.args[0], "start" if expr.op == "initial" or moment == "start" else "next")
    elif isinstance(expr, Op) and expr.op in ("lag", "window"):
        yield from reads(expr.args[2] if len(expr.args) == 3 else expr.args[0], "start")
    elif isinstance(expr, Op) and expr.op == "delayed":
        yield from (node for argument in expr.args for node in reads(argument, "start"))
    else:
        for child in children(expr):
            yield from reads(child, moment)


class _Graph:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._leaving: dict[str, list[Flow]] = {}
        self._rivalry: dict[tuple[str, str], list[Node]] = {}
        for flow in model.all(Flow):
            if flow.source:
                self._leaving.setdefault(flow.source.name, []).append(flow)

    def needs(self, node: Node) -> list[Node]:
        (name, moment), model = node, self.model
        quantity = model.quantities.get(name)
        if name == "horizon":
            return list(reads(model.time.horizon, "start"))
        if isinstance(quantity, Let | Cost):
            return list(reads(quantity.value, moment))
        if isinstance(quantity, Uncertain):
            return [
                need
                for part in (quantity.value, quantity.law)
                if isinstance(part, Expr)
                for need in reads(part, "start")
            ]
        if isinstance(quantity, Valued) and (moment == "start" or isinstance(quantity, Param | Control)):
            return [] if isinstance(quantity.value, np.ndarray) else list(reads(quantity.value, "start"))
        if isinstance(quantity, State) and moment == "next":
            return list(reads(quantity.update, "now"))
        if isinstance(quantity, Compartment) and moment == "next":
            flows = model.all(Flow)
            return [(f.name, "now") for f in flows if name in [end.name for end in (f.source, f.target) if end]]
        return self._of_flow(quantity) if isinstance(quantity, Flow) and moment == "now" else []

    def _of_flow(self, flow: Flow) -> list[Node]:
        """Other flows' formulas decide how many people one moves: rates compete, and totals take what is left."""
        others = self._leaving[flow.source.name] if flow.source else []
        delayed = any(other.kind == "after" for other in others)
        if flow.source is None or (flow.kind == "prob" and not delayed):
            return list(reads(flow.value, "now"))
        key = flow.source.name, flow.kind
        if key not in self._rivalry:
            rivals = [other for other in others if delayed or flow.kind in ("total", other.kind)]
            self._rivalry[key] = list(dict.fromkeys(need for rival in rivals for need in reads(rival.value, "now")))
        return self._rivalry[key]


def check_cycles(model: Model, report: Report) -> set[str]:
    """Reports each cycle once, and returns the names on them."""
    done: set[Node] = set()
    graph = _Graph(model)
    cyclic: set[str] = set()
    for root in ((name, moment) for moment in ("now", "start") for name in (*model.quantities, "horizon")):
        path, pending = [root], [iter(graph.needs(root))]
        while path and root not in done:
            need = next(pending[-1], None)
            if need is None:
                done.add(path.pop())
                pending.pop()
            elif need in path:
                names = list(dict.fromkeys(name for name, _ in path[path.index(need) :]))
                if not cyclic.issuperset(names):
                    _report(model, names, report)
                cyclic.update(names)
            elif need not in done:
                path.append(need)
                pending.append(iter(graph.needs(need)))
    return cyclic


def _report(model: Model, names: list[str], report: Report) -> None:
    remedy = ""
    if any(isinstance(model.quantities.get(name), Flow) for name in names):
        remedy = "Flows out of one compartment depend on each other. Put the formula they share in a `let`."
    chain = " -> ".join([*names, names[0]])
    span = model.quantities[names[0]].span if names[0] in model.quantities else model.time.span
    report.add("E109", f"`{names[0]}` depends on itself: {chain}", span, remedy)

"""Checks that each expression is known when it is needed: before a run, at each time, or once the run is over."""

import itertools
from collections.abc import Iterator

import numpy as np

from ..diagnostics import Report, Span
from .expr import MEASURES, MEMORIES, Expr, Op, Reduce, Ref, children, refs, walk
from .model import (
    Compartment,
    Constraint,
    Control,
    Cost,
    Declared,
    Event,
    Flow,
    Let,
    Likelihood,
    Model,
    Random,
    Series,
    State,
    Uncertain,
    Valued,
    followed_name,
)  # fmt: skip

STOCK, CONTROL, SERIES, FLOW, CLOCK, PAST, RESULT = "stock", "control", "series", "flow", "clock", "past", "result"
VARYING = frozenset({STOCK, CONTROL, SERIES, FLOW, CLOCK, PAST})
_AT_START = frozenset({STOCK, SERIES, CLOCK})
_SOURCES = {
    Compartment: STOCK,
    State: STOCK,
    Control: CONTROL,
    Series: SERIES,
    Flow: FLOW,
    Random: FLOW,
    Cost: RESULT,
    Likelihood: RESULT,
}


class Timing:
    """What an expression rests on, looking through `let`. Nothing at all means that it is a constant."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._lets: dict[str, frozenset[str]] = {}

    def of(self, expr: Expr) -> frozenset[str]:
        if isinstance(expr, Op) and expr.op == "count":
            return frozenset({STOCK})
        if isinstance(expr, Ref):
            quantity = self.model.quantities.get(expr.name)
            if isinstance(quantity, Let) and not isinstance(quantity, Random):
                if expr.name not in self._lets:
                    self._lets[expr.name] = frozenset()  # stands while a `lag` leads back to this name
                    self._lets[expr.name] = self.of(quantity.value)
                return self._lets[expr.name]
            source = CLOCK if expr.name == "t" else _SOURCES.get(type(quantity))
            return frozenset({source} if source else ())
        if isinstance(expr, Op) and expr.op in (*MEASURES, *MEMORIES, "initial", "next", "each"):
            return frozenset(() if expr.op == "initial" else {RESULT if expr.op in MEASURES else PAST})
        return frozenset().union(*map(self.of, children(expr)))

    def culprit(self, expr: Expr, banned: frozenset[str]) -> Expr | None:
        """The first smallest term that rests on something banned."""
        if not self.of(expr) & banned:
            return None
        if isinstance(expr, Op) and expr.op in (*MEASURES, *MEMORIES, "next", "each"):
            return expr
        return next((found for child in children(expr) if (found := self.culprit(child, banned))), expr)


def expressions(model: Model) -> Iterator[tuple[Expr, str, Span]]:
    """Every expression of a model, with its role and the place to blame."""
    if model.time.span:
        yield from ((expr, "constant", model.time.span) for expr in (model.time.horizon, model.time.delay) if expr)
    for quantity in model.quantities.values():
        for expr, role in _parts(quantity):
            yield expr, role, quantity.span
    for policy in model.policies.values():
        yield from ((rule.value, "policy", rule.span) for rule in policy.rules)
        yield from ((expr, "constant", policy.span) for expr in (policy.every, policy.since) if expr)
    for problem in model.problems.values():
        yield problem.objective, "result", problem.span
        times = (*problem.horizon, problem.holdout, problem.given_at, problem.since)
        yield from ((expr, "constant", problem.span) for expr in times if expr)
        if settled := problem.equilibrium:
            yield from ((expr, "constant", settled.span) for expr in (settled.every,) if expr)
            yield from ((rule.value, "constant", rule.span) for rule in settled.settings)
        guesses = set(map(id, problem.guesses))
        for rule in (*problem.settings, *problem.guesses, *problem.updates):
            timed = id(rule) in guesses and isinstance(model.quantities.get(rule.target.name), Control)
            yield rule.value, "guess" if timed else "constant", rule.span


def _calls(model: Model, words: tuple[str, ...]) -> Iterator[tuple[str, Span | None]]:
    """In a policy, `previous` is the last decision, and needs no memory."""
    for expr, role, span in expressions(model):
        for node in walk(expr):
            if isinstance(node, Op) and node.op in words and (node.op, role) != ("previous", "policy"):
                yield node.op, node.span or span


def _recurrences(model: Model) -> Iterator[tuple[str, Span | None]]:
    """Each `lag` or `window` through which a `let` is defined by itself."""
    lets = {let.name: let for let in model.all(Let)}
    for let in lets.values():
        for call in (node for node in walk(let.value) if isinstance(node, Op) and node.op in MEMORIES):
            behind, pending = set[str](), [call.args[0]]
            while pending:
                names = {ref.name for ref in refs(pending.pop()) if ref.name in lets} - behind
                behind |= names
                pending += [lets[name].value for name in names]
            if let.name in behind:
                yield call.op, call.span or let.span


def stepped_only(model: Model) -> tuple[str, Span | None] | None:
    """The first word that has no meaning in continuous time, and its place."""
    flows = ((flow.kind, flow.span) for flow in model.all(Flow) if flow.kind in ("prob", "after"))
    rules = (("next", state.update_span) for state in model.all(State) if state.rule == "next")
    calls = _calls(model, ("next", *MEMORIES) if model.time.discrete else ("next",))
    return next(itertools.chain(flows, rules, calls, _recurrences(model)), None)


def first_memory(model: Model) -> tuple[str, Span | None] | None:
    """The first word that reads the past, and its place."""
    return next(_calls(model, MEMORIES), None)


def can_jump(model: Model) -> bool:
    """Whether the engine `ssa` can run it."""
    return not (stepped_only(model) or first_memory(model))


def earlier_series(call: Op, model: Model) -> Ref | None:
    """The series whose rows before the start stand in for the past, as in `lag(u, 7, recorded)`."""
    last = call.args[2] if call.op in ("lag", "window") and len(call.args) == 3 else None
    return last if isinstance(last, Ref) and isinstance(model.quantities.get(last.name), Series) else None


def _parts(quantity: Declared) -> Iterator[tuple[Expr, str]]:
    if isinstance(quantity, Valued):
        if isinstance(quantity, Control) and quantity.since and not isinstance(quantity.value, np.ndarray):
            yield from ((quantity.value, "past"), (quantity.since, "constant"))
        elif not isinstance(quantity.value, np.ndarray):
            yield quantity.value, "start" if isinstance(quantity, Compartment | State) else "constant"
        yield from ((bound, "constant") for bound in quantity.bounds or ())
    if isinstance(quantity, Control | Event) and quantity.every:
        yield quantity.every, "constant"
    if isinstance(quantity, Control) and quantity.lasting:
        yield quantity.lasting, "constant"
    if isinstance(quantity, State):
        yield quantity.update, "dynamics"
    if isinstance(quantity, Flow | Let | Cost):
        yield quantity.value, {Flow: "dynamics", Random: "dynamics", Let: "let"}.get(type(quantity), "result")
    if isinstance(quantity, Flow):
        yield from ((expr, "constant") for expr in (quantity.stay, quantity.longest) if expr)
    if isinstance(quantity, Uncertain):
        yield quantity.group, "constant"
        if quantity.law is not quantity.value:
            yield quantity.law, "constant"
    if isinstance(quantity, Event):
        yield quantity.trigger, "constant" if quantity.timed else "dynamics"
        yield from ((rule.value, "dynamics") for rule in quantity.rules)
    if isinstance(quantity, Constraint):
        role = "dynamics" if quantity.always else "once"
        yield from ((side, role) for relation in quantity.relations for side in (relation.left, relation.right))


_OVER_TIME = "integral(x), final(x), peak(x) or at(30, x)"
_CHANGES = "changes over time"
_RULES: dict[str, tuple[frozenset[str], str, str, str]] = {
    "constant": (VARYING, "E202", f"{_CHANGES}, but a constant is needed here", ""),
    "matrix": (VARYING, "E202", f"{_CHANGES}, but `spectral_radius` takes a matrix of parameters",
               "For a compartment's first value, write initial(S[g])."),
    "start": (VARYING - _AT_START, "E202", "has no value before the run starts",
              "Use parameters, series and initial values here; at(0, x) gives any value at the start of a cost."),
    "ahead": (VARYING - {STOCK, CLOCK}, "E108", "is not known a step ahead", "`next` takes compartments and states."),
    "guess": (VARYING - {CLOCK}, "E202", "is not known before the run", "A guess may use `t` and parameters."),
    "past": (VARYING - {CLOCK, SERIES}, "E202", "is not known before the run",
             "What a control follows may use series, `t` and parameters."),
    "result": (VARYING, "E203", f"{_CHANGES}, but one number for the run is needed here", f"Write {_OVER_TIME}."),
    "once": (VARYING, "E203", f"{_CHANGES}, so say when the constraint holds",
             f"Put `always` after the colon for every time, or write {_OVER_TIME} for once."),
}  # fmt: skip


def check_timing(model: Model, report: Report) -> set[Span]:
    """Returns the places of the declarations that have an error."""
    timing, wrong = Timing(model), set()

    def require(expr: Expr, role: str, fallback: Span) -> None:
        if role == "let":
            role = "result" if RESULT in timing.of(expr) else "dynamics"
        rules = [_RULES[role]] if role in _RULES else []
        if role not in ("result", "once"):
            rules.append((frozenset({RESULT}), "E204", "is known only when the run is over", ""))
        for banned, code, complaint, remedy in rules:
            if term := timing.culprit(expr, banned):
                what = f"`{term.name.removesuffix(followed_name(''))}`" if isinstance(term, Ref) else "this term"
                report.add(code, f"{what} {complaint}", term.span or fallback, remedy)
                wrong.add(fallback)

    for expr, role, span in expressions(model):
        require(expr, role, span)
        for node in walk(expr):
            if isinstance(node, Op):
                checked = node.args[:2] if earlier_series(node, model) else node.args
                for argument, inner in zip(checked, _ARGUMENTS.get(node.op, ()), strict=False):
                    require(argument, inner, span)
            if isinstance(node, Reduce) and node.op == "spectral_radius":
                require(node.body, "matrix", span)
        if role == "policy":
            _check_rule(expr, model, report)
    return wrong


_ARGUMENTS = {
    "integral": ("dynamics",), "final": ("dynamics",), "peak": ("dynamics",), "at": ("constant", "dynamics"),
    "observed": ("dynamics",), "initial": ("start",), "next": ("ahead",), "each": ("dynamics", "dynamics"),
    "lag": ("dynamics", "constant", "constant"), "window": ("dynamics", "constant", "constant"),
    "count": ("dynamics",), "delayed": ("dynamics", "constant"),
}  # fmt: skip


def _check_rule(expr: Expr, model: Model, report: Report) -> None:
    control = model.quantities.get(expr.name.removesuffix(followed_name(""))) if isinstance(expr, Ref) else None
    if isinstance(control, Control) and not control.is_parameter:
        message = f"`{control.name}` is not decided yet when a policy runs"
        report.add("E204", message, expr.span, f"Write previous({control.name}) for the last decision.")
    elif not (isinstance(expr, Op) and expr.op in ("previous", "lag", "window")):
        for child in children(expr):
            _check_rule(child, model, report)


def constants_behind(expr: Expr, model: Model) -> set[str]:
    """The names whose values a constant expression is computed from."""
    found: set[str] = set()
    pending = [expr]
    while pending:
        for node in walk(pending.pop()):
            if isinstance(node, Ref) and node.name not in found:
                found.add(node.name)
                quantity = model.quantities.get(node.name)
                if node.name == "horizon":
                    pending.append(model.time.horizon)
                elif isinstance(quantity, Let | Valued):
                    pending += [] if isinstance(quantity.value, np.ndarray) else [quantity.value]
                    pending += [quantity.law] if isinstance(quantity, Uncertain) else []
    return found

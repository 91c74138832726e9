"""Comparisons of times: those that differ by rounding alone are equal, and some depend on where the clock starts."""

from collections.abc import Iterator

from ..diagnostics import Span
from ..ir.expr import (
    BEGUN,
    COMPARISONS,
    DT,
    MEMORIES,
    ORIGIN,
    ZERO,
    Expr,
    Num,
    Op,
    Ref,
    T,
    add,
    children,
    free_letters,
    op,
    refs,
    times,
    walk,
)
from ..ir.model import Constraint, Cost, Event, Flow, Let, Model, Param, Problem, State
from ..ir.timing import Timing

_ROUNDING = 1e-13  # of a time's size. `inside`, in the engines, keeps further than this from a stop.
_OWN = Num(0.01)  # the size given to a function's own rounding, per unit of its value; and to 0, per step
_LARGEST = 40  # terms in the size of a `let`, past which its own value stands for that


class Clocks:
    """A clock is `t`, or a state that gains a constant amount."""

    def __init__(self, model: Model, timing: Timing) -> None:
        self.model = model
        self._sizes: dict[str, Expr] = {}
        for state in model.all(State):
            read = [ref for ref in refs(state.update) if state.rule == "der" or ref.name != state.name]
            if state.update != ZERO and not any(map(timing.of, read)):
                self._sizes[state.name] = op("abs", state.ref)

    def margin(self, call: Op) -> Expr:
        """How far rounding may have moved the operands of a comparison or a `floor`. 0 if they read no clock."""
        size = add(*map(self._size, call.args))
        return size if size == ZERO else times(Num(_ROUNDING), op("min", size, Num(1e300)))  # as for `t / 0 > 1`

    def _size(self, expr: Expr) -> Expr:
        """The size of the terms that hold a clock. Unlike their sum, it does not vanish where they cancel."""
        if isinstance(expr, Ref):
            return self._size_of_name(expr)
        if not isinstance(expr, Op) or expr.op in (*COMPARISONS, "floor", "initial", "and", "or", "not"):
            return ZERO
        sizes = [self._size(arg) for arg in (expr.args[1:] if expr.op == "if" else expr.args)]
        if all(size == ZERO for size in sizes):
            return ZERO
        if expr.op == "+" and expr.args[1] == BEGUN:
            return add(sizes[0], op("abs", BEGUN))
        if expr.op == "remainder":
            return sizes[0]
        if expr.op in ("+", "-", "neg", "abs", "next"):
            return add(*sizes)
        if expr.op in ("if", "min", "max"):  # the branch that is not taken may be of any size
            return op("if", expr.args[0] if expr.op == "if" else op("==", expr, expr.args[0]), *sizes)
        if expr.op in ("sin", "cos"):  # at a crest, an error in the time hardly shows
            return add(times(sizes[0], op("abs", op("cos" if expr.op == "sin" else "sin", *expr.args))), _OWN)
        if expr.op == "*" and ZERO in sizes:
            return times(add(*sizes), op("abs", expr.args[sizes.index(ZERO)]))
        if expr.op == "/" and sizes[1] == ZERO:
            return op("/", sizes[0], op("abs", expr.args[1]))
        return times(_OWN, op("abs", expr))

    def _size_of_name(self, ref: Ref) -> Expr:
        if ref == T:
            return add(op("abs", T), times(_OWN, DT))
        let = self.model.quantities.get(ref.name)
        if ref.name not in self._sizes and type(let) is Let:
            self._sizes[ref.name] = ZERO  # stands while a `lag` leads back to this name
            size = self._size(let.value)
            self._sizes[ref.name] = size if len(list(walk(size))) < _LARGEST else op("abs", let.ref)
        size = self._sizes.get(ref.name, ZERO)
        return op("abs", ref) if free_letters(size) else size


def within(call: Op, margin: Expr) -> Expr:
    """A comparison or a `floor`, to which values that are no more than `margin` apart are equal."""
    first, last = call.args[0], call.args[-1]
    if call.op == "floor":
        return Op("floor", (add(first, margin),), call.span)
    if call.op in ("==", "!="):
        return Op("<=" if call.op == "==" else ">", (op("abs", op("-", first, last)), margin), call.span)
    return Op(call.op, (first, op("-" if call.op in ("<", ">=") else "+", last, margin)), call.span)


def plain_time(model: Model, problem: Problem) -> Span | None:
    """The first place that bears on a problem, and that means something else once `t` starts again from 0.

    Dates move with the start, so `t - 2020-03-01` is not such a place, and nor is `t >= 2020-03-01`.
    """
    shifts: dict[str, int] = {}
    found: list[Span | None] = []

    def shift(expr: Expr) -> int:
        """How many times the start is taken off this value."""
        if isinstance(expr, Ref):
            own = model.quantities.get(expr.name)
            if expr.name not in shifts and isinstance(own, Let | Cost | Param) and isinstance(own.value, Expr):
                shifts[expr.name] = 0
                shifts[expr.name] = shift(own.value)
            return {T.name: 1, "horizon": 1, ORIGIN.name: -1}.get(expr.name, shifts.get(expr.name, 0))
        parts, word = [shift(child) for child in children(expr)], getattr(expr, "op", "")
        if word == "at":
            return parts[1]
        if word in ("+", "-"):
            return parts[0] + (parts[1] if word == "+" else -parts[1])
        parts = parts[1:] if word == "if" else parts[:1] if word in MEMORIES else parts
        if word in (*COMPARISONS, "min", "max", "if", *MEMORIES) and len(set(parts)) == 1:
            return 0 if word in COMPARISONS else parts[0]
        if any(parts) and "horizon" not in {ref.name for ref in refs(expr)}:
            found.append(expr.span)
        return 0

    for expr, span, wanted in _bearing_on(model, problem):
        if shift(expr) != wanted and "horizon" not in {ref.name for ref in refs(expr)}:
            found.append(expr.span or span)
        if found:
            return found[0] or span
    return None


def _bearing_on(model: Model, problem: Problem) -> Iterator[tuple[Expr, Span, int]]:
    """Each formula with its place, and 1 if it is a time."""
    yield from ((flow.value, flow.span, 0) for flow in model.all(Flow))
    yield from ((state.update, state.update_span, 0) for state in model.all(State))
    for event in model.all(Event):
        yield event.trigger, event.span, int(event.timed)
    yield problem.objective, problem.span, 0
    for own in (own for own in model.all(Constraint) if own.name in problem.constraints):
        yield from ((op("-", relation.left, relation.right), own.span, 0) for relation in own.relations)
    if problem.policy and (since := model.policies[problem.policy].since):
        yield since, model.policies[problem.policy].span, 1
    if problem.policy:
        yield from ((rule.value, rule.span, 0) for rule in model.policies[problem.policy].rules)

"""Finds where a model's formulas jump, turn a corner or may hide a narrow pulse, so that no step passes over one.

A *switch* is a formula with whole numbers for values, which changes at such a place. Those of time alone are found
before a run. The others are *watched* as it goes.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..diagnostics import Span
from ..ir.expr import (
    COMPARISONS,
    MEMORIES,
    ZERO,
    Expr,
    Letter,
    Num,
    Op,
    Position,
    Reduce,
    Ref,
    children,
    free_letters,
    op,
    renamed,
    walk,
)
from ..ir.model import Compartment, Constraint, Event, Flow, Let, Model, Series, State, Uncertain
from ..ir.timing import CLOCK, CONTROL, FLOW, PAST, SERIES, STOCK, Timing, constants_behind, expressions, stepped_only
from .moments import Moments
from .program import Phase, Program, Switch
from .pruning import needed_model

_MOST_RIVALS = 24  # labels, of which each pair is watched


class _Found(NamedTuple):
    jumps: bool
    span: Span


def declare_switches(moments: Moments) -> None:
    program, model = moments.program, moments.model
    found = _switches(program, model, moments.timing)
    problems = model.problems.values() if found else ()
    needed = {own.name: _switches(program, needed_model(model, own), moments.timing) for own in problems}
    for (switch, role), (jumps, span) in found.items():
        target = program.declare(program.fresh(f"time.{role}"), free_letters(switch), role, Phase.ASIDE, span)
        readers = tuple(name for name, own in needed.items() if (switch, role) in own)
        program.switches.append(Switch(target, moments.lower(switch, "time", span), jumps, readers))


def behind_switches(program: Program) -> set[str]:
    """The variables that the conditions on time alone are computed from."""
    timed = [own.value for own in program.switches if program.variables[own.target.name].role == "switch"]
    return set(program.ordered([node.name for value in timed for node in walk(value) if isinstance(node, Ref)]))


def _switches(program: Program, model: Model, timing: Timing) -> dict[tuple[Expr, str], _Found]:
    """By formula and role, those of `model`, which is the program's or a part of it."""
    moving = {CLOCK} | ({SERIES} if any(series.linear for series in model.all(Series)) else set())
    uncertain = {quantity.name for quantity in model.all(Uncertain)}
    found: dict[tuple[Expr, str], _Found] = {}

    def declare(switch: Expr, role: str, jumps: bool, span: Span) -> None:
        found.setdefault((switch, role), _Found(jumps, span))

    def is_timed(expr: Expr) -> bool:
        return bool(timing.of(expr) & moving) and timing.of(expr) <= {CLOCK, SERIES}

    def is_aimed(landmark: Expr) -> bool:
        """Whether it marks a time or a level, and not just that a compartment is empty."""
        return CLOCK in timing.of(landmark) or any(isinstance(x, Op) and x.op == "-" for x in walk(landmark))

    for expr, role, span in expressions(model):
        for node in walk(expr) if role in ("dynamics", "let", "result", "once") else ():
            if (switch := _switch(node)) and is_timed(switch):
                declare(switch, "switch", _jumps(node), node.span or span)
    for node, sharp, span in () if stepped_only(program.model) else _integrated(model):
        own = _switch(node) if isinstance(node, Op) else _overtaking(node, model)
        if own and node.op in ("<", "<=", ">", ">=", "floor") and not is_timed(node):
            own = node  # as the run reads it, with its margin for rounding
        for switch in [own] if own else filter(is_aimed, _landmarks(node, sharp)):
            rests_on = timing.of(switch)
            if is_timed(switch) and not _switch(node):
                declare(switch, "switch", False, node.span or span)
            varies = CONTROL in rests_on or (uncertain and constants_behind(switch, model) & uncertain)
            if rests_on & {STOCK, FLOW, PAST} or (rests_on & moving and varies):
                declare(switch, "watch", _jumps(node), node.span or span)
    for source in () if stepped_only(program.model) else model.all(Compartment):
        if f"{source.name}.spare" in program.variables:  # a `total` is cut once its source runs dry
            short = op("<", *(Ref(f"{source.name}.{stem}", source.letters) for stem in ("spare", "asked")))
            declare(short, "watch", False, source.span)
    return found


def _jumps(node: Expr) -> bool:
    return isinstance(node, Op) and node.op in (*COMPARISONS, "floor")


def _switch(node: Expr) -> Expr | None:
    if not isinstance(node, Op):
        return None
    if node.op in (*COMPARISONS, "min", "max", "abs"):
        return op("<", *(*node.args, ZERO)[:2])
    return op("floor", *node.args) if node.op == "floor" else None


def _overtaking(node: Reduce, model: Model) -> Expr | None:
    """Where one label passes another, in a `min` or `max` over few enough of them."""
    letter = node.letters[0]
    if node.op not in ("min", "max") or len(node.letters) > 1 or model.size(letter.set) > _MOST_RIVALS:
        return None
    if any(isinstance(part, Op) and part.op in MEMORIES for part in walk(node.body)):
        return None  # under another letter, it would be remembered twice
    other = Letter(f"{letter.name}.rival", letter.set)
    once = op("<", Position(letter, letter.set), Position(other, letter.set))
    return op("and", once, op("<", node.body, renamed(node.body, {letter: other})))


def _landmarks(node: Op | Reduce, sharp: bool) -> list[Expr]:
    """The middle of a smooth edge and, in a `sharp` place, where a term turns: the top of `exp(-(t - 9) ^ 2)`."""
    if isinstance(node, Reduce):
        return []
    if node.op in ("sigmoid", "tanh") or (sharp and node.op == "^"):
        return [op("<", node.args[0], ZERO)]
    if sharp and node.op == "*" and node.args[0] == node.args[1]:
        return [op("<", node.args[0], ZERO)]
    if sharp and node.op in ("sin", "cos"):
        return [op("floor", op("/", node.args[0], Num(math.pi / 2)))]
    return []


def _integrated(model: Model) -> Iterator[tuple[Op | Reduce, bool, Span]]:
    """The operations that matter between two outputs, and whether each is in a sharp place.

    That is a power, an exponent or a divisor, or else a peak or a limit, which no control of errors looks at.
    """
    roots = [(flow.value, flow.span) for flow in model.all(Flow)]
    roots += [(state.update, state.update_span) for state in model.all(State)]
    roots += [(event.trigger, event.span) for event in model.all(Event) if not event.timed]
    calls = [(node, span) for expr, _, span in expressions(model) for node in walk(expr) if isinstance(node, Op)]
    roots += [(call.args[0], span) for call, span in calls if call.op in ("integral", "count", *MEMORIES)]
    extremes = [(call.args[0], span) for call, span in calls if call.op == "peak"]
    for own in (own for own in model.all(Constraint) if own.always):
        extremes += [(side, own.span) for relation in own.relations for side in (relation.left, relation.right)]
    pending = [(expr, True, span) for expr, span in extremes] + [(expr, False, span) for expr, span in reversed(roots)]
    seen = set()
    while pending:
        node, sharp, span = pending.pop()
        if isinstance(node, Ref) and isinstance(let := model.quantities.get(node.name), Let):
            if (node.name, sharp) not in seen:
                seen.add((node.name, sharp))
                pending.append((let.value, sharp, let.span))
        elif isinstance(node, Op | Reduce) and node.op != "initial":
            yield node, sharp, span
            for i, child in reversed(list(enumerate(children(node)))):
                pending.append((child, sharp or node.op in ("exp", "^") or (node.op, i) == ("/", 1), span))

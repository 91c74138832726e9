"""Events, as two kernels that are run after the step's.

`events` fires the first event whose condition has turned true, if any, and sets `FIRED`. An engine repeats it until
nothing fires, so each event sees what those before it did. `triggers` sets `FIRED` if any condition has changed, and
changes nothing else: engines in continuous time find the moment by it.
"""

from dataclasses import replace

from ..ir.expr import (
    BEGUN,
    COMPARISONS,
    DT,
    ONE,
    ZERO,
    Expr,
    Letter,
    Num,
    Op,
    Ref,
    T,
    add,
    free_letters,
    map_children,
    op,
    times,
    walk,
)
from ..ir.model import Compartment, Event, Flow, Let, Model, Series, State
from .moments import Moments
from .program import Phase, Statement

FIRED = Ref("engine.fired")
"""1 or 0; 0.5 if the same event is due for more labels; or -1 if it has left a value that is not allowed."""
_QUIET = Ref("events.quiet")


def lower_events(moments: Moments) -> None:
    program, events = moments.program, moments.model.all(Event)
    firing, watching = ([Statement(FIRED, ZERO, ())] if events else [] for _ in range(2))
    sides: list[Statement] = []
    for event in events:
        name, letters, span = event.name, event.letters, event.span
        condition = _condition(event, moments, sides)
        if moments.model.has_equilibria:  # only the events of a cycle fire while one is sought
            condition = op("if", program.declare(f"{name}.idle", (), "given", Phase.SETUP, span), ZERO, condition)
        holds = program.define(f"{name}.holds", letters, condition, span, phase=Phase.ASIDE)
        held = program.declare(f"{name}.held", letters, "memory", Phase.ASIDE, span)
        fires = program.declare(f"{name}.fires", letters, "value", Phase.ASIDE, span)
        spent: Expr = held
        due = op(">", holds, held) if event.every else op("and", holds, op("not", held))
        if resumed := moments.resumed():  # the state taken over is the one after that instant's events
            taken_over = op("and", resumed, op("==", T, ZERO))
            spent = op("if", taken_over, holds, held) if event.every else op("or", held, taken_over)
        lines: list[tuple[Ref, Expr]] = [
            (fires, op("and", holds, op("not", op("or", spent, FIRED)))),
            (held, op("and", holds, op("or", spent, fires))),
            (FIRED, op("if", fires, ONE, FIRED)),
        ]
        if event.every:  # `holds` counts the times that have come, and `held` those at which it has fired
            lines[:2] = [(fires, op("and", op(">", holds, spent), op("not", FIRED))), (held, add(spent, fires))]
        if letters:
            first = program.declare(f"{name}.first", (), "memory", Phase.ASIDE, span)
            firing.append(Statement(first, op("not", FIRED), ()))
        firing += [Statement(target, value, letters, "=", span) for target, value in lines]
        for rule in event.rules:
            loops = tuple(dict.fromkeys((*(s for s in rule.target.subscripts if isinstance(s, Letter)), *letters)))
            value = moments.lower(rule.value, name, rule.span)
            new = program.define(program.fresh(f"{name}.new"), free_letters(value), value, rule.span, phase=Phase.ASIDE)
            people = isinstance(moments.model.quantities[rule.target.name], Compartment)
            allowed = op("and", op(">=", new, Num(-1e-6 if people else -1e300)), op("<=", new, Num(1e300)))
            wrong = op("if", op("and", fires, op("not", allowed)), Num(-1.0), FIRED)
            firing.append(Statement(rule.target, op("if", fires, new, rule.target), loops, "=", rule.span))
            firing.append(Statement(FIRED, wrong, loops, "=", rule.span))
        if letters:
            more = op("and", op("and", first, op(">", FIRED, ZERO)), due)
            firing.append(Statement(FIRED, op("if", more, Num(0.5), FIRED), letters, "=", span))
        if not event.timed:
            watching.append(Statement(FIRED, op("if", op("!=", holds, held), ONE, FIRED), letters, "=", span))
    if sides:  # once no event is due, the sides are brought up to date. That counts as a firing, for one more round.
        firing.append(Statement(program.declare(_QUIET.name, (), "value", Phase.ASIDE, None), op("not", FIRED), ()))
    for side in sides:
        moved = op("!=", side.value, side.target)
        watching.append(replace(side, target=FIRED, value=op("if", moved, ONE, FIRED)))
        firing.append(replace(side, target=FIRED, value=op("if", op("and", _QUIET, moved), ONE, FIRED)))
        firing.append(replace(side, value=op("if", _QUIET, side.value, side.target)))
    program.actions |= {"events": firing, "triggers": watching if len(watching) > 1 else []}


def _condition(event: Event, moments: Moments, sides: list[Statement]) -> Expr:
    if not event.timed:
        return op("!=", _reaching(event.trigger, event, moments, sides), ZERO)
    time, hair = moments.lower(event.trigger, event.name, event.span), times(Num(1e-9), DT)
    time = op("-", time, BEGUN) if BEGUN.name in moments.program.variables else time
    if event.every:
        every = moments.lower(event.every, event.name, event.span)
        come = add(op("floor", op("/", op("-", add(T, hair), time), every)), ONE)
        before_the_start = op("max", op("neg", op("floor", op("/", add(time, hair), every))), ZERO)
        return op("max", op("-", come, before_the_start), ZERO)
    return op("and", op(">=", add(T, hair), time), op(">=", add(time, hair), ZERO))


def _reaching(trigger: Expr, event: Event, moments: Moments, sides: list[Statement]) -> Expr:
    """The condition, in which `x == y` also holds once x has crossed y. `sides` gains which side x is on now."""
    program, name, letters, span = moments.program, event.name, event.letters, event.span
    let = moments.model.quantities.get(trigger.name) if isinstance(trigger, Ref) else None
    if type(let) is Let and let.ref == trigger:
        return _reaching(let.value, event, moments, sides)
    if isinstance(trigger, Op) and trigger.op in ("and", "or"):
        return map_children(trigger, lambda part: _reaching(part, event, moments, sides))
    met = moments.lower(trigger, name, span)
    if not (isinstance(trigger, Op) and trigger.op == "==" and _glides(op("-", *trigger.args), moments.model)):
        return met
    above = moments.lower(op(">", *trigger.args), name, span)
    side = op("if", met, ZERO, op("if", above, ONE, Num(-1.0)))
    now = program.define(program.fresh(f"{name}.side"), letters, side, span, phase=Phase.ASIDE)
    before = program.declare(f"{now.name}.before", letters, "memory", Phase.ASIDE, span)
    sides.append(Statement(before, now, letters, "=", span))
    return op("or", op("==", now, ZERO), op("<", times(now, before), ZERO))


def _glides(expr: Expr, model: Model) -> bool:
    """Whether a value moves by degrees. One that only counts or switches, as a tier does, has to be met exactly."""
    moves, pending, seen = False, [expr], set()
    while pending:
        for node in walk(pending.pop()):
            if isinstance(node, Op) and node.op in ("floor", "if", *COMPARISONS):
                return False
            if isinstance(node, Ref) and node.name not in seen:
                seen.add(node.name)
                own = model.quantities.get(node.name)
                if isinstance(own, State):
                    moves |= own.update not in (ZERO, Ref(own.name, own.update_letters))
                    pending += [own.update] if own.rule == "next" else []
                moves |= node == T or isinstance(own, Compartment | Flow) or (isinstance(own, Series) and own.linear)
                pending += [own.value] if isinstance(own, Let) else []
    return moves

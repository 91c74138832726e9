"""Events, as two kernels that are run after the step's.

`events` fires the first event whose condition has turned true, if any, and sets `FIRED`. An engine repeats it until
nothing fires, so each event sees what those before it did. `triggers` sets `FIRED` if any condition has changed, and
changes nothing else: engines in continuous time find the moment by it.
"""

from ..ir.expr import DT, ONE, ZERO, Expr, Letter, Num, Ref, T, add, free_letters, op, times
from ..ir.model import Compartment, Event
from .moments import Moments
from .program import Phase, Statement

FIRED = Ref("engine.fired")
"""1 or 0, or -1 if an event has left a value that is not allowed."""


def lower_events(moments: Moments) -> None:
    program, events = moments.program, moments.model.all(Event)
    firing, watching = ([Statement(FIRED, ZERO, ())] if events else [] for _ in range(2))
    for event in events:
        name, letters, span = event.name, event.letters, event.span
        holds = program.define(f"{name}.holds", letters, _condition(event, moments), span, phase=Phase.ASIDE)
        held = program.declare(f"{name}.held", letters, "memory", Phase.ASIDE, span)
        fires = program.declare(f"{name}.fires", letters, "value", Phase.ASIDE, span)
        spent: Expr = held
        if resumed := moments.resumed():  # the state taken over is the one after that instant's events
            spent = op("or", held, op("and", resumed, op("==", T, ZERO)))
        lines = [
            (fires, op("and", holds, op("not", op("or", spent, FIRED)))),
            (held, op("and", holds, op("or", spent, fires))),
            (FIRED, op("if", fires, ONE, FIRED)),
        ]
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
        if not event.timed:
            watching.append(Statement(FIRED, op("if", op("!=", holds, held), ONE, FIRED), letters, "=", span))
    program.actions |= {"events": firing, "triggers": watching if len(watching) > 1 else []}


def _condition(event: Event, moments: Moments) -> Expr:
    trigger, hair = moments.lower(event.trigger, event.name, event.span), times(Num(1e-9), DT)
    if not event.timed:
        return op("!=", trigger, ZERO)
    return op("and", op(">=", add(T, hair), trigger), op(">=", add(trigger, hair), ZERO))

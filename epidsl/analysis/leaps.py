"""The kernel `leaps`: Gillespie's loop from one node to the next, for a run in which nothing else has to be followed.

It is repeated while time is left. Within one kernel the counts stay in registers, which makes a jump about twice as
quick as in the engine's general loop. A turn makes the jump that the last turn waited for, so the first needs a total
of 0. A rate that is negative, or so large that the loop would not end, leaves NaN as the time.
"""

from dataclasses import replace

from ..ir.expr import ONE, ZERO, Num, Ref, op, times
from ..ir.model import Compartment, Flow
from ..limits import MAX_JUMPS
from .notes import rising_and_falling
from .pools import KEY, STREAM
from .program import Phase, Program, Statement

_PEOPLE = Ref("leap.people")
LEFT, _TOTAL, _NEGATIVE, _MARK = (Ref(f"leap.{name}") for name in ("left", "total", "negative", "mark"))


def declare_leaps(program: Program) -> None:
    for scalar in (LEFT, _TOTAL, _NEGATIVE, _MARK):
        program.declare(scalar.name, (), "value", Phase.ASIDE, None)
    program.declare(_PEOPLE.name, (), "sum", Phase.ASIDE, None)
    for variable in program.having("flow"):
        letters = program.model.quantities[variable.name].letters
        program.declare(f"{variable.name}.jumps", letters, "jumps", Phase.ASIDE, variable.span)
        program.declare(f"{variable.name}.chosen", letters, "value", Phase.ASIDE, variable.span)


def _peak(compartment: Compartment) -> list[Statement]:
    """A new peak is given minus the time that is left, which the engine then counts from the next node."""
    peak, time = (Ref(f"{compartment.name}.summit{end}") for end in ("", ".time"))
    total = _PEOPLE if compartment.letters else compartment.ref
    found = [Statement(total, ZERO, ()), Statement(total, compartment.ref, compartment.letters, "+=")]
    higher = op(">", total, peak)
    return [
        *(found if compartment.letters else []),
        Statement(time, op("if", higher, op("neg", LEFT), time), ()),
        Statement(peak, op("if", higher, total, peak), ()),
    ]


def leaps(program: Program, rates: list[Statement]) -> list[Statement]:
    flows = program.model.all(Flow)
    found = [Statement(KEY, ONE, (), "+="), Statement(_MARK, times(_TOTAL, op("~uniform", STREAM, ZERO, ONE)), ())]
    for flow in flows:
        chosen = replace(flow.ref, name=f"{flow.name}.chosen")
        found.append(Statement(chosen, op("pick", _MARK, flow.ref), flow.letters, "=", flow.span))
        changes = (
            (flow.source, op("neg", chosen)),
            (flow.target, chosen),
            (replace(chosen, name=f"{flow.name}.jumps"), chosen),
        )
        found += [Statement(end, change, flow.letters, "+=", flow.span) for end, change in changes if end]
    found += [line for own in rising_and_falling(program.model) if isinstance(own, Compartment) for line in _peak(own)]
    found += [*rates, Statement(_TOTAL, ZERO, ()), Statement(_NEGATIVE, ZERO, ())]
    for flow in flows:
        found.append(Statement(_TOTAL, flow.ref, flow.letters, "+=", flow.span))
        found.append(Statement(_NEGATIVE, op("<", flow.ref, Num(-1e-7)), flow.letters, "+=", flow.span))
    sound = op("and", op("==", _NEGATIVE, ZERO), op("<", times(_TOTAL, LEFT), Num(MAX_JUMPS)))
    wait = op("/", op("~wait", STREAM), op("abs", _TOTAL))
    return [*found, Statement(LEFT, op("if", sound, op("-", LEFT, wait), Num(float("nan"))), ())]

"""The kernel `leaps`: Gillespie's loop from one node to the next, for a run in which nothing else has to be followed.

It is repeated while time is left. Within one kernel the counts stay in registers, which makes a jump about twice as
quick as in the engine's general loop. A turn makes the jump that the last turn waited for, so the first needs a total
of 0. A rate that is negative, or so large that the loop would not end, leaves NaN as the time.
"""

from dataclasses import replace

from ..ir.expr import ONE, ZERO, Num, Ref, op, times
from ..ir.model import Flow
from ..limits import MAX_JUMPS
from .pools import KEY, STREAM
from .program import Phase, Program, Statement

LEFT, _TOTAL, _NEGATIVE, _MARK = (Ref(f"leap.{name}") for name in ("left", "total", "negative", "mark"))


def declare_leaps(program: Program) -> None:
    for scalar in (LEFT, _TOTAL, _NEGATIVE, _MARK):
        program.declare(scalar.name, (), "value", Phase.ASIDE, None)
    for variable in program.having("flow"):
        letters = program.model.quantities[variable.name].letters
        program.declare(f"{variable.name}.jumps", letters, "jumps", Phase.ASIDE, variable.span)
        program.declare(f"{variable.name}.chosen", letters, "value", Phase.ASIDE, variable.span)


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
    found += [*rates, Statement(_TOTAL, ZERO, ()), Statement(_NEGATIVE, ZERO, ())]
    for flow in flows:
        found.append(Statement(_TOTAL, flow.ref, flow.letters, "+=", flow.span))
        found.append(Statement(_NEGATIVE, op("<", flow.ref, Num(-1e-7)), flow.letters, "+=", flow.span))
    sound = op("and", op("==", _NEGATIVE, ZERO), op("<", times(_TOTAL, LEFT), Num(MAX_JUMPS)))
    wait = op("/", op("~exponential", STREAM), op("abs", _TOTAL))
    return [*found, Statement(LEFT, op("if", sound, op("-", LEFT, wait), Num(float("nan"))), ())]

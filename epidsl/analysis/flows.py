"""Turns flows into the equations of their compartments.

One set of equations serves every deterministic engine, which chooses among them through four numbers:

    ahead = keep * X + span * (inflows - outflows)      1 and dt on a stepped engine; 0 and 1 gives the derivative
    compete                                             1 where rates compete, so that 1 - exp(-sum * dt) leaves
    drain                                               the shortest time in which a `total` may empty its source
"""

from collections.abc import Callable
from dataclasses import replace

from ..ir.expr import DT, ONE, ZERO, Expr, Letter, Ref, add, op, times
from ..ir.model import Compartment, Flow
from .moments import SPAN
from .program import Phase, Program, Statement

KEEP, COMPETE, DRAIN = Ref("engine.keep"), Ref("engine.compete"), Ref("engine.drain")


def stepped_by(state: Ref, change: Expr) -> Expr:
    return add(times(KEEP, state), ZERO if change == ZERO else times(SPAN, change))


def written(flow: Flow) -> Ref:
    """The variable that holds a flow's formula: its rate, share or total."""
    return Ref(f"{flow.name}.{flow.kind}", flow.letters)


def balance(program: Program, compartment: Compartment) -> None:
    """Defines the flows out of a compartment, and its value ahead."""
    flows, name = program.model.all(Flow), compartment.name
    leaving = [(flow, flow.source) for flow in flows if flow.source and flow.source.name == name]
    entering = [(flow, flow.target) for flow in flows if flow.target and flow.target.name == name]

    def gather(stem: str, ends: list[tuple[Flow, Ref]], term: Callable[[Flow], Ref]) -> Expr:
        return _gather(program, compartment, f"{name}.{stem}", ends, term)

    def define(stem: str, value: Expr) -> Ref:
        return program.define(f"{name}.{stem}", compartment.letters, value, compartment.span)

    def move(flow: Flow, people: Expr) -> None:
        program.define(flow.name, flow.letters, people, flow.span, "flow", Phase.STEP)

    rates, probs, totals = ([end for end in leaving if end[0].kind == kind] for kind in ("rate", "prob", "total"))
    share = gather("probs", probs, written)
    if rates:
        hazard = define("hazard", times(DT, gather("rates", rates, written)))
        crowding = define("crowding", op("if", COMPETE, op("fraction", hazard, ZERO), ONE))
        share = add(share, times(hazard, crowding))
        for flow, source in rates:
            move(flow, times(source, times(written(flow), replace(source, name=crowding.name))))
    for flow, source in probs:
        move(flow, times(source, times(written(flow), op("/", ONE, DT))))
    if rates or probs:
        define("share", share)
    if totals:
        held = op("/", compartment.ref, DRAIN)
        left = op("-", held, gather("taken", rates + probs, lambda flow: flow.ref)) if rates or probs else held
        # Not clipped at 0: an emptied compartment sits exactly there, and a solver needs a derivative at that point.
        spare, asked = define("spare", left), define("asked", gather("totals", totals, written))
        for flow, source in totals:
            has, wants = replace(source, name=spare.name), replace(source, name=asked.name)
            alone = len(totals) == 1 and set(flow.letters) <= set(source.subscripts)
            short = op("and", op(">", wants, has), op(">", wants, ZERO))
            rationed = op("if", short, times(op("/", written(flow), wants), has), written(flow))
            move(flow, op("min", written(flow), has) if alone else rationed)
    gain, loss = gather("gains", entering, lambda flow: flow.ref), gather("losses", leaving, lambda flow: flow.ref)
    change = gain if loss == ZERO else op("neg", loss) if gain == ZERO else op("-", gain, loss)
    ahead = stepped_by(compartment.ref, change)
    program.define(f"{name}.ahead", compartment.letters, ahead, compartment.span, "ahead", Phase.STEP)


def _gather(
    program: Program, compartment: Compartment, name: str, ends: list[tuple[Flow, Ref]], term: Callable[[Flow], Ref]
) -> Expr:
    """The sum of a term of each flow, for each element of the compartment that the flow touches."""
    terms: list[Expr] = []
    scattered: list[Statement] = []
    for flow, end in ends:
        own = dict(zip(end.subscripts, compartment.letters, strict=True))
        whole = all(isinstance(theirs, Letter) and theirs.set == ours.set for theirs, ours in own.items())
        if whole and len(own) == len(end.subscripts) == len(flow.letters):
            terms.append(Ref(term(flow).name, tuple(own[letter] for letter in flow.letters)))
        else:
            scattered.append(Statement(replace(end, name=name), term(flow), flow.letters, "+=", flow.span))
    if scattered:
        terms.append(program.declare(name, compartment.letters, "value", Phase.SETUP, compartment.span))
        program.statements[name] = scattered
    return add(*terms)

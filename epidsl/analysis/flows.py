"""Turns flows into the equations of their compartments.

One set of equations serves every deterministic engine, which chooses among them through four numbers:

    ahead = keep * X + span * (inflows - outflows)      1 and dt on a stepped engine; 0 and 1 gives the derivative
    compete                                             1 where rates compete, so that 1 - exp(-sum * dt) leaves
    drain                                               the shortest time in which a `total` may empty its source

The stochastic engines replace only the flows: by a draw (`binomial`), or by the rate of their jumps (`ssa`).
"""

from dataclasses import replace

from ..ir.expr import DT, ONE, ZERO, Expr, Num, Ref, add, op, times
from ..ir.model import Compartment, Flow, Model
from .cohorts import leave_by_cohort
from .moments import KEEP, SPAN, Moments
from .pools import PER_STEP, STREAM, End, gather, is_alone, share_out, written
from .populations import divisors
from .program import Phase, Program

COMPETE, DRAIN = Ref("engine.compete"), Ref("engine.drain")


def stepped_by(state: Ref, change: Expr) -> Expr:
    return add(times(KEEP, state), ZERO if change == ZERO else times(SPAN, change))


def unless_dry(flow: Flow, value: Expr, model: Model) -> Expr:
    """A formula that divides by the flow's own source, as `S / (S + R)` does, may mean nothing once that is empty.

    A `total` then asks for more than is left, so that it goes on draining smoothly.
    """
    if flow.source and flow.source.name in divisors(flow.value, model):
        return op("unless_dry", value, flow.source, ONE if flow.kind == "total" else ZERO)
    return value


def arrive(program: Program, flow: Flow) -> None:
    """Defines a flow that has no source."""
    _move(program, flow, written(flow))
    program.vary("draw", flow, times(op("~poisson", STREAM, times(written(flow), DT)), PER_STEP))


def balance(moments: Moments, compartment: Compartment, flows: list[Flow]) -> None:
    """Defines the flows out of a compartment, and its value ahead. `flows` have their laws lowered."""
    program, name = moments.program, compartment.name
    leaving = [(flow, flow.source) for flow in flows if flow.source and flow.source.name == name]
    entering = [(flow, flow.target) for flow in flows if flow.target and flow.target.name == name]
    rates, probs, totals = ([end for end in leaving if end[0].kind == kind] for kind in ("rate", "prob", "total"))
    hazards = _hazards(program, compartment, rates, probs)
    chances = {
        flow.name: written(flow) if flow.kind == "prob" else times(hazards[flow.name], DT) for flow, _ in rates + probs
    }
    if name in program.model.cohorts:
        leave_by_cohort(program, compartment, leaving, chances)
    elif rates or probs:
        for flow, source in rates + probs:
            _move(program, flow, times(source, hazards[flow.name]))
            program.vary("jump", flow, times(source, written(flow)))
        share_out(program, compartment, "left", compartment.ref, ONE, rates + probs, chances)
    if totals:
        _totals(program, compartment, totals, rates + probs)
    gain = gather(program, compartment, "gains", entering, lambda flow: flow.ref)
    loss = gather(program, compartment, "losses", leaving, lambda flow: flow.ref)
    change = gain if loss == ZERO else op("neg", loss) if gain == ZERO else op("-", gain, loss)
    ahead = stepped_by(compartment.ref, change)
    program.define(f"{name}.ahead", compartment.letters, ahead, compartment.span, "ahead", Phase.STEP)


def with_lowered_law(flow: Flow, moments: Moments) -> Flow:
    stay, longest = (x and moments.lower(x, flow.name, flow.span) for x in (flow.stay, flow.longest))
    return replace(flow, stay=stay, longest=longest) if stay else flow


def _move(program: Program, flow: Flow, people: Expr) -> None:
    program.define(flow.name, flow.letters, people, flow.span, "flow", Phase.STEP)


def _define(program: Program, compartment: Compartment, stem: str, value: Expr) -> Ref:
    return program.define(f"{compartment.name}.{stem}", compartment.letters, value, compartment.span)


def _hazards(program: Program, compartment: Compartment, rates: list[End], probs: list[End]) -> dict[str, Expr]:
    """Each flow per person and unit of time. Also defines the `share` of the compartment that they move in a step."""
    share = gather(program, compartment, "probs", probs, written)
    found = {flow.name: times(written(flow), op("/", ONE, DT)) for flow, _ in probs}
    if rates:
        hazard = _define(
            program, compartment, "hazard", times(DT, gather(program, compartment, "rates", rates, written))
        )
        crowding = _define(program, compartment, "crowding", op("if", COMPETE, op("fraction", hazard, ZERO), ONE))
        share = add(share, times(hazard, crowding))
        found |= {flow.name: times(written(flow), replace(source, name=crowding.name)) for flow, source in rates}
    if rates or probs:
        _define(program, compartment, "share", share)
    return found


def _totals(program: Program, compartment: Compartment, totals: list[End], others: list[End]) -> None:
    held = op("/", compartment.ref, DRAIN)
    left = op("-", held, gather(program, compartment, "taken", others, lambda flow: flow.ref)) if others else held
    # Not clipped at 0: an emptied compartment sits exactly there, and a solver needs a derivative at that point.
    spare = _define(program, compartment, "spare", left)
    asked = _define(program, compartment, "asked", gather(program, compartment, "totals", totals, written))
    for flow, source in totals:
        has, wants = replace(source, name=spare.name), replace(source, name=asked.name)
        short = op("and", op(">", wants, has), op(">", wants, ZERO))
        rationed = op("if", short, times(op("/", written(flow), wants), has), written(flow))
        _move(program, flow, op("min", written(flow), has) if is_alone(totals) else rationed)
        program.vary("jump", flow, op("if", op(">", source, ZERO), written(flow), ZERO))
    moved = op("min", op("~poisson", STREAM, times(asked, DT)), op("floor", add(times(spare, DT), Num(0.5))))
    share_out(program, compartment, "moved", moved, asked, totals, {flow.name: written(flow) for flow, _ in totals})

"""A compartment with `after` flows, split into cohorts by the number of steps since they entered.

Someone whose time is T leaves in the step `ceil(T / dt)` after entering, as someone with a `rate` does. Each cohort has
a chance of leaving by each branch given that it has stayed so far, so drawing by cohort is exact for individuals.
The newest cohort is whoever the older ones do not account for. The oldest also keeps all who stay for longer.
"""

from dataclasses import replace

from ..common.format.description import Guard
from ..ir.expr import (
    DT,
    ELAPSED,
    ONE,
    ZERO,
    Expr,
    Label,
    Letter,
    Num,
    Position,
    Reduce,
    Ref,
    add,
    free_letters,
    op,
    substituted,
    times,
)  # fmt: skip
from ..ir.laws import longer
from ..ir.model import Compartment, Event, Flow, Model, Set
from .pools import PER_STEP, End, gather, share_out, written
from .program import Phase, Program, Statement

_LOST = 1e-3  # the share of people who may stay for longer than the cohorts reach


def cohort_letter(model: Model, compartment: str, all_but_one: bool = False) -> Letter:
    return Letter("cohort.", f"cohorts.{model.cohorts[compartment]}" + ".but_one" * all_but_one)


def elapsed(letter: Letter, steps: float = 0.0) -> Expr:
    return times(add(Position(letter, letter.set), Num(steps)), DT)


def declare_cohorts(program: Program, resumed: bool) -> None:
    """If a run may be `resumed` from another, they can start as that one left them."""
    model = program.model
    for name, count in model.cohorts.items():
        every, older = cohort_letter(model, name), cohort_letter(model, name, all_but_one=True)
        labels, compartment = tuple(map(str, range(count))), model.quantities[name]
        model.sets[every.set], model.sets[older.set] = Set(every.set, labels), Set(older.set, labels[:-1], every.set)
        letters = (*compartment.letters, older)
        program.declare(f"{name}.older", letters, "state", Phase.STEP, compartment.span)
        first: Expr = ZERO
        if resumed:
            first = program.declare(f"{name}.older.carried", letters, "given", Phase.SETUP, compartment.span)
        program.define(f"{name}.older.initial", letters, first, compartment.span, "initial")


def leave_by_cohort(program: Program, compartment: Compartment, leaving: list[End], chances: dict[str, Expr]) -> None:
    """`chances` holds those of the other flows, which act first and on every cohort alike."""
    name, letters, span = compartment.name, compartment.letters, compartment.span
    d, j = (cohort_letter(program.model, name, all_but_one) for all_but_one in (False, True))
    pool = _cohorts(program, compartment)
    chances = chances | _chances(program, compartment, pool, [end for end in leaving if end[0].kind == "after"])
    ends, parts = [], {}
    for flow, source in leaving:
        own = replace(flow, name=f"{flow.name}.by_cohort", letters=(*flow.letters, d))
        people = Ref(pool.name, (*source.subscripts, d))
        program.define(own.name, own.letters, times(people, chances[flow.name], PER_STEP), flow.span)
        program.define(flow.name, flow.letters, Reduce("sum", (d,), own.ref), flow.span, "flow", Phase.STEP)
        ends.append((own, people))
        parts[own.name] = chances[flow.name]
    share_out(program, pool, "left", pool.ref, ONE, ends, parts)
    losses = gather(program, pool, "losses", ends, lambda flow: flow.ref)
    staying = program.define(f"{name}.staying", pool.letters, op("-", pool.ref, times(DT, losses)), span).name
    last = program.model.cohorts[name] - 1
    kept = op(
        "if", op("==", Position(j, d.set), Num(last - 1.0)), Ref(staying, (*letters, Label(str(last), last))), ZERO
    )
    ahead = add(Ref(staying, (*letters, j)), kept)
    program.define(f"{name}.older.ahead", (*letters, j), ahead, span, "ahead", Phase.STEP)


def _cohorts(program: Program, compartment: Compartment) -> Compartment:
    name, letters, span, model = compartment.name, compartment.letters, compartment.span, program.model
    j = cohort_letter(model, name, all_but_one=True)
    pool = replace(compartment, name=f"{name}.cohorts", letters=(*letters, cohort_letter(model, name)))
    older = Ref(f"{name}.older", (*letters, j))
    newest = program.define(f"{name}.newest", letters, op("-", compartment.ref, Reduce("sum", (j,), older)), span)
    program.declare(pool.name, pool.letters, "value", Phase.STEP, span)
    program.statements[pool.name] = [
        Statement(Ref(pool.name, (*letters, Label("0", 0))), newest, letters, "=", span),
        Statement(Ref(pool.name, (*letters, replace(j, shift=1))), older, (*letters, j), "=", span),
    ]
    if any(rule.target.name == name for event in model.all(Event) for rule in event.rules):
        complaint = "has a flow with `after`, so an event can add people to it but not remove them"
        program.guards.append(Guard(newest.name, name, -1e-3, 1e300, "E506", complaint))
    return pool


def _chances(program: Program, compartment: Compartment, pool: Compartment, delayed: list[End]) -> dict[str, Expr]:
    name, d = compartment.name, pool.letters[-1]
    _branches(program, compartment, delayed)
    stays = {flow.name: _stays(program, flow, d) for flow, _ in delayed}
    ends = [(replace(flow, letters=(*flow.letters, d)), Ref(pool.name, (*end.subscripts, d))) for flow, end in delayed]
    weights = {flow.name: times(written(flow), stays[flow.name][0]) for flow, _ in delayed}
    waiting = gather(program, pool, "waits", ends, lambda flow: weights[flow.name])
    program.define(f"{name}.waiting", pool.letters, waiting, pool.span)
    found: dict[str, Expr] = {}
    for flow, source in delayed:
        there = Ref(f"{name}.waiting", (*source.subscripts, d))
        due = op("if", op(">", there, ZERO), op("/", op("max", op("-", *stays[flow.name]), ZERO), there), ONE)
        spared = op("-", ONE, replace(source, name=f"{name}.share")) if f"{name}.share" in program.variables else ONE
        chance = times(spared, written(flow), due)
        found[flow.name] = program.define(f"{flow.name}.chance", (*flow.letters, d), chance, flow.span)
    return found


def _branches(program: Program, compartment: Compartment, delayed: list[End]) -> None:
    name, letters, span = compartment.name, compartment.letters, compartment.span
    named = gather(program, compartment, "withs", [end for end in delayed if not end[0].remainder], written)
    rest = program.define(f"{name}.remainder", letters, op("max", ZERO, op("-", ONE, named)), span)
    for flow, source in delayed:
        if flow.remainder:
            share = times(flow.value, replace(source, name=rest.name))  # the value is 1, or 0 where an end is missing
            program.define(written(flow).name, flow.letters, share, flow.span)
    total = gather(program, compartment, "afters", delayed, written)
    checked = program.define(f"{name}.branches", letters, op("if", op("==", total, ZERO), ONE, total), span)
    complaint = "has `after` branches whose probabilities add up to {value:.6g}, not 1"
    program.guards.append(Guard(checked.name, name, 1 - 1e-6, 1 + 1e-6, "E502", complaint))


def _stays(program: Program, flow: Flow, d: Letter) -> tuple[Ref, Ref]:
    """For each cohort, the chance of staying until it begins, and until it ends."""
    assert flow.stay
    stay = flow.stay
    if flow.longest:
        stay = times(stay, longer(flow.longest))

    def define(stem: str, value: Expr) -> Ref:
        letters = tuple(letter for letter in (*flow.letters, d) if letter in free_letters(value))
        return program.define(f"{flow.name}.{stem}", letters, value, flow.span)

    reach = program.model.size(d.set) * program.model.time.step
    beyond = define("beyond", substituted(stay, ELAPSED, Num(reach)))
    complaint = f"has a law that is not valid, or lasts for over {reach:g}, which is what its source keeps track of"
    program.guards.append(Guard(beyond.name, flow.name, 0.0, _LOST, "E507", complaint))
    until = op("if", op("==", Position(d, d.set), ZERO), ONE, substituted(stay, ELAPSED, elapsed(d)))
    return define("until", until), define("past", substituted(stay, ELAPSED, elapsed(d, 1.0)))

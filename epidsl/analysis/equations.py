"""Lowers the checked model to a program: one variable for each thing that a run computes."""

from dataclasses import replace

import numpy as np

from ..common.format.description import Guard
from ..ir.distributions import CUT, cut_operands, is_law, mean_of, rounds_its_count
from ..ir.expr import (
    BEGUN,
    COMPARISONS,
    DT,
    ONE,
    ORIGIN,
    Expr,
    Letter,
    Num,
    Op,
    Ref,
    T,
    children,
    free_letters,
    map_children,
    op,
)
from ..ir.model import (
    Compartment,
    Constraint,
    Control,
    Cost,
    Flow,
    Let,
    Model,
    Param,
    Policy,
    Random,
    Relation,
    Series,
    State,
    Uncertain,
    Valued,
)  # fmt: skip
from ..ir.timing import CLOCK, SERIES, Timing, can_jump, expressions
from .cohorts import declare_cohorts
from .events import FIRED, lower_events
from .flows import COMPETE, DRAIN, arrive, balance, stepped_by, unless_dry, with_lowered_law
from .leaps import declare_leaps
from .moments import KEEP, SETTLED, SPAN, Moments
from .notes import declare_notes
from .pools import KEY, PER_STEP, RUN, SEED, STREAM, written
from .program import Phase, Program, Statement
from .switches import declare_switches

SINCE = Ref("series.since")


def equations(model: Model) -> Program:
    program = Program(replace(model, sets=dict(model.sets)))
    moments = Moments(program)
    for name in ("dt", "horizon", ORIGIN.name, KEEP.name, COMPETE.name, DRAIN.name):
        program.declare(name, (), "given", Phase.SETUP, None)
    if any(problem.until for problem in model.problems.values()):
        program.declare(BEGUN.name, (), "given", Phase.SETUP, None)
    for name in (T.name, SPAN.name):
        program.declare(name, (), "clock", Phase.STEP, None)
    for signal in (SEED, RUN, KEY, FIRED):  # these end the array of values, in this order
        program.declare(signal.name, (), "signal", Phase.ASIDE, None)
    program.define(PER_STEP.name, (), op("/", ONE, DT), None)
    for compartment in model.all(Compartment):
        program.declare(compartment.name, compartment.letters, "state", Phase.STEP, compartment.span)
    if model.has_equilibria:
        program.declare(SETTLED.name, (), "given", Phase.SETUP, None)
    declare_cohorts(program, model.has_equilibria or any(problem.given_at for problem in model.problems.values()))
    for state in model.all(State):
        program.declare(state.name, state.letters, "state", Phase.STEP, state.span)
    for quantity in model.all(Valued):
        _constant(quantity, moments)
    for series in model.all(Series):
        _series(series, program)
    _dynamics(moments)
    _results(moments)
    for policy in model.policies.values():
        _policy(policy, moments)
    lower_events(moments)
    declare_switches(moments)
    moments.delayed.break_loops()
    if can_jump(model):
        declare_leaps(program)
    declare_notes(program)
    for delay in program.delays:  # these stand together, so that `ode` can clear them
        program.variables[delay.gained] = program.variables.pop(delay.gained)
    for delay in program.delays:  # these states stand last, so that `ode` can leave them out
        program.variables[delay.register] = program.variables.pop(delay.register)
    return program


def given_slot(quantity: Valued) -> str:
    """The variable into which a run writes the value of a parameter, or an initial value."""
    if not isinstance(quantity.value, np.ndarray):
        return f"{quantity.name}.given"
    return quantity.name if isinstance(quantity, Param) else f"{quantity.name}.initial"


def excess_names(constraint: Constraint) -> list[str]:
    return [f"{constraint.name}.excess{i + 1 if i else ''}" for i in range(len(constraint.relations))]


def is_floor(relation: Relation, timing: Timing) -> bool:
    """Whether the limit is the smaller side. The limit is the side that depends less on the run."""
    left, right = (timing.of(side) - {CLOCK, SERIES} for side in (relation.left, relation.right))
    return bool(right) and not left


def _constant(quantity: Valued, moments: Moments) -> None:
    program, letters, span = moments.program, quantity.letters, quantity.span
    if isinstance(quantity, Control):
        program.declare(quantity.name, letters, "control", Phase.HOLD, span)
        return
    is_param = isinstance(quantity, Param)
    if isinstance(quantity.value, np.ndarray):
        program.declare(given_slot(quantity), letters, "given" if is_param else "initial", Phase.SETUP, span)
        return
    given = program.declare(given_slot(quantity), letters, "given", Phase.SETUP, span)
    if isinstance(quantity, Uncertain):
        law = _law(quantity, moments, "start")
        size = program.define(
            f"{quantity.name}.group", (), moments.lower(quantity.group, quantity.name, span, "start"), span
        )
        program.vary("draw", quantity, op("if", op("known", given), given, _drawn(law, op("grouped", size))))
        usual = (
            mean_of(law)
            if quantity.value is quantity.law
            else moments.lower(quantity.value, quantity.name, span, "start")
        )
        program.define(quantity.name, letters, op("if", op("known", given), given, usual), span)
        return
    value = op("if", op("known", given), given, moments.lower(quantity.value, quantity.name, span, "start"))
    name, role = (quantity.name, "value") if is_param else (f"{quantity.name}.initial", "initial")
    program.define(name, letters, value, span, role)


def _law(quantity: Random | Uncertain, moments: Moments, moment: str) -> Op:
    """A law with a variable for each argument. A draw is NaN if those are not valid."""
    program, name, span = moments.program, quantity.name, quantity.span

    def named(part: Expr) -> Expr:
        if is_law(part):
            return map_children(part, named)
        value = moments.lower(part, name, span, moment)
        return program.define(program.fresh(f"{name}.argument"), free_letters(value), value, span)

    law = named(quantity.law if isinstance(quantity, Uncertain) else quantity.value)
    assert isinstance(law, Op)
    complaint = "cannot be drawn: an argument of its law is out of range, or not a number"
    program.guards.append(Guard(name, name, -1e300, 1e300, "E503", complaint))
    return law


def _drawn(law: Op, stream: Expr) -> Op:
    if law.op == CUT:
        assert isinstance(law.args[0], Op)
        return op(CUT, stream, _drawn(law.args[0], stream), *cut_operands(law))
    first = op("rounded", law.args[0], stream) if rounds_its_count(law) else law.args[0]
    return op(law.op, stream, first, *law.args[1:])


def _series(series: Series, program: Program) -> None:
    if not series.linear:
        program.declare(series.name, series.letters, "series", Phase.HOLD, series.span)
        return
    program.declare(SINCE.name, (), "series", Phase.HOLD, None)
    level, slope = (
        program.declare(f"{series.name}.{part}", series.letters, "series", Phase.HOLD, series.span)
        for part in ("level", "slope")
    )
    program.define(series.name, series.letters, op("+", level, op("*", slope, op("-", T, SINCE))), series.span)


def _dynamics(moments: Moments) -> None:
    program, model = moments.program, moments.model
    for let in model.all(Let):
        if isinstance(let, Random):
            law = _law(let, moments, "now")
            program.define(let.name, let.letters, mean_of(law), let.span, phase=Phase.STEP)
            program.vary("draw", let, _drawn(law, STREAM))
        else:
            program.define(let.name, let.letters, moments.lower(let.value, let.name, let.span), let.span)
    for flow in model.all(Flow):
        value = unless_dry(flow, moments.lower(flow.value, flow.name, flow.span), model)
        program.define(written(flow).name, flow.letters, value, flow.span)
        if flow.source is None:
            arrive(program, flow)
    flows = [with_lowered_law(flow, moments) for flow in model.all(Flow)]
    for compartment in model.all(Compartment):
        balance(moments, compartment, flows)
    for state in model.all(State):
        value = moments.lower(state.update, state.name, state.span)
        value = stepped_by(Ref(state.name, state.update_letters), value) if state.rule == "der" else value
        program.define(f"{state.name}.ahead", state.update_letters, value, state.update_span, "ahead", Phase.STEP)


def _results(moments: Moments) -> None:
    program, model = moments.program, moments.model
    for cost in model.all(Cost):
        program.define(cost.name, (), moments.lower(cost.value, cost.name, cost.span), cost.span, "result", Phase.TOTAL)
    for constraint in model.all(Constraint):
        letters, span = constraint.letters, constraint.span
        role, phase = ("path", Phase.HOLD) if constraint.always else ("result", Phase.TOTAL)
        for name, relation in zip(excess_names(constraint), constraint.relations, strict=True):
            left, right = (moments.lower(side, constraint.name, span) for side in (relation.left, relation.right))
            program.define(name, letters, op("-", left, right), span, role, phase)
            program.define(f"{name}.limit", letters, left if is_floor(relation, moments.timing) else right, span)
    for problem in model.problems.values():
        objective = moments.lower(problem.objective, problem.name, problem.span)
        program.define(f"{problem.name}.objective", (), objective, problem.span, "result", Phase.TOTAL)
        for number, rule in enumerate(problem.equilibrium.settings if problem.equilibrium else ()):
            letters = tuple(dict.fromkeys(s for s in rule.target.subscripts if isinstance(s, Letter)))
            value = moments.lower(rule.value, problem.name, rule.span, "start")
            program.define(f"{problem.name}.with{number}", letters, value, rule.span, "setting")


def _policy(policy: Policy, moments: Moments) -> None:
    """All rules are evaluated before any control changes, so each sees the same `previous`. Ranges clip them."""
    program = moments.program
    rules = program.actions[f"policy.{policy.name}"] = []
    for rule in policy.rules:
        letters = tuple(s for s in rule.target.subscripts if isinstance(s, Letter))
        value = moments.lower(rule.value, policy.name, rule.span, "decision")
        name = program.fresh(f"{policy.name}.rule")
        choice: Expr = program.define(name, free_letters(value), value, rule.span, phase=Phase.ASIDE)
        control = program.model.quantities[rule.target.name]
        if isinstance(control, Control) and control.choices:
            choice = _nearest(choice, control.choices)
        elif isinstance(control, Control) and control.bounds:
            for side, function, bound in zip(("low", "high"), ("max", "min"), control.bounds, strict=True):
                limit = moments.lower(bound, control.name, control.span)
                kept = program.define(f"{control.name}.{side}", control.letters, limit, control.span)
                choice = op(function, choice, replace(rule.target, name=kept.name))
        rules.append(Statement(rule.target, choice, letters, "=", rule.span))


def _nearest(value: Expr, choices: tuple[float, ...]) -> Expr:
    half = len(choices) // 2
    if not half:
        return op("if", op("known", value), Num(choices[0]), value)
    below = op("<=", value, Num((choices[half - 1] + choices[half]) / 2))
    return op("if", below, _nearest(value, choices[:half]), _nearest(value, choices[half:]))


def varies_smoothly_with_time(model: Model) -> bool:
    """Whether `t` reaches the dynamics other than through a comparison, where it could form a narrow pulse."""

    def smooth(expr: Expr) -> bool:
        if isinstance(expr, Op) and expr.op in (*COMPARISONS, "floor", "initial"):
            return False
        return expr == T or any(map(smooth, children(expr)))

    return any(smooth(expr) for expr, role, _ in expressions(model) if role not in ("guess", "policy", "start"))

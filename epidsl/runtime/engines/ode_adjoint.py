"""The reverse sweep through the steps that the engine `ode` accepted."""

from ..native.intrinsics import call, clear, copy, listen
from .base import clear_counts, close_epoch, opens_epoch, reopen_epoch, seed_measures
from .compiling import compiled, helper
from .history import DEGREE, EACH, TERMS, History, add_up_block, begin_history, read_past
from .jumps import Jumps, leave_node, reach_node
from .plan import SETUP, STEP, Array, Plan
from .runge_kutta import Newton, Scheme, factorise, set_time, solve_transposed, stages


@helper
def _through_the_solve(plan: Plan, v: Array, a: Array, newton: Newton, diagonal: float) -> None:
    """An implicit stage's slope acts on itself."""
    at, count = plan.at, len(newton.pivots)
    factorise(plan, v, newton, diagonal)
    for i in range(count):
        newton.residual[i] = a[at.ahead + i]
        for j in range(at.flows, at.samples):
            if a[j] != 0.0:
                newton.residual[i] += diagonal * newton.jacobian[j - at.ahead, i] * a[j]
    solve_transposed(newton)
    copy(a, at.ahead, newton.residual, 0, count)


@helper
def _is_zero(weights: Array) -> bool:
    zero = True
    for i in range(len(weights)):
        zero &= weights[i] == 0.0
    return zero


@compiled
def backward(
    plan: Plan, adjoints: Array, v: Array, a: Array, holds: Array, tape: Array, held_seeds: Array, seeds: Array,
    gradient: Array, kept: Array, scheme: Scheme, newton: Newton | None, past: History | None, log: Array,
    costates: Array, flow_seeds: Array, jumps: Jumps | None,
) -> None:  # fmt: skip
    """As `stepped.backward`. `costates` has a row for each stage, and a last one for the states between steps.

    `flow_seeds` has the weights on the flows of the tape, or no columns.
    """
    at, last, entry = plan.at, len(plan.times) - 1, len(log) - 1
    count, final, integrals = scheme.points.shape[1], len(scheme.nodes) - 1, at.samples - at.integrands
    top = final - 1 if newton is None and past is None else final  # the last explicit stage only shapes the history
    work, unheard = tape.shape[1] * (final if newton is None else count + final), 0
    seed_measures(plan, adjoints, v, a, tape, seeds)
    quiet = _is_zero(costates[final + 1])
    for k in range(last, -1, -1):
        if k == last or opens_epoch(plan, k + 1):
            reopen_epoch(plan, v, a, holds, held_seeds, plan.epochs[k])
        quiet = quiet and _is_zero(seeds[k]) and _is_zero(flow_seeds[k])
        if quiet:  # nothing from here on has a weight, but perhaps what is held
            while entry >= 0 and log[entry, 0] == k:
                entry -= 1
            if opens_epoch(plan, k):
                close_epoch(plan, adjoints, v, a, gradient, plan.epochs[k])
            continue
        while entry >= 0 and log[entry, 0] == k:
            unheard = listen(unheard + work)
            time, step = log[entry, 1], log[entry, 2]
            copy(scheme.y, 0, log, entry * log.shape[1] + 3, count)
            if past is not None:
                past.known[0] = past.before + entry
                add_up_block(past, past.known[0], True)
                clear(costates, (final + 1) * count + past.gained, (final + 2) * count)
            stages(plan, v, scheme, newton, past, k, time, step, 0, top)
            for stage in range(top, -1, -1):
                if stage < top or newton is not None:
                    set_time(plan, v, past, k, time, step, scheme.nodes[stage])
                    copy(v, at.states, scheme.points, stage * count, count)
                    call(plan.kernels[STEP], (v,))
                clear(a, at.t, at.total)
                for i in range(flow_seeds.shape[1]):
                    a[at.flows + i] = step * scheme.table[final, stage] * flow_seeds[k, i]
                for i in range(integrals):
                    a[at.integrands + i] = step * scheme.table[final, stage] * seeds[k, i]
                for i in range(count):
                    weight = scheme.table[final, stage] * costates[final + 1, i]
                    for later in range(stage + 1, top + 1):
                        weight += scheme.table[later, stage] * costates[later, i]
                    a[at.ahead + i] = step * weight
                if past is not None:
                    for i in range(past.values):
                        for term in range(DEGREE):
                            weight = past.weights[past.known[0], TERMS + EACH * i + term]
                            a[at.ahead + past.gained + i] += scheme.dense[stage, term] * weight
                if newton is not None:
                    _through_the_solve(plan, v, a, newton, step * scheme.table[stage, stage])
                call(adjoints[STEP], (v, a))
                copy(costates, stage * count, a, at.states, count)
                if past is not None:
                    read_past(past, a, time, step, scheme.nodes[stage], True)
            for stage in range(top + 1):
                for i in range(count):
                    costates[final + 1, i] += costates[stage, i]
            entry -= 1
        clear_counts(plan, v, k, costates, (final + 1) * count)
        copy(v, at.t, tape, k * tape.shape[1], tape.shape[1])
        if jumps is not None:
            leave_node(plan, v, jumps, costates[final + 1], seeds, flow_seeds, k)
        call(plan.kernels[STEP], (v,))
        clear(a, at.t, at.total)
        if k == last:
            copy(a, at.flows, flow_seeds, k * flow_seeds.shape[1], flow_seeds.shape[1])
        copy(a, at.samples, seeds, k * seeds.shape[1] + integrals, seeds.shape[1] - integrals)
        call(adjoints[STEP], (v, a))
        for i in range(count):
            costates[final + 1, i] += a[at.states + i]
        copy(kept, k * kept.shape[1], costates, (final + 1) * count, count if len(kept) else 0)
        if jumps is not None:
            reach_node(plan, adjoints, v, a, jumps, costates[final + 1], seeds, flow_seeds, k)
        if past is not None:
            past.known[0] = past.before + entry + 1
            read_past(past, a, plan.times[k], past.dt, 0.0, True)
        if opens_epoch(plan, k):
            close_epoch(plan, adjoints, v, a, gradient, plan.epochs[k])
    for i in range(count):
        a[i] += costates[final + 1, i]
    if past is not None:
        begin_history(past, a, True)
    call(adjoints[SETUP], (v, a))

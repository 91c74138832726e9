"""The time loop of the engine `ode`, and the reverse sweep through its accepted steps.

Steps adapt, and land on every node. On the tape, a flow or integrand holds its integral up to the next node.
"""

import math

from .base import arrive, close_epoch, faulty, finish, fire, opens_epoch, reopen_epoch, seed_measures
from .compiling import compiled
from .interpreted import or_interpreted
from .intrinsics import call, clear, copy, listen, unsigned
from .plan import DONE, FAULT, FIRED, LOG_FULL, SETUP, STALLED, STEP, STIFF, TRIGGERS, Array, Plan
from .runge_kutta import Newton, Scheme, error, factorise, inside, near_stability_limit, solve_transposed, stages

MOST_STEPS = 2_000_000  # between two nodes


@or_interpreted(compiled)
def forward(
    plan: Plan, v: Array, data: Array, holds: Array, tape: Array, scheme: Scheme, newton: Newton | None, log: Array,
    timed: bool,
) -> tuple[int, int]:  # fmt: skip
    """Returns the outcome and the number of steps. A `log` with rows receives each step's node, time, size and states.

    Unless the model is `timed` by conditions or events, the evaluation at a node serves the steps on both sides.
    """
    at, last, y = plan.at, len(plan.times) - 1, scheme.y
    count, width, final = at.ahead - at.states, at.total - at.t, len(scheme.nodes) - 1
    call(plan.kernels[SETUP], (v,))
    copy(y, 0, v, 0, count)
    clear(scheme.size, 0, len(y))
    proposal, taken, stiff, unheard = scheme.longest, 0, 0, 0
    work = width * (final if newton is None else count + final)  # of a step
    for k in range(last + 1):
        copy(v, at.states, y, 0, count)
        if not arrive(plan, v, data, k, 0):
            return FAULT, taken
        copy(y, 0, v, at.states, count)
        time, opens = plan.times[k], opens_epoch(plan, k)
        if opens:
            copy(holds, plan.epochs[k] * holds.shape[1], v, at.inputs, holds.shape[1])
        if opens or timed or newton is not None:
            call(plan.kernels[STEP], (v,))
            if faulty(plan, v, 0, len(plan.checked)):
                return FAULT, taken
        copy(tape, k * width, v, at.t, width)
        if k == last:
            break
        clear(y, count, len(y))
        copy(scheme.slopes, 0, v, at.ahead, len(y))
        end, first, forced, tried = plan.times[k + 1], 0 if timed or newton is not None else 1, 0, 0
        while time < end:
            unheard = listen(unheard + work)
            shortest = 1e-13 * max(1.0, end)
            step = end - time if time + 1.05 * proposal >= end else proposal
            solved = stages(plan, v, scheme, newton, k, time, step, first, final)
            excess = error(plan, scheme, newton, step) if solved else math.inf
            tried += 1
            if not excess <= 1.0:
                if step > 2 * shortest and tried < MOST_STEPS:
                    proposal = max(shortest, step * max(0.1, 0.9 * excess ** (-1.0 / scheme.order)))
                    continue
                forced += 1  # a jump in a slope is passed with the shortest step
                if not solved or forced > 50:
                    return STALLED, taken
            if faulty(plan, v, 0, plan.step_checks):
                return FAULT, taken
            call(plan.kernels[TRIGGERS], (v,))
            triggered = v[FIRED] != 0.0
            if triggered and step > 100 * shortest and tried < MOST_STEPS:
                proposal = step / 2
                continue
            if len(log):
                if taken == len(log):
                    return LOG_FULL, taken
                log[taken, 0], log[taken, 1], log[taken, 2] = k, time, step
                copy(log, taken * log.shape[1] + 3, y, 0, count)
            taken += 1
            copy(y, 0, scheme.points, final * count, count)
            for j in range(final + 1):
                weight = step * scheme.table[final, j]
                if weight != 0.0:
                    for flow in range(unsigned(count), unsigned(at.integrands - at.ahead)):
                        y[flow] += weight * scheme.slopes[j, flow]
            for i in range(at.integrands - at.ahead, len(y)):
                gain = 0.0
                for j in range(final + 1):
                    gain += scheme.table[final, j] * scheme.slopes[j, i]
                y[i] += step * gain
                scheme.size[i] += abs(step * gain)
            time = end if step == end - time else time + step
            if newton is None:
                if time < end and near_stability_limit(scheme, step):
                    stiff += 1
                    if stiff > 2000 + count * count:
                        return STIFF, taken
                copy(scheme.slopes, 0, scheme.slopes, final * len(y), len(y))
                first = 1
            if triggered:
                if tried >= MOST_STEPS:
                    return STALLED, taken
                copy(v, at.states, y, 0, count)
                if not fire(plan, v, 0):
                    return FAULT, taken
                copy(y, 0, v, at.states, count)
                first = 0
            if excess > 0.01 or proposal < scheme.longest:
                fitting = step * min(5.0, 0.9 * max(excess, 1e-10) ** (-1.0 / scheme.order))
                proposal = min(scheme.longest, max(fitting, shortest if step >= proposal else proposal))
        copy(tape, k * width + at.flows - at.t, y, count, len(y) - count)
    finish(plan, v, tape)
    return DONE, taken


@compiled
def backward(
    plan: Plan, adjoints: Array, v: Array, a: Array, holds: Array, tape: Array, held_seeds: Array, seeds: Array,
    gradient: Array, scheme: Scheme, newton: Newton | None, log: Array, costates: Array,
) -> None:  # fmt: skip
    """As `stepped.backward`. `costates` has a row for each stage, and a last one for the states between steps."""
    at, last, entry = plan.at, len(plan.times) - 1, len(log) - 1
    count, final, integrals = at.ahead - at.states, len(scheme.nodes) - 1, at.samples - at.integrands
    top = final - 1 if newton is None else final  # the last explicit stage has no weight
    work, unheard = tape.shape[1] * (final if newton is None else count + final), 0
    seed_measures(plan, adjoints, v, a, tape, seeds)
    for k in range(last, -1, -1):
        if k == last or opens_epoch(plan, k + 1):
            reopen_epoch(plan, v, a, holds, held_seeds, plan.epochs[k])
        while entry >= 0 and log[entry, 0] == k:
            unheard = listen(unheard + work)
            time, step = log[entry, 1], log[entry, 2]
            copy(scheme.y, 0, log, entry * log.shape[1] + 3, count)
            stages(plan, v, scheme, newton, k, time, step, 0, top)
            for stage in range(top, -1, -1):
                if stage < top or newton is not None:
                    v[at.t] = inside(time + scheme.nodes[stage] * step, plan.times[k], plan.times[k + 1])
                    copy(v, at.states, scheme.points, stage * count, count)
                    call(plan.kernels[STEP], (v,))
                clear(a, at.t, at.total)
                for i in range(integrals):
                    a[at.integrands + i] = step * scheme.table[final, stage] * seeds[k, i]
                for i in range(count):
                    weight = scheme.table[final, stage] * costates[final + 1, i]
                    for later in range(stage + 1, top + 1):
                        weight += scheme.table[later, stage] * costates[later, i]
                    a[at.ahead + i] = step * weight
                if newton is not None:
                    diagonal = step * scheme.table[stage, stage]
                    factorise(plan, v, newton, diagonal)
                    for i in range(count):
                        newton.residual[i] = a[at.ahead + i]
                        for j in range(at.integrands, at.samples):
                            newton.residual[i] += diagonal * newton.jacobian[j - at.ahead, i] * a[j]
                    solve_transposed(newton)
                    copy(a, at.ahead, newton.residual, 0, count)
                call(adjoints[STEP], (v, a))
                copy(costates, stage * count, a, at.states, count)
            for stage in range(top + 1):
                for i in range(count):
                    costates[final + 1, i] += costates[stage, i]
            entry -= 1
        copy(v, at.t, tape, k * tape.shape[1], at.ahead - at.t)
        call(plan.kernels[STEP], (v,))
        clear(a, at.t, at.total)
        copy(a, at.samples, seeds, k * seeds.shape[1] + integrals, seeds.shape[1] - integrals)
        call(adjoints[STEP], (v, a))
        for i in range(count):
            costates[final + 1, i] += a[at.states + i]
        if opens_epoch(plan, k):
            close_epoch(plan, adjoints, v, a, gradient, plan.epochs[k])
    for i in range(count):
        a[i] += costates[final + 1, i]
    call(adjoints[SETUP], (v, a))

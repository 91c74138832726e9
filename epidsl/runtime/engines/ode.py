"""The time loop of the engine `ode`.

Steps adapt, and land on every node. On the tape, a flow or integrand holds its integral up to the next node. A switch
that changes within a step is closed in on, and then crossed by a step that is too short to matter.
"""

import math

import numpy as np

from ..native.intrinsics import call, clear, copy, listen
from .base import arrive, clear_counts, faulty, finish, fire, inside, opens_epoch, raise_summits, recall
from .compiling import helper, or_interpreted
from .extremes import follow_extremes, follow_summits
from .history import FRESH, History, begin_history, extend_history, next_stop, read_past
from .plan import DONE, EVENTS, FAULT, FIRED, LOG_FULL, SEED, SETUP, STALLED, STEP, STIFF, TRIGGERS, Array, Plan
from .runge_kutta import Newton, Scheme, drop_idle, fill_curve, near_stability_limit, stages, weighted, weights_of
from .tolerance import adapt_floors, begin_floors, error, forgive, relent, scaled_atol, strike, take_states
from .watching import Watch, note_change, reset_watch, scan

MOST_STEPS = 2_000_000  # between two nodes
_SHORTEST = 1e-13  # step, as a share of the time
_SHY = 0.9999  # of the way to a change, which is known only as well as the step's polynomial is
_CROSSING = 100  # the longest step across a switch, as a multiple of the shortest
_QUARTIC = np.linalg.inv(np.vander(np.arange(5) / 4, increasing=True))  # from five evenly spaced values


@helper
def _first_change(
    plan: Plan, v: Array, scheme: Scheme, past: History | None, watch: Watch, node: int, time: float, step: float
) -> tuple[int, float, float]:
    """As `scan`. A state that is lost in its absolute tolerance, as in a dry source, is taken to stand still."""
    count, last = scheme.points.shape[1], len(scheme.nodes) - 1
    clear(watch.curve, 0, watch.curve.size)
    for i in range(count):
        moves = max(abs(scheme.y[i]), abs(scheme.points[last, i])) > 100 * scheme.floors[i]
        copy(watch.curve, 5 * i, scheme.curve, 5 * i, 5 if moves else 1)
    if past is not None:
        for j in range(5):  # the last of these leaves `v` as it was
            read_past(past, v, time, step, j / 4, False)
            for i in range(past.values):
                watch.curve[count + i, 0] += v[past.past + i] if j == 0 else 0.0
                change = v[past.past + i] - watch.curve[count + i, 0]
                for power in range(
                    1, 5 if abs(change) > 1e-14 * abs(v[past.past + i]) else 1
                ):  # or it is only rounding
                    watch.curve[count + i, power] += _QUARTIC[power, j] * change
    return scan(plan, watch, v, (time, step, inside(plan, node, time), inside(plan, node, time + step)), 1e-6)


@helper
def _closing_in(time: float, step: float, before: float, after: float, end: float) -> tuple[float, float]:
    """Where the next two steps may end: just short of a change between two shares of this one, and past it."""
    near = 0.2 * _CROSSING * _SHORTEST * end
    if before * step < 2 * near:
        return time + min(max(after * step, near), step / 2), end
    return time + _SHY * before * step, min(end, time + (2 * after - _SHY * before) * step + near)


@helper
def _add_integrals(plan: Plan, scheme: Scheme, step: float) -> None:
    at, y, count = plan.at, scheme.y, len(scheme.nodes)
    weights = weights_of(scheme.table[count - 1])
    for i in range(at.flows - at.ahead, at.integrands - at.ahead):
        y[i] += step * weighted(scheme, weights, count, i)
    for i in range(at.integrands - at.ahead, len(y)):
        gain = step * weighted(scheme, weights, count, i)
        y[i], scheme.size[i] = y[i] + gain, scheme.size[i] + abs(gain)


@or_interpreted
def forward(
    plan: Plan, v: Array, data: Array, holds: Array, tape: Array, scheme: Scheme, newton: Newton | None,
    past: History | None, watch: Watch | None, extremes: Array, log: Array, timed: bool,
) -> tuple[int, int]:  # fmt: skip
    """Returns the outcome and the number of steps. A `log` with rows receives each step's node, time, size and states.

    If `extremes` has rows, a peak's sample or a path is recorded as the highest that it has been since the last node.
    Unless the model is `timed` by anything of the kind, the evaluation at a node serves the steps on both sides.
    """
    at, last, y = plan.at, len(plan.times) - 1, scheme.y
    count, width, final = scheme.points.shape[1], at.total - at.t, len(scheme.nodes) - 1
    call(plan.kernels[SETUP], (v,))
    copy(y, 0, v, 0, count)
    for i in range(len(plan.idle)):
        y[plan.idle[i] - at.ahead] = 0.0
    atol = scaled_atol(scheme)
    begin_floors(scheme, atol)
    # An empty source lets explicit steps grow long, but the reverse sweep through them would not be stable.
    dry = 1e-90 if len(log) and (len(plan.arrivals) or not plan.kernels[EVENTS]) else 1.0
    if past is not None:
        begin_history(past, v, False)
    if watch is not None:
        reset_watch(watch, v)
    proposal, taken, stiff, unheard = scheme.longest, 0, 0, 0
    work = width * (final if newton is None else count + final)  # of a step
    for k in range(last + 1):
        time, opens, echoes = plan.times[k], opens_epoch(plan, k), 0.0
        copy(v, at.states, y, 0, count)
        if past is not None:
            read_past(past, v, time, past.dt, 0.0, False)
            on_a_step = abs(time / past.dt - np.rint(time / past.dt)) <= 1e-12 * k
            echoes = 0.0 if on_a_step and past.whole_steps else FRESH  # in the first case its echoes are nodes too
        if len(plan.arrivals):
            memory = plan.arrivals.shape[1] - count
            copy(plan.arrivals[k], 0, y, 0, count)
            copy(plan.arrivals[k], count, v, len(v) + SEED - memory, memory)
        if not arrive(plan, v, data, k):
            return FAULT, taken
        if opens:
            copy(holds, plan.epochs[k] * holds.shape[1], v, at.inputs, holds.shape[1])
        if opens or timed or newton is not None:
            take_states(plan, scheme, v, atol)
            raise_summits(plan, v, time)
            call(plan.kernels[STEP], (v,))
            drop_idle(plan, v)
            if faulty(plan, v, 0, len(plan.checked)):
                return FAULT, taken
            recall(plan, v)
        copy(tape, k * width, v, at.t, width)
        if k == last:
            break
        atol = max(atol, scaled_atol(scheme)) if atol < scheme.atol else atol
        clear(y, count, len(y))
        clear_counts(plan, v, k, y, 0)
        copy(scheme.slopes, 0, v, at.ahead, len(y))
        end, first, forced, tried, failed = plan.times[k + 1], 0 if timed or newton is not None else 1, 0, 0, False
        shortest = _SHORTEST * end
        limit = beyond = end  # the latest that this step and the next may end, while a switch is closed in on
        while time < end:
            unheard, tried, stop, echo, coming = listen(unheard + work), tried + 1, limit, end, 0.0
            if past is not None:
                echo, coming = next_stop(past, time, end)
                stop, first = min(stop, echo), 0
            step = stop - time if time + 1.05 * proposal >= stop else proposal
            solved = stages(plan, v, scheme, newton, past, k, time, step, first, final)
            excess, blamed = error(plan, scheme, newton, step) if solved else (math.inf, 0)
            if tried > MOST_STEPS:
                return STALLED, taken
            if not excess <= 1.0:
                if step > 2 * shortest:
                    if failed and solved and time > plan.times[k]:
                        strike(scheme, blamed, atol)
                    proposal, failed = max(shortest, step * max(0.1, 0.9 * excess ** (-1.0 / scheme.order))), True
                    continue
                forced += 1  # a jump in a slope is passed with the shortest step
                if not solved or forced > 50:
                    return STALLED, taken
                relent(scheme)
            elif step > 1e4 * shortest:
                forced = 0
            failed, changed, short = False, -1, step <= _CROSSING * shortest
            if len(extremes) or watch is not None:
                fill_curve(scheme, step)
            if watch is not None:
                changed, before, after = _first_change(plan, v, scheme, past, watch, k, time, step)
                if changed >= 0 and not short:
                    limit, beyond = _closing_in(time, step, before, after, end)
                    continue
            if faulty(plan, v, 0, plan.step_checks):
                return FAULT, taken
            call(plan.kernels[TRIGGERS], (v,))
            triggered = v[FIRED] != 0.0
            if triggered and not short:
                limit, beyond = time + step / 2, time + step
                continue
            if len(log):
                if taken == len(log):
                    return LOG_FULL, taken
                log[taken, 0], log[taken, 1], log[taken, 2] = k, time, step
                copy(log, taken * log.shape[1] + 3, y, 0, count)
            taken += 1
            _add_integrals(plan, scheme, step)
            emptied = adapt_floors(plan, scheme, atol, step, dry * atol)
            follow_summits(plan, v, scheme, time, step)
            if len(extremes):
                follow_extremes(plan, v, scheme, past, extremes, k, time, step)
            copy(y, 0, scheme.points, final * count, count)
            reached = stop if step == stop - time else time + step
            if past is not None:
                if past.known[0] == len(past.pieces):
                    return LOG_FULL, taken
                extend_history(past, scheme.dense, scheme.slopes, time, step, echoes)
                clear(y, past.gained, count)
                echoes = FRESH if changed >= 0 or triggered else coming if reached == echo else 0.0
            time = reached
            if time >= limit:
                limit, beyond = beyond if beyond > time else end, end
            if watch is not None and changed >= 0:
                note_change(plan, watch, v, changed, time)
            if newton is None:
                if time < end and near_stability_limit(scheme, step):
                    stiff += 1
                    if stiff > 2000 + count * count:
                        return STIFF, taken
                copy(scheme.slopes, 0, scheme.slopes, final * len(y), len(y))
                first = 0 if emptied else 1
            timed |= emptied
            if changed >= 0 or triggered:
                forgive(scheme)
                first, limit, beyond = 0, end, end
            if triggered:
                copy(v, at.states, y, 0, count)
                v[at.t] = inside(plan, k, time)
                if past is not None:
                    read_past(past, v, time, past.dt, 0.0, False)
                if not fire(plan, v):
                    return FAULT, taken
                take_states(plan, scheme, v, atol)
            if excess > 0.01 or proposal < scheme.longest:
                fitting = step * min(5.0, 0.9 * max(excess, 1e-10) ** (-1.0 / scheme.order))
                proposal = min(scheme.longest, max(fitting, shortest if step >= proposal else proposal))
        copy(tape, k * width + at.flows - at.t, y, at.flows - at.ahead, at.samples - at.flows)
    finish(plan, v, tape)
    return DONE, taken

"""Runs a model on its way to equilibrium: with the clock stopped, or over one period again and again.

Nothing is recorded but the band that each state stays in. No value that was positive falls below a tiny floor, so an
infection outlasts the deepest trough.
"""

import math
from typing import NamedTuple

from ..native.intrinsics import call, clear, copy, listen
from .base import arrive, faulty, load_epoch
from .compiling import helper
from .plan import DONE, FAULT, SEED, STEP, STIFF, TOO_MANY, Array, Plan
from .runge_kutta import Newton, Scheme, near_stability_limit, solve, stages, weighted, weights_of

UNSETTLED = TOO_MANY + 1
# The kinds of state: one that starts as declared, the past under `ode`, the past in steps, a `state`, a cohort, people.
DECLARED, MEMORY, REGISTER, STATE, COHORT, PEOPLE = range(6)
SPENT, PROPOSAL, STIFF_STEPS, MOST_PEOPLE = range(4)
_STIFF = 20_000  # steps at the limit of stability, after which implicit ones are worth their cost
_FLOOR = 1e-40  # of a state's size


class Course(NamedTuple):
    """With the clock stopped, the plan has two nodes, both at 0. What is None is not compiled."""

    plan: Plan
    cyclic: bool | None
    jumps: bool  # whether a slope may jump where a state passes a threshold
    scheme: Scheme | None  # None for a stepped engine
    newton: Newton | None
    longest: float
    budget: float  # of steps
    memory: int  # where the events' memory starts
    kinds: Array  # of each state
    settled: Array  # the states that are followed
    registers: (
        Array | None
    )  # rows of: a state that holds the past under `ode`, a node, and the offset of its value there
    w: Array  # the array of values
    data: Array
    size: Array  # of each state: the most that it has been, or for people their total
    low: Array
    high: Array
    top: Array
    progress: Array  # by SPENT to MOST_PEOPLE
    blamed: Array


@helper
def is_map(course: Course) -> bool:
    """Whether the states move by whole steps or periods."""
    return course.scheme is None or course.cyclic is not None


@helper
def widen(course: Course, people: float) -> float:
    """Brings the sizes up to date, and returns the most people that there have been."""
    most = course.progress[MOST_PEOPLE] = max(course.progress[MOST_PEOPLE], people)
    for i in course.settled:
        course.top[i] = max(course.top[i], abs(course.low[i]), abs(course.high[i]))
        size = max(most, course.top[i]) if course.kinds[i] >= COHORT else course.top[i]
        course.size[i] = size if size > 0.0 else 1.0
    return most


@helper
def begin_course(course: Course) -> None:
    """After the setup. Nothing is left of any earlier search."""
    w, people = course.w, 0.0
    clear(course.progress, 0, len(course.progress))
    for i in course.settled:
        course.low[i] = course.high[i] = w[i]
        course.top[i], people = 0.0, people + (w[i] if course.kinds[i] == PEOPLE else 0.0)
    widen(course, people)
    w[course.plan.at.t] = 0.0
    load_epoch(course.plan, w, course.data, 0)


@helper
def _moved(course: Course, state: Array, i: int, value: float) -> bool:
    """Gives a state its next value. True if that was raised to the floor."""
    floor, kind = _FLOOR * course.size[i], course.kinds[i]
    raised = value < floor and state[i] > 0.0 and (kind == PEOPLE or (kind == STATE and value >= 0.0))
    state[i] = floor if raised else value
    return raised


@helper
def _note(course: Course, state: Array) -> None:
    for i in course.settled:
        course.low[i], course.high[i] = min(course.low[i], state[i]), max(course.high[i], state[i])


@helper
def _excess(course: Course, scheme: Scheme, newton: Newton | None, step: float, rtol: float, lenient: bool) -> float:
    """The largest estimated error of a step, as a multiple of its tolerance."""
    count, last, worst = scheme.points.shape[1], len(scheme.nodes) - 1, 0.0
    weights = weights_of(scheme.errors)
    for i in range(count):
        scheme.estimates[i] = step * weighted(scheme, weights, last + 1, i)
    if newton is not None:
        copy(newton.residual, 0, scheme.estimates, 0, count)
        solve(newton)
        copy(scheme.estimates, 0, newton.residual, 0, count)
    for i in course.settled:
        before, after, floor = scheme.y[i], scheme.points[last, i], _FLOOR * course.size[i]
        if not (0.0 < before <= floor and after <= floor and scheme.slopes[0, i] <= 0.0):
            least = 1e-13 * course.size[i] if lenient or before == 0.0 else rtol * floor
            worst = max(worst, abs(scheme.estimates[i]) / (least + rtol * max(abs(before), abs(after))))
    return worst


@helper
def _integrate(course: Course, scheme: Scheme, state: Array, node: int, span: float, steps: int, rtol: float) -> int:
    """Over the `span` of time after a node, or for so many `steps`."""
    plan, w, progress, newton, y = course.plan, course.w, course.progress, course.newton, scheme.y
    count, last = scheme.points.shape[1], len(scheme.nodes) - 1
    for i in range(count):
        least = _FLOOR if newton is None else 1e-14
        y[i], scheme.floors[i] = state[i], least * course.size[i] if course.kinds[i] > MEMORY else math.inf
    time, first, failures, unheard = 0.0, 0, 0, 0
    while time < span and steps > 0:
        progress[SPENT], unheard = progress[SPENT] + 1.0, listen(unheard + last * (plan.at.total - plan.at.t))
        if progress[SPENT] > course.budget:
            return UNSETTLED
        proposal = min(progress[PROPOSAL], course.longest)
        step = span - time if time + 1.05 * proposal >= span else proposal
        solved = stages(plan, w, scheme, newton, None, node, plan.times[node] + time, step, first, last)
        excess = _excess(course, scheme, newton, step, rtol, failures > 5) if solved else math.inf
        if not excess <= 1.0:
            failures += 1
            if failures > 100:
                return FAULT
            progress[PROPOSAL] = step * max(0.1, 0.9 * excess ** (-1.0 / scheme.order))
            continue
        fresh = newton is not None
        if newton is None and near_stability_limit(scheme, step):
            progress[STIFF_STEPS] += 1.0
            if progress[STIFF_STEPS] > _STIFF + 10 * count * count:
                return STIFF
        for i in course.settled:
            fresh |= _moved(course, y, i, scheme.points[last, i])
        if not fresh and faulty(plan, w, 0, plan.step_checks):
            return FAULT
        copy(scheme.slopes, 0, scheme.slopes, last * scheme.slopes.shape[1], count)
        time, first, failures = span if step == span - time else time + step, 0 if fresh else 1, 0
        fitting = step * min(5.0, 0.9 * max(excess, 1e-10) ** (-1.0 / scheme.order))
        progress[PROPOSAL] = fitting if step >= proposal else max(fitting, proposal)
        copy(state, 0, y, 0, count)
        if course.cyclic is None:
            steps, time = steps - 1, 0.0
            _note(course, state)
    return DONE


@helper
def _step(course: Course, state: Array) -> int:
    """One step of a stepped engine, from the values in `w`."""
    plan, w = course.plan, course.w
    course.progress[SPENT] += 1.0
    for i in course.settled:
        _moved(course, state, i, w[plan.at.ahead + i])
    return UNSETTLED if course.progress[SPENT] > course.budget else DONE


@helper
def _evaluate(course: Course, state: Array, checks: int) -> bool:
    plan = course.plan
    copy(course.w, plan.at.states, state, 0, len(state))
    call(plan.kernels[STEP], (course.w,))
    return not faulty(plan, course.w, 0, checks)


@helper
def _remember(registers: Array, w: Array, past: Array, node: int) -> None:
    for i in range(len(registers)):
        if registers[i, 1] == node:
            past[registers[i, 0]] = w[registers[i, 2]]


@helper
def period(course: Course, state: Array, rtol: float, past: Array | None) -> int:
    """From just before the events at its start, to just before those of the next. `past` may take the registers."""
    plan, w, at = course.plan, course.w, course.plan.at
    clear(w, course.memory, len(w) + SEED)
    course.progress[PROPOSAL], course.progress[STIFF_STEPS] = course.longest, 0.0
    for k in range(len(plan.times) - 1):
        copy(w, at.states, state, 0, len(state))
        if not arrive(plan, w, course.data, k):
            return FAULT
        for i in course.settled:
            state[i] = w[at.states + i]
        if not _evaluate(course, state, len(plan.checked)):
            return FAULT
        if past is not None and course.registers is not None:
            _remember(course.registers, w, past, k)
        span = plan.times[k + 1] - plan.times[k]
        scheme = course.scheme
        outcome = _step(course, state) if scheme is None else _integrate(course, scheme, state, k, span, 1, rtol)
        if outcome != DONE:
            return outcome
    return DONE


@helper
def advance(course: Course, state: Array, length: int, rtol: float) -> int:
    """Runs for so many periods or, with the clock stopped, steps. The band is then that of this stretch."""
    plan, progress, unheard = course.plan, course.progress, 0
    for i in course.settled:
        course.low[i] = course.high[i] = state[i]
    if course.cyclic is None:
        if not _evaluate(course, state, len(plan.checked)):
            return FAULT
        if course.scheme is not None:
            progress[PROPOSAL] = progress[PROPOSAL] if progress[PROPOSAL] else 1e-30 * course.longest
            return _integrate(course, course.scheme, state, 0, math.inf, length, rtol)
    for _ in range(length):
        unheard = listen(unheard + len(plan.times) * (plan.at.total - plan.at.t))
        if course.cyclic is None:
            outcome = _step(course, state)
            outcome = outcome if _evaluate(course, state, plan.step_checks) else FAULT
        else:
            outcome = period(course, state, rtol, None)
        if outcome != DONE:
            return outcome
        _note(course, state)
    return DONE


@helper
def fill_registers(course: Course, registers: Array, point: Array, spare: Array, rtol: float) -> int:
    """Under `ode`, gives each step of the past the value that it had at its middle, in equilibrium."""
    copy(spare, 0, point, 0, len(point))
    if course.cyclic is not None:
        return period(course, spare, rtol, point)
    _evaluate(course, spare, 0)
    _remember(registers, course.w, point, 0)
    return DONE

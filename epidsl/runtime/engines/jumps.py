"""What the reverse sweep of `ode` does at a node where the model jumps: at timed events, and at dates that move.

A node that comes later lets the equations before it run for longer, and those after it for less. So the slope by its
time is the costate times the field, with the integrands, just before it, less the same just after it.
"""

from typing import NamedTuple

from ..native.intrinsics import call, clear, copy
from .base import inside
from .compiling import helper
from .plan import EVENTS, FIRED, SEED, STEP, Array, Plan


class Jumps(NamedTuple):
    events: int  # the address of their adjoint, or 0
    aside: int  # the offset of the values that events work out
    arrivals: Array  # as in `Plan`
    moving: Array  # for each node, whether the slope by its time is wanted
    slopes: Array  # receives those
    before: Array  # scratch space for the states
    tick: float  # a time too short to reach another stop, over which a formula's own change with `t` is taken


@helper
def _weighed(values: Array, first: int, weights: Array, start: int, count: int) -> float:
    """A value without a weight may be anything."""
    total = 0.0
    for i in range(count):
        if weights[start + i] != 0.0:
            total += weights[start + i] * values[first + i]
    return total


@helper
def _hamiltonian(plan: Plan, v: Array, costate: Array, seeds: Array, flows: Array, interval: int, time: float) -> float:
    """At the states in `v`, and at one end of the interval that follows a node."""
    at = plan.at
    v[at.t] = inside(plan, interval, time)
    call(plan.kernels[STEP], (v,))
    total = _weighed(v, at.ahead, costate, 0, len(costate))
    total += _weighed(v, at.flows, flows[interval], 0, flows.shape[1])
    return total + _weighed(v, at.integrands, seeds[interval], 0, at.samples - at.integrands)


@helper
def _samples(plan: Plan, v: Array, weights: Array, time: float) -> float:
    at = plan.at
    v[at.t] = time
    call(plan.kernels[STEP], (v,))
    return _weighed(v, at.samples, weights, at.samples - at.integrands, at.step_values - at.samples)


@helper
def _drift(plan: Plan, v: Array, weights: Array, time: float, tick: float) -> float:
    """How a node's samples change with `t` itself, on the side of it on which they do not jump."""
    here = _samples(plan, v, weights, time)
    before, after = _samples(plan, v, weights, time - tick), _samples(plan, v, weights, time + tick)
    near, way = (before, -tick) if abs(before - here) < abs(after - here) else (after, tick)
    return (_samples(plan, v, weights, time + 2 * way) - near) / way


@helper
def _replayed(plan: Plan, v: Array, jumps: Jumps, node: int, rounds: int, delay: float) -> int:
    """Fires a node's events again, up to so many, and the last of them after a delay. Returns how many fired."""
    at, count, arrival = plan.at, len(jumps.before), jumps.arrivals[node]
    copy(v, at.states, arrival, 0, count)
    copy(v, len(v) + SEED - (len(arrival) - count), arrival, count, len(arrival) - count)
    for fired in range(rounds):
        v[at.t] = plan.times[node] + (delay if fired == rounds - 1 else 0.0)
        copy(jumps.before, 0, v, at.states, count)
        call(plan.kernels[STEP], (v,))
        call(plan.kernels[EVENTS], (v,))
        if v[FIRED] == 0.0:
            return fired
    return rounds


@helper
def _undo_events(plan: Plan, adjoints: Array, v: Array, a: Array, jumps: Jumps, costate: Array, node: int) -> None:
    """Carries the costate back to before a node's events, and leaves the states of that moment in `v`."""
    at, count = plan.at, len(costate)
    for rounds in range(_replayed(plan, v, jumps, node, plan.rounds, 0.0), 0, -1):
        for ticks in range(1, 3 if jumps.moving[node] else 1):  # an assignment may read `t`
            _replayed(plan, v, jumps, node, rounds, ticks * jumps.tick)
            jumps.slopes[node] += (2 * ticks - 3) * _weighed(v, at.states, costate, 0, count) / jumps.tick
        _replayed(plan, v, jumps, node, rounds, 0.0)
        copy(v, at.states, jumps.before, 0, count)
        clear(a, at.t, at.total)
        clear(a, jumps.aside, len(a))
        copy(a, at.states, costate, 0, count)
        call(jumps.events, (v, a))
        call(adjoints[STEP], (v, a))
        copy(costate, 0, a, at.states, count)


@helper
def leave_node(plan: Plan, v: Array, jumps: Jumps, costate: Array, seeds: Array, flows: Array, node: int) -> None:
    """The later side of a node, with its states in `v`, and the costate before its samples have had their say."""
    if jumps.moving[node]:
        time = plan.times[node]
        jumps.slopes[node] = _drift(plan, v, seeds[node], time, jumps.tick)
        jumps.slopes[node] -= _hamiltonian(plan, v, costate, seeds, flows, node, time)
        v[plan.at.t] = time


@helper
def reach_node(
    plan: Plan, adjoints: Array, v: Array, a: Array, jumps: Jumps, costate: Array, seeds: Array, flows: Array, node: int
) -> None:
    """Its events, and then its earlier side."""
    if jumps.events:
        _undo_events(plan, adjoints, v, a, jumps, costate, node)
    if jumps.moving[node]:
        jumps.slopes[node] += _hamiltonian(plan, v, costate, seeds, flows, node - 1, plan.times[node])

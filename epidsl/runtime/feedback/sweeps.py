"""The compiled loops that take a batch of runs through one hold period, forward or back, for the method `neural`."""

from typing import NamedTuple

import numpy as np

from ..engines.base import call, clear, compiled, copy, helper
from ..engines.plan import INTEGRAL, KEY, PEAK, TOTAL, Array, Plan
from ..engines.records import Record, begin_run


class Batch(NamedTuple):
    """A step is two kernels forward and two back, any of which may be 0."""

    tape: Array  # by node and run, a whole array of values
    kernels: Array
    keys: Array  # of each run's random numbers
    decided: Array  # the offsets of the controls that the networks set
    watched: Array  # those of their inputs
    limited: Array  # those of the excesses of constraints: over time, and then once
    prices: Array  # by node, the weight on each of those
    carried: Array  # by run, the slopes by the states of the node that the sweep has come back to
    weights: Array  # by run and measure, the slope by it
    peaks: Array  # by run and measure, the node that it reads


@compiled
def begin(plan: Plan, record: Record, batch: Batch, first: int) -> None:
    for run in range(batch.tape.shape[1]):
        v = batch.tape[0, run]
        batch.keys[run] = begin_run(plan, record, v, first + run, False)
        for node in range(1, len(batch.tape) if record.uncertain else 0):
            copy(batch.tape[node, run], 0, v, 0, plan.at.inputs)


@compiled
def observe(batch: Batch, node: int, mean: Array, gain: Array, x: Array) -> None:
    for run in range(len(x)):
        v = batch.tape[node, run]
        for i in range(len(mean)):
            x[run, i] = (v[np.uint64(batch.watched[i])] - mean[i]) * gain[i]


@compiled
def advance(plan: Plan, record: Record, batch: Batch, first: int, end: int, controls: Array) -> None:
    """`controls` has a row for each run, or one for all."""
    at = plan.at
    for node in range(first, end):
        for run in range(batch.tape.shape[1]):
            v = batch.tape[node, run]
            for j in range(len(batch.decided)):
                v[np.uint64(batch.decided[j])] = controls[min(run, len(controls) - 1), j]
            v[KEY] = batch.keys[run] + node
            call(batch.kernels[0], (v,))
            call(batch.kernels[1], (v,))
            if node + 1 < len(batch.tape):
                ahead = batch.tape[node + 1, run]
                copy(ahead, at.states, v, at.ahead, at.ahead - at.states)
                for i in range(at.states, at.states + record.people):
                    ahead[i] = np.rint(ahead[i])


@helper
def _measure(plan: Plan, batch: Batch, run: int, i: int) -> float:
    source, node, total = plan.measures[i, 1], plan.measures[i, 2], 0.0
    if node == INTEGRAL:
        for k in range(len(batch.tape) - 1):
            total += batch.tape[k, run, source]
        return total
    if node == PEAK:
        node = 0
        for k in range(len(batch.tape)):
            node = k if batch.tape[k, run, source] > batch.tape[node, run, source] else node
    batch.peaks[run, i] = node
    return batch.tape[node, run, source]


@compiled
def finish(plan: Plan, batch: Batch) -> None:
    """The totals go to the last node's array."""
    for run in range(batch.tape.shape[1]):
        v = batch.tape[-1, run]
        for i in range(len(plan.measures)):
            v[plan.measures[i, 0]] = 0.0
        for i in range(len(plan.measures)):
            v[plan.measures[i, 0]] += _measure(plan, batch, run, i)
        call(plan.kernels[TOTAL], (v,))


@compiled
def weigh(plan: Plan, batch: Batch, total_adjoint: int, objective: int, weight: float, a: Array) -> None:
    clear(batch.carried, 0, batch.carried.size)
    for run in range(batch.tape.shape[1]):
        clear(a, plan.at.total, len(a))
        a[objective] = weight
        for j in range(len(batch.limited)):
            a[batch.limited[j]] += batch.prices[-1, j]
        call(total_adjoint, (batch.tape[-1, run], a))
        for i in range(len(plan.measures)):
            batch.weights[run, i] = a[plan.measures[i, 0]]


@compiled
def retreat(plan: Plan, batch: Batch, first: int, end: int, a: Array, slopes: Array) -> None:
    """Fills `slopes` with each run's for its controls. One that is not finite counts as 0."""
    at, count, last = plan.at, batch.carried.shape[1], len(batch.tape) - 1
    clear(slopes, 0, slopes.size)
    for node in range(end - 1, first - 1, -1):
        for run in range(batch.tape.shape[1]):
            clear(a, at.inputs, at.total)
            copy(a, at.ahead, batch.carried, run * count, count)
            for i in range(len(plan.measures)):
                if node < last if plan.measures[i, 2] == INTEGRAL else node == batch.peaks[run, i]:
                    a[plan.measures[i, 1]] += batch.weights[run, i]
            for j in range(len(batch.limited)):
                a[batch.limited[j]] += batch.prices[node, j]
            call(batch.kernels[2], (batch.tape[node, run], a))
            call(batch.kernels[3], (batch.tape[node, run], a))
            copy(batch.carried, run * count, a, at.states, count)
            for j in range(len(batch.decided)):
                slope = a[np.uint64(batch.decided[j])]
                slopes[run, j] += slope if abs(slope) < np.inf else 0.0


@compiled
def feed_back(plan: Plan, batch: Batch, gain: Array, slopes: Array) -> None:
    """What a state does through the decision that it leads to. The last input is the time."""
    for run in range(len(slopes)):
        for i in range(len(gain) - 1):
            batch.carried[run, np.uint64(batch.watched[i] - plan.at.states)] += slopes[run, i] * gain[i]

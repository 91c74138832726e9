"""The compiled loops that take a chunk of runs forward under networks, and their slopes back."""

from typing import NamedTuple

import numpy as np

from ...engines.compiling import compiled, helper
from ...engines.plan import INTEGRAL, KEY, PEAK, TOTAL, Array, Plan
from ...engines.records import Record, begin_run
from ...native.intrinsics import call, clear, copy, matrix
from ...policies.networks import Memory, Networks, backward, forward


class Chunk(NamedTuple):
    """The first fields say what to run, and the rest are filled in."""

    kernels: Array  # a step is two forward and two back, any of which may be 0; then the adjoint of the totals
    firsts: Array  # the first node of each decision, and the end
    decided: Array  # the offsets of the controls that the networks set
    watched: Array  # those of their inputs, with the time last
    limited: Array  # those of the excesses of constraints
    objective: int
    prices: Array  # by node, the weight on each excess
    tape: Array  # by node and run, a whole array of values; the totals are in the last node's
    excesses: Array  # by node, their sums over the runs
    keys: Array  # of each run's random numbers
    a: Array
    carried: Array  # by run, the slopes by the states at the node that the sweep has come back to
    slopes: Array  # by run, those by the controls
    weights: Array  # by run, those by the measures
    nodes: Array  # by run, the node that each measure reads


@helper
def _begin(plan: Plan, record: Record, chunk: Chunk, first: int) -> None:
    for run in range(len(chunk.keys)):
        chunk.keys[run] = begin_run(plan, record, chunk.tape[0, run], first + run, False)
        for node in range(1, len(chunk.tape) if record.uncertain else 0):
            copy(chunk.tape[node, run], 0, chunk.tape[0, run], 0, plan.at.inputs)


@helper
def _advance(plan: Plan, record: Record, chunk: Chunk, node: int, run: int, controls: Array) -> None:
    v, at = chunk.tape[node, run], plan.at
    for j in range(len(controls)):
        v[chunk.decided[j]] = controls[j]
    v[KEY] = chunk.keys[run] + node
    call(chunk.kernels[0], (v,))
    call(chunk.kernels[1], (v,))
    if node + 1 < len(chunk.tape):
        ahead = chunk.tape[node + 1, run]
        copy(ahead, at.states, v, at.ahead, at.ahead - at.states)
        for i in range(at.states, at.states + record.people):
            ahead[i] = np.rint(ahead[i])


@helper
def _finish(plan: Plan, chunk: Chunk, run: int) -> None:
    tape, v = chunk.tape, chunk.tape[-1, run]
    for i in range(len(plan.measures)):
        v[plan.measures[i, 0]] = 0.0
    for i in range(len(plan.measures)):
        result, source, node = plan.measures[i, 0], plan.measures[i, 1], plan.measures[i, 2]
        for k in range(len(tape) - 1 if node == INTEGRAL else 0):
            v[result] += tape[k, run, source]
        for k in range(len(tape) if node == PEAK else 0):
            node = k if k == 0 or tape[k, run, source] > tape[node, run, source] else node
        v[result] += tape[node, run, source] if node >= 0 else 0.0
        chunk.nodes[run, i] = node
    call(plan.kernels[TOTAL], (v,))
    for j in range(len(chunk.limited)):
        for k in range(len(tape)):
            chunk.excesses[k, j] += tape[k, run, chunk.limited[j]]


@helper
def _weigh(plan: Plan, chunk: Chunk, run: int, weight: float) -> None:
    a = chunk.a
    clear(a, plan.at.total, len(a))
    a[chunk.objective] = weight
    for j in range(len(chunk.limited)):
        a[chunk.limited[j]] += chunk.prices[-1, j]
    call(chunk.kernels[4], (chunk.tape[-1, run], a))
    for i in range(len(plan.measures)):
        chunk.weights[run, i] = a[plan.measures[i, 0]]


@helper
def _retreat(plan: Plan, chunk: Chunk, node: int, run: int) -> None:
    """A slope that is not finite counts as 0."""
    a, at, count = chunk.a, plan.at, chunk.carried.shape[1]
    clear(a, at.inputs, at.total)
    copy(a, at.ahead, chunk.carried, run * count, count)
    for i in range(len(plan.measures)):
        if node + 1 < len(chunk.tape) if chunk.nodes[run, i] == INTEGRAL else node == chunk.nodes[run, i]:
            a[plan.measures[i, 1]] += chunk.weights[run, i]
    for j in range(len(chunk.limited)):
        a[chunk.limited[j]] += chunk.prices[node, j]
    call(chunk.kernels[2], (chunk.tape[node, run], a))
    call(chunk.kernels[3], (chunk.tape[node, run], a))
    copy(chunk.carried, run * count, a, at.states, count)
    for j in range(len(chunk.decided)):
        slope = a[chunk.decided[j]]
        chunk.slopes[run, j] += slope if abs(slope) < np.inf else 0.0


@compiled
def _forward(plan: Plan, record: Record, chunk: Chunk, networks: Networks, kept: Memory, first: int) -> None:
    runs, inputs = len(chunk.keys), len(chunk.watched)
    _begin(plan, record, chunk, first)
    for k in range(len(chunk.firsts) - 1):
        x, block = matrix(kept.units[k, 0], 0, runs, inputs), networks.blocks[k]
        for run in range(runs if networks.active[k] else 0):
            v = chunk.tape[chunk.firsts[k], run]
            for i in range(inputs):
                x[run, i] = (v[chunk.watched[i]] - block[i]) * block[inputs + i]
        forward(networks, kept, k)
        for node in range(chunk.firsts[k], chunk.firsts[k + 1]):
            for run in range(runs):
                _advance(plan, record, chunk, node, run, kept.controls[k, run])
    for run in range(runs):
        _finish(plan, chunk, run)


@compiled
def _backward(plan: Plan, chunk: Chunk, networks: Networks, kept: Memory, weight: float) -> None:
    runs, inputs = len(chunk.keys), len(chunk.watched)
    clear(chunk.carried, 0, chunk.carried.size)
    for run in range(runs):
        _weigh(plan, chunk, run, weight)
    for k in range(len(chunk.firsts) - 2, -1, -1):
        clear(chunk.slopes, 0, chunk.slopes.size)
        for node in range(chunk.firsts[k + 1] - 1, chunk.firsts[k] - 1, -1):
            for run in range(runs):
                _retreat(plan, chunk, node, run)
        by_input = matrix(kept.spare[backward(networks, kept, k, chunk.slopes)], 0, runs, inputs)
        for run in range(runs if networks.active[k] else 0):
            for i in range(inputs - 1):  # what a state does through the decision that it leads to
                state = chunk.watched[i] - plan.at.states
                chunk.carried[run, state] += by_input[run, i] * networks.blocks[k, inputs + i]


@compiled
def runs(
    plan: Plan, record: Record, chunk: Chunk, networks: Networks, kept: Memory, first: int, weight: float, out: Array
) -> None:
    """Fills `out` with the objectives of the runs from `first` on, a chunk at a time.

    Unless `weight` is 0, `kept.slopes` gets the gradient of their sum times that, plus the priced excesses.
    """
    clear(chunk.excesses, 0, chunk.excesses.size)
    for i in range(len(kept.slopes) if weight else 0):
        kept.slopes[i] = 0.0
    for done in range(0, len(out), len(chunk.keys)):
        _forward(plan, record, chunk, networks, kept, first + done)
        for run in range(len(chunk.keys)):
            out[done + run] = chunk.tape[-1, run, chunk.objective]
        if weight:
            _backward(plan, chunk, networks, kept, weight)

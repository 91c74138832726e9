"""The compiled loops that take a chunk of runs forward under networks, and their slopes back.

The model's kernels take a group of runs at a time, one in each lane. The last group may have lanes that nothing reads.
"""

from typing import NamedTuple

import numpy as np

from ...engines.compiling import compiled, helper
from ...engines.plan import INTEGRAL, KEY, PEAK, Array, Plan
from ...engines.records import Record, begin_run
from ...native.intrinsics import call, clear, copy, matrix, of_run
from ...policies.networks import Memory, Networks, backward, forward, turn_weights

HOLD, STEP, STEP_BACK, HOLD_BACK, TOTAL, TOTAL_BACK = range(6)


class Chunk(NamedTuple):
    """The first fields say what to run, and the rest are filled in. What is by group has lanes, and so has `a`."""

    kernels: Array  # by HOLD to TOTAL_BACK; any may be 0
    firsts: Array  # the first node of each decision, and the end
    decided: Array  # the offsets of the controls that the networks set
    watched: Array  # those of their inputs, with the time last
    limited: Array  # those of the excesses of constraints
    objective: int
    prices: Array  # by node, the weight on each excess
    start: Array  # the values of one run, as it is drawn
    excesses: Array  # by node, their sums over the runs
    tape: Array  # by node and group, a whole array of values; the totals are in the last node's
    a: Array
    carried: Array  # by group, the slopes by the states at the node that the sweep has come back to
    by_controls: Array  # by group, the slopes by the controls
    weights: Array  # by group, those by the measures
    nodes: Array  # by group, the node that each measure reads


@helper
def _begin(plan: Plan, record: Record, chunk: Chunk, first: int, runs: int) -> None:
    at = plan.at
    for run in range(runs):
        key = begin_run(plan, record, chunk.start, first + run, False)
        for node in range(len(chunk.tape)):
            v = of_run(chunk.tape[node], run)
            v[KEY] = key + node
            for i in range(at.inputs if record.uncertain else 0):
                v[i] = chunk.start[i]
            for i in range(at.states, at.states if node else at.ahead):
                v[i] = chunk.start[i]


@helper
def _advance(plan: Plan, record: Record, chunk: Chunk, node: int, group: int) -> None:
    v, at = chunk.tape[node, group], plan.at
    call(chunk.kernels[HOLD], (v,))
    call(chunk.kernels[STEP], (v,))
    if node + 1 < len(chunk.tape):
        ahead = chunk.tape[node + 1, group]
        copy(ahead, at.states, v, at.ahead, at.ahead - at.states)
        for i in range(at.states, at.states + record.people):
            ahead[i] = np.rint(ahead[i])


@helper
def _finish(plan: Plan, chunk: Chunk, group: int) -> None:
    tape, v = chunk.tape, chunk.tape[-1, group]
    for i in range(len(plan.measures)):
        v[plan.measures[i, 0]] = 0.0
    for i in range(len(plan.measures)):
        result, source, node = plan.measures[i, 0], plan.measures[i, 1], plan.measures[i, 2]
        for k in range(len(tape) - 1 if node == INTEGRAL else 0):
            v[result] += tape[k, group, source]
        value, chosen = tape[max(node, 0), group, source], max(node, 0)
        for k in range(len(tape) if node == PEAK else 0):
            value, chosen = (tape[k, group, source], k) if tape[k, group, source] > value else (value, chosen)
        v[result] += 0.0 if node == INTEGRAL else value
        chunk.nodes[group, i] = chosen
    call(chunk.kernels[TOTAL], (v,))


@helper
def _weigh(plan: Plan, chunk: Chunk, group: int, weight: float) -> None:
    a = chunk.a
    clear(a, plan.at.total, len(a))
    a[chunk.objective] = weight
    for j in range(len(chunk.limited)):
        a[chunk.limited[j]] += chunk.prices[-1, j]
    call(chunk.kernels[TOTAL_BACK], (chunk.tape[-1, group], a))
    for i in range(len(plan.measures)):
        chunk.weights[group, i] = a[plan.measures[i, 0]]


@helper
def _retreat(plan: Plan, chunk: Chunk, node: int, group: int) -> None:
    """A slope that is not finite counts as 0."""
    a, at, count = chunk.a, plan.at, chunk.carried.shape[1]
    clear(a, at.inputs, at.total)
    copy(a, at.ahead, chunk.carried, group * count, count)
    for i in range(len(plan.measures)):
        reads = node + 1 < len(chunk.tape) if plan.measures[i, 2] == INTEGRAL else node == chunk.nodes[group, i]
        a[plan.measures[i, 1]] += chunk.weights[group, i] if reads else 0.0
    for j in range(len(chunk.limited)):
        a[chunk.limited[j]] += chunk.prices[node, j]
    call(chunk.kernels[STEP_BACK], (chunk.tape[node, group], a))
    call(chunk.kernels[HOLD_BACK], (chunk.tape[node, group], a))
    copy(chunk.carried, group * count, a, at.states, count)
    for j in range(len(chunk.decided)):
        slope = a[chunk.decided[j]]
        chunk.by_controls[group, j] += slope if abs(slope) < np.inf else 0.0


@helper
def _forward(plan: Plan, record: Record, chunk: Chunk, networks: Networks, kept: Memory, first: int) -> None:
    runs, groups, inputs = kept.runs, len(chunk.carried), len(chunk.watched)
    _begin(plan, record, chunk, first, runs)
    for k in range(len(chunk.firsts) - 1):
        x, block = matrix(kept.units[k, 0], 0, runs, inputs), networks.blocks[k]
        for run in range(runs if networks.active[k] else 0):
            v = of_run(chunk.tape[chunk.firsts[k]], run)
            for i in range(inputs):
                x[run, i] = (v[chunk.watched[i]] - block[i]) * block[inputs + i]
        forward(networks, kept, k)
        for node in range(chunk.firsts[k], chunk.firsts[k + 1]):
            for group in range(groups):
                for j in range(len(chunk.decided)):
                    chunk.tape[node, group, chunk.decided[j]] = kept.controls[k, group, j]
                _advance(plan, record, chunk, node, group)
    for group in range(groups):
        _finish(plan, chunk, group)
    for run in range(runs):
        for j in range(len(chunk.limited)):
            for node in range(len(chunk.tape)):
                chunk.excesses[node, j] += of_run(chunk.tape[node], run)[chunk.limited[j]]


@helper
def _backward(plan: Plan, chunk: Chunk, networks: Networks, kept: Memory, weight: float) -> None:
    runs, groups, inputs = kept.runs, len(chunk.carried), len(chunk.watched)
    clear(chunk.carried, 0, chunk.carried.size)
    for group in range(groups):
        _weigh(plan, chunk, group, weight)
    for k in range(len(chunk.firsts) - 2, -1, -1):
        clear(chunk.by_controls, 0, chunk.by_controls.size)
        for node in range(chunk.firsts[k + 1] - 1, chunk.firsts[k] - 1, -1):
            for group in range(groups):
                _retreat(plan, chunk, node, group)
        by_input = matrix(kept.spare[backward(networks, kept, k, chunk.by_controls)], 0, runs, inputs)
        for run in range(runs if networks.active[k] else 0):
            carried = of_run(chunk.carried, run)
            for i in range(inputs - 1):  # what a state does through the decision that it leads to
                carried[chunk.watched[i] - plan.at.states] += by_input[run, i] * networks.blocks[k, inputs + i]


@compiled
def runs(
    plan: Plan, record: Record, chunk: Chunk, networks: Networks, kept: Memory, first: int, weight: float, out: Array
) -> None:
    """Fills `out` with the objectives of the runs from `first` on, a chunk at a time.

    Unless `weight` is 0, `kept.slopes` gets the gradient of their sum times that, plus the priced excesses.
    """
    clear(chunk.excesses, 0, chunk.excesses.size)
    if weight:
        clear(kept.slopes, 0, len(kept.slopes))
        turn_weights(networks, kept)
    for done in range(0, len(out), kept.runs):
        _forward(plan, record, chunk, networks, kept, first + done)
        for run in range(kept.runs):
            out[done + run] = of_run(chunk.tape[-1], run)[chunk.objective]
        if weight:
            _backward(plan, chunk, networks, kept, weight)

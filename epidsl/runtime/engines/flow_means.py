"""In continuous time, a flow that is compared with data is its mean over the step ahead, as it is in the results.

That is known only later. So the terms of `observed` are worked out again after the run, from its tape.
"""

from typing import NamedTuple

from ..native.intrinsics import call, clear, copy
from .base import finish, seed_measures
from .compiling import compiled, helper, or_interpreted
from .plan import STEP, Array, Plan


class Means(NamedTuple):
    first: int  # the offset of the means
    flows: Array  # that of the flow behind each
    terms: Array  # those of the values that `observed` reads
    ends: Array  # per node, the node a step later, or the last


@helper
def load_node(plan: Plan, v: Array, holds: Array, tape: Array, node: int) -> None:
    copy(v, plan.at.inputs, holds, plan.epochs[node] * holds.shape[1], holds.shape[1])
    copy(v, plan.at.t, tape, node * tape.shape[1], tape.shape[1])


@helper
def average(plan: Plan, means: Means, v: Array, holds: Array, tape: Array) -> None:
    """On the tape a flow is its integral up to the next node and, at the last node, its value there."""
    t = plan.at.t
    for k in range(len(tape)):
        end = means.ends[k]
        for i in range(len(means.flows)):
            total = 0.0
            for node in range(k, max(end, k + 1)):
                total += tape[node, means.flows[i] - t]
            tape[k, means.first + i - t] = total / (plan.times[end] - plan.times[k]) if end > k else total
        load_node(plan, v, holds, tape, k)
        call(plan.kernels[STEP], (v,))
        for place in means.terms:
            tape[k, place - t] = v[place]


@or_interpreted
def forward(plan: Plan, means: Means, v: Array, holds: Array, tape: Array) -> None:
    average(plan, means, v, holds, tape)
    finish(plan, v, tape)


@compiled
def backward(
    plan: Plan, means: Means, adjoints: Array, v: Array, a: Array, holds: Array, tape: Array, seeds: Array,
    weights: Array,
) -> None:  # fmt: skip
    """Fills `weights` with those on each flow's row of the tape. It spoils `v`, `a` and `seeds`."""
    at, integrals = plan.at, plan.at.samples - plan.at.integrands
    seed_measures(plan, adjoints, v, a, tape, seeds)
    for k in range(len(tape)):
        load_node(plan, v, holds, tape, k)
        call(plan.kernels[STEP], (v,))
        clear(a, at.t, at.total)
        copy(a, at.samples, seeds, k * seeds.shape[1] + integrals, seeds.shape[1] - integrals)
        call(adjoints[STEP], (v, a))
        end = means.ends[k]
        for i in range(len(means.flows)):
            weight = a[means.first + i] / (plan.times[end] - plan.times[k]) if end > k else a[means.first + i]
            for node in range(k, max(end, k + 1)):
                weights[node, means.flows[i] - at.flows] += weight

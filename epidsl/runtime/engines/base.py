"""What the engines share: arriving at a node, checks, and the measures over time."""

import math

from ..native.intrinsics import anywhere, call, clear, copy, lanes_of
from .compiling import compiled, helper
from .plan import CHANGED, EVENTS, FIRED, GIVEN, HOLD, INTEGRAL, PEAK, POLICY, ROUND, STEP, SUMMITS, TOTAL, Array, Plan


@helper
def faulty(plan: Plan, v: Array, first: int, last: int) -> bool:
    sound = True
    for i in range(first, last):
        value = v[plan.checked[i]]
        sound &= (plan.limits[i, 0] <= value) & (value <= plan.limits[i, 1])
    return anywhere(not sound)


@helper
def opens_epoch(plan: Plan, node: int) -> bool:
    return node == 0 or plan.epochs[node] != plan.epochs[node - 1]


@helper
def checks_due(plan: Plan, node: int) -> int:
    """Held values are checked only when they have been computed anew."""
    return len(plan.checked) if opens_epoch(plan, node) and plan.fresh[plan.epochs[node]] else plan.step_checks


@helper
def load_epoch(plan: Plan, v: Array, data: Array, epoch: int) -> None:
    for i in range(plan.sources.shape[1]):
        source = plan.sources[epoch, i]
        if source >= 0:
            v[plan.at.inputs + i] = data[source]
    if plan.fresh[epoch]:
        call(plan.kernels[HOLD], (v,))


@helper
def clear_counts(plan: Plan, v: Array, node: int, states: Array, first: int) -> None:
    """Clears each `count` whose period begins at a node. The states, or their weights, are `states[first:]`."""
    for i in range(len(plan.counts) if opens_epoch(plan, node) else 0):
        if v[plan.counts[i, 0]] != 0.0:
            clear(states, first + plan.counts[i, 1], first + plan.counts[i, 1] + 1)


@helper
def inside(plan: Plan, node: int, time: float) -> float:
    """A time just within a node's interval, so that a condition which changes at either end has its inner value."""
    start, end = plan.times[node], plan.times[node + 1]
    margin = min(2e-12 * (end + plan.blur), 0.25 * (end - start))
    return min(max(time, start + margin), end - margin)


@helper
def height(plan: Plan, i: int, value: float) -> float:
    return abs(value) if plan.highs[i, 2] and value > -math.inf else value


@helper
def remember(plan: Plan, v: Array) -> None:
    """Keeps the samples and paths in `v`, where they are the highest since the last node."""
    for i in range(len(plan.highs)):
        if height(plan, i, v[plan.highs[i, 0]]) > height(plan, i, v[plan.highs[i, 1]]):
            v[plan.highs[i, 1]] = v[plan.highs[i, 0]]


@helper
def recall(plan: Plan, v: Array) -> None:
    """At a node: raises them to what was kept."""
    for i in range(len(plan.highs)):
        if height(plan, i, v[plan.highs[i, 1]]) > height(plan, i, v[plan.highs[i, 0]]):
            v[plan.highs[i, 0]] = v[plan.highs[i, 1]]
        v[plan.highs[i, 1]] = -math.inf


@helper
def raise_summit(plan: Plan, v: Array, stock: int, total: float, time: float) -> None:
    place = plan.at.notes + SUMMITS + 2 * stock
    if total > v[place]:
        v[place], v[place + 1] = total, time


@helper
def raise_summits(plan: Plan, v: Array, time: float) -> None:
    """Notes the total of each compartment and state, where that is its highest so far."""
    for stock in range(len(plan.totals)):
        total = 0.0
        for i in range(plan.at.states + plan.totals[stock, 0], plan.at.states + plan.totals[stock, 1]):
            total += v[i]
        raise_summit(plan, v, stock, total, time)


@helper
def fire(plan: Plan, v: Array) -> bool:
    """Fires the events that are due. False if one goes wrong, or they never end.

    An engine that counts whole people rounds once an event has fired for all its labels, so as to keep their total.
    """
    unrounded = False
    for _ in range(plan.rounds):
        raise_summits(plan, v, v[plan.at.t])
        call(plan.kernels[STEP], (v,))
        call(plan.kernels[EVENTS], (v,))
        if v[FIRED] < 0.0 or (v[FIRED] == 0.0 and not unrounded):
            return v[FIRED] == 0.0
        remember(plan, v)  # the step's values are still those before the event
        unrounded = 0.0 < v[FIRED] < 1.0
        if not unrounded:
            call(plan.kernels[ROUND], (v, plan.network))
    v[FIRED] = 2.0
    return False


@helper
def act(plan: Plan, v: Array) -> None:
    """A spec's own policy has no use for the further arguments."""
    call(plan.kernels[POLICY], (v, plan.table, plan.numbers))
    call(plan.kernels[HOLD], (v,))


@helper
def decide(plan: Plan, v: Array, epoch: int) -> None:
    """Lets the policy, if it is due, see the model under its last decision."""
    if plan.decides[epoch]:
        call(plan.kernels[STEP], (v,))
        act(plan, v)


@helper
def arrive(plan: Plan, v: Array, data: Array, node: int) -> bool:
    """What comes before a node's step: the inputs change, events fire, and the policy decides. False after a fault."""
    v[plan.at.t] = plan.times[node]
    opens = opens_epoch(plan, node)
    if opens:
        load_epoch(plan, v, data, plan.epochs[node])
    if lanes_of(v) == 1 and plan.kernels[EVENTS] and not fire(plan, v):  # runs with events have no lanes
        return False
    if opens:
        decide(plan, v, plan.epochs[node])
    return True


@compiled
def run_kernel(address: int, v: Array) -> None:
    call(address, (v,))


@compiled
def run_adjoint(address: int, v: Array, a: Array) -> None:
    call(address, (v, a))


@helper
def _highest(tape: Array, column: int) -> int:
    best = 0
    for k in range(len(tape)):
        if tape[k, column] > tape[best, column] or tape[k, column] != tape[k, column]:
            best = k
    return best


@helper
def _peak(tape: Array, column: int) -> float:
    return tape[_highest(tape, column), column]


@helper
def _seed_peak(tape: Array, column: int, seeds: Array, seeded: int, weight: float) -> None:
    seeds[_highest(tape, column), seeded] += weight


@helper
def _first_taped(plan: Plan) -> int:
    return plan.at.t if plan.lean is None else plan.at.integrands


@helper
def finish(plan: Plan, v: Array, tape: Array) -> None:
    """Takes the measures from the tape, adding up the rows of each, and computes the totals."""
    for i in range(len(plan.measures)):
        if plan.measures[i, 2] != GIVEN:
            v[plan.measures[i, 0]] = 0.0
    for i in range(len(plan.measures)):
        column, node = plan.measures[i, 1] - _first_taped(plan), plan.measures[i, 2]
        value = 0.0
        if node == GIVEN:
            continue
        if node == INTEGRAL:
            for k in range(len(tape) - 1):
                value += tape[k, column]
        elif node == CHANGED:
            for k in range(len(tape) - 1):
                value += 0.0 if tape[k, column] == (tape[k - 1, column] if k else 0.0) else 1.0
        else:
            value = _peak(tape, column) if node == PEAK else tape[node, column]
        v[plan.measures[i, 0]] += value
    call(plan.kernels[TOTAL], (v,))


@helper
def seed_measures(plan: Plan, adjoints: Array, v: Array, a: Array, tape: Array, seeds: Array) -> None:
    """The reverse of `finish`. `seeds` has a column for each integrand, sample and path."""
    call(adjoints[TOTAL], (v, a))
    for i in range(len(plan.measures)):
        weight, source, node = a[plan.measures[i, 0]], plan.measures[i, 1], plan.measures[i, 2]
        if node == INTEGRAL:
            for k in range(len(tape) - 1):
                seeds[k, source - plan.at.integrands] += weight
        elif node == PEAK:
            _seed_peak(tape, source - _first_taped(plan), seeds, source - plan.at.integrands, weight)
        elif node >= 0:
            seeds[node, source - plan.at.integrands] += weight


@helper
def reopen_epoch(plan: Plan, v: Array, a: Array, holds: Array, held_seeds: Array, epoch: int) -> None:
    at = plan.at
    copy(v, at.inputs, holds, epoch * holds.shape[1], holds.shape[1])
    if epoch + 1 == len(plan.fresh) or plan.fresh[epoch + 1]:
        clear(a, at.inputs, at.t)
    for i in range(held_seeds.shape[1]):
        a[at.held_paths + i] += held_seeds[epoch, i]


@helper
def close_epoch(plan: Plan, adjoints: Array, v: Array, a: Array, gradient: Array, epoch: int) -> None:
    if not plan.fresh[epoch]:  # its weights go on to the epoch that computed what it holds
        return
    call(adjoints[HOLD], (v, a))
    for i in range(plan.sources.shape[1]):
        if plan.sources[epoch, i] >= 0:
            gradient[plan.sources[epoch, i]] += a[plan.at.inputs + i]

"""The engine `ssa`: Gillespie's direct method, restarted at each node, which a process without memory allows.

Where rates drift between jumps, their sum is integrated until it reaches the exponential draw, along with the states
that have a derivative and the integrals. That is exact but for the tolerance.
"""

import math
from typing import NamedTuple

import numpy as np

from ...limits import MAX_JUMPS
from ..native.intrinsics import call, clear, copy
from .base import act, arrive, clear_counts, faulty, fire, inside, raise_summits
from .compiling import compiled, helper
from .flow_means import Means, average
from .plan import (
    AT_JUMPS,
    DERIVED,
    DONE,
    FAULT,
    FIRED,
    KEY,
    SLIDING,
    STALLED,
    STEP,
    SUMMITS,
    TOO_MANY,
    TOTAL,
    TRIGGERS,
    Array,
    Plan,
)
from .records import GOLDEN, Record, begin_run, mixed, note, note_totals, raise_peaks
from .watching import Watch, note_change, reset_watch, scan

_TOLERANCE = 1e-7


class Jumps(NamedTuple):
    """`y` holds the integral of all rates since the last jump, the states that are not counts, and the integrals."""

    rates: int  # the kernel that computes the flows, as rates of jumps
    tally: int  # the one that computes derivatives, integrands and peaks from them
    leaps: int  # the one that makes all the jumps up to the next node
    left: int  # the offset of its time, which its total rate follows
    counts: int  # the offset of each flow's jumps since the last node
    sources: Array  # per flow, the offsets that it takes from and adds to
    targets: Array
    reported: Array  # per node, the last node at or before it that is output
    counts_flows: bool
    drifts: bool
    longest: float
    sums: Array  # of the rates, up to each flow
    y: Array
    trial: Array
    slopes: Array  # of y, at the four stages of a step
    stop: Array  # another thread sets its one element to abandon the runs


class Later(NamedTuple):
    """For a model that compares flows with data: the record of one run, and which of `Record.columns` that changes."""

    means: Means
    holds: Array
    tape: Array
    columns: Array


@helper
def _uniform(bits: np.uint64) -> float:
    return (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@helper
def _exponential(counter: np.uint64) -> float:
    return -math.log(_uniform(mixed(counter)))


@helper
def _total_rate(plan: Plan, jumps: Jumps, v: Array) -> float:
    """NaN if a rate is negative."""
    call(jumps.rates, (v,))
    total, flows = 0.0, plan.at.flows
    for j in range(len(jumps.sums)):
        if v[flows + j] >= 0.0:
            total += v[flows + j]
        elif faulty(plan, v, 0, len(plan.checked)):
            return math.nan
        jumps.sums[j] = total
    return total


@helper
def _chosen(jumps: Jumps, mark: float) -> int:
    j = 0
    while jumps.sums[j] < mark:
        j += 1
    return j


@helper
def _plain(plan: Plan, jumps: Jumps, v: Array, node: int, counter: np.uint64) -> int:
    """From a node to the next, where nothing but the jumps has to be followed."""
    v[KEY], v[jumps.left], v[jumps.left + 1] = counter >> np.uint64(12), plan.times[node + 1] - plan.times[node], 0.0
    call(jumps.leaps, (v,))
    for place in range(plan.at.notes + SUMMITS + 1, plan.at.notes + SUMMITS + 2 * len(plan.totals), 2):
        v[place] += plan.times[node + 1] if v[place] < 0.0 else 0.0
    if v[jumps.left] == v[jumps.left]:
        return DONE
    return FAULT if faulty(plan, v, 0, len(plan.checked)) else TOO_MANY


@helper
def _slopes(plan: Plan, record: Record, jumps: Jumps, v: Array, stage: int) -> None:
    """What counts a flow changes at its jumps alone, so between them every flow is 0."""
    at, others = plan.at, plan.at.ahead - plan.at.states - record.people
    jumps.slopes[stage, 0] = _total_rate(plan, jumps, v)
    if jumps.counts_flows:
        clear(v, at.flows, at.integrands)
    call(jumps.tally, (v,))
    copy(jumps.slopes, stage * len(jumps.y) + 1, v, at.ahead + record.people, others)
    copy(jumps.slopes, stage * len(jumps.y) + 1 + others, v, at.integrands, at.samples - at.integrands)


@helper
def _try_step(plan: Plan, record: Record, jumps: Jumps, v: Array, node: int, time: float, step: float) -> float:
    """A step of Bogacki and Shampine's method into `trial`. Returns its error, as a multiple of the tolerance."""
    k, y, first = jumps.slopes, jumps.y, plan.at.states + record.people
    for stage in range(1, 4):
        share = 0.25 * (stage + 1)
        for i in range(len(y)):
            slope = k[stage - 1, i] if stage < 3 else (2 * k[0, i] + 3 * k[1, i] + 4 * k[2, i]) / 9
            jumps.trial[i] = y[i] + share * step * slope
        copy(v, first, jumps.trial, 1, plan.at.ahead - first)
        v[plan.at.t] = inside(plan, node, time + share * step)
        _slopes(plan, record, jumps, v, stage)
    worst = 0.0
    for i in range(len(y)):
        error = abs(step * (-5 * k[0, i] + 6 * k[1, i] + 8 * k[2, i] - 9 * k[3, i]) / 72)
        error /= _TOLERANCE * (1.0 + abs(y[i]))
        if error > worst or (i <= plan.at.ahead - first and error != error):  # a cost that is not finite can wait
            worst = error if error == error else math.inf
    return worst


@helper
def _jump(plan: Plan, record: Record, jumps: Jumps, v: Array, j: int) -> None:
    at, others = plan.at, plan.at.ahead - plan.at.states - record.people
    if jumps.counts_flows:
        clear(v, at.flows, at.integrands)  # whatever was computed last, only this flow jumps
        v[at.flows + j] = 1.0
        call(jumps.tally, (v,))
        for i in range(1, len(jumps.y)):
            place = at.ahead + record.people + i - 1 if i <= others else at.integrands + i - 1 - others
            jumps.y[i] += v[place] - jumps.slopes[0, i]
        copy(v, at.states + record.people, jumps.y, 1, others)
    v[jumps.sources[j]] -= 1.0
    v[jumps.targets[j]] += 1.0
    v[jumps.counts + j] += 1.0


@helper
def _raise(plan: Plan, record: Record, jumps: Jumps, v: Array) -> None:
    """To a peak a flow is its rate, as it is at a node."""
    if jumps.counts_flows and record.peaks:
        call(jumps.rates, (v,))
        call(jumps.tally, (v,))
    raise_peaks(plan, record, v)


@helper
def _first_change(
    plan: Plan, jumps: Jumps, watch: Watch, v: Array, node: int, time: float, step: float
) -> tuple[int, float, float]:
    """As `scan`, along the cubic that has the step's values and slopes at its ends."""
    for i in range(len(watch.places)):
        gain, first, last = (
            jumps.trial[i + 1] - jumps.y[i + 1],
            step * jumps.slopes[0, i + 1],
            step * jumps.slopes[3, i + 1],
        )
        watch.curve[i, 0], watch.curve[i, 1] = jumps.y[i + 1], first
        watch.curve[i, 2], watch.curve[i, 3] = 3 * gain - 2 * first - last, first + last - 2 * gain
    return scan(plan, watch, v, (time, step, inside(plan, node, time), inside(plan, node, time + step)), 1e-6)


@helper
def _followed(
    plan: Plan, record: Record, jumps: Jumps, watch: Watch | None, v: Array, node: int, counter: np.uint64
) -> int:
    """From a node to the next, with integrals, peaks, events and drifting rates."""
    y, first = jumps.y, plan.at.states + record.people
    time, end, others = plan.times[node], plan.times[node + 1], plan.at.ahead - first
    shortest, proposal, goal, stale, stuck = 1e-11 * end, jumps.longest, _exponential(counter), True, 0
    while True:
        if jumps.stop[0]:
            return FAULT
        if stale:
            raise_summits(plan, v, time)
            if plan.kernels[TRIGGERS] and not fire(plan, v):
                return FAULT
            copy(y, 1, v, first, others)
            if plan.table[AT_JUMPS]:
                call(plan.kernels[STEP] * plan.table[DERIVED], (v,))
                act(plan, v)
            _slopes(plan, record, jumps, v, 0)
            _raise(plan, record, jumps, v)
            if plan.table[AT_JUMPS] and jumps.slopes[0, 0] == 0.0 and not jumps.drifts:
                return DONE  # as in the Bellman equation, costs stop once nothing can happen
        total, stale = jumps.slopes[0, 0], False
        if time >= end or not total * (end - time) < MAX_JUMPS:
            return DONE if time >= end else TOO_MANY if total < math.inf else FAULT
        step = min((goal - y[0]) / total, end - time)
        if jumps.drifts:
            step = min(step, proposal)
            error = _try_step(plan, record, jumps, v, node, time, step)
            if plan.kernels[TRIGGERS]:
                call(plan.kernels[STEP], (v,))
                call(plan.kernels[TRIGGERS], (v,))
                stale = v[FIRED] != 0.0
            over = jumps.trial[0] > goal + _TOLERANCE
            if step > shortest and (error > 1.0 or over or stale):
                shorter = min(0.5 if stale else 1.0, max(0.1, 0.9 * error ** (-1 / 3)))
                proposal, stale = step * min(shorter, (goal - y[0]) / (jumps.trial[0] - y[0]) if over else 1.0), False
                continue
            if watch is not None:
                changed, before, after = _first_change(plan, jumps, watch, v, node, time, step)
                if changed >= 0 and step > shortest:
                    near = before * step < shortest / 2
                    proposal, stale = (
                        min(max(after * step, shortest), step / 2) if near else 0.9999 * before * step,
                        False,
                    )
                    continue
                if changed >= 0:
                    note_change(plan, watch, v, changed, time + step)
            stuck = stuck + 1 if step <= shortest else 0
            if not error < math.inf or stuck > 1000:
                return STALLED
            proposal = min(jumps.longest, max(proposal, 2 * shortest, step * min(5.0, 0.9 * error ** (-1 / 3))))
            copy(y, 0, jumps.trial, 0, len(y))
            if stale:
                _slopes(plan, record, jumps, v, 3)
            copy(jumps.slopes, 0, jumps.slopes, 3 * len(y), len(y))
            _raise(plan, record, jumps, v)
            raise_summits(plan, v, time + step)
        else:
            for i in range(len(y)):
                y[i] += step * jumps.slopes[0, i]
            copy(v, first, y, 1, others)
        time = end if step == end - time else time + step
        if y[0] >= goal - _TOLERANCE:
            counter += GOLDEN + GOLDEN
            if jumps.slopes[0, 0] > 0.0:
                _jump(plan, record, jumps, v, _chosen(jumps, jumps.slopes[0, 0] * _uniform(mixed(counter + GOLDEN))))
            y[0], goal, stale, stuck = 0.0, _exponential(counter), True, 0


@helper
def _observe_again(plan: Plan, record: Record, later: Later, v: Array, out: Array, row: int) -> None:
    """Takes the samples anew, now that each flow's jumps in the step ahead are known."""
    v[KEY] = -1.0
    average(plan, later.means, v, later.holds, later.tape)
    for i in range(record.timed, len(plan.measures)):
        v[plan.measures[i, 0]] = 0.0
    for i in range(record.timed, len(plan.measures)):
        v[plan.measures[i, 0]] += later.tape[plan.measures[i, 2], plan.measures[i, 1] - plan.at.t]
    for k in range(len(later.tape)):
        for i in later.columns:
            out[row, k * len(record.columns) + i] = later.tape[k, record.columns[i] - plan.at.t]


@compiled
def runs(
    plan: Plan, record: Record, v: Array, data: Array, first: int, stride: int, out: Array, jumps: Jumps,
    plain: bool | None, followed: bool | None, watch: Watch | None, later: Later | None,
) -> int:  # fmt: skip
    """As `binomial.runs`. The flows are the first columns: on an output's row, the jumps up to the next output.

    One of `plain` and `followed` is None, so that only the other's loop is compiled.
    """
    last, width, integrals = len(plan.times) - 1, len(record.columns), len(jumps.y) - plan.at.samples
    for row in range(len(out)):
        key, due = begin_run(plan, record, v, first + row * stride, row == 0), record.timed
        if watch is not None:
            reset_watch(watch, v)
            v[plan.at.notes + SLIDING] = 0.0
        for k in range(last + 1):
            v[KEY] = key + k if jumps.reported[k] == k else -1.0
            if jumps.stop[0] or not arrive(plan, v, data, k):
                return FAULT
            call(plan.kernels[STEP], (v,))
            if faulty(plan, v, 0, len(plan.checked)):
                return FAULT
            due = note(plan, record, v, k, due, out, row)
            if later is not None:
                copy(later.holds, plan.epochs[k] * later.holds.shape[1], v, plan.at.inputs, later.holds.shape[1])
                copy(later.tape, k * later.tape.shape[1], v, plan.at.t, later.tape.shape[1])
            if k == last:
                break
            v[KEY], v[plan.at.t] = -1.0, inside(plan, k, plan.times[k])
            clear(v, jumps.counts, jumps.counts + len(jumps.sums))
            clear(jumps.y, 0, len(jumps.y))
            clear_counts(plan, v, k, v, plan.at.states)
            counter, outcome = mixed(np.uint64(key + k)), DONE
            if plain is not None:
                outcome = _plain(plan, jumps, v, k, counter)
            if followed is not None:
                outcome = _followed(plan, record, jumps, watch, v, k, counter)
            if outcome != DONE:
                return outcome
            if later is not None:
                copy(later.tape, k * later.tape.shape[1] + plan.at.flows - plan.at.t, v, jumps.counts, len(jumps.sums))
            for j in range(len(jumps.sums)):
                out[row, k * width + j] = 0.0
                out[row, jumps.reported[k] * width + j] += v[jumps.counts + j]
            for i in range(record.peaks, record.timed):
                v[plan.measures[i, 0]] += jumps.y[integrals + plan.measures[i, 1]]
        if later is not None:
            _observe_again(plan, record, later, v, out, row)
        call(plan.kernels[TOTAL], (v,))
        note_totals(record, v, out, row)
    return DONE

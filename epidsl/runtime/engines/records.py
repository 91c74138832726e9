"""What the stochastic engines share: starting a run, keeping its measures as it goes, and recording its values."""

import math
from typing import NamedTuple

import numpy as np

from ..native.intrinsics import call, clear, copy
from .base import raise_summits, recall
from .compiling import compiled, helper
from .plan import EVENTS, ROUND, ROUNDING, RUN, SEED, SETUP, SUMMITS, Array, Plan

GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Record(NamedTuple):
    """A run's row holds the values at `columns` for each node, and then those at `once`.

    The plan's measures must be sorted: `peaks` of them first, then the integrals, and from `timed` on by node.
    """

    columns: Array
    once: Array
    people: int  # how many of the states, the first, are counts
    memory: int  # where the events' memory starts; the signals follow it
    peaks: int
    timed: int
    uncertain: bool
    inherited: Array  # the offsets that a run takes over from an earlier one
    starts: Array  # their values: a row for each run, or one for all
    steps_before: int  # that the earlier runs made, whose random numbers must not be used again
    changes: Array  # for each count of changes, the offsets of its result, its sample, and the sample before


@helper
def mixed(z: np.uint64) -> np.uint64:
    """SplitMix64's hash, as `chance` in the kernels."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@helper
def begin_run(plan: Plan, record: Record, v: Array, run: int, first: bool) -> float:
    """Returns the key of the run's first step, a whole number that a float holds exactly."""
    v[RUN], at = run, plan.at
    for i in range(len(record.inherited)):
        v[record.inherited[i]] = record.starts[run % len(record.starts), i]
    if first or record.uncertain:
        call(plan.kernels[SETUP], (v,))
    copy(v, at.states, v, 0, at.ahead - at.states)
    key = float(mixed(mixed(np.uint64(v[SEED])) + np.uint64(run) * GOLDEN) >> np.uint64(12)) + record.steps_before
    v[at.notes + ROUNDING] = float(mixed(np.uint64(key)) >> np.uint64(12))
    call(plan.kernels[ROUND], (v, plan.network))
    for i in range(at.states, at.states + record.people):  # cohorts, and whatever is whole but for rounding errors
        v[i] = np.floor(v[i] + 1e-6)
    clear(v, record.memory, len(v) + SEED)
    for stock in range(len(plan.totals)):
        v[at.notes + SUMMITS + 2 * stock] = -math.inf
    for i in range(len(plan.measures)):
        v[plan.measures[i, 0]] = -math.inf if i < record.peaks else 0.0
    for i in range(len(record.changes)):
        v[record.changes[i, 0]], v[record.changes[i, 2]] = 0.0, 0.0
    return key


@helper
def raise_peaks(plan: Plan, record: Record, v: Array) -> None:
    for i in range(record.peaks):
        value = v[plan.measures[i, 1]]
        if value > v[plan.measures[i, 0]] or value != value:
            v[plan.measures[i, 0]] = value


@helper
def note(plan: Plan, record: Record, v: Array, node: int, due: int, out: Array, row: int) -> int:
    """Records a node and takes its samples, from the measure `due` on. Returns the first that is not due yet."""
    if plan.kernels[EVENTS]:
        recall(plan, v)
    first = node * len(record.columns)
    for i in range(len(record.columns)):
        out[row, first + i] = v[record.columns[i]]
    raise_peaks(plan, record, v)
    raise_summits(plan, v, plan.times[node])
    for i in range(len(record.changes) if node < len(plan.times) - 1 else 0):
        v[record.changes[i, 0]] += 0.0 if v[record.changes[i, 1]] == v[record.changes[i, 2]] else 1.0
        v[record.changes[i, 2]] = v[record.changes[i, 1]]
    while due < len(plan.measures) and plan.measures[due, 2] == node:
        v[plan.measures[due, 0]] += v[plan.measures[due, 1]]
        due += 1
    return due


@helper
def note_totals(record: Record, v: Array, out: Array, row: int) -> None:
    for i in range(len(record.once)):
        out[row, out.shape[1] - len(record.once) + i] = v[record.once[i]]


@compiled
def summarise(rows: Array, sums: Array, squares: Array) -> None:
    """Adds up each column's differences from its first value, which keeps the squares from cancelling."""
    for row in range(1, len(rows)):
        for i in range(rows.shape[1]):
            gap = rows[row, i] - rows[0, i] if rows[row, i] != rows[0, i] else 0.0
            sums[i] += gap
            squares[i] += gap * gap


@compiled
def extremes(rows: Array, first: int, stride: int, times: int, signed: bool, highest: Array, largest: Array) -> None:
    """Over the times of some columns of each row: the highest value, or NaN, and the largest finite magnitude."""
    for row in range(len(rows)):
        for k in range(times):
            for i in range(highest.shape[1]):
                value = rows[row, first + k * stride + i]
                size, height = abs(value), value if signed else abs(value)
                highest[row, i] = height if height > highest[row, i] or value != value else highest[row, i]
                largest[row, i] = size if largest[row, i] < size < math.inf else largest[row, i]

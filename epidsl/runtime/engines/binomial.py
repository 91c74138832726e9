"""The time loop of the engine `binomial`. The draws themselves are in the model's kernel."""

import numpy as np

from ..native.intrinsics import call, lanes_of, listen, one_lane
from .base import arrive, checks_due, faulty
from .compiling import compiled, helper
from .plan import DONE, FAULT, KEY, STEP, TOTAL, Array, Plan
from .records import Record, begin_run, note, note_totals


@helper
def _move(target: Array, source: Array) -> None:
    for i in range(len(target)):
        target[i] = source[i]


@compiled
def runs(
    single: Plan, plan: Plan, record: Record, one: Array, v: Array, data: Array, first: int, stride: int, out: Array
) -> int:
    """Fills each row of `out` with a run, and leaves the last run's values in `one`.

    `v` and the kernels of `plan` may have lanes. If not, they are `one` and those of `single`, and after a fault they
    hold the values at that time. Spare lanes repeat the last run.
    """
    at, last, unheard, lanes = plan.at, len(plan.times) - 1, 0, lanes_of(v)
    for row in range(0, len(out), lanes):
        due = record.timed
        for lane in range(lanes):
            one[KEY] = begin_run(single, record, one, first + min(row + lane, len(out) - 1) * stride, row + lane == 0)
            if lanes > 1:
                _move(one_lane(v, lane), one)
        for k in range(last + 1):
            unheard = listen(unheard + at.total - at.t)
            if not arrive(plan, v, data, k):
                return FAULT
            call(plan.kernels[STEP], (v,))
            since = due
            for lane in range(lanes):
                due = note(plan, record, one_lane(v, lane), k, since, out, min(row + lane, len(out) - 1))
            if k == last:
                break
            if faulty(plan, v, 0, checks_due(plan, k)):
                return FAULT
            for i in range(record.peaks, record.timed):
                v[plan.measures[i, 0]] += v[plan.measures[i, 1]]
            for j in range(at.ahead - at.states):
                v[at.states + j] = np.rint(v[at.ahead + j]) if j < record.people else v[at.ahead + j]
            v[KEY] += 1.0
        call(plan.kernels[TOTAL], (v,))
        for lane in range(lanes):
            note_totals(record, one_lane(v, lane), out, min(row + lane, len(out) - 1))
    if lanes > 1:
        _move(one, one_lane(v, lanes - 1))
    return DONE

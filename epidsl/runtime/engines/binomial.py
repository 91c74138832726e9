"""The time loop of the engine `binomial`. The draws themselves are in the model's kernel."""

import numpy as np

from ..native.intrinsics import call, listen
from .base import arrive, checks_due, faulty
from .compiling import compiled
from .plan import DONE, FAULT, KEY, STEP, Array, Plan
from .records import Record, begin_run, end_run, note


@compiled
def runs(plan: Plan, record: Record, v: Array, data: Array, first: int, stride: int, out: Array) -> int:
    """Fills each row of `out` with a run. After a fault, `v` holds the values at that time."""
    at, last, unheard = plan.at, len(plan.times) - 1, 0
    states, ahead, people = at.states, at.ahead, record.people
    for row in range(len(out)):
        key, due = begin_run(plan, record, v, first + row * stride, row == 0), record.timed
        for k in range(last + 1):
            v[KEY], unheard = key + k, listen(unheard + at.total - at.t)
            if not arrive(plan, v, data, k):
                return FAULT
            call(plan.kernels[STEP], (v,))
            due = note(plan, record, v, k, due, out, row)
            if k == last:
                break
            if faulty(plan, v, 0, checks_due(plan, k)):
                return FAULT
            for i in range(record.peaks, record.timed):
                v[plan.measures[i, 0]] += v[plan.measures[i, 1]]
            for j in range(ahead - states):
                v[states + j] = np.rint(v[ahead + j]) if j < people else v[ahead + j]
        end_run(plan, record, v, out, row)
    return DONE

"""The time loop of the engines `euler` and `mean`, and its reverse sweep. Their arrays may have `lanes`."""

from typing import NamedTuple

from ..native.intrinsics import anywhere, call, clear, copy, listen
from .base import arrive, checks_due, close_epoch, faulty, finish, opens_epoch, recall, reopen_epoch, seed_measures
from .compiling import compiled, or_interpreted
from .plan import DONE, EVENTS, FAULT, SETUP, STEP, Array, Plan


@or_interpreted
def forward(plan: Plan, v: Array, data: Array, holds: Array, tape: Array) -> int:
    """Records each step's values on the tape. After a fault, in any lane, `v` holds the values at that time."""
    at, last = plan.at, len(plan.times) - 1
    count, width = at.ahead - at.states, at.total - at.t
    call(plan.kernels[SETUP], (v,))
    copy(v, at.states, v, 0, count)
    unheard = 0
    for k in range(last + 1):
        unheard = listen(unheard + width)
        if not arrive(plan, v, data, k):
            return FAULT
        if opens_epoch(plan, k):
            copy(holds, plan.epochs[k] * holds.shape[1], v, at.inputs, holds.shape[1])
        call(plan.kernels[STEP], (v, tape[k]))
        if k < last and faulty(plan, v, 0, checks_due(plan, k)):
            return FAULT
        if plan.lean is None:
            if plan.kernels[EVENTS]:
                recall(plan, v)
            copy(tape, k * width, v, at.t, width)
            copy(v, at.states, v, at.ahead, count if k < last else 0)
    finish(plan, v, tape)
    return DONE


@compiled
def backward(
    plan: Plan, adjoints: Array, v: Array, a: Array, holds: Array, tape: Array, held_seeds: Array, seeds: Array,
    gradient: Array, kept: Array | None,
) -> None:  # fmt: skip
    """Carries the weights in `a` and the seeds back to the data (into `gradient`) and the parameters (into `a`).

    If `kept` has rows, they get the weights on the states at each node.
    """
    at, last = plan.at, len(plan.times) - 1
    count, width = at.ahead - at.states, at.total - at.t
    seed_measures(plan, adjoints, v, a, tape, seeds)
    unheard = 0
    for k in range(last, -1, -1):
        unheard = listen(unheard + width)
        if k == last or opens_epoch(plan, k + 1):
            reopen_epoch(plan, v, a, holds, held_seeds, plan.epochs[k])
        if plan.lean is None:
            copy(v, at.t, tape, k * width, width)
            copy(a, at.ahead, a, at.states, count)
            clear(a, at.t, at.ahead)
            clear(a, at.flows, at.total)
            copy(a, at.integrands, seeds, k * seeds.shape[1], seeds.shape[1])
        call(adjoints[STEP], (v, a, tape[k], seeds[k]))
        if kept is not None:
            copy(kept, k * count, a, at.states, count if len(kept) else 0)
        if opens_epoch(plan, k):
            close_epoch(plan, adjoints, v, a, gradient, plan.epochs[k])
    for i in range(count):
        a[i] += a[at.states + i]
    call(adjoints[SETUP], (v, a))


class Work(NamedTuple):
    """The arrays of `forward` and `backward`, which serve again for each call."""

    v: Array
    a: Array
    data: Array
    holds: Array
    tape: Array
    held_seeds: Array
    seeds: Array
    gradient: Array
    controls: int  # how many of the data they are


@compiled
def there_and_back(plan: Plan, adjoints: Array, objective: int, start: Array, work: Work) -> int:
    """The gradient of the total at an offset, from the values in `start` and the `data` of the `work`.

    A control that is NaN is a fault, even if no result depends on it.
    """
    v, a, unknown = work.v, work.a, False
    for i in range(work.controls):
        unknown |= work.data[i] != work.data[i]
    copy(v, 0, start, 0, len(v))
    if anywhere(unknown) or forward(plan, v, work.data, work.holds, work.tape) != DONE:
        return FAULT
    clear(a, 0, len(a))
    clear(work.seeds, 0, work.seeds.size)
    clear(work.gradient, 0, len(work.gradient))
    a[objective] = 1.0
    backward(plan, adjoints, v, a, work.holds, work.tape, work.held_seeds, work.seeds, work.gradient, None)
    return DONE

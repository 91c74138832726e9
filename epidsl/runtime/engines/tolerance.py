"""How large an error a step may make in each state and integral: `rtol` times its size, plus a *floor*.

An epidemic can fall by dozens of powers of ten and come back, so the floor is next to nothing. It is `atol` only where
no step could keep the relative error small:

- while a value is leaving 0 as a high power of the time, far down a chain of compartments;
- while a source runs dry;
- for a moment after even the shortest step has failed, as where the clock's own rounding shows in `t - 5`;
- once a value's derivative has turned out to be rounding noise, as `N - S - R` becomes.
"""

import math

from .compiling import helper
from .plan import Array, Plan
from .runge_kutta import Newton, Scheme, solve, weighted, weights_of

TINY = 1e-280  # the usual floor. A value that falls below it is kept there, so that it can still return.
_NOISY = 100.0  # strikes, within a hundredth of the horizon


@helper
def _element(plan: Plan, scheme: Scheme, position: int) -> int:
    """The place in `y` of each state and then each integral."""
    count = scheme.points.shape[1]
    return position if position < count else position - count + plan.at.integrands - plan.at.ahead


@helper
def _controlled(plan: Plan, scheme: Scheme) -> int:
    return scheme.points.shape[1] + plan.at.samples - plan.at.integrands


@helper
def take_states(plan: Plan, scheme: Scheme, v: Array, atol: float) -> None:
    """From `v`, where events may have set some of them."""
    for i in range(scheme.points.shape[1]):
        if v[plan.at.states + i] != scheme.y[i]:
            scheme.y[i] = v[plan.at.states + i]
            scheme.floors[i] = TINY if scheme.y[i] else atol


@helper
def scaled_atol(scheme: Scheme) -> float:
    """`atol`, scaled down if the whole state is smaller than 1."""
    size = 0.0
    for i in range(scheme.points.shape[1]):
        size += abs(scheme.y[i])
    return scheme.atol * min(size, 1.0) if size > 0.0 else scheme.atol


@helper
def begin_floors(scheme: Scheme, atol: float) -> None:
    for i in range(len(scheme.y)):
        scheme.floors[i] = TINY if i < scheme.points.shape[1] and scheme.y[i] else atol
        scheme.size[i] = scheme.strikes[i] = 0.0


@helper
def error(plan: Plan, scheme: Scheme, newton: Newton | None, step: float) -> tuple[float, int]:
    """The largest estimated error, as a multiple of its tolerance, and the element that has it."""
    count, last = scheme.points.shape[1], len(scheme.nodes) - 1
    weights = weights_of(scheme.errors)
    for i in range(count):
        scheme.estimates[i] = step * weighted(scheme, weights, last + 1, i)
    for i in range(plan.at.integrands - plan.at.ahead, len(scheme.y)):
        scheme.estimates[i] = step * weighted(scheme, weights, last + 1, i)
    if newton is not None:
        for i in range(count):
            newton.residual[i] = scheme.estimates[i]
        solve(newton)
        for i in range(count):
            scheme.estimates[i] = newton.residual[i]
    worst, blamed = 0.0, 0
    for position in range(_controlled(plan, scheme)):
        i = _element(plan, scheme, position)
        before = abs(scheme.y[i]) if i < count else scheme.size[i]
        after = abs(scheme.points[last, i]) if i < count else before + abs(step * scheme.slopes[last, i])
        starts = before == 0.0 and scheme.slopes[1, i] != 0.0 and scheme.strikes[i] < _NOISY
        allowed = (TINY if starts else scheme.floors[i]) + scheme.rtol * max(before, after)
        if abs(scheme.estimates[i]) > worst * allowed and after < math.inf:  # a cost that is not finite can wait
            worst, blamed = abs(scheme.estimates[i]) / allowed, i
    return worst, blamed


@helper
def strike(scheme: Scheme, i: int, atol: float) -> None:
    """A step has failed again for this element's sake, as it will not where the element is smooth."""
    if scheme.strikes[i] < _NOISY - 1.0:
        scheme.strikes[i] += 1.0
    elif scheme.strikes[i] < _NOISY:
        scheme.strikes[i], scheme.floors[i] = math.inf, atol


@helper
def relent(scheme: Scheme) -> None:
    """Gives every small element the floor `atol`, for a millionth of the horizon."""
    for i in range(len(scheme.strikes)):
        scheme.strikes[i] = max(scheme.strikes[i], 1.0001 * _NOISY)


@helper
def forgive(scheme: Scheme) -> None:
    """The failures were those of closing in on a switch."""
    for i in range(len(scheme.strikes)):
        if scheme.strikes[i] < _NOISY:
            scheme.strikes[i] = 0.0


@helper
def adapt_floors(plan: Plan, scheme: Scheme, atol: float, step: float, dry: float) -> bool:
    """After a step has been accepted, and before its last point is taken for the state.

    A source that is running dry, with nothing coming in, is emptied once it is below `dry`. True if one was.
    """
    count, last, emptied = scheme.points.shape[1], len(scheme.nodes) - 1, False
    for position in range(_controlled(plan, scheme)):
        i = _element(plan, scheme, position)
        size = abs(scheme.points[last, i]) if i < count else scheme.size[i]
        if scheme.rtol * size > 1e3 * (scheme.atol if scheme.strikes[i] >= _NOISY else atol):
            scheme.floors[i], scheme.strikes[i] = TINY, 0.0
            continue
        left = scheme.strikes[i] - 100.0 * _NOISY * step / plan.times[-1]
        scheme.strikes[i] = 0.0 if left < _NOISY <= scheme.strikes[i] else max(0.0, left)
        falls = -math.copysign(1.0, scheme.points[last, i]) * scheme.slopes[last, i] if i < count else 0.0
        if i < count and scheme.floors[i] == TINY and scheme.y[i] > 0.0 and -1e3 * TINY < scheme.points[last, i] < TINY:
            scheme.points[last, i] = TINY
        elif scheme.strikes[i] >= _NOISY:
            scheme.floors[i] = atol if scheme.strikes[i] == math.inf else scheme.atol
        elif falls * scheme.drain >= 0.01 * size or size == 0.0:
            scheme.floors[i] = atol
            if (
                i < count
                and 0.0 < size < dry
                and abs(scheme.slopes[last, i] * scheme.drain + scheme.points[last, i]) < 1e-3 * size
            ):
                scheme.points[last, i], emptied = 0.0, True
        elif abs(scheme.estimates[i]) <= scheme.rtol * size:
            scheme.floors[i] = TINY
    return emptied

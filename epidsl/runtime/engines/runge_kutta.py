"""One Runge-Kutta step, explicit or diagonally implicit, over the states, the flows and the integrands together."""

import math
from typing import NamedTuple

import numpy as np

from .compiling import helper
from .intrinsics import call, clear, copy
from .plan import STEP, Array, Plan


class Tableau(NamedTuple):
    """The first fields of a `Scheme`."""

    table: Array
    nodes: Array
    errors: Array
    order: float


class Scheme(NamedTuple):
    """A tableau whose last row is also its weights, with the scratch space of a step."""

    table: Array
    nodes: Array
    errors: Array  # the weights less those of the embedded method
    order: float
    rtol: float
    atol: float
    longest: float
    y: Array  # the states; then each flow and integrand, summed since the last node
    size: Array  # of each integral so far, to judge its error against
    points: Array  # the states at each stage
    slopes: Array


class Newton(NamedTuple):
    """What an implicit stage needs. `jacobian` has a row for every slope, and a column for every state."""

    tangent: int
    d: Array
    jacobian: Array
    factors: Array
    pivots: Array
    residual: Array


def _square(rows: list[list[float]]) -> Array:
    return np.array([row + [0.0] * (len(rows) - len(row)) for row in rows])


# Dormand and Prince, order 5(4).
EXPLICIT = _square([
    [], [1 / 5], [3 / 40, 9 / 40], [44 / 45, -56 / 15, 32 / 9], [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
])  # fmt: skip
_EXPLICIT_EMBEDDED = [5179 / 57600, 0, 7571 / 16695, 393 / 640, -92097 / 339200, 187 / 2100, 1 / 40]

# Hairer and Wanner's L-stable SDIRK method, order 4(3).
IMPLICIT = _square([
    [1 / 4], [1 / 2, 1 / 4], [17 / 50, -1 / 25, 1 / 4], [371 / 1360, -137 / 2720, 15 / 544, 1 / 4],
    [25 / 24, -49 / 48, 125 / 16, -85 / 12, 1 / 4],
])  # fmt: skip
_IMPLICIT_EMBEDDED = [59 / 48, -17 / 96, 225 / 32, -85 / 12, 0]

TABLEAUS = {
    False: Tableau(EXPLICIT, EXPLICIT.sum(axis=1), EXPLICIT[-1] - _EXPLICIT_EMBEDDED, 5.0),
    True: Tableau(IMPLICIT, IMPLICIT.sum(axis=1), IMPLICIT[-1] - _IMPLICIT_EMBEDDED, 4.0),
}


@helper
def inside(time: float, start: float, end: float) -> float:
    """A time just within an interval, so that a condition which changes at either end has its inner value."""
    margin = min(2e-12 * max(1.0, end), 0.25 * (end - start))
    return min(max(time, start + margin), end - margin)


@helper
def factorise(plan: Plan, v: Array, newton: Newton, weight: float) -> None:
    """The Jacobian at the values in `v`, and the LU factors of the identity less `weight` times it."""
    at, lu, count = plan.at, newton.factors, len(newton.pivots)
    for j in range(count):
        clear(newton.d, at.states, at.ahead)
        newton.d[at.states + j] = 1.0
        call(newton.tangent, (v, newton.d))
        for i in range(len(newton.jacobian)):
            newton.jacobian[i, j] = newton.d[at.ahead + i]
        for i in range(count):
            lu[i, j] = (1.0 if i == j else 0.0) - weight * newton.jacobian[i, j]
    for j in range(count):
        best = j
        for i in range(j + 1, count):
            if abs(lu[i, j]) > abs(lu[best, j]):
                best = i
        newton.pivots[j] = best
        for k in range(count):
            lu[j, k], lu[best, k] = lu[best, k], lu[j, k]
        for i in range(j + 1, count):
            if lu[i, j] != 0.0:
                lu[i, j] /= lu[j, j]
                for k in range(j + 1, count):
                    lu[i, k] -= lu[i, j] * lu[j, k]


@helper
def solve(newton: Newton) -> None:
    """Replaces the residual by the solution of the factorised system."""
    lu, x, count = newton.factors, newton.residual, len(newton.pivots)
    for i in range(count):
        x[i], x[newton.pivots[i]] = x[newton.pivots[i]], x[i]
        for j in range(i):
            x[i] -= lu[i, j] * x[j]
    for i in range(count - 1, -1, -1):
        for j in range(i + 1, count):
            x[i] -= lu[i, j] * x[j]
        x[i] /= lu[i, i]


@helper
def solve_transposed(newton: Newton) -> None:
    lu, x, count = newton.factors, newton.residual, len(newton.pivots)
    for i in range(count):
        for j in range(i):
            x[i] -= lu[j, i] * x[j]
        x[i] /= lu[i, i]
    for i in range(count - 1, -1, -1):
        for j in range(i + 1, count):
            x[i] -= lu[j, i] * x[j]
    for i in range(count - 1, -1, -1):
        x[i], x[newton.pivots[i]] = x[newton.pivots[i]], x[i]


@helper
def _implicit_stage(plan: Plan, v: Array, scheme: Scheme, newton: Newton, stage: int, weight: float) -> bool:
    """Solves point = base + weight * slope(point), where the stage's point holds the base on entry."""
    at, count, change = plan.at, len(newton.pivots), newton.residual
    for i in range(count):
        v[at.states + i] = scheme.points[stage - 1, i] if stage else scheme.y[i]
    previous = math.inf
    for attempt in range(12):
        call(plan.kernels[STEP], (v,))
        if (stage == 0 and attempt == 0) or attempt > 2:
            factorise(plan, v, newton, weight)
        for i in range(count):
            change[i] = scheme.points[stage, i] + weight * v[at.ahead + i] - v[at.states + i]
        solve(newton)
        size = 0.0
        for i in range(count):
            size += (change[i] / (scheme.atol + scheme.rtol * abs(v[at.states + i]))) ** 2
        if not size < math.inf or (attempt > 4 and size > previous):
            return False
        for i in range(count):
            v[at.states + i] += change[i]
        if size < 1e-4 * count:
            # The last correction goes into every slope alike, so that flows still account for the states.
            for i in range(len(newton.jacobian)):
                scheme.slopes[stage, i] = v[at.ahead + i]
                for j in range(count):
                    scheme.slopes[stage, i] += newton.jacobian[i, j] * change[j]
            copy(scheme.points, stage * count, v, at.states, count)
            return True
        previous = size
    return False


@helper
def stages(
    plan: Plan, v: Array, scheme: Scheme, newton: Newton | None, node: int, time: float, step: float, first: int,
    last: int,
) -> bool:  # fmt: skip
    """Computes the slopes of the stages `first` to `last`. When it fails, `v` holds the evaluation that did."""
    at, count, width = plan.at, scheme.points.shape[1], scheme.slopes.shape[1]
    for stage in range(first, last + 1):
        for i in range(count):
            total = 0.0
            for j in range(stage):
                total += scheme.table[stage, j] * scheme.slopes[j, i]
            scheme.points[stage, i] = v[at.states + i] = scheme.y[i] + step * total
        v[at.t] = inside(time + scheme.nodes[stage] * step, plan.times[node], plan.times[node + 1])
        if newton is not None:
            if not _implicit_stage(plan, v, scheme, newton, stage, step * scheme.table[stage, stage]):
                return False
        else:
            call(plan.kernels[STEP], (v,))
            copy(scheme.slopes, stage * width, v, at.ahead, width)
            total = 0.0
            for i in range(count):
                total += v[at.ahead + i]
            if not abs(total) < math.inf:
                return False
    return True


@helper
def error(plan: Plan, scheme: Scheme, newton: Newton | None, step: float) -> float:
    """The estimated error of the states and integrals, as a multiple of the tolerance."""
    at, count, last = plan.at, scheme.points.shape[1], len(scheme.nodes) - 1
    worst = 0.0
    flows = at.integrands - at.flows
    for position in range(len(scheme.y) - flows):
        i, estimate = position if position < count else position + flows, 0.0
        for j in range(last + 1):
            estimate += step * scheme.errors[j] * scheme.slopes[j, i]
        if newton is not None:  # noqa: SIM102 (Numba drops the branch only when this test stands alone)
            if i < count:
                newton.residual[i] = estimate
                continue
        after = abs(scheme.points[last, i]) if i < count else scheme.size[i] + abs(step * scheme.slopes[last, i])
        if i < count or abs(estimate) + after < math.inf:  # a cost that is not finite is reported after the run
            worst = max(worst, abs(estimate) / (scheme.atol + scheme.rtol * max(abs(scheme.y[i]), after)))
    if newton is not None:
        solve(newton)
        for i in range(count):
            size = max(abs(scheme.y[i]), abs(scheme.points[last, i]))
            worst = max(worst, abs(newton.residual[i]) / (scheme.atol + scheme.rtol * size))
    return worst


@helper
def near_stability_limit(scheme: Scheme, step: float) -> bool:
    """Hairer's test for stiffness: the last two explicit stages share a time, and so estimate an eigenvalue."""
    slopes = points = 0.0
    for i in range(scheme.points.shape[1]):
        slopes += (scheme.slopes[6, i] - scheme.slopes[5, i]) ** 2
        points += (scheme.points[6, i] - scheme.points[5, i]) ** 2
    return step * step * slopes > 4.0 * points

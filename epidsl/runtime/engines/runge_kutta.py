"""One Runge-Kutta step, explicit or diagonally implicit, over the states, the flows and the integrands together."""

import math
from typing import NamedTuple

import numpy as np

from ..native.intrinsics import call, clear, copy
from .base import inside
from .compiling import helper
from .history import History, read_past
from .plan import STEP, Array, Plan

Weights = tuple[float, float, float, float, float, float, float]  # of the stages, of which there are seven at most


class Tableau(NamedTuple):
    """The first fields of a `Scheme`."""

    table: Array
    nodes: Array
    errors: Array
    order: float
    dense: Array


class Scheme(NamedTuple):
    """A tableau whose last row is also its weights, with the scratch space of a step."""

    table: Array
    nodes: Array
    errors: Array  # the weights less those of the embedded method
    order: float
    dense: Array  # each stage's weight at a share of the step, as a polynomial from the first power to the fourth
    rtol: float
    atol: float
    longest: float
    drain: float  # the time in which a source runs dry
    y: Array  # the states; then each flow and integrand, summed since the last node
    size: Array  # of each integral so far, to judge its error against
    points: Array  # the states at each stage
    slopes: Array
    curve: Array  # each state within the step, as a polynomial in the share of it
    floors: Array  # the absolute tolerance of each element of y: see `tolerance.py`
    estimates: Array  # of its error in the step
    strikes: Array  # how often, of late, a step has failed twice for its sake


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

_EXPLICIT_DENSE = np.array([
    [1, -8048581381 / 2820520608, 8663915743 / 2820520608, -12715105075 / 11282082432], [0, 0, 0, 0],
    [0, 131558114200 / 32700410799, -68118460800 / 10900136933, 87487479700 / 32700410799],
    [0, -1754552775 / 470086768, 14199869525 / 1410260304, -10690763975 / 1880347072],
    [0, 127303824393 / 49829197408, -318862633887 / 49829197408, 701980252875 / 199316789632],
    [0, -282668133 / 205662961, 2019193451 / 616988883, -1453857185 / 822651844],
    [0, 40617522 / 29380423, -110615467 / 29380423, 69997945 / 29380423],
])  # Shampine's (1986), of order 4  # fmt: skip
# Hairer and Wanner's L-stable SDIRK method, order 4(3).
IMPLICIT = _square([
    [1 / 4], [1 / 2, 1 / 4], [17 / 50, -1 / 25, 1 / 4], [371 / 1360, -137 / 2720, 15 / 544, 1 / 4],
    [25 / 24, -49 / 48, 125 / 16, -85 / 12, 1 / 4],
])  # fmt: skip
_IMPLICIT_EMBEDDED = [59 / 48, -17 / 96, 225 / 32, -85 / 12, 0]

_IMPLICIT_DENSE = np.array([
    [11 / 3, -463 / 72, 217 / 36, -20 / 9], [11 / 2, -385 / 16, 661 / 24, -10],
    [-125 / 18, 20125 / 432, -8875 / 216, 250 / 27], [0, -85 / 4, 85 / 6, 0], [-11 / 9, 557 / 108, -359 / 54, 80 / 27],
])  # of order 3  # fmt: skip
TABLEAUS = {
    False: Tableau(EXPLICIT, EXPLICIT.sum(axis=1), EXPLICIT[-1] - _EXPLICIT_EMBEDDED, 5.0, _EXPLICIT_DENSE),
    True: Tableau(IMPLICIT, IMPLICIT.sum(axis=1), IMPLICIT[-1] - _IMPLICIT_EMBEDDED, 4.0, _IMPLICIT_DENSE),
}


@helper
def set_time(plan: Plan, v: Array, past: History | None, node: int, time: float, step: float, share: float) -> None:
    """The clock, and what is remembered, at a share of a step."""
    v[plan.at.t] = inside(plan, node, time + share * step)
    if past is not None:
        read_past(past, v, time, step, share, False)


@helper
def drop_idle(plan: Plan, values: Array) -> None:
    """Clears the slopes that nothing will read, or their tangents, so that they have no say in any step."""
    for i in range(len(plan.idle)):
        values[plan.idle[i]] = 0.0


@helper
def factorise(plan: Plan, v: Array, newton: Newton, weight: float) -> None:
    """The Jacobian at the values in `v`, and the LU factors of the identity less `weight` times it.

    Rows are swapped only if they must be, since that would mix the rounding errors of large states into tiny ones.
    """
    at, lu, count = plan.at, newton.factors, len(newton.pivots)
    for j in range(count):
        clear(newton.d, at.states, at.states + count)
        newton.d[at.states + j] = 1.0
        call(newton.tangent, (v, newton.d))
        drop_idle(plan, newton.d)
        for i in range(len(newton.jacobian)):
            slope = newton.d[at.ahead + i]  # that of a share, as I / (I + J), overflows when both are tiny
            newton.jacobian[i, j] = slope if abs(slope) < math.inf else 0.0
        for i in range(count):
            lu[i, j] = (1.0 if i == j else 0.0) - weight * newton.jacobian[i, j]
    for j in range(count):
        best = j
        for i in range(j + 1, count if abs(lu[j, j]) < 0.01 else 0):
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
        drop_idle(plan, v)
        if (stage == 0 and attempt == 0) or attempt > 2:
            factorise(plan, v, newton, weight)
        for i in range(count):
            change[i] = scheme.points[stage, i] + weight * v[at.ahead + i] - v[at.states + i]
        solve(newton)
        size = 0.0
        for i in range(count):
            size += (
                change[i] / (scheme.floors[i] + scheme.rtol * max(abs(scheme.y[i]), abs(v[at.states + i] + change[i])))
            ) ** 2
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
def weights_of(row: Array) -> Weights:
    """A row of a tableau. As plain numbers, they let a loop work on several elements at once."""
    last = len(row) - 1
    return row[0], row[1], row[2], row[3], row[4], row[min(5, last)], row[min(6, last)]


@helper
def weighted(scheme: Scheme, weights: Weights, terms: int, i: int) -> float:
    """The sum of an element's slopes at the first so many stages, each times its weight."""
    slopes, last, total = scheme.slopes, len(scheme.nodes) - 1, 0.0
    for stage in range(7):
        term = weights[stage] * slopes[min(stage, last), i]
        total += term if stage < terms else 0.0
    return total


@helper
def stages(
    plan: Plan, v: Array, scheme: Scheme, newton: Newton | None, past: History | None, node: int, time: float,
    step: float, first: int, last: int,
) -> bool:  # fmt: skip
    """Computes the slopes of the stages `first` to `last`. When it fails, `v` holds the evaluation that did."""
    at, count, width = plan.at, scheme.points.shape[1], scheme.slopes.shape[1]
    for stage in range(first, last + 1):
        weights = weights_of(scheme.table[stage])
        for i in range(count):
            scheme.points[stage, i] = v[at.states + i] = scheme.y[i] + step * weighted(scheme, weights, stage, i)
        set_time(plan, v, past, node, time, step, scheme.nodes[stage])
        if newton is not None:
            if not _implicit_stage(plan, v, scheme, newton, stage, step * scheme.table[stage, stage]):
                return False
        else:
            call(plan.kernels[STEP], (v,))
            drop_idle(plan, v)
            copy(scheme.slopes, stage * width, v, at.ahead, width)
            finite = True
            for i in range(count):
                finite &= abs(v[at.ahead + i]) < math.inf
            if not finite:
                return False
    return True


@helper
def fill_curve(scheme: Scheme, step: float) -> None:
    for i in range(len(scheme.curve)):
        scheme.curve[i, 0] = scheme.y[i]
        for power in range(scheme.dense.shape[1]):
            total = 0.0
            for stage in range(len(scheme.dense)):
                total += scheme.dense[stage, power] * scheme.slopes[stage, i]
            scheme.curve[i, power + 1] = step * total


@helper
def near_stability_limit(scheme: Scheme, step: float) -> bool:
    """Hairer's test for stiffness: the last two explicit stages share a time, and so estimate an eigenvalue."""
    slopes = points = 0.0
    for i in range(scheme.points.shape[1]):
        weight = 1.0 / (scheme.floors[i] + scheme.rtol * abs(scheme.points[6, i]))
        slopes += (weight * (scheme.slopes[6, i] - scheme.slopes[5, i])) ** 2
        points += (weight * (scheme.points[6, i] - scheme.points[5, i])) ** 2
    return step * step * slopes > 4.0 * points

"""The highest values within a step of `ode`: of each compartment's total, and of what `peak` and `always` read."""

from ..native.intrinsics import call
from .base import height, raise_summit, remember
from .compiling import helper
from .history import History
from .plan import STEP, Array, Plan
from .runge_kutta import Scheme, set_time

BEST, WHEN, SEEN = range(3)  # the columns of `extremes`, whose rows are those of `plan.highs`. Three values are SEEN.
_NARROWING = 16.0


@helper
def _top(c1: float, c2: float, c3: float, c4: float) -> tuple[float, float]:
    """Where a polynomial with no constant stops rising, between 0 and 1, and its value there."""
    low, high = 0.0, 1.0
    for _ in range(30):
        x = 0.5 * (low + high)
        low, high = (x, high) if c1 + x * (2 * c2 + x * (3 * c3 + 4 * x * c4)) > 0.0 else (low, x)
    return low, low * (c1 + low * (c2 + low * (c3 + low * c4)))


@helper
def follow_summits(plan: Plan, v: Array, scheme: Scheme, time: float, step: float) -> None:
    last = len(scheme.nodes) - 1
    for stock in range(len(plan.totals)):
        start = end = rise = fall = 0.0
        for i in range(plan.totals[stock, 0], plan.totals[stock, 1]):
            start, end = start + scheme.y[i], end + scheme.points[last, i]
            rise, fall = rise + scheme.slopes[0, i], fall - scheme.slopes[last, i]
        raise_summit(plan, v, stock, end, time + step)
        if fall > 0.0 and (rise > 0.0 or scheme.nodes[0] > 0.0):  # an implicit step has no slope at its start
            c1 = c2 = c3 = c4 = 0.0
            for stage in range(last + 1):
                slope = 0.0
                for i in range(plan.totals[stock, 0], plan.totals[stock, 1]):
                    slope += step * scheme.slopes[stage, i]
                c1, c2 = c1 + scheme.dense[stage, 0] * slope, c2 + scheme.dense[stage, 1] * slope
                c3, c4 = c3 + scheme.dense[stage, 2] * slope, c4 + scheme.dense[stage, 3] * slope
            share, gain = _top(c1, c2, c3, c4) if c1 > 0.0 else (0.0, 0.0)
            raise_summit(plan, v, stock, start + gain, time + share * step)


@helper
def _look(
    plan: Plan, v: Array, scheme: Scheme, past: History | None, extremes: Array, node: int, time: float, step: float,
    x: float,
) -> None:  # fmt: skip
    c = scheme.curve
    for i in range(len(c)):
        v[plan.at.states + i] = c[i, 0] + x * (c[i, 1] + x * (c[i, 2] + x * (c[i, 3] + x * c[i, 4])))
    set_time(plan, v, past, node, time, step, x)
    call(plan.kernels[STEP], (v,))
    remember(plan, v)
    for i in range(len(extremes)):
        value = height(plan, i, v[plan.highs[i, 0]])
        if value > extremes[i, BEST]:
            extremes[i, BEST], extremes[i, WHEN] = value, v[plan.at.t]


@helper
def follow_extremes(
    plan: Plan, v: Array, scheme: Scheme, past: History | None, extremes: Array, node: int, time: float, step: float
) -> None:
    """Looks at both ends and the middle, and closes in on each crest by parabolas."""
    for j in range(3):
        _look(plan, v, scheme, past, extremes, node, time, step, 0.5 * j)
        for i in range(len(extremes)):
            extremes[i, SEEN + j] = height(plan, i, v[plan.highs[i, 0]])
    for i in range(len(extremes)):
        centre = reach = 0.5
        for _ in range(3):
            left, middle, right = extremes[i, SEEN], extremes[i, SEEN + 1], extremes[i, SEEN + 2]
            bend = left - 2 * middle + right
            if not bend < -1e-12 * abs(middle):
                break
            centre, reach = centre + 0.5 * reach * (left - right) / bend, reach / _NARROWING
            if not -0.1 < centre < 1.1:
                break
            centre = min(max(centre, reach), 1.0 - reach)
            for j in range(3):
                _look(plan, v, scheme, past, extremes, node, time, step, centre + (j - 1) * reach)
                extremes[i, SEEN + j] = height(plan, i, v[plan.highs[i, 0]])

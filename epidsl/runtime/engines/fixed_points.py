"""The linear algebra at a fixed point, where conserved totals make the matrix singular.

With A the matrix and e a small shift, A / (A + e)^2 inverts A on the directions in which the model moves. It leaves out
the *neutral* ones, so that a step of Newton's method keeps every conserved total, and none needs to be named.
"""

import math
from typing import NamedTuple

from ..native.intrinsics import copy, listen
from .compiling import helper
from .plan import Array

NEGLIGIBLE = 1e-8  # the share of its size that is added to a state, for its scale
SHIFT, RATE = range(2)
_SLOWEST = 1e-9  # return, as a share of the typical rate, that is not taken for a neutral direction
_SLOWEST_OF_A_CYCLE = 1e-5  # the same for each period, where the matrix comes from differences


class Matrices(NamedTuple):
    """Over the states that settle. A state that was never `reached`, like an unseeded disease, stays at 0."""

    matrix: Array
    factors: Array
    power: Array
    square: Array
    pivots: Array
    reached: Array
    weights: Array  # of each row, in the typical rate
    figures: Array  # by SHIFT and RATE
    vector: Array
    spare: Array


@helper
def change(vector: Array) -> float:
    largest = 0.0
    for i in range(len(vector)):
        largest = abs(vector[i]) if not abs(vector[i]) <= largest and largest == largest else largest
    return largest


@helper
def _entry(own: Matrices, i: int, j: int) -> float:
    return own.matrix[i, j] if own.reached[i] and own.reached[j] else own.figures[RATE] if i == j else 0.0


@helper
def _decompose(own: Matrices, shift: float, lu: Array) -> None:
    """The LU factors of the matrix plus `shift`."""
    count, unheard = len(lu), 0
    for i in range(count):
        for j in range(count):
            lu[i, j] = _entry(own, i, j)
        lu[i, i] += shift
    for j in range(count):
        best, unheard = j, listen(unheard + count * count)
        for i in range(j + 1, count):
            if abs(lu[i, j]) > abs(lu[best, j]):
                best = i
        own.pivots[j] = best
        for k in range(count):
            lu[j, k], lu[best, k] = lu[best, k], lu[j, k]
        for i in range(j + 1, count):
            if lu[i, j] != 0.0:
                lu[i, j] /= lu[j, j]
                factor = lu[i, j]
                for k in range(j + 1, count):
                    lu[i, k] -= factor * lu[j, k]


@helper
def _solve(own: Matrices, x: Array) -> None:
    lu, count = own.factors, len(x)
    for i in range(count):
        x[i], x[own.pivots[i]] = x[own.pivots[i]], x[i]
        for j in range(i):
            x[i] -= lu[i, j] * x[j]
    for i in range(count - 1, -1, -1):
        for j in range(i + 1, count):
            x[i] -= lu[i, j] * x[j]
        x[i] /= lu[i, i]


@helper
def factorise(own: Matrices, cyclic: bool) -> None:
    """The shift is as small as rounding errors allow, which go by the typical rate at which the states turn over."""
    rate = 0.0
    for i in range(len(own.matrix)):
        total = 0.0
        for j in range(len(own.matrix)):
            total += abs(own.matrix[i, j]) if own.reached[i] and own.reached[j] else 0.0
        rate = max(rate, total * own.weights[i])
    own.figures[RATE] = rate if rate > 0.0 and not cyclic else 1.0
    own.figures[SHIFT] = _SLOWEST_OF_A_CYCLE if cyclic else _SLOWEST * own.figures[RATE]
    _decompose(own, own.figures[SHIFT], own.factors)


@helper
def newton_step(own: Matrices) -> float:
    """Replaces the residual in the vector by the step. Returns the step's size had it gone the neutral ways too."""
    x = own.vector
    for i in range(len(x)):
        x[i] = x[i] if own.reached[i] else 0.0
    for _ in range(2):
        copy(own.spare, 0, x, 0, len(x))
        _solve(own, x)
    for i in range(len(x)):
        x[i] = own.spare[i] - own.figures[SHIFT] * x[i]
    return change(own.spare)


@helper
def neutral_part(own: Matrices) -> None:
    """Replaces the vector by its part along the neutral directions."""
    for _ in range(8):
        _solve(own, own.vector)
        for i in range(len(own.vector)):
            own.vector[i] *= own.figures[SHIFT]


@helper
def _squared(power: Array, square: Array) -> float:
    """Squares `power`, and returns its largest sum along a row."""
    count, norm, unheard = len(power), 0.0, 0
    for i in range(count):
        unheard = listen(unheard + count * count)
        for j in range(count):
            square[i, j] = 0.0
        for k in range(count):
            factor = power[i, k]
            for j in range(count if abs(factor) > 1e-100 else 0):
                square[i, j] += factor * power[k, j]
        total = 0.0
        for j in range(count):
            total += abs(square[i, j])
        norm = max(norm, total) if total < math.inf else math.inf
    copy(power, 0, square, 0, count * count)
    return norm


@helper
def is_stable(own: Matrices, cyclic: bool, is_map: bool) -> bool:
    """Whether no small change grows, which is so if the powers of the map of one step or period stay bounded.

    In continuous time that map is the trapezoidal rule's, which is stable exactly where the equations are. It
    uses the factors up.
    """
    count, power = len(own.matrix), own.power
    if is_map:
        for i in range(count):
            for j in range(count):
                power[i, j] = (1.0 if i == j else 0.0) - own.matrix[i, j] if own.reached[i] and own.reached[j] else 0.0
    else:
        _decompose(own, own.figures[RATE], own.factors)
        for j in range(count):
            for i in range(count):
                own.spare[i] = 2.0 * own.figures[RATE] if i == j else 0.0
            _solve(own, own.spare)
            for i in range(count):
                power[i, j] = own.spare[i] - (1.0 if i == j else 0.0)
    for _ in range(24 if cyclic else 32):
        norm = _squared(power, own.square)
        if not 0.5 < norm < 1e20:
            return norm <= 0.5
    return True

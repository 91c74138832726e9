"""A damped Newton descent within bounds, which finishes a fit.

Data seldom fix every parameter, so a fit's minimum lies in a long, curved valley, where L-BFGS-B stalls. Most of the
curvature comes from parameters that multiply one another, and goes away in their logarithms.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Array = np.ndarray
Function = Callable[[Array], tuple[float, Array]]
MOST_UNKNOWNS = 400  # each costs a gradient in every step
_STEPS, _PATIENCE = 1000, 10


class Reached(NamedTuple):
    x: Array
    value: float
    slopes: Array


class Logarithmic:
    """A function of the logarithms of the variables that cannot be negative. One that can be 0 is shifted first."""

    def __init__(self, function: Function, low: Array, high: Array, typical: Array) -> None:
        self._function, self._logged, self._ends = function, low >= 0, (low, high)
        self._shift = np.where(low > 0.01 * typical, 0.0, 0.1 * np.where(typical > 0, typical, 0.1))
        self.low, self.high = self.of(low), self.of(high)

    def of(self, y: Array) -> Array:
        return np.log(y + self._shift, out=y.copy(), where=self._logged)

    def back(self, x: Array) -> Array:
        y = np.where(self._logged, np.exp(np.minimum(x, 100)) - self._shift, x)
        return np.where(x <= self.low, self._ends[0], np.where(x >= self.high, self._ends[1], y))

    def __call__(self, x: Array) -> tuple[float, Array]:
        grown = np.exp(np.minimum(x, 100))
        value, slopes = self._function(np.where(self._logged, np.maximum(grown - self._shift, self._ends[0]), x))
        return value, np.where(self._logged, slopes * grown, slopes)


def descend(function: Function, x: Array, low: Array, high: Array, steps: int = _STEPS) -> tuple[Array, bool]:
    """Also says whether it settled: no step gains anything, or ten together gain under 0.01%.

    With few unknowns, steps that slow are crawling along a corner of the loss, so 0.1% is the limit.
    """
    gain = 1e-3 if len(x) <= 30 else 1e-4
    value, slopes = function(x)
    history, damping = [value], 1e-3
    for _ in range(steps):
        free = np.flatnonzero(~(((x <= low) & (slopes >= 0)) | ((x >= high) & (slopes <= 0)) | (low == high)))
        if not len(free):
            return x, True
        curvatures, axes = np.linalg.eigh(hessian(function, x, slopes, free, high))
        while True:
            matrix = (axes * (np.abs(curvatures) + damping + 1e-13 * np.abs(curvatures).max())) @ axes.T
            found = _step(function, x, slopes, free, matrix, low, high)
            if found.value < value:
                break
            damping *= 4
            if damping > 1e9 or np.abs(found.x - x).max() < 1e-9:
                return x, True
        (x, value, slopes), damping = found, max(damping / 4, 1e-100)
        history.append(value)
        recent = history[-2] - value < 1e-12 * abs(value)
        if recent or (len(history) > _PATIENCE and history[-1 - _PATIENCE] - value < gain * abs(value)):
            return x, True
    return x, False


def hessian(function: Function, x: Array, slopes: Array, free: Array, high: Array) -> Array:
    """By forward differences of the exact gradient."""
    matrix = np.empty((len(free), len(free)))
    for row, i in enumerate(free):
        moved = x.copy()
        moved[i] += math.copysign(1e-7 * max(1.0, abs(x[i])), high[i] - x[i] - 1e-6)
        matrix[row] = (function(moved)[1][free] - slopes[free]) / (moved[i] - x[i])
    return (matrix + matrix.T) / 2


def _step(function: Function, x: Array, slopes: Array, free: Array, matrix: Array, low: Array, high: Array) -> Reached:
    """A variable that reaches a bound stays there while the rest adapt. Further moves with the same matrix then
    bring the step, which is straight, back to the floor of the valley."""
    step, moving = np.zeros(len(free)), np.ones(len(free), dtype=bool)
    for _ in range(8):
        pull = slopes[free][moving] + matrix[np.ix_(moving, ~moving)] @ step[~moving]
        step[moving] = -np.linalg.solve(matrix[np.ix_(moving, moving)], pull)
        allowed = np.clip(step, (low - x)[free], (high - x)[free])
        stopped, step = moving & (allowed != step), allowed
        if not stopped.any():
            break
        moving &= ~stopped
    found = Reached(x, math.inf, slopes)
    for _ in range(4):
        trial = found.x.copy()
        trial[free] += step
        trial = np.clip(trial, low, high)
        value, slopes = function(trial)
        if not value < found.value:
            break
        found, step = Reached(trial, value, slopes), np.zeros(len(free))
        step[moving] = -np.linalg.solve(matrix[np.ix_(moving, moving)], slopes[free][moving])
    return found

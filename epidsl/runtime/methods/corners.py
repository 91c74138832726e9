"""A descent along corners, where the gradient on each side points into the other.

The way on is opposite to the shortest vector in the convex hull of the gradients nearby. If that vector is 0, there
is none.
"""

from typing import NamedTuple

import numpy as np

from .least_squares import nonnegative
from .newton import Function

Array = np.ndarray
_NONE = 1e-6  # of the longest gradient: a vector this short is 0
_SUFFICIENT = 0.1  # the share of the predicted gain that a step must make


class Descended(NamedTuple):
    y: Array
    value: float
    settled: bool  # whether the gradients within the smallest radius surround 0


def shortest(gradients: Array, at_low: Array, at_high: Array) -> Array:
    """In the hull of the rows, without the parts that point out of the bounds."""
    pinned = (at_low & (gradients.min(axis=0) >= 0)) | (at_high & (gradients.max(axis=0) <= 0)) | (at_low & at_high)
    rows = np.where(pinned, 0.0, gradients)
    size = np.abs(rows).max() or 1.0
    walls = np.flatnonzero((at_low | at_high) & ~pinned)
    normals = np.zeros((len(walls), rows.shape[1]))
    normals[np.arange(len(walls)), walls] = np.where(at_low[walls], -1.0, 1.0)
    columns = np.vstack([rows / size, normals])
    # Scaled by their sum, the weights that bring the vector nearest to 0 and the sum nearest to 1 are those wanted.
    sums = np.append(np.ones(len(rows)), np.zeros(len(walls)))
    weights = nonnegative(np.vstack([columns.T, sums]), np.append(np.zeros(rows.shape[1]), 1.0))
    return size * (weights @ columns) / (weights @ sums)


def descend(
    function: Function, y: Array, low: Array, high: Array, radii: list[float], budget: int, unsized: bool = False
) -> Descended:
    """Gradients are sampled within each radius in turn, until `budget` evaluations are spent.

    If the variables are `unsized`, each is measured by its own steepest slope.
    """
    value, slopes = function(y)
    for radius in radii:
        gradients = [slopes]
        while budget > 0:
            steepest = np.abs(gradients).max(axis=0)
            units = np.where(steepest > 0, steepest, 1.0) if unsized else steepest.max() or 1.0
            vector = shortest(np.array(gradients) / units, y <= low + radius, y >= high - radius)
            if np.abs(vector).max() <= _NONE:
                break
            way = -vector / units
            longest = np.abs(way).max()
            step, origin, gain = radius, y, vector @ vector / longest
            trial = np.clip(y + step * way / longest, low, high)
            (reached, other), budget = function(trial), budget - 1
            if not reached < value - _SUFFICIENT * step * gain:
                if any(np.array_equal(other, known) for known in gradients) or len(gradients) > 2 * len(y) + 3:
                    break
                gradients.append(other)
                continue
            while reached < value and step < 1:
                y, value, slopes, step = trial, reached, other, 4 * step
                trial = np.clip(origin + step * way / longest, low, high)
                (reached, other), budget = function(trial), budget - 1
            gradients = [slopes]
    return Descended(y, value, budget > 0)

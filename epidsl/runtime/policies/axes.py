"""The counts at which `dp` computes its values, and what lies between them."""

import itertools

import numpy as np

Array = np.ndarray
_EVEN = 0.7  # the share of an axis' points that are evenly spaced, if the count moves one way


def axis(most: int, points: int, one_way: bool) -> Array:
    """Every count if there are enough points. Otherwise gaps grow in proportion to the count, and so are 1 near 0.

    A count that rises and falls changes by factors. One that moves one way, as the susceptible do, is spread evenly.
    """
    if most < points:
        return np.arange(most + 1.0)
    widest = most / (_EVEN * (points - 1)) if one_way and points > 20 else most

    def spaced(growth: float) -> list[int]:
        counts = [0]
        while counts[-1] < most and len(counts) < points:
            counts.append(min(most, counts[-1] + max(1, round(min(growth * counts[-1], widest)))))
        return counts

    low, high = 1e-12, float(most)
    for _ in range(40):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if spaced(middle)[-1] == most else (middle, high)
    return np.array(spaced(high), dtype=float)


def interpolated(axes: list[Array], values: Array, x: Array) -> Array:
    """Linear along each axis, for points whose coordinates are on the last axis of `x`. NaN outside the grid."""
    sides = []
    for own, at in zip(axes, np.moveaxis(x, -1, 0), strict=True):
        position = np.interp(at, own, np.arange(len(own)), np.nan, np.nan)
        below = np.nan_to_num(position).astype(int)
        sides.append([(below, 1 - (position - below)), (np.minimum(below + 1, len(own) - 1), position - below)])
    total = np.zeros(x.shape[:-1])
    for corner in itertools.product(*sides):
        weight = np.prod([share for _, share in corner], axis=0)
        total += weight * np.where(weight == 0, 0.0, values[tuple(index for index, _ in corner)])
    return total

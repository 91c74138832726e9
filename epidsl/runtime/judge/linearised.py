"""Two least-squares problems in the linearised constraints: their multipliers, and the nearest point within them."""

import numpy as np

from ..methods.least_squares import least_distance, nonnegative

Array = np.ndarray
_PASSES = 8  # in each of which more bounds are taken into account


def multipliers(slopes: Array, jacobian: Array, excess: Array, equal: Array, at_low: Array, at_high: Array) -> Array:
    """By least squares, in which a row's distance from its limit counts too. A bound takes up a push against it."""
    if not len(jacobian) or not slopes.any():
        return np.zeros(len(jacobian))
    signed, room = np.vstack([jacobian, -jacobian[equal]]), np.append(excess, excess[equal])
    counted, found = ~(at_low | at_high), np.zeros(len(signed))
    pinned = at_low & at_high
    for _ in range(_PASSES):
        walls = np.flatnonzero(counted & (at_low | at_high))
        normals = np.zeros((len(slopes), len(walls)))
        normals[walls, np.arange(len(walls))] = np.where(at_low[walls], -1.0, 1.0)
        matrix = np.vstack([np.hstack([signed.T, normals])[counted], np.append(room, np.zeros(len(walls)))])
        lengths = np.linalg.norm(matrix, axis=0)
        lengths[lengths == 0], size = np.inf, np.abs(slopes[counted]).max(initial=0.0) or 1.0
        weights = nonnegative(matrix / lengths, np.append(-slopes[counted] / size, 0.0))
        found = (size * weights / lengths)[: len(signed)]
        left = slopes + found @ signed
        wrong = ~counted & ~pinned & np.where(at_low, left < 0, left > 0)
        if not wrong.any():
            break
        counted |= wrong
    found[np.flatnonzero(equal)] -= found[len(jacobian) :]
    return found[: len(jacobian)]


def projected(step: Array, jacobian: Array, excess: Array, equal: Array, low: Array, high: Array) -> Array:
    """The step nearest to this one that keeps within the bounds, and leaves no linearised excess above 0."""
    rows, room = np.vstack([jacobian, -jacobian[equal]]), np.append(excess, -excess[equal])
    step, free = np.clip(step, low, high), (low < 0) & (high > 0)
    step[~free] = 0.0
    for attempt in range(_PASSES):
        if (nearest := least_distance(rows[:, free], room + rows @ step)) is None:
            if attempt or free.all():
                break
            free = low < high  # some element must leave its bound
            continue
        wanted = step.copy()
        wanted[free] += nearest.move
        beyond = (wanted < low) | (wanted > high)
        if not beyond.any() or attempt == _PASSES - 1:
            return np.clip(wanted, low, high)
        step[beyond], free = np.clip(wanted, low, high)[beyond], free & ~beyond
    return step

"""L-BFGS within bounds, for the judge's few steps. Importing SciPy's would take longer than most solves."""

import math
from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from .newton import Function, Reached

Array = np.ndarray
_MEMORY, _TRIALS = 10, 20  # steps that are remembered, and points that are tried for one
_SUFFICIENT, _FLATTER = 1e-4, 0.9  # Wolfe's conditions, on the value and on the slope
_NOTHING = 1e-12  # of the value: a gain that ends the descent


def descent(function: Function, x: Array, low: Array, high: Array) -> Iterator[Reached]:
    """The start, and then the end of each step, for as long as they gain."""
    here = Reached(x, *function(x))
    memory: deque[tuple[Array, Array]] = deque(maxlen=_MEMORY)
    yield here
    while True:
        free = ~(((here.x <= low) & (here.slopes >= 0)) | ((here.x >= high) & (here.slopes <= 0)))
        there = _along(function, here, _direction(here.slopes, free, memory), low, high)
        if there is not here:
            yield there
        if here.value - there.value > _NOTHING * max(1.0, abs(here.value)):
            memory.append((there.x - here.x, there.slopes - here.slopes))
        elif memory:
            memory.clear()
        else:
            return
        here = there


def _direction(slopes: Array, free: Array, memory: Sequence[tuple[Array, Array]]) -> Array:
    """Newton's step in the free variables, by the curvature that earlier moves met in those, where it was positive."""
    way, used = -slopes[free], []
    for move, change in ((move[free], change[free]) for move, change in reversed(memory)):
        if (curvature := move @ change) > 1e-10 * math.sqrt((move @ move) * (change @ change)):
            share = (move @ way) / curvature
            way -= share * change
            used.append((move, change, curvature, share))
    if used:
        _, change, curvature, _ = used[0]
        way *= curvature / (change @ change)
    for move, change, curvature, share in reversed(used):
        way += (share - (change @ way) / curvature) * move
    whole = np.zeros(len(slopes))
    whole[free] = way
    return whole


def _along(function: Function, start: Reached, way: Array, low: Array, high: Array) -> Reached:
    """The lowest point found on a line that bends at the bounds. A step grows while the ground falls as steeply."""
    best, step = start, 1.0
    for _ in range(_TRIALS):
        x = np.clip(start.x + step * way, low, high)
        if np.array_equal(x, best.x):
            break
        if (promised := start.slopes @ (x - start.x)) >= 0 and best is start:  # the bounds have turned it uphill
            step /= 4
            continue
        trial = Reached(x, *function(x))
        if trial.value < min(best.value, start.value + _SUFFICIENT * promised):
            best = trial
            if step < 1 or trial.slopes @ (x - start.x) >= _FLATTER * promised:
                break
            step *= 4
        elif best is not start or -promised < _NOTHING * max(1.0, abs(start.value)):
            break
        else:  # to the lowest point of a parabola
            step *= max(0.01, min(0.5, -promised / (2 * (trial.value - start.value - promised))))
    return best

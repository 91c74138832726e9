"""A first guess for dates. One that is far too early or too late has almost no slope, so its whole range is tried."""

from dataclasses import replace

import numpy as np

from ..problems.dated import dates_of
from ..problems.evaluator import Evaluator, OutOfTime
from ..problems.task import Task
from .base import FAILED, Rank

Array = np.ndarray
_POINTS, _CLOSER = 16, 3  # over the range, and the times that the gap is then halved about the best
_APART = 8  # dates, up to which each is tried alone. Beyond that, the labels of each move together.


def off_the_plateau(task: Task, start: Array) -> Array:
    """As `scanned`, but only if no date has a slope at the start, as when all come after the peak."""
    if not (names := dates_of(task)) or task.parts or not task.time_left:
        return start
    evaluator = Evaluator(replace(task, deadline=np.inf), start, lifted=False)
    slopes = evaluator.gradient(point) if (point := evaluator.at(start)).run else np.ones(len(start))
    return start if any(slopes[task.unknowns.index[name]].any() for name in names) else scanned(task, start)


def scanned(task: Task, start: Array) -> Array:
    """A start with each date in turn at the best of some values."""
    unknowns, best = task.unknowns, start
    groups = [np.unique(unknowns.index[name]) for name in dates_of(task)]
    if not groups:
        return best
    groups = groups if sum(map(len, groups)) > _APART else list(np.concatenate(groups)[:, None])
    evaluator, (low, high) = Evaluator(task, best, lifted=False), unknowns.near()

    def rank(z: Array) -> Rank:
        point = evaluator.at(z)
        return Rank(evaluator.violation(point), point.value) if point.run else FAILED

    try:
        lowest = rank(best)
        for own in groups:
            gap = (high - low)[own] / _POINTS
            for closer in range(_CLOSER + 1):
                spread = low[own] + gap * (np.arange(_POINTS)[:, None] + 0.5)
                for values in best[own] + gap * np.array([[-1], [1]]) / 2**closer if closer else spread:
                    z = best.copy()
                    z[own] = np.clip(values, low[own], high[own])
                    if (found := rank(z)) < lowest:
                        best, lowest = z, found
    except OutOfTime:
        pass
    return best

"""Profile-likelihood intervals: one unknown is held at each trial value, and the others are fitted again."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..judge.appeal import rescaled, settled
from ..methods import reduced
from ..methods.base import UNFINISHED, Answer

Array = np.ndarray
_CLOSE = 1e-4  # to the target, in standard errors
_TRIALS = 80


class _Trial(NamedTuple):
    value: float
    root: float  # of twice the rise in the loss, which is nearly linear in the value


class Profile:
    """`lowest` is the least loss that was met on the way, which is the fit's own unless that missed the best."""

    def __init__(self, best: Answer) -> None:
        self._best, self.lowest = best, best.rank.objective

    def end(self, i: int, side: int, target: float, error: float) -> float:
        """Where the root passes `target`, or else the end of the range. `error` is a standard error, or NaN."""
        unknowns, centre = self._best.task.unknowns, float(self._best.z[i])
        end = float((unknowns.high if side > 0 else unknowns.low)[i])
        distance = target * error if error > 0 else 0.1 * min(abs(centre) or unknowns.scale[i], unknowns.scale[i])
        inside, outside, start, value = _Trial(centre, 0.0), None, self._best.z, centre + side * distance
        for number in range(_TRIALS):
            value = min(value, end) if side > 0 else max(value, end)
            answer = self._held(start, i, value)
            if abs(self._root(answer) - target) < _CLOSE and len(start) > 1:
                answer = settled(answer, "reduced").answer  # a search that stopped short would narrow the interval
                outside = outside if abs(self._root(answer) - target) < 0.01 else None
            root = self._root(answer)
            if abs(root - target) < _CLOSE or (value == end and root < target):
                return value
            if root < target:
                inside, start = _Trial(value, root), answer.z
            else:
                outside = _Trial(value, root)
            if outside is None:
                value = centre + (value - centre) * min(3.0 if root > 0.1 else 10.0, 1.02 * target / max(root, 1e-9))
            elif math.isclose(inside.value, outside.value, rel_tol=1e-12):  # the likelihood jumps here
                break
            else:
                value = _between(inside, outside, target, halved=number > 8 and number % 2 == 0)
            if abs(value - centre) > 1e15 * distance and outside is None:
                break
        return end if outside is None else value

    def _root(self, answer: Answer) -> float:
        self.lowest = min(self.lowest, answer.rank.objective)
        return math.sqrt(2 * max(0.0, answer.rank.objective - self._best.rank.objective))

    def _held(self, start: Array, i: int, value: float) -> Answer:
        """The best fit with one unknown held."""
        task, held = self._best.task, np.arange(len(start)) == i
        start = np.where(held, value, start)
        task = rescaled(task, start, 0.0)
        low, high = (np.where(held, value, side) for side in (task.unknowns.low, task.unknowns.high))
        task = task.restricted(replace(task.unknowns, low=low, high=high))
        here = Answer(task, start, UNFINISHED)
        return here if len(start) == 1 or here.rank.objective == np.inf else reduced.solve(task, start)


def _between(inside: _Trial, outside: _Trial, target: float, halved: bool) -> float:
    """By interpolation or, where the two are powers of ten apart, at their geometric mean."""
    small, large = sorted((abs(inside.value), abs(outside.value)))
    if inside.value * outside.value >= 0 and large > 10 * small and (inside.root < 0.1 * target or halved):
        return math.copysign(math.sqrt(max(small, 1e-6 * large) * large), inside.value + outside.value)
    share = 0.5 if halved else (target - inside.root) / (outside.root - inside.root) or 0.5
    return inside.value + min(max(share, 1e-3), 1 - 1e-3) * (outside.value - inside.value)

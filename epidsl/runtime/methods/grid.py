"""The method `grid`: every combination of evenly spaced values, ends included."""

import itertools

import numpy as np

from ...diagnostics import Diagnostic
from ..task import Task
from . import sampling
from .base import Answer, refuse

OPTIMALITY = "best-found"
_BUDGET, _MOST_PER_AXIS, _MOST_RUNS = 10_000, 101, 10_000_000


def _points(task: Task) -> int:
    fitting = int(_BUDGET ** (1 / max(1, len(task.unknowns.start))) + 1e-9)
    return task.problem["points"] or min(_MOST_PER_AXIS, max(2, fitting))


def refusal(task: Task) -> Diagnostic | None:
    count = len(task.unknowns.start)
    if _points(task) ** min(count, 64) > _MOST_RUNS:
        return refuse(task, "grid", f"{_points(task)} values for each of {count} unknowns are too many runs", "cma")
    return sampling.unbounded(task, "grid")


def default_starts(task: Task) -> int:
    return 1


def solve(task: Task, start: np.ndarray) -> Answer:
    axes, rank = np.linspace(task.unknowns.low, task.unknowns.high, _points(task)).T, sampling.ranker(task)
    best = min(map(np.array, itertools.product(*axes)), key=rank)
    return sampling.answer(task, best, rank(best))

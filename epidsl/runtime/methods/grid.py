"""The method `grid`: every combination of evenly spaced values, ends included."""

import itertools
import math
from dataclasses import replace

import numpy as np

from ...diagnostics import Diagnostic
from ..problems.task import Task
from . import ranking
from .base import OUT_OF_TIME, UNFINISHED, Answer, refuse

_BUDGET, _MOST_PER_AXIS, _MOST_RUNS = 10_000, 101, 10_000_000
_TOGETHER = 128  # points, between two looks at the clock


def _axes(task: Task) -> list[np.ndarray]:
    """An unknown with a finite set of values takes those. The rest share what they leave of the budget."""
    unknowns, choices = task.unknowns, task.choices
    budget = _BUDGET / (task.scenario.runs**0.5 if task.scenario.random else 1)
    budget /= min(budget, math.prod(map(len, choices.values())))
    fitting = int(budget ** (1 / max(1, len(unknowns.start) - len(choices))) + 1e-9)
    points = task.problem.points or min(_MOST_PER_AXIS, max(2, fitting))
    ends = enumerate(zip(*((unknowns.low, unknowns.high) if task.problem.points else unknowns.near()), strict=True))
    return [choices.get(i, np.linspace(low, high, min(points, _MOST_RUNS + 1))) for i, (low, high) in ends]


def refusal(task: Task) -> Diagnostic | None:
    if unbounded := ranking.unbounded(task, "grid"):
        return unbounded
    if math.prod(map(len, axes := _axes(task))) > _MOST_RUNS:
        reason = f"{max(map(len, axes))} values for each of {len(axes)} unknowns are too many runs"
        return refuse(task, "grid", reason, "cma")
    return None


def default_starts(task: Task) -> int:
    return 1


def solve(task: Task, start: np.ndarray) -> Answer:
    axes, rank_each = _axes(task), ranking.ranker_of_many(task)
    points, together = map(np.array, itertools.product(*axes)), _TOGETHER if ranking.side_by_side(task) else 1
    best, best_rank = task.allowed(start), None
    while task.time_left and (some := list(itertools.islice(points, together))):
        ranks = rank_each(some)
        if best_rank is None or min(ranks) < best_rank:
            best, best_rank = some[ranks.index(min(ranks))], min(ranks)
    if best_rank is None or not task.time_left:
        return Answer(task, best, UNFINISHED, OUT_OF_TIME)
    return replace(
        ranking.answer(task, best, best_rank), lattice=dict(enumerate(axes)) if task.problem.points else None
    )

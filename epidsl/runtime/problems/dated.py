"""Which of a problem's unknowns are dates: in a condition on `t` or an event's time, and yet with a slope."""

import math
from dataclasses import replace

import numpy as np

from ...common.formulas import behind
from .evaluator import Evaluator
from .task import Task

_TRIED = 8  # points, at most: one beside the start, and others at random
_LEVEL = 1e-7  # of the objective: a slope that would change it by less, over the whole range, is rounding


def in_conditions(task: Task) -> list[str]:
    """The unknown parameters with which results may jump."""
    return list(filter(task.scenario.focused(task.name).focus.in_condition, task.parameters))


def dates_of(task: Task) -> list[str]:
    """Those that act by degrees. In a stepped engine none does, nor does `week` in `floor(t / 7) >= week`."""
    if task.scenario.stepped or not task.is_smooth:
        return []
    timed = [name for name in in_conditions(task) if _is_timed(task, name)]
    if not timed or not task.package.description.kernels:  # a spec that is only checked has no code to run
        return timed
    return task.scenario.memo.get(("dates", task.name), lambda: _with_slopes(task, timed))


def _is_timed(task: Task, name: str) -> bool:
    description = task.package.description
    times = [formula for event in description.events.values() for formula in (event.at, event.every)]
    times += [measure.when for measure in task.measures]
    return description.adjustable[name].in_switch or any(name in behind(own, description.constants) for own in times)


def _with_slopes(task: Task, names: list[str]) -> list[str]:
    """Those by which the objective or a constraint has a slope somewhere."""
    task = replace(task, box=None, sizing={}, deadline=math.inf)
    unknowns, rng = task.unknowns, np.random.default_rng(0)
    evaluator, (low, high) = Evaluator(task, unknowns.start, lifted=False), unknowns.near()
    found = np.zeros(len(low), dtype=bool)
    for attempt in range(_TRIED):
        shares = rng.uniform(size=len(low))
        point = evaluator.at(low + shares * (high - low) if attempt else unknowns.nearby(unknowns.start, shares / 100))
        if point.run:
            duals = rng.uniform(size=len(evaluator.equal)) / max(1, len(evaluator.equal))
            found |= np.abs(evaluator.gradient(point, 1 / (abs(point.value) or 1.0), duals)) * (high - low) > _LEVEL
        if all(found[unknowns.index[name]].any() for name in names):
            break
    return [name for name in names if found[unknowns.index[name]].any()]

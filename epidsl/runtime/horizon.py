"""A free end time, as a search over the number of steps with one fixed-time problem for each.

Stretching the whole mesh instead would stretch hold periods, series and conditions on `t` with it.
"""

from collections.abc import Callable

import numpy as np

from ..diagnostics import InputError
from .grid import CLOSE
from .methods.base import Answer
from .task import Task

_SCAN = 5
_GOLDEN = 0.382


def best_horizon(task: Task, solve: Callable[[Task, np.ndarray], Answer], progress: Callable[[str], None]) -> Answer:
    """Scans the range, then narrows down around its best point by golden sections."""
    assert task.free
    step = task.package.step
    samples = np.concatenate([[0.0], *task.scenario.sample_times().values()])
    first, last = (max(1, int(np.ceil(end / step - CLOSE))) for end in (max(task.free[0], samples.max()), task.free[1]))
    if first > last:
        raise InputError.of("no whole number of steps lies in the range of the horizon", "Widen it.", "E207")
    found: dict[int, Answer] = {}

    def best() -> int:
        return min(found, key=lambda steps: (found[steps].rank, steps))

    def attempt(steps: int) -> None:
        progress(f"end time {steps * step:g}")
        fixed = task.ending(steps * step)
        usable = [n for n in found if found[n].rank[0] == 0]
        near = found[min(usable, key=lambda n: abs(n - steps))] if usable else None
        found[steps] = solve(fixed, carried_over(near, fixed) if near else fixed.unknowns.start)

    for steps in np.unique(np.linspace(first, last, _SCAN).round().astype(int))[::-1]:
        attempt(int(steps))
    while True:
        middle = best()
        below = max((n for n in found if n < middle), default=middle)
        above = min((n for n in found if n > middle), default=middle)
        if max(middle - below, above - middle) <= 1:
            return found[middle]
        gap = above - middle if above - middle >= middle - below else below - middle
        attempt(middle + round(_GOLDEN * gap))


def carried_over(answer: Answer, task: Task) -> np.ndarray:
    """An answer's unknowns for another horizon, with each control stretched in time."""
    z = task.unknowns.start.copy()
    for name, index in task.unknowns.index.items():
        values = answer.z[answer.task.unknowns.index[name]]
        if name in task.package.controls:
            values = values[((np.arange(len(index)) + 0.5) * len(values) / len(index)).astype(int)]
        z[index] = values
    return np.clip(z, task.unknowns.low, task.unknowns.high)

"""A free end time, as a search over the number of steps with one fixed-time problem for each.

Stretching the whole mesh instead would stretch hold periods, series and conditions on `t` with it.
"""

from collections.abc import Callable

import numpy as np

from ..package.timetable import CLOSE
from ..problems.task import Task
from .base import CONVERGED, UNFINISHED, Answer

_SCAN = 5
_FINE = 2**20
_GOLDEN = 0.382
_FLAT = 1e-7  # of the objective: end times that are this close in cost are as good as each other
_WIDE = 10  # steps


def best_horizon(task: Task, solve: Callable[[Task, np.ndarray], Answer]) -> Answer:
    """In continuous time, a method that does not vary the last step itself gets a second, finer search."""
    assert task.free
    step, latest = task.package.step, task.free.latest
    earliest = max(task.free.earliest, np.concatenate([[0.0], *task.scenario.sample_times().values()]).max())
    first, last = (max(1, int(np.ceil(end / step - CLOSE))) for end in (earliest, latest))
    answers: list[Answer] = []

    def attempt(fixed: Task) -> Answer:
        horizon = fixed.scenario.horizon
        task.progress(f"end time {horizon:g}")
        usable = [answer for answer in answers if answer.rank.violation == 0]
        near = min(usable, key=lambda answer: abs(answer.task.scenario.horizon - horizon), default=None)
        answers.append(solve(fixed, _start(near, fixed) if near else fixed.unknowns.start))
        return answers[-1]

    best = _search(first, last, lambda steps: attempt(task.ending(steps * step)), _FLAT)
    if task.scenario.stepped or best.horizon is not None or not task.time_left:
        return best
    end = best.task.scenario.horizon
    low, high = max(earliest, end - step, step / _FINE), min(latest, end + step)
    best = _search(0, _FINE, lambda n: attempt(task.ending(low + (high - low) * n / _FINE, exactly=True)))
    # The search may end a hair past the last feasible time, where the constraints hold only within their tolerance.
    close = (0.0, best.rank.objective + 1e-5 * abs(best.rank.objective))
    return min((a for a in answers if a.ending == CONVERGED and a.rank <= close), key=lambda a: a.rank, default=best)


def _search(first: int, last: int, attempt: Callable[[int], Answer], flat: float = 0.0) -> Answer:
    """Scans the whole numbers in a range, then narrows down around the best by golden sections.

    It gives up on a wide stretch where the best and its two neighbours differ by less than the share `flat`.
    """
    found: dict[int, Answer] = {}
    for n in map(int, np.unique(np.linspace(first, last, _SCAN).round())[::-1]):
        found[n] = attempt(n)
        if not found[n].task.time_left:
            break
    while True:
        middle = min(found, key=lambda n: (found[n].rank, n))
        below = max((n for n in found if n < middle), default=middle)
        above = min((n for n in found if n > middle), default=middle)
        if max(middle - below, above - middle) <= 1 or not found[middle].task.time_left:
            return found[middle]
        order = sorted(found)
        place = max(0, min(order.index(middle) - 1, len(order) - 3))
        if above - below > _WIDE and _are_level([found[n] for n in order[place : place + 3]], flat):
            return found[middle]
        probe = middle + round(_GOLDEN * (above - middle if above - middle >= middle - below else below - middle))
        found[probe] = attempt(probe)


def _are_level(answers: list[Answer], share: float) -> bool:
    if any(answer.rank.violation or answer.ending != CONVERGED for answer in answers):
        return False
    values = [answer.rank.objective for answer in answers]
    return max(values) - min(values) < share * abs(min(values))


def _start(answer: Answer, task: Task) -> np.ndarray:
    """A long plan has an opening that belongs to the epidemic's own time, and would be spoilt by stretching."""
    starts = [carried_over(answer, task, kept) for kept in (0.0, 0.45)]
    return min(starts, key=lambda z: Answer(task, z, UNFINISHED).rank)


def carried_over(answer: Answer, task: Task, kept: float = 0.0) -> np.ndarray:
    """An answer's unknowns for another horizon, with each control stretched in time, but for a share at each end."""
    z = task.unknowns.start.copy()
    for name, index in task.unknowns.index.items():
        values = answer.z[answer.task.unknowns.index[name]]
        if name in task.package.controls:
            end = kept * min(len(values), len(index))
            new, old = ([0, end, count - end, count] for count in (len(index), len(values)))
            values = values[np.interp(np.arange(len(index)) + 0.5, new, old).astype(int)]
        z[index] = values
    return np.clip(z, task.unknowns.low, task.unknowns.high)

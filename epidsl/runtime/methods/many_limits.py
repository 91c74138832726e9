"""The rounds of `reduced` for many unknowns under `always` limits in continuous time.

Each round is a short descent in scales of its own, on no more times than a simulation has shown to be needed.
"""

import numpy as np
from scipy.optimize import Bounds, minimize

from ..problems.task import Task
from ..results.constraints import TOLERANCE_BETWEEN_POINTS
from .base import BLOCKED, CONVERGED, UNFINISHED, Answer
from .lagrangian import STIFFEST, Lagrangian

Array = np.ndarray
_ROUNDS, _PATIENCE, _MEMORY = 80, 6, 15
_LONG, _SHORT = 120, 50  # iterations of a round. It is short far from the limits, or if the last needed no more.
_FAR, _NEAR = 0.2, 2e-3  # of a limit's size. Once near, a simulation shows where more rows are needed.
_SETTLED, _FALLING = 2e-6, 1e-5  # of the objective: what a round may gain in its later half, at the end and before
_MINOR = 1e-2  # a gain below this share of the violation can wait
_PROBES, _LEAST_PULL = 8, 1e-3


def minimised(task: Task, function: Lagrangian, y: Array) -> Answer:
    """`function` is that of the task on fewer times."""
    progress, violation, waited, iterations = np.inf, np.inf, 0, _LONG
    for _ in range(_ROUNDS):
        mark = progress
        y, value, late = _descend(function, y, iterations)
        gain = late / max(abs(value), 1e-3 * function.size)
        violation, progress = function.update(y)
        ended = progress > _FAR or gain < max(_FALLING, _MINOR * progress)
        iterations = _SHORT if ended and progress > TOLERANCE_BETWEEN_POINTS else _LONG
        task.progress(f"constraints still off by {progress:.2g} of their size")
        if progress < _NEAR and gain < _FALLING and value / function.weight > task.to_beat:
            return Answer(task, function.unknowns(y), UNFINISHED, "another start did better")
        if max(progress, violation) < _NEAR and function.refine(y, violation):
            continue
        if function.settled and gain < _SETTLED:
            answer = Answer(task, function.unknowns(y), CONVERGED, "", function.multipliers(), prices=function.prices())
            if not (answer.rank.violation and function.tighten()):
                return answer
        # A stiff penalty slows the descent, so it waits until that has nearly ended, unless the limits stay far off.
        waited += 1
        if (ended or waited > _PATIENCE) and not function.settled and progress > min(_FAR, 0.2 * mark):
            function.penalty, waited = (8 if gain < _SETTLED or progress > _FAR else 4) * function.penalty, 0
        if function.penalty > STIFFEST * function.size:
            break
    if violation > TOLERANCE_BETWEEN_POINTS:
        return Answer(task, function.unknowns(y), BLOCKED, "the constraints' violation can fall no further")
    return Answer(task, function.unknowns(y), UNFINISHED, "the multipliers did not settle")


def _descend(function: Lagrangian, y: Array, iterations: int) -> tuple[Array, float, float]:
    """The end, its value, and what the later half of the iterations gained.

    An unknown that barely moves the limits which bind, as a dose for a group with nobody left, gets long steps.
    """
    values = []
    pulls = function.pulls(y, _PROBES)
    scale = 1 / np.sqrt(pulls / pulls.max() + _LEAST_PULL) if 0 < pulls.max() < np.inf else np.ones(len(y))

    def scaled(x: Array) -> tuple[float, Array]:
        value, slopes = function(np.clip(x * scale, function.low, function.high))
        values.append(value)
        return value, slopes * scale

    options = {"maxiter": iterations, "maxfun": 2 * iterations, "maxcor": _MEMORY, "ftol": 1e-12, "gtol": 1e-9}
    low, high = function.low / scale, function.high / scale
    found = minimize(scaled, y / scale, jac=True, method="L-BFGS-B", bounds=Bounds(low, high), options=options)
    y = np.where(found.x <= low, function.low, np.where(found.x >= high, function.high, found.x * scale))
    return y, found.fun, min(values[: len(values) // 2 + 1]) - found.fun

"""The rounds of `reduced` for many unknowns under `always` limits in continuous time.

Each round is a short descent in scales of its own, on no more times than a simulation has shown to be needed.
"""

import numpy as np
from scipy.optimize import Bounds, minimize

from ..problems.task import Task
from .base import BLOCKED, CONVERGED, UNFINISHED, Answer
from .lagrangian import STIFFEST, Lagrangian

Array = np.ndarray
_ROUNDS, _MEMORY = 60, 15
_FIRST_ITERATIONS, _ITERATIONS = 40, 120  # of a round: far from the limits, and near them
_FAR, _NEAR = 5e-2, 2e-3  # of a limit's size. Once near, a simulation shows where more rows are needed.
_SETTLED, _FALLING = 3e-6, 1e-3  # of the objective: what the last round may gain, and what a round gains early on
_PROBES, _LEAST_PULL = 8, 1e-3


def minimised(task: Task, function: Lagrangian, y: Array) -> Answer:
    """`function` is that of the task on fewer times."""
    progress = violation = np.inf
    for _ in range(_ROUNDS):
        before, mark = function(y)[0], progress
        y, value = _descend(function, y, _FIRST_ITERATIONS if progress > _FAR else _ITERATIONS)
        gain = (before - value) / max(abs(value), 1e-3 * function.size)
        violation, progress = function.update(y)
        task.progress(f"constraints still off by {progress:.2g} of their size")
        if progress < _NEAR and gain < _FALLING and value / function.weight > task.to_beat:
            return Answer(task, function.unknowns(y), UNFINISHED, "another start did better")
        if progress < _NEAR and function.refine(y, violation):
            continue
        if function.settled and gain < _SETTLED:
            return Answer(task, function.unknowns(y), CONVERGED, "", function.multipliers(), prices=function.prices())
        if not function.settled and progress > 0.2 * mark:
            function.penalty *= 4
        if function.penalty > STIFFEST * function.size:
            break
    if violation > _NEAR:
        return Answer(task, function.unknowns(y), BLOCKED, "the constraints' violation can fall no further")
    return Answer(task, function.unknowns(y), UNFINISHED, "the multipliers did not settle")


def _descend(function: Lagrangian, y: Array, iterations: int) -> tuple[Array, float]:
    """An unknown that barely moves the limits which bind, as a dose for a group with nobody left, gets long steps."""
    pulls = function.pulls(y, _PROBES)
    scale = 1 / np.sqrt(pulls / pulls.max() + _LEAST_PULL) if 0 < pulls.max() < np.inf else np.ones(len(y))

    def scaled(x: Array) -> tuple[float, Array]:
        value, slopes = function(np.clip(x * scale, function.low, function.high))
        return value, slopes * scale

    options = {"maxiter": iterations, "maxfun": 2 * iterations, "maxcor": _MEMORY, "ftol": 1e-12, "gtol": 1e-9}
    low, high = function.low / scale, function.high / scale
    found = minimize(scaled, y / scale, jac=True, method="L-BFGS-B", bounds=Bounds(low, high), options=options)
    return np.where(found.x <= low, function.low, np.where(found.x >= high, function.high, found.x * scale)), found.fun

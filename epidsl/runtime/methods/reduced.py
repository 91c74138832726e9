"""The method `reduced`: L-BFGS-B on the unknowns alone, with the adjoint gradient.

Constraints enter through an augmented Lagrangian, so an evaluation is one run and one reverse sweep however many
there are. A fit without constraints is finished by Newton's method. Dates under constraints go to `sequential` first.
"""

import math
import time

import numpy as np
from scipy.optimize import Bounds, minimize

from ...diagnostics import Diagnostic
from ..problems.dated import dates_of
from ..problems.evaluator import OutOfTime
from ..problems.peaks import lowered_peaks
from ..problems.task import Task
from ..simulation.adjoint import ADJOINTS
from . import corners, many_limits, newton, sequential, watched_times
from .base import BLOCKED, CONVERGED, OUT_OF_TIME, UNFINISHED, Answer, objective_scale
from .date_scan import off_the_plateau
from .lagrangian import FEASIBLE, STIFFEST, Lagrangian

Array = np.ndarray
KERNELS = ADJOINTS
_ROUGHLY_FEASIBLE = 1e-2  # from here on, the objective is close enough to its end to compare with another start's
_ROUNDS = 200  # of moving the multipliers
_RESCALINGS = 20  # each follows a fall by three powers of ten
_OUT_OF_ITERATIONS = "L-BFGS-B reached its limit of iterations"
_FEW, _RADII = 20, [1e-3, 1e-5, 1e-7, 1e-9]  # unknowns, up to which a descent that stalls goes on along the corner
_SLOW = 10  # seconds a round, of which there are dozens
_WORK = 6e6  # the default number of starts is this over the numbers that one run records


def refusal(task: Task) -> Diagnostic | None:
    return None


def default_starts(task: Task) -> int:
    if _suits_newton(task) and len(task.unknowns.start) > 30:
        return 4
    if _suits_sequential(task):  # its first start has been sought over each date's whole range
        dates = sum(task.unknowns.index[name].size for name in dates_of(task))
        return min(8, 4 * dates) if len(task.unknowns.start) <= 8 else min(2, dates)
    if watched_times.is_costly(task):
        return 1
    grid, plan = task.scenario.plan
    work = len(grid.times) * (plan.at.total - plan.at.t) * (1 if task.scenario.stepped else 20)
    return int(np.clip(_WORK / (work * (2 if task.parts else 1)), 4, 64 if len(task.unknowns.start) > 20 else 16))


def _suits_sequential(task: Task) -> bool:
    return bool(dates_of(task) and (task.parts or lowered_peaks(task)))


def _suits_newton(task: Task) -> bool:
    return task.is_fit and not task.parts and len(task.unknowns.start) <= newton.MOST_UNKNOWNS


def solve(task: Task, start: Array) -> Answer:
    """After the judge has refused an answer, both searches take their turn."""
    start = start if task.objective_size else off_the_plateau(task, start)
    if _suits_sequential(task):
        first = _in_sequence(task, start)
        if (first.ending == CONVERGED and not task.objective_size) or not task.time_left:
            return first
        start = first.z if first.rank < Answer(task, start, UNFINISHED).rank else start
    return _by_penalties(task, start)


def _by_penalties(task: Task, start: Array) -> Answer:
    """A mild penalty can let the search run into a corner that it cannot leave, so it is tried again with harsher.

    Under `ode` it also lets a wild start empty compartments, and such runs are stiff and forty times as slow.
    """
    wild = task.to_beat < math.inf and not task.scenario.stepped and task.package.drained()
    for harshness in (1e3, 1e5) if wild else (1.0, 1e2, 1e4):
        answer = _solve(task, start, harshness)
        if answer.ending != BLOCKED:
            break
    for _ in range(_RESCALINGS):
        if not task.time_left or task.objective_size or not _misscaled(task, start, answer):
            break
        start, again = answer.z, _solve(task, answer.z, harshness)
        answer = again if again.beats(answer) else answer
    return answer


def _in_sequence(task: Task, start: Array) -> Answer:
    answer = sequential.solve(task, start)
    for _ in range(_RESCALINGS):
        if answer.ending != CONVERGED or not _misscaled(task, start, answer):
            break
        start, again = answer.z, sequential.solve(task, answer.z)
        answer = again if again.beats(answer) else answer
    return answer


def _misscaled(task: Task, start: Array, answer: Answer) -> bool:
    """Tolerances are relative to the start. They mean little once the objective or a violation has shrunk."""
    if answer.ending == CONVERGED and not answer.rank.violation:
        return 0 < abs(answer.rank.objective) < 1e-3 * objective_scale(task, start)
    return 0 < answer.rank.violation < 1e-3 * Answer(task, start, "").rank.violation


def _solve(task: Task, start: Array, harshness: float) -> Answer:
    function = None
    try:
        if watched_times.is_large(task):
            function = Lagrangian(watched_times.coarsest(task), start, harshness)
            return many_limits.minimised(task, function, _approach(function))
        function = Lagrangian(task, start, harshness)
        return _minimised(task, function)
    except OutOfTime:
        return Answer(task, function.best if function else start, UNFINISHED, OUT_OF_TIME)


def _minimised(task: Task, function: Lagrangian) -> Answer:
    """Most of the work goes into the last digits of the constraints, so a start that cannot win is dropped before."""
    if _suits_newton(task) and not function.rows:
        return _fit(task, function)
    y, value, mark, waited, loose = _approach(function), math.inf, math.inf, 0, bool(function.rows)
    for _ in range(_ROUNDS):
        before, began = value, time.perf_counter()
        y, value, stuck = _descend(function, y, loose, 80 if loose else 1000 if function.rows else 5000)
        violation, progress = function.update(y) if function.rows else (0.0, 0.0)
        if progress <= FEASIBLE and not loose:
            return Answer(task, function.unknowns(y), UNFINISHED if stuck else CONVERGED, stuck, function.multipliers())
        slow = time.perf_counter() - began > _SLOW and not task.scenario.stepped
        task.progress(
            f"constraints still off by {progress:.2g} of their size" + ("; `--engine euler` is faster" if slow else "")
        )
        gain = (before - value) / max(abs(value), 1e-3 * function.size)
        if progress < _ROUGHLY_FEASIBLE and gain < 2e-3 and value / function.weight > task.to_beat:
            return Answer(task, function.unknowns(y), UNFINISHED, "another start did better")
        loose = progress > 1e-4 or (loose and gain > 1e-5)
        # A stiff penalty slows the descent. It waits while the objective falls, and longer after a cut descent.
        mark, waited = (progress, 0) if progress < 0.3 * mark else (mark, waited + (gain < 1e-4))
        if waited >= (3 if stuck else 1) and progress > FEASIBLE:
            function.penalty, mark, waited = function.penalty * 5, progress, 0
        if function.penalty > STIFFEST * function.size:
            break
    if violation > 1e-4:
        return Answer(task, function.unknowns(y), BLOCKED, "the constraints' violation can fall no further")
    return Answer(task, function.unknowns(y), UNFINISHED, "the multipliers did not settle")


def _fit(task: Task, function: Lagrangian) -> Answer:
    y, _, stuck = _descend(function, _approach(function), False, 300)
    if stuck in ("", _OUT_OF_ITERATIONS):
        logged = newton.Logarithmic(function, function.low, function.high, function.coordinates.of(task.unknowns.start))
        x, settled = newton.descend(logged, logged.of(y), logged.low, logged.high)
        y, stuck = logged.back(x), "" if settled else "Newton's method reached its limit of steps"
    return Answer(task, function.unknowns(y), UNFINISHED if stuck else CONVERGED, stuck)


def _approach(function: Lagrangian) -> Array:
    """From a steep start, L-BFGS-B's first step lands in a corner and may stay there. So short steps come first."""
    y = function.start
    for _ in range(6):
        slopes = function(y)[1]
        if np.mean(np.abs(y - np.clip(y - slopes, function.low, function.high))) < 0.4:
            break
        near = Bounds(np.maximum(function.low, y - 0.15), np.minimum(function.high, y + 0.15))
        y = minimize(function, y, jac=True, method="L-BFGS-B", bounds=near, options={"maxiter": 3}).x
    return y


def _descend(function: Lagrangian, y: Array, loose: bool, iterations: int) -> tuple[Array, float, str]:
    """Minimises, and says why if that did not end at a minimum. A failed line search gets a fresh memory."""
    options = {"maxiter": iterations, "maxfun": 20000, "ftol": 1e-8 if loose else 1e-12, "gtol": 1e-9}
    best, bounds = math.inf, Bounds(function.low, function.high)
    for _ in range(10):
        function.undefined = False
        found = minimize(function, y, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        y, gained, best = found.x, best - found.fun, found.fun
        if found.status == 1:
            return y, best, _OUT_OF_ITERATIONS
        if best < -1e12 * function.size or np.abs(y).max(initial=0.0) > 1e12:
            return y, best, "the objective seems to have no bound"
        slope = np.abs(y - np.clip(y - found.jac, function.low, function.high)).max(initial=0.0)
        if (found.status == 0 and slope < 1e-2) or loose or gained < 1e-10 * function.size:
            break
    if slope > 1e-2 and not (loose or function.undefined) and len(y) <= _FEW:
        y, best, _ = corners.descend(function, y, function.low, function.high, _RADII, 100 * len(y))
    return y, best, "the model is undefined next to this point" if function.undefined and slope > 1e-2 else ""

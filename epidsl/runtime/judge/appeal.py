"""What follows a refusal: the search goes on from the better point, in its scales, and then by other methods."""

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...diagnostics import RunError
from ..methods.base import CONVERGED, OUT_OF_TIME, UNFINISHED, Answer
from ..methods.libraries import BLAS
from ..methods.selection import load, second_opinion, successors
from ..problems.task import Task
from .judge import judge
from .verdict import OPTIMAL, STOPPED, Verdict

_TRIES = 4  # of each method, while it converges and is beaten again
_STEPS = 50  # from one better point to the next, before the method is run again
_GRACE = 1.0  # seconds past the time limit, in which an answer that has converged may still be judged
_ROOM = 3  # times an unknown's size, which is the scale of the next search


class Judged(NamedTuple):
    answer: Answer
    verdict: Verdict
    method: str


def settled(answer: Answer, method: str) -> Judged:
    """The best answer that the methods reach from this one, with its verdict."""
    found, task = _judged(answer, method), answer.task
    if found.verdict.status == OPTIMAL and not found.verdict.stationary and (other := second_opinion(task, method)):
        again = _searched(found, other, answer.z)
        if again and again.rank < (0.0, answer.rank.objective - 1e-6 * found.verdict.objective_size):
            found = _judged(again, other)
    if not task.is_smooth:
        found = _followed(found)
    for other in successors(task, method) if found.verdict.rival is not None else ():
        for _ in range(_TRIES):
            if found.verdict.rival is None:
                return found
            if not task.time_left:
                return found._replace(verdict=Verdict(STOPPED, OUT_OF_TIME))
            before = found.answer
            rival = replace(before, z=found.verdict.rival, multipliers={}, duals=None, prices=None)
            if task.is_smooth and not before.lattice:
                rival.ending = UNFINISHED
            moved = rival.rank < before.rank
            again = _searched(found, other, rival.z)
            kept = rival if moved else before
            if succeeded := bool(again and (again.beats(kept) or _agrees(again, kept, found.verdict))):
                assert again
                found = _judged(again, other)
            elif moved:
                found = _judged(rival, found.method)
            if not task.is_smooth:
                found = _followed(found)
            if task.is_smooth and not (succeeded and again and again.ending == CONVERGED) and not _far(before, rival):
                break
    return found


def _followed(found: Judged) -> Judged:
    """Without gradients the judge's own steps are a fair search, so each of its better points is judged in turn."""
    for _ in range(_STEPS):
        if found.verdict.rival is None:
            break
        rival = replace(found.answer, z=found.verdict.rival)
        if not rival.rank < found.answer.rank or found.answer.rank.violation:
            break
        found = _judged(rival, found.method)
    return found


def _agrees(answer: Answer, other: Answer, verdict: Verdict) -> bool:
    """Whether a search that converged ended as low as another point, for all that the judge can tell."""
    return answer.ending == CONVERGED and answer.rank <= (0.0, other.rank.objective + 1e-5 * verdict.objective_size)


def _far(answer: Answer, other: Answer) -> bool:
    """Whether the scales have changed so much that the same method is worth another try."""
    sizes = np.abs([answer.z, other.z]).max(axis=1)
    return bool(sizes.max() > 100 * sizes.min())


def _judged(answer: Answer, method: str) -> Judged:
    task = answer.task
    if not task.time_left and answer.ending != CONVERGED:
        return Judged(answer, Verdict(STOPPED, OUT_OF_TIME), method)
    task.progress("trying to beat the answer")
    graced = replace(answer, task=replace(task, deadline=max(task.deadline, time.monotonic() + _GRACE)))
    with BLAS.on_one_thread(method):
        verdict = judge(graced if task.deadline < np.inf else answer)
    return Judged(answer, verdict, method)


def _searched(found: Judged, method: str, start: np.ndarray) -> Answer | None:
    task = rescaled(found.answer.task, start, found.verdict.objective_size)
    module = load(method)
    try:
        with BLAS.on_one_thread(method):
            return module.solve(task, start)
    except RunError:
        return None


def rescaled(task: Task, start: np.ndarray, objective_size: float) -> Task:
    """An unknown that a search left a hair above 0 has no size of its own, so a scale shrinks only so far at a time."""
    before, there = task.unknowns, task.around(start).unknowns
    sizes = np.minimum(np.maximum(_ROOM * there.scale, 1e-3 * before.scale), there.width)
    return replace(task, box=replace(there, sizes=sizes), objective_size=objective_size, to_beat=np.inf)

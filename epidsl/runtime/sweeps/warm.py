"""Warm starts. An instance is first solved as it would be alone, so a neighbour's answer can only improve it."""

from dataclasses import replace

import numpy as np

from ...common.traits import METHODS
from ..judge.verdict import OPTIMAL
from ..methods.base import CONVERGED, UNFINISHED, Answer
from ..problems.task import Task
from .rows import Row

_GAIN = 1e-7  # the least share of the objective that counts as better


def applies(task: Task, method: str) -> bool:
    """Not where a guess selects the local optimum, nor where answers cannot be compared by one plain run."""
    problem = task.problem
    chained = problem.given or problem.optima or problem.rounds > 1
    return bool(METHODS[method].warm) and not (task.is_guessed or task.free or chained or task.scenario.random)


def start(task: Task, own: Row, others: list[Row]) -> np.ndarray | None:
    """The neighbours' answer that does best in this instance, if it is worth a search."""
    mine = _answer(task, own)
    answers = [answer for row in others if row["status"] == OPTIMAL and (answer := _answer(task, row))]
    distinct = {answer.z.tobytes(): answer for answer in answers}
    best = min(distinct.values(), key=lambda answer: answer.rank, default=None)
    if best is None or mine is None or best.rank.violation == np.inf:
        return None
    hopeful = own["status"] != OPTIMAL or (METHODS[str(own["method"])].warm == "cheap" and not own["warm"])
    return best.z if _below(best, mine) or (hopeful and not np.array_equal(best.z, mine.z)) else None


def starting(task: Task, start: np.ndarray) -> Task:
    return task.restricted(replace(task.unknowns, start=start))


def is_better(task: Task, row: Row, than: Row) -> bool:
    new, old = _answer(task, row), _answer(task, than)
    if new is None or old is None or row["status"] != OPTIMAL:
        return False
    return _below(new, old) if than["status"] == OPTIMAL else new.beats(old)


def _below(answer: Answer, other: Answer) -> bool:
    return answer.rank < (other.rank.violation, other.rank.objective - _GAIN * abs(other.rank.objective))


def _answer(task: Task, row: Row) -> Answer | None:
    """A row's decisions within this instance's ranges. There are none if the numbers of periods differ."""
    unknowns, decided = task.unknowns, row["controls"] | row["found"]
    z = unknowns.start.copy()
    for name, index in unknowns.index.items():
        values = np.array(decided.get(name, ()), dtype=float)
        if values.shape != index.shape:
            return None
        z[index] = values
    ending = CONVERGED if row["status"] == OPTIMAL else UNFINISHED
    return Answer(task, np.clip(z, unknowns.low, unknowns.high), ending)

"""What the methods that have the state at each point as an unknown share."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...diagnostics import Diagnostic
from ..problems.mesh import Mesh, mesh_for
from ..problems.peaks import lowered_peaks
from ..problems.task import Task
from .base import BLOCKED, CONVERGED, UNFINISHED, Answer, refuse

Array = np.ndarray


class Attempt(NamedTuple):
    answer: Answer
    believed: float  # the objective, on the mesh
    scale: float  # that the objective was given


def full_space_refusal(task: Task, method: str) -> Diagnostic | None:
    if task.scenario.policy:
        return refuse(task, method, "a policy's decisions have no gradient", "cma")
    return refuse(task, method, "it gains from a higher peak", "reduced") if lowered_peaks(task) is None else None


def until_confirmed(task: Task, start: Array, attempt: Callable[[Mesh, Array], Attempt]) -> Answer:
    """Solves until a simulation confirms the objective and the constraints: rescaled, and if need be more finely."""
    refinement, tolerance, kept = 1, 1e-7 if task.scenario.stepped else 1e-5, None
    violation = 0.0
    for _ in range(4):
        answer, believed, scale = attempt(mesh_for(task, refinement), start)
        if answer.ending != CONVERGED or answer.rank.violation == np.inf:
            return kept or answer
        size = abs(answer.objective)
        if answer.violation > 1e3 and np.isclose(answer.violation, violation, rtol=1e-6):
            return replace(answer, ending=BLOCKED)  # no unknown reaches the constraint
        violation = answer.violation
        if answer.violation > 1 or abs(believed - answer.objective) > tolerance * max(size, 1e-2 * scale):
            refinement *= 2
        elif size > 1e-2 * scale or kept:
            return answer if kept is None or answer.beats(kept) else kept
        else:
            kept = answer
        if not task.time_left:
            break
        start = answer.z
    return kept or replace(answer, ending=UNFINISHED, message="a simulation does not confirm the solver's solution")

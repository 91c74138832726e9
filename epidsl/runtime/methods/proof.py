"""How near an answer is to the bound that its multipliers give, which tells `convex` and `gp` when to stop."""

from typing import NamedTuple

import numpy as np

from ..problems.structure.duality import Duals, negligible_gap, proven_bound
from ..problems.structure.epigraph import Epigraph
from ..problems.structure.polishing import repaired_multipliers
from ..problems.structure.units import Units
from ..problems.task import Task
from .base import Answer
from .linear import tangent_multipliers

CLOSED, NARROW = 1e-6, 2e-5
"""Gaps, as shares of the objective: one that ends a search, and one that will do when no attempt closes it."""


class Proof(NamedTuple):
    duals: Duals
    bound: float

    def holds(self, answer: Answer, objective: float, share: float) -> bool:
        """Whether the bound is that near. An objective well below it breaks a constraint, so that is a gap too."""
        gap = abs(objective - self.bound)
        if not np.isfinite(gap):
            return False
        return gap <= share * abs(objective) or gap <= negligible_gap(answer.task, self.duals, answer.z)


def proof_from(task: Task, program: Epigraph, duals: Duals, units: Units) -> Proof:
    duals = duals._replace(multipliers=repaired_multipliers(program, duals.multipliers, duals.point, units))
    return Proof(duals, proven_bound(task, duals))


def strongest(first: Proof, second: Proof) -> Proof:
    return second if second.bound >= first.bound else first


def by_tangents(task: Task, program: Epigraph, duals: Duals, units: Units, known: Proof) -> Proof:
    """A slower proof, which uses only the point of `duals`, unless it is no better than the known one."""
    found = tangent_multipliers(program, duals.point, units, task.time_left) if task.time_left else None
    if found is None:
        return known
    return strongest(known, proof_from(task, program, duals._replace(multipliers=found), units))

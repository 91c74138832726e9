"""What the methods `gp` and `convex` share: the generated CVXPY module, its variables, and the call to Clarabel."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from ..problems.task import Task
from .base import BLOCKED, CONVERGED, UNFINISHED
from .libraries import quietly

if TYPE_CHECKING:
    import cvxpy

_TOLERANCES = {"tol_gap_abs": 1e-9, "tol_gap_rel": 1e-9, "tol_feas": 1e-9}


class Conic(NamedTuple):
    problem: cvxpy.Problem
    variables: cvxpy.Expression  # all of them, joined
    rows: list[cvxpy.Constraint]  # those that have a price
    order: np.ndarray  # of the program's own variables among them

    def solution(self) -> np.ndarray:
        return np.asarray(self.variables.value)[np.argsort(self.order)]


def named_blocks(
    task: Task, columns: dict[str, np.ndarray], size: int, prefix: str
) -> tuple[list[tuple[str, tuple[int, ...]]], np.ndarray]:
    """A name and a shape for each group of variables, and the order that they put the variables in."""
    groups = {}
    for name, index in task.unknowns.index.items():
        own = np.unique(index)
        groups[name] = own.reshape(np.shape(index)) if own.size == np.size(index) else own
    groups |= {name: own[own >= 0] for name, own in columns.items() if (own >= 0).any()}
    taken = np.concatenate([np.empty(0, np.int64), *(own.ravel() for own in groups.values())])
    if len(taken) < size:
        groups["totals"] = np.setdiff1d(np.arange(size), taken)
    order = np.concatenate([own.ravel() for own in groups.values()])
    return [(prefix + name, own.shape or (1,)) for name, own in groups.items()], order


def summing_matrix(rows: np.ndarray) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(len(rows)), (rows, np.arange(len(rows)))))


def run_clarabel(problem: cvxpy.Problem) -> str:
    import cvxpy

    with quietly():
        try:
            problem.solve(solver=cvxpy.CLARABEL, **_TOLERANCES)
        except cvxpy.SolverError:
            return UNFINISHED
    return {cvxpy.OPTIMAL: CONVERGED, cvxpy.INFEASIBLE: BLOCKED}.get(problem.status, UNFINISHED)

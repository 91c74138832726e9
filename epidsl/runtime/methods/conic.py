"""What the methods `gp` and `convex` share: the generated CVXPY module, its variables, and the call to Clarabel."""

import warnings
from typing import Any

import numpy as np
from scipy import sparse

from ..problems.task import Task
from .base import INFEASIBLE, OPTIMAL, STOPPED

_TOLERANCES = {"tol_gap_abs": 1e-9, "tol_gap_rel": 1e-9, "tol_feas": 1e-9}


def named_blocks(task: Task, columns: dict[str, np.ndarray], size: int, prefix: str) -> tuple[list[Any], np.ndarray]:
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


def summing_matrix(rows: np.ndarray) -> Any:
    return sparse.csr_matrix((np.ones(len(rows)), (rows, np.arange(len(rows)))))


def run_clarabel(problem: Any) -> str:
    import cvxpy

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            problem.solve(solver=cvxpy.CLARABEL, **_TOLERANCES)
        except cvxpy.SolverError:
            return STOPPED
    return {cvxpy.OPTIMAL: OPTIMAL, cvxpy.INFEASIBLE: INFEASIBLE}.get(problem.status, STOPPED)

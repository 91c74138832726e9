"""What the methods `gp` and `convex` share: the generated CVXPY module, its variables, and the call to Clarabel."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from scipy import sparse

from ..problems.task import Task
from .libraries import quietly

if TYPE_CHECKING:
    import cvxpy


class Solvable(Protocol):
    def solve(self) -> str: ...


class Conic(NamedTuple):
    problem: cvxpy.Problem
    variables: cvxpy.Expression  # all of them, joined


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


def picking_matrix(columns: np.ndarray, weights: np.ndarray, width: int) -> sparse.csr_matrix:
    """Each row takes one element of a vector, times a weight."""
    kept = np.flatnonzero(weights)
    return sparse.csr_matrix((weights[kept], (kept, columns[kept].astype(np.int64))), (len(weights), width))


def run_clarabel(problem: Solvable) -> str:
    """Solves it in place, and returns how that ended."""
    with quietly():
        return problem.solve()

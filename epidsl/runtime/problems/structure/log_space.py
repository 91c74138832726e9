"""The matrices of a geometric program: minimise y[goal] subject to sum(exp(F y + g)) <= 1 for each row."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..unknowns import Unknowns

Array = np.ndarray
Factors = list[tuple[Array, float]]
"""For some terms of one form: the variable of each factor in each term, and its power."""
_NOTHING = 1e-100  # the upper end of an unknown that can only be 0, which has no logarithm


@dataclass(frozen=True)
class Divisor:
    """The term that the rows of one element of a constraint were divided by, for turning duals into multipliers."""

    part: int
    element: int
    rows: Array
    exponents: sparse.csr_matrix
    sizes: Array


@dataclass(frozen=True)
class GeometricProgram:
    """The task's unknowns are the first variables. Its signed objective is `constant + sign * exp(sign * goal)`."""

    exponents: sparse.csr_matrix
    logarithms: Array
    rows: Array  # of each term, in order
    defines: Array  # per row, the variable that it bounds from below, or -1
    low: Array
    high: Array
    goal: int
    constant: float
    sign: float
    divisors: list[Divisor]
    columns: dict[str, Array]  # the variable of each state at each step, or -1 where it is 0 or does not matter


class Terms(NamedTuple):
    rows: Array
    logarithms: Array  # of the coefficients
    factors: Factors


class Divided(NamedTuple):
    """A `Divisor` before the rows are pruned."""

    part: int
    element: int
    rows: Array
    sizes: Array
    factors: Factors


class Rows:
    """Collects variables, rows and terms. The first `size` variables are there from the start."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.terms: list[Terms] = []
        self.defines: list[Array] = []
        self.divisors: list[Divided] = []

    def variables(self, count: int) -> Array:
        self.size += count
        return np.arange(self.size - count, self.size)

    def new(self, defines: Array) -> Array:
        self.defines.append(defines)
        end = sum(map(len, self.defines))
        return np.arange(end - len(defines), end)

    def pruned(
        self, unknowns: Unknowns, constant: float, sign: float, goal: int, states: dict[str, Array]
    ) -> GeometricProgram:
        """Keeps the rows that the objective and the constraints rest on. Others would leave variables unbounded."""
        defines = np.concatenate(self.defines)
        rows = np.concatenate([terms.rows for terms in self.terms])
        logarithms = np.concatenate([terms.logarithms for terms in self.terms])
        exponents = sparse.vstack([_matrix(factors, len(own), self.size) for own, _, factors in self.terms]).tocsr()
        entries = exponents.tocoo()
        needer = np.where(defines >= 0, defines, goal)[rows[entries.row]]
        graph = sparse.csr_matrix((np.ones(entries.nnz), (needer, entries.col)), shape=(self.size, self.size))
        needed = np.arange(self.size) < len(unknowns.start)
        needed[csgraph.breadth_first_order(graph, goal, return_predecessors=False)] = True
        kept_rows = ((defines < 0) | needed[defines]) & (np.bincount(rows, minlength=len(defines)) > 0)
        new_row, new_column = (np.append(np.where(k, np.cumsum(k) - 1, -1), -1) for k in (kept_rows, needed))
        order = np.flatnonzero(kept_rows[rows])
        order = order[np.argsort(rows[order], kind="stable")]
        free = np.full(needed.sum() - len(unknowns.start), np.inf)
        with np.errstate(divide="ignore"):
            low, high = np.log(np.maximum(unknowns.low, 0)), np.log(np.maximum(unknowns.high, _NOTHING))
        divisors = [
            Divisor(part, element, new_row[own], _matrix(factors, len(own), self.size)[:, needed], sizes)
            for part, element, own, sizes, factors in self.divisors
        ]
        names = {name: new_column[own] for name, own in states.items()}
        return GeometricProgram(
            exponents[order][:, needed], logarithms[order], new_row[rows[order]], new_column[defines[kept_rows]],
            np.append(low, -free), np.append(high, free), int(new_column[goal]), constant, sign, divisors, names,
        )  # fmt: skip


def summing_matrix(rows: Array) -> sparse.csr_matrix:
    """Adds up the terms of each row."""
    return sparse.csr_matrix((np.ones(len(rows)), (rows, np.arange(len(rows)))))


def _matrix(factors: Factors, count: int, size: int) -> sparse.csr_matrix:
    columns = np.concatenate([np.empty(0, np.int64), *(columns for columns, _ in factors)])
    powers = np.repeat([power for _, power in factors], count)
    return sparse.csr_matrix((powers, (np.tile(np.arange(count), len(factors)), columns)), shape=(count, size))

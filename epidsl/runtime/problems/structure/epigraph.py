"""Convex and geometric programs in one form, in which each nonlinear term is a variable that lies above it.

`abs`, `min`, `max` and `peak` become linear rows, so a piecewise-linear program is a linear one.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ....common.memo import cached_property
from ..unknowns import Unknowns
from .convex import ConvexProgram, Function, Nonlinear
from .curves import Curve
from .log_space import GeometricProgram, summing_matrix

Array = np.ndarray


class LimitRows(NamedTuple):
    """The rows of an element of one of the task's `parts`."""

    part: int
    element: int
    rows: Array


@dataclass(frozen=True)
class Epigraph:
    """Minimise `cost @ x + constant` between `low` and `high`.

    A row of `matrix @ x + vector` is 0 if it is `equal`, is the argument of one of `curves`, or is at most 0.
    """

    cost: Array
    constant: float
    matrix: sparse.csr_matrix
    vector: Array
    equal: Array
    curves: list[Curve]
    low: Array
    high: Array

    @cached_property
    def magnitudes(self) -> sparse.csr_matrix:
        return abs(self.matrix)

    @cached_property
    def unequal(self) -> Array:
        """Whether each row is an inequality."""
        unequal = ~self.equal
        for curve in self.curves:
            unequal[curve.rows] = False
        return unequal

    @cached_property
    def plain(self) -> Array:
        """Whether each variable is free of the curves."""
        plain = np.ones(len(self.cost), np.bool_)
        for curve in self.curves:
            plain[curve.columns] = False
        return plain

    def centred(self, centre: Array) -> "Epigraph":
        """The program in `x - centre`, which has the same multipliers. The centre is 0 for the curves' variables."""
        constant, vector = self.constant + self.cost @ centre, self.vector + self.matrix @ centre
        return replace(self, constant=constant, vector=vector, low=self.low - centre, high=self.high - centre)


@dataclass(frozen=True)
class ConvexEpigraph(Epigraph):
    """The variables are the unknowns, the states and then the terms. The first rows are the dynamics."""

    unknowns: int
    states: int
    limits: list[LimitRows]
    defines: Array  # per row, the variable of a maximum that it bounds from below, or -1
    depth: int  # to which terms are nested
    row_groups: Array  # the same number for rows, or for variables, that have the same unit
    column_groups: Array

    def completed(self, z: Array) -> Array:
        """All the variables that follow from the unknowns."""
        x, last = np.append(z, np.zeros(len(self.cost) - len(z))), self.unknowns + self.states
        if self.states:
            dynamics = self.matrix[: self.states]
            x[len(z) : last] = spsolve(dynamics[:, len(z) : last], -self.vector[: self.states] - dynamics @ x)
        pieces = np.flatnonzero(self.defines >= 0)
        maxima = self.defines[pieces]
        others = self.matrix + sparse.csr_matrix((np.ones(len(pieces)), (pieces, maxima)), self.matrix.shape)
        others.eliminate_zeros()
        for _ in range(self.depth):
            rows = others @ x + self.vector
            x[maxima] = -np.inf
            np.maximum.at(x, maxima, rows[pieces])
            for curve in self.curves:
                x[curve.columns] = curve.value(rows[curve.rows])
        return x


class _Affine(NamedTuple):
    matrix: sparse.csr_matrix
    vector: Array
    depth: int = 0

    def negated(self) -> "_Affine":
        return _Affine(-self.matrix, -self.vector, self.depth)


class _Lifter:
    """Collects the rows and the variables of a convex program's terms."""

    def __init__(self, form: ConvexProgram, groups: Array) -> None:
        functions = [form.objective, *(limit.excess for limit in form.limits)]
        self.width = len(form.low) + sum(map(_term_count, functions))
        self.size, self.height = len(form.low), 0
        self.blocks: list[_Affine] = []
        self.equal: list[Array] = []
        self.defines: list[Array] = []
        self.curves: list[Curve] = []
        self.column_groups = [groups]

    def affine(self, function: Function) -> _Affine:
        own = function["matrix"].tocsr()
        matrix, depth = sparse.csr_matrix((own.data, own.indices, own.indptr), (own.shape[0], self.width)), 0
        for atom in function["atoms"]:
            term = self._term(atom)
            matrix, depth = matrix + atom["weights"] @ term.matrix, max(depth, term.depth)
        return _Affine(matrix.tocsr(), function["vector"], depth)

    def add(self, block: _Affine, equal: bool = False, defines: Array | int = -1) -> Array:
        count = len(block.vector)
        self.blocks.append(block)
        self.equal.append(np.full(count, equal))
        self.defines.append(np.broadcast_to(defines, count))
        self.height += count
        return np.arange(self.height - count, self.height)

    def _variables(self, count: int) -> Array:
        self.column_groups.append(np.full(count, self.size))
        self.size += count
        return np.arange(self.size - count, self.size)

    def _picked(self, columns: Array, depth: int) -> _Affine:
        count = len(columns)
        matrix = sparse.csr_matrix((np.ones(count), columns, np.arange(count + 1)), (count, self.width))
        return _Affine(matrix, np.zeros(count), depth)

    def _maximum(self, pieces: list[_Affine], over_time: bool = False) -> _Affine:
        count = len(pieces[0].vector)
        columns = self._variables(1 if over_time else count)
        each = np.resize(columns, count)
        for piece in pieces:
            self.add(piece._replace(matrix=piece.matrix - self._picked(each, 0).matrix), defines=each)
        return self._picked(columns, 1 + max(piece.depth for piece in pieces))

    def _term(self, atom: Nonlinear) -> _Affine:
        name, arguments = atom["function"], [self.affine(argument) for argument in atom["arguments"]]
        first = arguments[0]
        if name in ("max", "peak"):
            return self._maximum(arguments, over_time=name == "peak")
        if name == "min":
            return self._maximum([argument.negated() for argument in arguments]).negated()
        if name == "abs":
            return self._maximum([first, first.negated()])
        if _is_odd(atom):  # convex only where its argument is positive, as it is in any run
            first = self._maximum([first, _Affine(sparse.csr_matrix(first.matrix.shape), np.zeros(len(first.vector)))])
        curve = Curve(name, atom["power"], self.add(first), self._variables(len(first.vector)))
        self.curves.append(curve)
        term = self._picked(curve.columns, first.depth + 1)
        return term if curve.sign > 0 else term.negated()


def _is_odd(atom: Nonlinear) -> bool:
    return atom["function"] == "^" and atom["power"] > 1 and atom["power"] % 2 == 1


def _term_count(function: Function) -> int:
    return sum(
        atom["weights"].shape[1] * (1 + _is_odd(atom)) + sum(map(_term_count, atom["arguments"]))
        for atom in function["atoms"]
    )


def convex_epigraph(form: ConvexProgram, unknowns: Unknowns) -> ConvexEpigraph:
    groups, count = np.arange(len(form.low)), len(unknowns.start)
    for own in (*unknowns.index.values(), *form.columns.values()):
        groups[own] = np.min(own)
    lifter = _Lifter(form, groups)
    states = len(lifter.add(lifter.affine(form.dynamics), equal=True))
    limits = [LimitRows(own.part, own.element, lifter.add(lifter.affine(own.excess), own.equal)) for own in form.limits]
    objective = lifter.affine(form.objective)
    matrix = sparse.vstack([block.matrix for block in lifter.blocks], format="csr")
    matrix.eliminate_zeros()
    row_groups = np.repeat(np.arange(len(lifter.blocks)), [len(block.vector) for block in lifter.blocks])
    row_groups[:states] = -groups[count : count + states] - 1
    free = np.full(lifter.width - len(form.low), np.inf)
    return ConvexEpigraph(
        cost=objective.matrix.toarray().ravel(),
        constant=float(objective.vector.sum()),
        matrix=matrix,
        vector=np.concatenate([block.vector for block in lifter.blocks]),
        equal=np.concatenate(lifter.equal),
        curves=lifter.curves,
        low=np.append(form.low, -free),
        high=np.append(form.high, free),
        unknowns=count,
        states=states,
        limits=limits,
        defines=np.concatenate(lifter.defines),
        depth=max(block.depth for block in [objective, *lifter.blocks]),
        row_groups=np.unique_inverse(row_groups).inverse_indices,
        column_groups=np.unique_inverse(np.concatenate(lifter.column_groups)).inverse_indices,
    )


def geometric_epigraph(form: GeometricProgram) -> Epigraph:
    """The rows are the sums, then the exponent of each term. The variables are the logarithms, then the terms."""
    sums, terms, size = len(form.defines), len(form.rows), len(form.low)
    free = np.full(terms, np.inf)
    matrix = sparse.bmat([[None, summing_matrix(form.rows)], [form.exponents, None]], format="csr")
    matrix.eliminate_zeros()
    return Epigraph(
        cost=1.0 * (np.arange(size + terms) == form.goal),
        constant=0.0,
        matrix=matrix,
        vector=np.append(-np.ones(sums), form.logarithms),
        equal=np.zeros(sums + terms, np.bool_),
        curves=[Curve("exp", 0.0, sums + np.arange(terms), size + np.arange(terms))],
        low=np.append(form.low, -free),
        high=np.append(form.high, free),
    )

"""Units for a program in epigraph form, so that a solver's tolerances mean the same for people as for shares."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from .epigraph import ConvexEpigraph, Epigraph

Array = np.ndarray
_SHRINK = 1e-4  # of its last unit: a smaller value may be only the solver's error
_EXTREME = 230.0  # the logarithm of the largest unit, 1e100, which leaves room for products
_REFITS = 3  # of the units, each trusting less the terms that the last one could not balance
_FIRM, _LOOSE, _FAINT = 100.0, 0.1, 1e-6  # weights: of an identity, of a limit that may be idle, and of a last resort


class Units(NamedTuple):
    variables: Array
    rows: Array
    objective: float


def natural_units(program: ConvexEpigraph) -> Units:
    """Units from the coefficients alone, in which the terms of each row are as nearly equal as they can be.

    This is the scaling of Curtis and Reid, with one unit for each unknown, state and term. A change of the spec's
    units changes them in proportion, and a range counts only where it excludes them.
    """
    columns, entries = program.column_groups, program.matrix.tocoo()
    width = int(columns.max()) + 1
    rows = width + program.row_groups  # the logarithms sought: of the variables, the rows, the objective and 1
    objective = int(rows.max(initial=width - 1)) + 1
    one = objective + 1
    terms = _largest(
        np.concatenate([rows[entries.row], rows, np.full(len(columns), objective)]),
        np.concatenate([columns[entries.col], np.full(len(rows), one), columns]),
        np.abs(np.concatenate([entries.data, program.vector, program.cost])),
    )
    limits = [rows[limit.rows[0]] for limit in program.limits if not program.equal[limit.rows[0]]]
    trust = np.where((terms.col == one) & np.isin(terms.row, limits), _LOOSE, 1.0)
    identity = sparse.eye(one + 1, format="csr")
    balance, ties = (identity[terms.row] - identity[terms.col])[:, :one], _ties(program, rows, one)
    least, most = _ends(program, one)
    prior, firmness = np.where(np.isfinite(most), most, np.maximum(least, 0.0)), np.full(one, _FAINT)
    weights, targets = trust, np.log(terms.data)
    for _ in range(_REFITS):
        weighted = balance.T.multiply(weights)
        normal = weighted @ balance + _FIRM * (ties.T @ ties) + sparse.diags(firmness)
        found = spsolve(normal.tocsc(), weighted @ targets + firmness * prior)
        weights = trust / np.maximum(1.0, np.abs(balance @ found - targets))
        outside, found = (found < least) | (found > most), np.clip(found, least, most)
        prior, firmness = np.where(outside, found, prior), np.where(outside, _FIRM, firmness)
    return units_of(program, np.exp(np.clip(found, -_EXTREME, _EXTREME))[columns])


def _largest(rows: Array, columns: Array, values: Array) -> sparse.coo_matrix:
    """The largest value for each pair of a row and a column, unless that is 0."""
    kept, size = values > 0, int(columns.max()) + 1
    pairs, which = np.unique_inverse(rows[kept] * size + columns[kept])
    largest = np.zeros(len(pairs))
    np.maximum.at(largest, which, values[kept])
    return sparse.coo_matrix((largest, np.divmod(pairs, size)), (int(rows.max()) + 1, size))


def _ties(program: ConvexEpigraph, rows: Array, size: int) -> sparse.csr_matrix:
    """Sums of logarithms that are 0: a power has the power of its argument's unit, and an exponent has none."""
    ties = sparse.lil_matrix((len(program.curves), size))
    for number, curve in enumerate(program.curves):
        if curve.function != "log":
            ties[number, rows[curve.rows[0]]] = -curve.power if curve.function == "^" else 1.0
        if curve.function != "exp":
            ties[number, program.column_groups[curve.columns[0]]] = 1.0
    return ties.tocsr()


def _ends(program: ConvexEpigraph, size: int) -> tuple[Array, Array]:
    """The logarithms of the least and the greatest size that the ranges allow each group of variables."""
    least, most = np.zeros(size), np.zeros(size)
    np.maximum.at(least, program.column_groups, np.abs(np.clip(0.0, program.low, program.high)))
    np.maximum.at(most, program.column_groups, np.maximum(-program.low, program.high))
    return np.log(least), np.log(np.where(most > 0, most, np.inf))


def units_at(program: Epigraph, x: Array, last: Units) -> Units:
    """Units for a point. A variable near 0 takes the size at which it would matter to a row or to the objective."""
    sizes = np.clip(np.nan_to_num(np.abs(x)), _SHRINK * last.variables, np.exp(_EXTREME))
    rough, entries = units_of(program, sizes), program.magnitudes.tocoo()
    rows = _row_sizes(program, sizes)
    mattering = rough.objective / np.abs(program.cost)
    np.minimum.at(mattering, entries.col, rows[entries.row] / entries.data)
    for curve in program.curves:
        if curve.function == "log":
            mattering[curve.columns] = 1.0
        elif curve.function == "^":
            most = rows[curve.rows] ** curve.power if curve.power > 0 else 0.0
            mattering[curve.columns] = np.minimum(mattering[curve.columns], most)
    mattering = np.minimum(mattering, np.maximum(-program.low, program.high))
    return units_of(program, np.maximum(sizes, np.where(np.isfinite(mattering), mattering, last.variables)))


def units_of(program: Epigraph, sizes: Array) -> Units:
    """The units of the rows and of the objective that go with those of the variables."""
    rows = _row_sizes(program, sizes)
    for curve in program.curves:
        if curve.function != "log":
            rows[curve.rows] = sizes[curve.columns] ** (1 / curve.power) if curve.function == "^" else 1.0
    return Units(sizes, rows, float(np.max(np.abs(program.cost) * sizes)) or 1.0)


def _row_sizes(program: Epigraph, sizes: Array) -> Array:
    """The largest term of each row."""
    entries, rows = program.magnitudes.tocoo(), np.abs(program.vector)
    np.maximum.at(rows, entries.row, entries.data * sizes[entries.col])
    for curve in program.curves:
        if curve.function == "exp":
            rows[curve.rows] = np.maximum(rows[curve.rows], 1.0)
    return np.where(rows > 0, rows, 1.0)


def in_units(matrix: sparse.csr_matrix, rows: Array, columns: Array) -> sparse.csr_matrix:
    """A matrix with its rows divided by some units, and its columns multiplied by others."""
    data = matrix.data * columns[matrix.indices] / np.repeat(rows, np.diff(matrix.indptr))
    return sparse.csr_matrix((data, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)

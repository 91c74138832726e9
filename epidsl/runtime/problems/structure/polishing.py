"""Takes a solver's point and multipliers from its tolerance down to rounding.

An error in the dynamics grows with the epidemic, and one in a slope is multiplied by the width of a range.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .duality import CANCELLED, Slopes, slopes
from .epigraph import ConvexEpigraph, Epigraph
from .units import Units, in_units

Array = np.ndarray
_HAIR = 1e-8  # of its unit: an interior-point method stops this far inside a bound
_DAMPING = 1e-11  # lets equations that repeat each other be factorised
_REFINEMENTS = 3  # of a solution, which undo the damping
_PASSES = 6  # of a repair; each leaves out the multipliers that the last one brought to 0
_ASTRAY = 1e-8  # of the objective's unit: a term that costs the bound more has a multiplier that is mostly error
_HARMLESS = 1e-7  # of the objective's unit: a slope that costs the bound less over its range may stay
_MARGIN = 0.1  # of the slope that the bound forgives: what a repair aims for
_VANISHED = 1e-6  # of a multiplier: what remains when the exact correction would have removed it


def _least_change(matrix: sparse.csr_matrix, wanted: Array) -> Array:
    """The shortest vector that the matrix takes to `wanted`. The augmented system stays sparse beside a dense row."""
    height, width = matrix.shape
    entries, diagonal = matrix.tocoo(), np.arange(width + height)
    data = np.concatenate([entries.data, entries.data, np.ones(width), np.full(height, -_DAMPING)])
    rows = np.concatenate([width + entries.row, entries.col, diagonal])
    columns = np.concatenate([entries.col, width + entries.row, diagonal])
    try:
        factors = splu(sparse.csc_matrix((data, (rows, columns))), diag_pivot_thresh=0.0)
    except RuntimeError:
        return np.zeros(width)
    change = np.zeros(width)
    for _ in range(_REFINEMENTS):
        change += factors.solve(np.append(np.zeros(width), wanted - matrix @ change))[:width]
    return change if np.isfinite(change).all() else np.zeros(width)


def polished_unknowns(program: ConvexEpigraph, x: Array, units: Units) -> Array:
    """Puts unknowns that are nearly on a bound there. The others move so that a run follows the solver's states."""
    hair, count = _HAIR * units.variables, program.unknowns
    x = np.where(x < program.low + hair, program.low, np.where(x > program.high - hair, program.high, x))
    freedom = np.minimum(units.variables, np.minimum(x - program.low, program.high - x))
    if program.equal.any() and freedom[:count].any():
        matrix, rows = program.matrix[program.equal], units.rows[program.equal]
        errors = matrix @ x + program.vector[program.equal]
        x = x + freedom * _least_change(in_units(matrix, rows, freedom), -errors / rows)
    return np.clip(x, program.low, program.high)[:count]


def repaired_multipliers(program: Epigraph, multipliers: Array, x: Array, units: Units) -> Array:
    """Changes them as little as leaves the Lagrangian flat along every variable that no bound holds."""
    signs = 1.0 * program.unequal
    for curve in program.curves:
        signs[curve.rows] = -1.0 if curve.falls else float(curve.function == "exp")
    multipliers = _matching_curves(program, np.where(signs * multipliers < 0, 0.0, multipliers), x, units)
    free = np.zeros(len(x), np.bool_)
    for _ in range(_PASSES):
        net, gross = slopes(program, multipliers)
        room = np.where(net > 0, x - program.low, program.high - x) / units.variables
        pull = np.abs(net) * units.variables / units.objective
        free |= program.plain & (room > pull) & ~(room * pull < _HARMLESS)
        if not (np.abs(net) > _MARGIN * CANCELLED * gross)[free].any():
            break
        freedom, kept = _freedom(program, multipliers, signs, Slopes(net, gross), units), free & (gross > 0)
        columns = program.matrix.T.tocsr()[kept]
        lengths = np.maximum(abs(columns) @ freedom, np.finfo(float).tiny)
        changed = multipliers + freedom * _least_change(in_units(columns, lengths, freedom), -net[kept] / lengths)
        vanished = (signs * changed < 0) | (np.abs(changed) < _VANISHED * np.abs(multipliers))
        multipliers = np.where(vanished, 0.0, changed)
    return multipliers


def _freedom(program: Epigraph, multipliers: Array, signs: Array, slope: Slopes, units: Units) -> Array:
    """How far each multiplier may move for the same loss to the bound. Small ones move by a larger share."""
    entries, mattering = program.magnitudes.tocoo(), np.full(len(signs), np.inf)
    np.minimum.at(mattering, entries.row, slope.gross[entries.col] / entries.data)
    sizes = np.where((signs == 0) & np.isfinite(mattering), mattering, np.abs(multipliers))
    freedom = np.sqrt(sizes * units.objective / units.rows)
    for curve in program.curves:
        if curve.power > 1:
            most = units.objective * (np.abs(slope.net[curve.columns]) / units.objective) ** (1 / curve.power)
            freedom[curve.rows] = np.minimum(freedom[curve.rows], most)
    return freedom


def _matching_curves(program: Epigraph, multipliers: Array, x: Array, units: Units) -> Array:
    """A solver cannot price a term that is tiny beside the objective. Its slope at the point serves instead."""
    weights, arguments = program.cost + multipliers @ program.matrix, program.matrix @ x + program.vector
    multipliers = multipliers.copy()
    for curve in program.curves:
        weight, s, own = weights[curve.columns], arguments[curve.rows], multipliers[curve.rows]
        loss, slope = weight * curve.value(s) - own * s - curve.least(weight, own), weight * curve.slope(s)
        multipliers[curve.rows] = np.where((loss > _ASTRAY * units.objective) & np.isfinite(slope), slope, own)
    return multipliers

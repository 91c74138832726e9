"""Linear programs by HiGHS's simplex method, whose multipliers are exact where an interior point's are only small."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..problems.structure.curves import Curve
from ..problems.structure.epigraph import Epigraph
from ..problems.structure.units import Units, in_units, units_of
from .base import BLOCKED, CONVERGED, UNFINISHED
from .libraries import quietly
from .proposal import UNBOUNDED, Proposal, near_ranges

Array = np.ndarray
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}  # the least it allows
_ENDINGS = {0: CONVERGED, 2: BLOCKED, 3: UNBOUNDED}
_OFFSETS = (0.0, -1e-3, 1e-3, -0.5, 0.5)  # of tangents, in units: near ones make a tight bound, and far ones a finite


def by_highs(program: Epigraph, units: Units, seconds: float, boxed: int = 0) -> Proposal:
    """For a program without curves."""
    from scipy.optimize import linprog

    matrix, right = in_units(program.matrix, units.rows, units.variables), -program.vector / units.rows
    equal, cost = program.equal, program.cost * units.variables / units.objective
    if not all(np.isfinite(numbers).all() for numbers in (matrix.data, right, cost)):
        return Proposal(UNFINISHED)
    rows = (matrix[~equal], right[~equal], matrix[equal], right[equal])
    ranges = np.column_stack(near_ranges(program, units, boxed))
    with quietly():
        found = linprog(cost, *rows, ranges, method="highs-ds", options=_TOLERANCES | {"time_limit": seconds})
    if found.status != 0:
        return Proposal(_ENDINGS.get(found.status, UNFINISHED))
    multipliers = np.empty(len(right))
    multipliers[equal], multipliers[~equal] = -found.eqlin.marginals, -found.ineqlin.marginals
    return Proposal(CONVERGED, found.x * units.variables, multipliers * units.objective / units.rows)


def tangent_multipliers(program: Epigraph, x: Array, units: Units, seconds: float) -> Array | None:
    """Multipliers for a point from any source: those of the linear program with tangents in place of the curves."""
    height, arguments = len(program.vector), program.matrix @ x + program.vector
    straight = np.flatnonzero(program.equal | program.unequal)
    by_row, by_column = sparse.eye(height, format="csr"), sparse.eye(len(x), format="csr")
    mixes, terms = [by_row[straight]], [sparse.csr_matrix((len(straight), len(x)))]
    intercepts = [np.zeros(len(straight))]
    for curve in program.curves:
        for offset in _OFFSETS:
            s = _beside(curve, arguments[curve.rows], offset, units.rows[curve.rows])
            slope = curve.slope(s)
            intercept = curve.value(s) - slope * s
            kept = np.isfinite(intercept)
            mixes.append(sparse.diags(slope[kept]) @ by_row[curve.rows[kept]])
            terms.append(by_column[curve.columns[kept]])
            intercepts.append(intercept[kept])
        if curve.function != "exp" and not curve.even:  # the edge of its domain
            mixes.append(-by_row[curve.rows])
            terms.append(sparse.csr_matrix((len(curve.rows), len(x))))
            intercepts.append(np.zeros(len(curve.rows)))
    mix = sparse.vstack(mixes, format="csr")
    linear = replace(
        program,
        matrix=(mix @ program.matrix - sparse.vstack(terms)).tocsr(),
        vector=mix @ program.vector + np.concatenate(intercepts),
        equal=np.append(program.equal[straight], np.zeros(mix.shape[0] - len(straight), np.bool_)),
        curves=[],
    )
    found = by_highs(linear, units_of(linear, units.variables), seconds)
    return found.multipliers @ mix if found.ending == CONVERGED else None


def _beside(curve: Curve, s: Array, offset: float, unit: Array) -> Array:
    if curve.falls:
        return np.maximum(s, 0.0) * (1 + offset)
    return s + offset * unit if curve.even or curve.function == "exp" else np.maximum(s + offset * unit, 0.0)

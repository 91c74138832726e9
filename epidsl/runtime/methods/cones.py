"""A program in epigraph form as Clarabel's cones."""

from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from ..problems.structure.curves import Curve
from ..problems.structure.epigraph import Epigraph
from ..problems.structure.units import Units, in_units
from . import conic
from .base import BLOCKED, CONVERGED, UNFINISHED
from .proposal import UNBOUNDED, Proposal, near_ranges

Array = np.ndarray
_TOLERANCE = 1e-10  # on the gap and the residuals, in units
_ENDINGS = {
    "Solved": CONVERGED,
    "AlmostSolved": CONVERGED,  # the bound tells how nearly
    "PrimalInfeasible": BLOCKED,
    "AlmostPrimalInfeasible": BLOCKED,
    "DualInfeasible": UNBOUNDED,
    "AlmostDualInfeasible": UNBOUNDED,
}


class _Entry(NamedTuple):
    """An entry of a curve's cone: multiples of the argument and the term, each in its unit, plus a constant."""

    argument: float = 0.0
    term: Array | float = 0.0
    constant: Array | float = 0.0


class ConeProgram:
    """Each entry of a cone is a multiple of one row, plus a multiple of one variable, plus a constant."""

    def __init__(self, program: Epigraph, units: Units, seconds: float, boxed: int) -> None:
        self._program, self._units, self._seconds = program, units, seconds
        self._cones: list[object] = []
        self._parts: list[Array] = []
        self._cost = program.cost * units.variables / units.objective
        self._squared = np.zeros(len(self._cost), np.bool_)
        self.found = Proposal(UNFINISHED)
        self._linear(clarabel.ZeroConeT, self._entries(np.flatnonzero(program.equal), -1.0))
        self._linear(clarabel.NonnegativeConeT, self._entries(np.flatnonzero(program.unequal), -1.0))
        for sign, end in zip((1.0, -1.0), near_ranges(program, units, boxed), strict=True):
            ended = np.flatnonzero(np.isfinite(end))
            self._linear(clarabel.NonnegativeConeT, self._entries(0, 0.0, ended, sign, -sign * end[ended]))
        for curve in program.curves:
            self._curve(curve)

    @staticmethod
    def _entries(
        rows: Array | int, by_row: float, columns: Array | int = 0, by_column: Array | float = 0.0,
        constant: Array | float = 0.0,
    ) -> Array:  # fmt: skip
        return np.column_stack(np.broadcast_arrays(rows, by_row, columns, by_column, constant))

    def _linear(self, cone: type, entries: Array) -> None:
        self._parts.append(entries)
        if len(entries):
            self._cones.append(cone(len(entries)))

    def _curve(self, curve: Curve) -> None:
        rows, columns = curve.rows, curve.columns
        if curve.even and curve.power == 2 and not np.isin(self._program.matrix.indices, columns).any():
            # A square in the objective alone is solved more exactly as such. Its variable stands for the argument.
            self._squared[columns] = True
            self._linear(clarabel.ZeroConeT, self._entries(rows, -1.0, columns, 1.0))
            return
        if curve.function == "^" and curve.power > 1 and not curve.even:
            self._linear(clarabel.NonnegativeConeT, self._entries(rows, 1.0))
        cone, entries = _cone(curve, self._units)
        each = [self._entries(rows, own.argument, columns, own.term, own.constant) for own in entries]
        self._parts.append(np.stack(each, axis=1).reshape(-1, each[0].shape[1]))
        self._cones += [cone] * len(rows)

    def solve(self) -> str:
        """Keeps what it finds in `found`, and returns how it ended."""
        program, units = self._program, self._units
        rows, by_row, columns, by_column, constant = np.concatenate(self._parts).T
        mix = conic.picking_matrix(rows, by_row, len(program.vector))
        own = conic.picking_matrix(columns, by_column, len(self._cost))
        matrix = mix @ in_units(program.matrix, units.rows, units.variables) + own
        vector = mix @ (program.vector / units.rows) + constant
        if not all(np.isfinite(numbers).all() for numbers in (matrix.data, vector, self._cost)):
            return UNFINISHED
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.time_limit = False, self._seconds
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = _TOLERANCE
        squares, cost = sparse.diags(2 * self._cost * self._squared, format="csc"), self._cost * ~self._squared
        solution = clarabel.DefaultSolver(squares, cost, -matrix.tocsc(), vector, self._cones, settings).solve()
        ending, x, duals = _ENDINGS.get(str(solution.status), UNFINISHED), np.array(solution.x), np.array(solution.z)
        if ending in (CONVERGED, UNFINISHED) and np.isfinite(x).all() and np.isfinite(duals).all():
            x = np.where(self._squared, x**2, x) * units.variables
            self.found = Proposal(ending, x, -(duals @ mix) * units.objective / units.rows)
        return ending


def _cone(curve: Curve, units: Units) -> tuple[object, list[_Entry]]:
    size, power = units.variables[curve.columns], curve.power
    argument, term, one = _Entry(argument=1.0), _Entry(term=1.0), _Entry(constant=1.0)
    if curve.function == "exp":
        return clarabel.ExponentialConeT(), [_Entry(1.0, 0.0, -np.log(size)), one, term]
    if curve.function == "log":
        return clarabel.ExponentialConeT(), [_Entry(0.0, -size, -np.log(units.rows[curve.rows])), one, argument]
    if power == 2:
        return clarabel.SecondOrderConeT(3), [_Entry(0.0, 1.0, 1.0), _Entry(0.0, 1.0, -1.0), _Entry(2.0)]
    if power > 1:
        return clarabel.PowerConeT(1 / power), [term, one, argument]
    if power > 0:
        return clarabel.PowerConeT(power), [argument, one, term]
    return clarabel.PowerConeT(1 / (1 - power)), [term, argument, one]


def by_clarabel(program: Epigraph, units: Units, seconds: float, boxed: int = 0) -> Proposal:
    problem = ConeProgram(program, units, seconds, boxed)
    ending = conic.run_clarabel(problem)
    return problem.found._replace(ending=ending)

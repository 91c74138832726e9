"""The ground around an answer that has gradients: an augmented Lagrangian, with multipliers of the judge's own.

It is nowhere above the objective of a point that meets the constraints. So wherever the answer can be beaten it is
lower too, and it can be searched without constraints. A point that is lower is then put back within them.
"""

import math

import numpy as np

from ..methods.base import UNFINISHED, Answer
from ..problems.evaluator import Evaluator, Point
from ..problems.prices import Prices, duals_of
from ..results.constraints import TOLERANCE, TOLERANCE_BETWEEN_POINTS
from .ground import Ground
from .linearised import multipliers, projected

Array = np.ndarray
_ACTIVE = 1e-3  # of its scale: a row that is this near its limit may have a multiplier
_MOST_ROWS = 800  # each costs a gradient. Past this, they are thinned evenly.
_SAMPLE = 8  # rows of each limit
_MET = 1e-9  # of its scale
_ON_BOUND = 1e-4  # of its size
_CORRECTIONS = 8
UNDEFINED = 1e9  # the scaled height of a point at which the model cannot be run


class Merit(Ground):
    """`y` ends with the ceiling of each peak. Calling it gives the height and its slopes, as shares of `size`."""

    def _prepare(self) -> None:
        self.evaluator = evaluator = Evaluator(self.task, self.answer.z)
        self._tops, self.met_undefined = evaluator.scale[self.count :], False
        self.origin = np.append(self.origin, evaluator.start[self.count :] / self._tops)
        self.low = np.append(self.low, evaluator.low[self.count :])
        self.high = np.append(self.high, evaluator.high[self.count :])
        self._point, self._chain = self._at(self.origin)
        self.value, excess = self._point.value, self._point.excess
        self._offsets = np.where(evaluator.equal, excess, np.maximum(excess, 0.0))  # so that the answer meets each row
        self._least = np.where(evaluator.equal, -np.inf, 0.0)
        self.duals, self.penalties = np.zeros(len(excess)), np.ones(len(excess))
        self._known: dict[int, Array] = {}

    def _at(self, y: Array) -> tuple[Point, Array]:
        z, slopes = self.coordinates.unknowns(y[: self.count])
        z = np.clip(z, self.task.unknowns.low, self.task.unknowns.high)
        return self.evaluator.at(np.append(z, y[self.count :] * self._tops)), np.append(slopes, self._tops)

    def objective(self, y: Array) -> float:
        return self._at(y)[0].value

    def _change(self, y: Array) -> float:
        """A ceiling stays where it is as the unknowns move, so only a simulation shows what a peak does."""
        if not len(self._tops):
            return super()._change(y)
        return Answer(self.task, self.unknowns(y), UNFINISHED).rank.objective - self.answer.rank.objective

    def _height(self, y: Array, point: Point) -> tuple[float, Array]:
        """With the multipliers that the point suggests."""
        excess = point.excess - self._offsets
        weights = np.maximum(self.duals + self.penalties * excess, self._least)
        if point.value < self.lowest[1] and self._worst(excess) <= _MET:
            self.lowest = y.copy(), point.value
        return point.value + float(np.sum((weights**2 - self.duals**2) / (2 * self.penalties))), weights

    def _worst(self, excess: Array) -> float:
        return float(np.where(self.evaluator.equal, np.abs(excess), excess).max(initial=0.0))

    def height(self, y: Array) -> float:
        return self._height(y, self._at(y)[0])[0]

    def __call__(self, y: Array) -> tuple[float, Array]:
        point, chain = self._at(y)
        if point.run:
            height, weights = self._height(y, point)
            slopes = self.evaluator.gradient(point, 1.0, weights) * chain / (self.size or 1.0)
            if math.isfinite(height + slopes.sum()):
                return 1 + (height - self.value) / (self.size or 1.0), slopes
        self.met_undefined = True
        return UNDEFINED, np.zeros_like(y)

    def _highest(self, excess: Array, among: Array) -> Array:
        """Of some rows, the highest in each cell."""
        rows = self.evaluator.highest(excess, among)
        return rows[:: -(-len(rows) // _MOST_ROWS) or 1]

    def _jacobian(self, rows: Array) -> Array:
        """At the answer."""
        for row in (int(row) for row in rows if row not in self._known):
            weights = 1.0 * (np.arange(len(self.duals)) == row)
            self._known[row] = np.nan_to_num(self.evaluator.gradient(self._point, 0.0, weights) * self._chain)
        return np.array([self._known[row] for row in rows]).reshape(len(rows), len(self.origin))

    def price(self) -> None:
        """Finds the multipliers that best cancel the objective's gradient, and a penalty in proportion to that."""
        if not self.evaluator.rows:
            return
        excess, equal = self._point.excess - self._offsets, self.evaluator.equal
        slopes = np.nan_to_num(self.evaluator.gradient(self._point) * self._chain)
        among = (excess > -_ACTIVE) | equal
        among[[rows.place.start + int(excess[rows.place].argmax()) for rows in self.evaluator.rows]] = True
        rows = self._highest(excess, among)
        jacobian = self._jacobian(rows)
        sides = (self.origin <= self.low + _ON_BOUND, self.origin >= self.high - _ON_BOUND)
        near = (excess[rows] > -_ACTIVE) & jacobian.any(axis=1)
        self.duals = np.zeros(len(excess))
        self.duals[rows[near]] = multipliers(slopes, jacobian[near], excess[rows[near]], equal[rows[near]], *sides)
        self._penalise(slopes, rows)

    def adopt(self, prices: Prices) -> None:
        """Takes a method's multipliers, in place of `price`. The penalty goes by a few of the rows that bind."""
        self.duals, sample = np.maximum(duals_of(self.evaluator, prices), self._least), []
        for rows in self.evaluator.rows:
            order = np.lexsort((self._point.excess[rows.place], np.abs(self.duals[rows.place])))
            sample.append(rows.place.start + order[-_SAMPLE:])
        self._penalise(np.nan_to_num(self.evaluator.gradient(self._point) * self._chain), np.concatenate(sample))

    def _penalise(self, slopes: Array, rows: Array) -> None:
        free = (self.origin > self.low + _ON_BOUND) & (self.origin < self.high - _ON_BOUND)
        jacobian = self._jacobian(rows)
        free = free if free.any() else ~free
        curvature = 10 * max(np.abs(slopes[free]).max(), self.size / len(slopes)) or 1.0
        for group in self.evaluator.rows:
            own = jacobian[(rows >= group.place.start) & (rows < group.place.stop)]
            length = np.sum(own[:, free] ** 2, axis=1).max(initial=0.0)
            self.penalties[group.place] = curvature / max(length, 1e-4)

    def restored(self, y: Array) -> Array | None:
        """A point nearby within the constraints. A pull along their normals keeps it against those that bind."""
        binding, cells = np.flatnonzero(self.duals), self.evaluator.cells
        watched, equal = np.isin(cells, cells[binding]) | self.evaluator.equal, self.evaluator.equal
        pull = (self.duals / self.penalties)[binding] @ self._jacobian(binding)
        pull *= min(1.0, np.abs(y - self.origin).max() / (np.abs(pull).max() or 1.0))
        best, least = None, math.inf
        for number in range(_CORRECTIONS):
            point = self._at(y)[0]
            excess = point.excess - self._offsets
            if number and point.run and (worst := self._worst(excess)) < least:
                best, least = y, worst
            elif number or not point.run:
                break
            if least <= _MET and number > 1:
                break
            watched |= excess > 0
            rows = self._highest(excess, watched)
            y = y + projected(pull, self._jacobian(rows), excess[rows], equal[rows], self.low - y, self.high - y)
            y = np.clip(y, self.low, self.high)
        return best

    def _owed(self, rival: Answer) -> float:
        between = not self.task.scenario.stepped and self.task.limits_path
        prices = sum(np.abs(self.duals[rows.place]).sum() for rows in self.evaluator.rows if not rows.ceiling)
        return float(prices * rival.violation * (TOLERANCE_BETWEEN_POINTS if between else TOLERANCE))

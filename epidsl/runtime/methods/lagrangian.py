"""The augmented Lagrangian of a task, as a function of the unknowns alone, with its gradient."""

import math

import numpy as np

from ...common.output import ByName
from ..problems.coordinates import Coordinates
from ..problems.evaluator import Evaluator, Point
from ..problems.task import Task
from ..results.constraints import TOLERANCE
from .base import FAILED, Rank, objective_scale, summed_multipliers

Array = np.ndarray


class Lagrangian:
    """Its variables are the coordinates of the unknowns, then each peak's ceiling over its scale."""

    def __init__(self, task: Task, start: Array, harshness: float) -> None:
        """Raises RunError if the model cannot be run from the start."""
        self.task, self.coordinates, self.evaluator = task, Coordinates(task), Evaluator(task, start)
        evaluator, self._count = self.evaluator, len(start)
        # Where the objective is concave, L-BFGS-B steps by the gradient alone. At this size that crosses the range.
        self.size = 2.0 * max(1, len(start))
        self.weight = self.size / objective_scale(task, start)
        self.rows, self.duals, self._tops = (
            evaluator.rows,
            np.zeros(len(evaluator.equal)),
            evaluator.scale[len(start) :],
        )
        self._least = np.where(evaluator.equal, -np.inf, 0.0)
        self.penalty, self.undefined = 1.0, False
        self.best, self._best_rank = start, FAILED  # of all that were tried, where time may run out
        self.start = np.append(self.coordinates.of(start), evaluator.start[len(start) :] / self._tops)
        self.low = np.append(self.coordinates.low, evaluator.low[len(start) :])
        self.high = np.append(self.coordinates.high, evaluator.high[len(start) :])
        if not (point := evaluator.at(evaluator.start)).run:
            task.replay(start)
        squares = float(np.sum(self._weights(point) ** 2))
        self.penalty = harshness * self.size * float(np.clip(10 / max(1.0, squares), 1e-6, 0.2))

    def unknowns(self, y: Array) -> Array:
        return self.coordinates.exact(y[: self._count])

    def _at(self, y: Array) -> tuple[Point, Array]:
        x, slopes = self.coordinates.unknowns(y[: self._count])
        if len(self._tops):
            x, slopes = np.append(x, y[self._count :] * self._tops), np.append(slopes, self._tops)
        point = self.evaluator.at(x)
        if self.task.deadline < math.inf:
            violation = self.evaluator.violation(point)
            if (rank := Rank(violation if violation > TOLERANCE else 0.0, point.value)) < self._best_rank:
                self.best, self._best_rank = self.unknowns(y), rank
        return point, slopes

    def _weights(self, point: Point) -> Array:
        """The multipliers that a run suggests."""
        return np.maximum(self.duals + self.penalty * point.excess, self._least)

    def __call__(self, y: Array) -> tuple[float, Array]:
        point, slopes = self._at(y)
        if point.run:
            value, weights = self.weight * point.value, self._weights(point) if self.rows else None
            if weights is not None:
                value += (weights @ weights - self.duals @ self.duals) / (2 * self.penalty)
            gradient = self.evaluator.gradient(point, self.weight, weights) * slopes
            if math.isfinite(value + gradient.sum()):
                return value, gradient
        self.undefined = True
        return 1e6 * max(self.size, self.penalty), np.zeros_like(y)

    def update(self, y: Array) -> tuple[float, float]:
        """Moves the multipliers. Returns the largest violation, and the largest move, which also covers slackness."""
        point = self._at(y)[0]
        weights = self._weights(point)
        move, self.duals = np.abs(weights - self.duals).max() / self.penalty, weights
        return self.evaluator.violation(point), float(move)

    def multipliers(self) -> ByName:
        limits = [rows for rows in self.rows if not rows.ceiling]
        prices = [self.duals[rows.place].reshape(-1, len(rows.scale)) / (rows.scale * self.weight) for rows in limits]
        return summed_multipliers(self.task, prices)

"""The augmented Lagrangian of a task, as a function of the unknowns alone, with its gradient."""

import math

import numpy as np

from ...common.output import ByName
from ..problems.coordinates import Coordinates
from ..problems.evaluator import Evaluator, Point
from ..problems.prices import Prices, duals_of, prices_of
from ..problems.task import Task
from ..results.constraints import TOLERANCE, TOLERANCE_BETWEEN_POINTS
from . import watched_times
from .base import FAILED, Rank, objective_scale, summed_multipliers

Array = np.ndarray
FEASIBLE = 2e-7  # of a constraint's size: a little inside what a simulation tolerates
STIFFEST = 1e9  # the largest penalty, against an objective of size 1; beyond it the objective has no digits left


class Lagrangian:
    """Its variables are the coordinates of the unknowns, then each peak's ceiling over its scale."""

    def __init__(self, task: Task, start: Array, harshness: float) -> None:
        """Raises RunError if the model cannot be run from the start."""
        self._between = TOLERANCE_BETWEEN_POINTS
        self._watch(task, start)
        evaluator, self.coordinates, self._count = self.evaluator, Coordinates(task), len(start)
        # Where the objective is concave, L-BFGS-B steps by the gradient alone. At this size that crosses the range.
        self.size = 2.0 * max(1, len(start))
        self.weight = self.size / objective_scale(task, start)
        self.duals, self._tops = np.zeros(len(evaluator.equal)), evaluator.scale[len(start) :]
        self.penalty, self.undefined, self.settled = 1.0, False, False
        self.best, self._best_rank = start, FAILED  # of all that were tried, where time may run out
        self.start = np.append(self.coordinates.of(start), evaluator.start[len(start) :] / self._tops)
        self.low = np.append(self.coordinates.low, evaluator.low[len(start) :])
        self.high = np.append(self.coordinates.high, evaluator.high[len(start) :])
        if not (point := evaluator.at(evaluator.start)).run:
            task.replay(start)
        squares = float(np.sum(self._weights(point) ** 2))
        self.penalty = harshness * self.size * float(np.clip(10 / max(1.0, squares), 1e-6, 0.2))

    def _watch(self, task: Task, start: Array) -> None:
        """Where a simulation adds the rows that are missing, a limit need only be met as closely as that asks."""
        self.task, self.evaluator = task, Evaluator(task, start)
        self.rows, self._least = self.evaluator.rows, np.where(self.evaluator.equal, -np.inf, 0.0)
        self._enough = np.full(len(self._least), FEASIBLE)
        for rows in self.rows if task.nodes is not None else ():
            if task.package.slots[rows.slot].phase != "total":
                self._enough[rows.place] = 0.4 * self._between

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
        moves, self.duals = np.abs(weights - self.duals) / self.penalty, weights
        self.settled = bool((moves <= self._enough).all())
        return self.evaluator.violation(point), float(moves.max())

    def pulls(self, y: Array, probes: int) -> Array:
        """For each variable, about the sum of its squared slopes over the rows that bind. Each probe is a sweep."""
        (point, slopes), rng, found = self._at(y), np.random.default_rng(0), np.zeros(len(y))
        binding = self._weights(point) != 0
        for _ in range(probes if point.run and binding.any() else 0):
            signs = binding * rng.choice([-1.0, 1.0], len(binding))
            found += (self.evaluator.gradient(point, 0.0, signs) * slopes) ** 2
        return found / probes

    def prices(self) -> Prices | None:
        return None if self.task.nodes is None else prices_of(self.evaluator, self.duals / self.weight)

    def tighten(self) -> bool:
        """For when a simulation measures a limit by a smaller size than the start gave it. False if that is no use."""
        self._between, self._enough = self._between / 5, self._enough / 5
        return self._between > FEASIBLE

    def refine(self, y: Array, violation: float) -> bool:
        """Adds rows where a limit is broken between those that there are. Returns whether it did."""
        if (prices := self.prices()) is None:
            return False
        scales = {rows.slot: rows.scale for rows in self.rows}
        allowed = max(0.6 * self._between, 1.5 * violation)
        if (task := watched_times.finer(self.task, self.unknowns(y), scales, allowed)) is None:
            return False
        self._watch(task, self.evaluator.start)
        self.duals = self.weight * duals_of(self.evaluator, prices)
        return True

    def multipliers(self) -> ByName:
        limits = [rows for rows in self.rows if not rows.ceiling]
        prices = [self.duals[rows.place].reshape(-1, len(rows.scale)) / (rows.scale * self.weight) for rows in limits]
        return summed_multipliers(self.task, prices)

"""Sequential quadratic programming within a trust region, with which `reduced` begins a search for dates.

A plan with dates has few unknowns that act, and about as many rows that bind. An augmented Lagrangian then needs
thousands of runs, where this needs tens of steps, at one reverse sweep for each such row. The merit is the objective
plus a multiple of the worst row, as in Fletcher's method.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..problems.coordinates import Coordinates
from ..problems.evaluator import Evaluator, OutOfTime, Point
from ..problems.task import Task
from .base import CONVERGED, OUT_OF_TIME, UNFINISHED, Answer, objective_scale, summed_multipliers
from .least_squares import least_distance

Array = np.ndarray
_STEPS, _TRIALS = 200, 40  # and the trials for one step
_MOST = 150  # unknowns that act, or rows that are watched, beyond which a step costs too much
_FEW = 6  # rows in a sample, unless many more unknowns act
_FEASIBLE = 2e-7  # of a constraint's size: a little inside what a simulation tolerates
_NOTHING, _PATIENCE = 1e-7, 4  # of the objective's size: a gain over so many steps that ends the search
_NEAR = 0.05  # of its size: a limit that is nearer is watched, and no step may break one by more unseen
_LEAST_CURVATURE = 1e-5  # of that which a variable begins with. With less, a step would lose its digits.
_ELASTIC = 1e4  # what a step pays for a row that it cannot meet
_ROUNDING = 1e-9  # of an unknown's size: a step that ends so near to a bound ends on it
_FAIR, _GOOD = 0.1, 0.6  # shares of the promised gain, at which a step is taken, and the region grows
_RADIUS, _SMALLEST = 0.02, 1e-10  # of the region: how far one unknown may change the objective or a row, as a share


@dataclass
class _Place:
    """`y` is the coordinates of the unknowns, then each ceiling over its scale. `slopes` has the objective's at -1."""

    y: Array
    point: Point
    chain: Array
    slopes: dict[int, Array] = field(default_factory=dict)


class _Step(NamedTuple):
    move: Array
    duals: Array  # of the watched rows
    change: float  # of the objective, as the model has it
    violation: float  # likewise


def solve(task: Task, start: Array) -> Answer:
    """Raises RunError if the model cannot be run from the start. Another method can go on from an unfinished answer."""
    search = None
    try:
        search = _Search(task, start)
        return search.answer(CONVERGED if search.run() else UNFINISHED)
    except OutOfTime:
        return search.answer(UNFINISHED, OUT_OF_TIME) if search else Answer(task, start, UNFINISHED, OUT_OF_TIME)


class _Search:
    def __init__(self, task: Task, start: Array) -> None:
        self.task, self.count, self.coordinates = task, len(start), Coordinates(task)
        self.evaluator = evaluator = Evaluator(task, start)
        self.size, self.tops = objective_scale(replace(task, objective_size=0.0), start), evaluator.scale[self.count :]
        self.low = np.append(self.coordinates.low, evaluator.low[self.count :])
        self.high = np.append(self.coordinates.high, evaluator.high[self.count :])
        self.here = self._at(np.append(self.coordinates.of(start), evaluator.start[self.count :] / self.tops))
        if not self.here.point.run:
            task.replay(start)
        self.rows, self.duals = np.zeros(0, dtype=np.int64), np.zeros(len(evaluator.equal))
        self.radius, self.penalty = _RADIUS, 0.0
        self.acting = np.zeros(0, dtype=np.int64)  # the variables that have had a slope, in the order of `curvature`
        self.effects, self.curvature = np.zeros(len(self.low)), np.zeros((0, 0))

    def _at(self, y: Array) -> _Place:
        y = np.clip(y, self.low, self.high)
        z, chain = self.coordinates.unknowns(y[: self.count])
        z = np.clip(z, self.task.unknowns.low, self.task.unknowns.high)
        return _Place(y, self.evaluator.at(np.append(z, y[self.count :] * self.tops)), np.append(chain, self.tops))

    def answer(self, ending: str, message: str = "") -> Answer:
        limits = [rows for rows in self.evaluator.rows if not rows.ceiling]
        prices = [self.duals[rows.place].reshape(-1, len(rows.scale)) * self.size / rows.scale for rows in limits]
        z = self.coordinates.exact(self.here.y[: self.count])
        return Answer(self.task, z, ending, message, summed_multipliers(self.task, prices))

    def _slopes(self, place: _Place, rows: Array) -> Array:
        """Of the objective, and then of each row."""
        wanted = [-1, *rows.tolist()]
        for row in (row for row in wanted if row not in place.slopes):
            duals = np.zeros(len(self.duals))
            duals[row] = row >= 0
            place.slopes[row] = self.evaluator.gradient(place.point, (row < 0) / self.size, duals) * place.chain
        return np.array([place.slopes[row] for row in wanted])

    def _merit(self, place: _Place) -> float:
        if not place.point.run:
            return math.inf
        return place.point.value / self.size + self.penalty * self.evaluator.violation(place.point)

    def run(self) -> bool:
        """Whether it came to rest within the constraints."""
        passed, rested = [], math.inf
        for _ in range(_STEPS if self.here.point.run else 0):
            excess, before = self.here.point.excess, self.here
            near = self._chosen(excess, excess >= min(0.0, excess.max()) - _FEASIBLE)
            kept = np.flatnonzero((self.duals != 0) | self.evaluator.equal)
            self.rows = np.union1d(kept, np.append(near, self._tops(excess, excess > -_NEAR)))
            if (moved := self._advance()) is None:
                return False
            passed.append(before)
            feasible = self.evaluator.violation(self.here.point) <= _FEASIBLE
            gain = self._merit(passed[-_PATIENCE]) - self._merit(self.here) if len(passed) >= _PATIENCE else math.inf
            if moved and not (feasible and gain < _NOTHING):
                del passed[:-_PATIENCE]
                self._learn(before)
            elif rested - self._merit(self.here) < 10 * _NOTHING:
                return feasible
            else:  # a corner may have taught it a curvature that is far too high, so it forgets all, and tries again
                passed, rested, self.radius = [], self._merit(self.here), _RADIUS
                self.acting, self.curvature = self.acting[:0], np.zeros((0, 0))
        return False

    def _advance(self) -> bool | None:
        """Takes a step, or finds that none gains. None if the problem is too large, or has no slopes here."""
        here, excess = self.here, self.here.point.excess
        for _ in range(_TRIALS):
            if len(self.rows) > _MOST or not np.isfinite(slopes := self._slopes(here, self.rows)).all():
                return None
            self._admit(slopes)
            if len(self.acting) > _MOST or not (step := self._step(slopes, excess[self.rows])):
                return None
            self.duals = np.zeros(len(excess))
            self.duals[self.rows] = step.duals
            needed = 1.5 * np.abs(step.duals).sum() + 1e-3
            self.penalty = max(needed, (self.penalty + needed) / 2)
            violation = self.evaluator.violation(here.point)
            promised = self.penalty * (violation - step.violation) - step.change
            if self.radius < _SMALLEST or (promised < 0.01 * _NOTHING and violation <= _FEASIBLE) or promised <= 0:
                return False
            trial, merit = self._at(here.y + step.move), self._merit(here)
            gain, far = merit - self._merit(trial), self.evaluator.violation(trial.point) > max(_NEAR, violation)
            if trial.point.run and (far or gain < _GOOD * promised):
                if self._watch_more(trial, step) and (far or gain < _FAIR * promised):
                    continue
                slopes = self._slopes(here, self.rows)  # a second step corrects for the rows' curvature
                if again := self._step(slopes, trial.point.excess[self.rows] - slopes[1:] @ step.move):
                    trial = min(trial, self._at(here.y + again.move), key=self._merit)
            share, length = (merit - self._merit(trial)) / promised, (np.abs(step.move) * self.effects)[: self.count]
            if share < _FAIR:
                self.radius = min(self.radius, length.max(initial=0.0)) / 3
                continue
            self.here, self.radius = trial, max(self.radius, 2.5 * length.max(initial=0.0) * (share > _GOOD))
            return True
        return False

    def _watch_more(self, trial: _Place, step: _Step) -> bool:
        """Adds some of the rows that a trial broke unseen. Returns whether those were the worst."""
        excess = trial.point.excess
        unseen = excess > max(step.violation, 0.0)
        unseen[self.rows] = False
        worst = unseen.any() and excess[unseen].max() > 1.5 * excess[self.rows].max(initial=0.0)
        new = self._chosen(excess, unseen)
        crowded = len(self.rows) + len(new) > _MOST
        self.rows = np.union1d(self.rows[step.duals != 0] if crowded else self.rows, new)
        return bool(worst)

    def _chosen(self, excess: Array, among: Array) -> Array:
        """Of some rows, each label's worst, and a sample. Those of a limit at nearby times are nearly alike."""
        tops, others = self._tops(excess, among), self.evaluator.highest(excess, among)
        room = max(_FEW, len(self.acting) - 2 * len(tops))
        return np.union1d(others[:: -(-len(others) // room) or 1], tops)

    def _tops(self, excess: Array, among: Array) -> Array:
        tops = []
        for rows in self.evaluator.rows:
            labels = len(rows.scale)
            times = np.where(among, excess, -np.inf)[rows.place].reshape(-1, labels).argmax(axis=0)
            tops += [row for row in rows.place.start + times * labels + np.arange(labels) if among[row]]
        return np.array(tops, dtype=np.int64)

    def _admit(self, slopes: Array) -> None:
        """Notes how strongly each variable acts. One that is new gets a slight curvature in proportion."""
        self.effects = np.maximum(self.effects, np.abs(slopes).max(axis=0))
        new, known = (
            np.setdiff1d(np.flatnonzero((self.effects > 0) & (self.low < self.high)), self.acting),
            len(self.acting),
        )
        self.effects[new] = np.maximum(self.effects[new], 1e-3 * self.effects[: self.count].max(initial=0.0))
        if len(new):
            self.acting, old = np.append(self.acting, new), self.curvature
            self.curvature = np.diag(np.maximum(self.effects[self.acting], 1e-4) ** 2)
            self.curvature[:known, :known] = old

    def _step(self, slopes: Array, excess: Array) -> _Step | None:
        """The quadratic program, as a least distance. A last variable is the violation that remains."""
        acting, y, equal, count = self.acting, self.here.y, self.evaluator.equal[self.rows], len(self.acting)
        reach = np.where(acting < self.count, self.radius / self.effects[acting], 1e3)
        low, high = np.maximum((self.low - y)[acting], -reach), np.minimum((self.high - y)[acting], reach)
        normals = np.vstack([slopes[1:], -slopes[1:][equal]])[:, acting]
        rows = np.zeros((len(normals) + 2 * count + 1, count + 1))
        rows[: len(normals), :count], rows[: len(normals), count], rows[-1, count] = normals, -1.0, -1.0
        rows[len(normals) : -1, :count] = np.vstack([np.eye(count), -np.eye(count)])
        room = np.concatenate([excess, -excess[equal], -high, low, [0.0]])
        curvature = self.curvature + np.diag(_LEAST_CURVATURE * self.effects[acting] ** 2)
        root = np.eye(count + 1) / math.sqrt(_ELASTIC)
        try:
            root[:count, :count] = np.linalg.inv(np.linalg.cholesky(curvature)).T
        except np.linalg.LinAlgError:
            return None
        free = -root @ (root.T @ np.append(slopes[0, acting], _ELASTIC))
        if (found := least_distance(rows @ root, room + rows @ free)) is None:
            return None
        move, own = np.zeros(len(y)), np.clip((free + root @ found.move)[:count], low, high)
        for bound in ((self.low - y)[acting], (self.high - y)[acting]):
            own = np.where(np.abs(own - bound) < _ROUNDING, bound, own)
        move[acting], duals = own, found.duals[: len(excess)].copy()
        duals[equal] -= found.duals[len(excess) : len(normals)]
        change = slopes[0] @ move + own @ self.curvature @ own / 2
        return _Step(move, duals, float(change), float((room[: len(normals)] + normals @ own).max(initial=0.0)))

    def _learn(self, before: _Place) -> None:
        """The BFGS update of the Lagrangian's curvature, with Powell's damping."""
        binding = np.flatnonzero(self.duals)
        change = np.append(1.0, self.duals[binding]) @ (
            self._slopes(self.here, binding) - self._slopes(before, binding)
        )
        move, change = (self.here.y - before.y)[self.acting], change[self.acting]
        expected = self.curvature @ move
        assumed, met = move @ expected, move @ change
        if assumed > 0 and math.isfinite(met):
            share = 1.0 if met >= 0.2 * assumed else 0.8 * assumed / (assumed - met)
            change = share * change + (1 - share) * expected
            self.curvature += np.outer(change, change) / (move @ change) - np.outer(expected, expected) / assumed

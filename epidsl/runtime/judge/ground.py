"""The ground around an answer, in scales taken there: the heights of other points, and how much lower counts."""

import math
from dataclasses import replace

import numpy as np

from ..methods.base import UNFINISHED, Answer
from ..methods.ranking import ranker
from ..methods.sizing import sized_at
from ..problems.coordinates import Coordinates
from ..problems.evaluator import OutOfTime
from ..results.ensemble import Ensemble
from ..results.terms import measured_size

Array = np.ndarray
GAIN = 1e-5
"""The share of the objective's size by which a rival must be better."""
_GAIN_ON_RANDOM_RUNS = 1e-3
_EXACT = 1e-6  # of their size: unknowns that are this close are the same
_UNSIZED = 1e-3  # of its scale
_ROUNDING = 1e-11  # of the objective, which may be a sum of many terms
_BLINDING = 1e-2  # of the objective, or of its changes: with more noise, no point can be told from another
_TIGHTER = 1e-2  # the engine's tolerances, in the run that shows the objective's noise


class Ground:
    """By values alone. A point `y` is in the coordinates of a search. One that breaks a constraint is infinitely high.

    Attributes:
        value: The answer's signed objective.
        size: The objective, or how much it changes with the unknowns if that is far less.
        tolerance: The least gain that is not noise, and that matters.
        is_noisy: Whether the engine's errors are too large for any verdict.
        lowest: The best point so far that meets the constraints, and its signed objective.
    """

    def __init__(self, answer: Answer, roots: bool = True) -> None:
        task = answer.task.ended(answer.horizon)
        if task.unknowns.start.shape != answer.z.shape:  # a free end has dropped a period
            task = answer.task.ended(None)
        self.answer, self.task = answer, sized_at(task, answer.z)
        self.coordinates, self.count = Coordinates(self.task, roots), len(answer.z)
        self.origin, self.low, self.high = self.coordinates.of(answer.z), self.coordinates.low, self.coordinates.high
        self.value = answer.rank.objective
        self._prepare()
        self.is_noisy = False
        self.lowest = self.origin, self.value
        self.size, self.tolerance = self._measure()

    def _prepare(self) -> None:
        self._rank = ranker(self.task)

    def unknowns(self, y: Array) -> Array:
        return self.task.allowed(self.coordinates.exact(y[: self.count]))

    def objective(self, y: Array) -> float:
        """Signed, and whatever the constraints."""
        return self._rank(self.unknowns(y)).objective

    def height(self, y: Array) -> float:
        if not self.task.time_left:
            raise OutOfTime
        rank = self._rank(self.unknowns(y))
        if not rank.violation and rank.objective < self.lowest[1]:
            self.lowest = y, rank.objective
        return math.inf if rank.violation else rank.objective

    def _change(self, y: Array) -> float:
        """Of the objective, from the answer to a point."""
        return self.objective(y) - self.value

    def _measure(self) -> tuple[float, float]:
        """Unknowns are never exact, so near an optimum of 0 the tolerance is what their last digits are worth."""
        way = np.zeros(len(self.origin))
        way[: self.count] = np.random.default_rng(0).uniform(0.5, 1.0, self.count)
        way[1::2] *= -1 if self.count < 4 else 1
        sized = np.abs(self.origin) > _UNSIZED  # the scale of an unknown near 0 is only an estimate
        way *= sized if sized[: self.count].any() else 1.0

        def change(step: Array | float) -> float:
            return self.objective(np.clip(self.origin + step * way, self.low, self.high)) - self.value

        far = (self._change(np.clip(self.origin + step * way, self.low, self.high)) for step in (0.1, -0.1))
        changes = [abs(own) for own in far if math.isfinite(own)]
        size = min(abs(self.value), 100 * max(changes, default=math.inf))
        if not self.task.scenario.random:
            terms = measured_size(self.task.package, self.answer.run._trace, f"{self.task.name}.objective")
            size = min(size, 100 * terms or size)
        if isinstance(run := self.answer.run, Ensemble):
            error = np.nan_to_num(run._standard_error(f"{self.task.name}.objective"))
            return size, max(_GAIN_ON_RANDOM_RUNS * size, _ROUNDING * abs(self.value), float(error))
        inside = _EXACT * sized * ((self.origin > self.low + _EXACT) & (self.origin < self.high - _EXACT))
        bend = min(abs(change(inside) + change(-inside)), 1e-3 * max(changes, default=0.0))
        self.is_noisy = (noise := self._noise()) > _BLINDING * max(abs(self.value), *changes, 0.0)
        tolerance = max(GAIN * size, _ROUNDING * abs(self.value), bend if math.isfinite(bend) else 0.0, noise)
        return max(size, tolerance / GAIN), tolerance

    def _noise(self) -> float:
        scenario = self.task.scenario
        if scenario.stepped:
            return 0.0
        tighter = scenario.changed(rtol=_TIGHTER * scenario.rtol, atol=_TIGHTER * scenario.atol)
        again = Answer(replace(self.task, scenario=tighter), self.answer.z, UNFINISHED).rank.objective
        return 10 * abs(again - self.answer.rank.objective) if math.isfinite(again) else 0.0

    def beats(self, y: Array) -> bool:
        """Whether a fresh simulation of a point meets the constraints, and gains enough."""
        rival = Answer(self.answer.task, self.unknowns(y), UNFINISHED, horizon=self.answer.horizon)
        if rival.rank.violation:
            return False
        return rival.rank.objective + self._owed(rival) < self.answer.rank.objective - self.tolerance

    def _owed(self, rival: Answer) -> float:
        """What a rival has gained by exceeding the limits within their tolerance."""
        return 0.0

"""What one more person in each compartment, at each time, adds to the optimal objective.

By the envelope theorem that is the slope of the Lagrangian, with the plan held as it is. So the multiplier of each row
that binds is found from the answer itself, whatever the method, and one reverse sweep carries them all back.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...diagnostics import EpidslError
from ..methods.base import Answer
from ..methods.libraries import BLAS
from ..methods.sizing import sized_at
from ..problems.evaluator import Evaluator, Point
from ..problems.task import EndTimes, Task
from ..results.solution import Costates
from . import sides
from .linearised import multipliers
from .verdict import OPTIMAL

Array = np.ndarray
_ACTIVE = 1e-3  # of its scale: a row that is this near its limit may have a multiplier
_ON_BOUND = 1e-4  # of its size
_UNBALANCED = 3e-3  # of the objective or its slopes: the most that the multipliers may leave of those
_MET, _EXACT = 1e-6, 1e-5  # the same as `_ACTIVE` and `_UNBALANCED`, for the rows that a method itself imposed
_EARLIER = 1e-4  # of a step: how far a free end is moved, for its slopes
_STAGES = 10  # how much more a reverse sweep costs under `ode`, for each number on the tape
_QUICK = 3e7  # numbers to sweep, which take some hundredths of a second
_CALL, _SAMPLES = 3e4, 200  # what a call costs besides, in such numbers, and how many calls a corner may take
_LARGEST = 5e7  # entries of the binding rows' Jacobian
_SLOW = "they take a while for this plan: ask for them with --costates, or read `costates` in Python"
_CORNER = "the slopes do not balance at this plan: it is not exact enough, or lies on a corner of a limit that binds"


class _Slopes(NamedTuple):
    """By each unknown in its own scale: of the objective, and of each binding row."""

    objective: Array
    rows: Array
    at_low: Array
    at_high: Array


def obstacle(answer: Answer, status: str) -> str:
    """Why an answer has no costates, if that can be told without a run."""
    task = answer.task
    reasons = {
        f"the status is `{status}`": status != OPTIMAL,
        "it is a fit, which has no cost": task.is_fit,
        "its runs are random": task.scenario.random,
        "it follows a policy, whose decisions have no gradient": task.scenario.policy,
        "its unknowns take their values from a set, so its cost moves in jumps": task.choices or answer.lattice,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


@dataclass
class Pricing:
    """Works out an answer's costates when they are first wanted. `free` is the range of a free end time."""

    task: Task
    z: Array
    free: EndTimes | None
    found: Costates | None = None

    @classmethod
    def of(cls, answer: Answer, status: str, free: EndTimes | None) -> "Pricing":
        reason = obstacle(answer, status)
        nodes = answer.imposed if answer.task.has_extremes and not free else None
        task = replace(answer.task.ended(answer.horizon), nodes=nodes)  # without all that the search has cached
        return cls(task, answer.z, free, Costates(None, reason) if reason else None)

    def __call__(self, however_slow: bool) -> Costates:
        if self.found is None:
            try:
                with np.errstate(all="ignore"), BLAS.on_one_thread("ipopt"):
                    found = self._worked_out(however_slow)
            except EpidslError as error:
                found = Costates(None, error.diagnostics[0].message)
            if found.message == _SLOW:
                return found
            self.found = found
        return self.found

    def _worked_out(self, however_slow: bool) -> Costates:
        if self.task.unknowns.start.shape != self.z.shape:
            return Costates(None, "the run ends just as a period of a control begins: fix the horizon")
        evaluator = Evaluator(sized_at(self.task, self.z), self.z)
        point, package = evaluator.at(evaluator.start), self.task.package
        if not point.run:
            return Costates(None, "the model cannot be run backward at this plan")
        trace, rows = point.run.trace, _binding(evaluator, point)
        if len(rows) * len(point.x) > _LARGEST:
            return Costates(None, f"limits bind at {len(rows):,} points, which are too many for so many unknowns")
        sweep = trace.tape.size * (1 if self.task.scenario.stepped else _STAGES)
        if not however_slow and len(rows) > 2 and len(rows) * (sweep + len(rows) * len(point.x) / 10) > _QUICK:
            return Costates(None, _SLOW)
        if not evaluator.is_swept(point):
            return Costates(None, "the run jumps, at an event or where a condition on the state changes")
        slopes, duals = self._slopes(evaluator, point, rows), np.zeros(len(point.excess))
        equal = evaluator.equal[rows]
        room, blended = np.minimum(point.excess[rows], 0.0) * ~equal, np.zeros(())
        prices = _of_the_nearest(slopes, room, equal, point.value) if self.task.nodes is not None else None
        if prices is None and (prices := _balancing(slopes, room, equal, point.value)) is None:
            if not however_slow and _SAMPLES * (sweep + _CALL) > _QUICK:
                return Costates(None, _SLOW)
            if not (corner := sides.around(evaluator, point, rows)):
                return Costates(None, _CORNER)
            count, width = len(corner.slopes), len(slopes.objective)
            ways = np.pad(corner.slopes, ((0, 0), (0, width - len(point.x))))  # a free end has a column of its own
            slopes = slopes._replace(rows=np.vstack([slopes.rows, ways]))
            room, equal = np.pad(room, (0, count)), np.pad(equal, (0, count), constant_values=True)
            if (prices := _balancing(slopes, room, equal, point.value)) is None:
                return Costates(None, _CORNER)
            for share, x in zip(prices[len(rows) :] @ corner.blends, corner.points, strict=True):
                blended = blended + share * _swept(evaluator, evaluator.at(x), None)
        duals[rows] = prices[: len(rows)]
        table, found = self.task.sign * (_swept(evaluator, point, duals) + blended) + 0.0, {}
        for name in package.named("compartment", "state"):
            found[name] = table[:, package.offsets([name]) - package.at.states].reshape(-1, *package.shapes[name])
        return Costates(found, "")

    def _slopes(self, evaluator: Evaluator, point: Point, rows: Array) -> _Slopes:
        """An unknown with an infinite slope, as a root has at 0, counts as fixed."""
        every = np.arange(len(point.excess))
        each = [evaluator.gradient(point), *(evaluator.gradient(point, 0.0, 1.0 * (every == row)) for row in rows)]
        table, near = np.array(each) * evaluator.scale, _ON_BOUND * evaluator.scale
        at_low, at_high = point.x <= evaluator.low + near, point.x >= evaluator.high - near
        if self.free and not self.task.scenario.stepped:
            end, close = self.task.scenario.horizon, _ON_BOUND * self.task.package.step
            table = np.column_stack([table, _by_the_end(evaluator, point, rows)])
            at_low = np.append(at_low, end <= self.free.earliest + close)
            at_high = np.append(at_high, end >= self.free.latest - close)
        fixed = ~np.isfinite(table).all(axis=0)
        table[:, fixed] = 0.0
        return _Slopes(table[0], table[1:], at_low | fixed, at_high | fixed)


def _binding(evaluator: Evaluator, point: Point) -> Array:
    """The rows that may have a multiplier. In continuous time those lie at or beside a crest."""
    among = point.excess > -_ACTIVE
    for rows in () if evaluator.task.scenario.stepped else evaluator.rows:
        if evaluator.package.slots[rows.slot].phase == "step":
            heights = np.pad(point.excess[rows.place].reshape(-1, len(rows.scale)), ((2, 2), (0, 0)), "edge")
            crests = heights[1:-1] >= np.maximum(heights[:-2], heights[2:]) - 1e-7
            among[rows.place] &= (crests[:-2] | crests[1:-1] | crests[2:]).ravel()
    return np.flatnonzero(among | evaluator.equal)


def _by_the_end(evaluator: Evaluator, point: Point, rows: Array) -> Array:
    """The slopes of the objective and of some rows by the horizon, in its own scale."""
    task, end = evaluator.task, evaluator.task.scenario.horizon
    for move in (-_EARLIER * task.package.step, _EARLIER * task.package.step):
        moved = task.ended(end + move)
        if moved.scenario.timetable.shapes != task.scenario.timetable.shapes:
            continue
        other = Evaluator(moved, point.x[: evaluator.count])
        there = other.at(point.x)
        if there.run and there.excess.shape == point.excess.shape:
            for ours, theirs in zip(evaluator.rows, other.rows, strict=True):
                there.excess[ours.place].reshape(-1, len(ours.scale))[:] *= theirs.scale / ours.scale
            return np.append(there.value - point.value, (there.excess - point.excess)[rows]) * end / move
    return np.full(1 + len(rows), np.nan)


def _balancing(
    slopes: _Slopes, room: Array, equal: Array, value: float, left_over: float = _UNBALANCED
) -> Array | None:
    """The multipliers that cancel the objective's slopes, with the help of the bounds. None if there are none."""
    prices = multipliers(slopes.objective, slopes.rows, room, equal, slopes.at_low, slopes.at_high)
    left = slopes.objective + prices @ slopes.rows
    left[np.where(left > 0, slopes.at_low, slopes.at_high)] = 0.0
    size = max(abs(value), np.abs(slopes.objective[~(slopes.at_low | slopes.at_high)]).sum())
    return prices if np.abs(left).sum() <= left_over * size else None


def _of_the_nearest(slopes: _Slopes, room: Array, equal: Array, value: float) -> Array | None:
    """Where the rows are those of the method, the ones that bind are far nearer to their limits than their neighbours.

    Those neighbours would balance the slopes almost as well, and give other costates.
    """
    nearest, prices = room > -_MET, np.zeros(len(room))
    found = _balancing(slopes._replace(rows=slopes.rows[nearest]), room[nearest], equal[nearest], value, _EXACT)
    if found is None:
        return None
    prices[nearest] = found
    return prices


def _swept(evaluator: Evaluator, point: Point, duals: Array | None) -> Array:
    """The slopes of the Lagrangian by the states, at each reported time."""
    assert point.run
    return np.asarray(evaluator.costates(point, duals)[point.run.trace.grid.outputs])

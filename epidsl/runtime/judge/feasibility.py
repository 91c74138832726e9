"""Decides whether constraints that an answer breaks can be met at all."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...diagnostics import RunError
from ..methods.base import BLOCKED, UNFINISHED, Answer
from ..methods.libraries import BLAS
from ..package.causes import operands_of
from ..problems.coordinates import Coordinates
from ..problems.evaluator import Evaluator, OutOfTime
from ..problems.structure.classify import certifier
from ..problems.task import Task
from .verdict import INFEASIBLE, STOPPED, Verdict

Array = np.ndarray
_MAGNITUDES = 10.0 ** np.array([-0.5, 0.5, -9, -6, *range(-4, 10), 12, 15, 20])  # times each unknown's scale
_DESCENTS = 4  # from the starts that break the constraints least, beside the one from the answer
_NEARLY = 1e-4  # of its scale: a violation this small may be the search's own shortcoming
_INSIDE = 1e-5  # of its scale, by which a descent aims within each limit
_RESCALINGS, _SETTLED = 6, 1e-4  # descents from one start at the most, and the share that one must gain
_AS_FAR = 0.9  # of the answer's violation: a descent that ends above this agrees with the method
_SAME = 1e-9  # share by which two violations may differ
_HALVINGS = 12
_NOT_FOUND = "the constraints can be met, but the search did not find how"
_ON_A_PLATEAU = "no unknown changed the shortfall at any value that was tried: give a first guess with `start`"


class _Tried(NamedTuple):
    z: Array
    over: Array  # by row or by constraint
    settled: bool = True

    @property
    def total(self) -> float:
        return float(np.sum(np.arcsinh(self.over) ** 2))


def judge_broken(answer: Answer) -> Verdict:
    """`infeasible` only if the violation has a least value above 0 from starts of many magnitudes, and is not flat."""
    task = answer.task.ended(None)
    if answer.lattice or len(task.choices) == len(answer.z):
        return Verdict(INFEASIBLE if answer.ending == BLOCKED else STOPPED, answer.message)
    search = _Descents(task, answer.z) if task.is_smooth else _Trials(task)
    first, *others = map(search.tried, [answer.z, *_starts(task)])
    others = sorted((own for own in others if np.isfinite(own.over).all()), key=lambda own: own.total)
    # A start that does worse in all may yet be off the plateau on which the answer's own shortfall lies.
    hopeful = [own for own in others if (own.over < (1 - _SAME) * first.over).any()]
    starts = {own.z.tobytes(): own for own in (first, *others[: _DESCENTS // 2], *hopeful[:_DESCENTS])}
    ends = []
    for start in starts.values():
        ends.append(end := search.descended(start))
        if not Answer(task, end.z, UNFINISHED).rank.violation:
            return Verdict(STOPPED, _NOT_FOUND, rival=_nearest(task, end.z, answer.z))
    least = min(ends, key=lambda end: end.total)
    if task.is_smooth and least.over.max() < _NEARLY:
        return Verdict(STOPPED, answer.message or "the constraints are nearly met", rival=least.z)
    broken = first.over > 0
    flat = all(np.allclose(own.over[broken], first.over[broken], rtol=_SAME, atol=0) for own in others)
    if flat and not (search.from_the_start(first) or _out_of_reach(answer) or (task.is_smooth and certifier(task))):
        return Verdict(STOPPED, _ON_A_PLATEAU, rival=answer.z)
    no_better = least.total > _AS_FAR * first.total or least.over.max() > _AS_FAR * first.over.max()
    if no_better and (answer.ending == BLOCKED or (task.is_smooth and least.settled)):
        return Verdict(INFEASIBLE)
    return Verdict(STOPPED, answer.message, rival=least.z)


def _nearest(task: Task, inside: Array, outside: Array) -> Array:
    """The answer may be good but for its violation. This is where the way to it leaves the limits."""
    for _ in range(_HALVINGS):
        broken = Answer(task, middle := task.allowed((inside + outside) / 2), UNFINISHED).rank.violation
        inside, outside = (inside, middle) if broken else (middle, outside)
    return inside


def _starts(task: Task) -> Iterator[Array]:
    """All unknowns at each magnitude, then each alone, and then mixtures."""
    unknowns, rng = task.unknowns, np.random.default_rng(0)
    anchor, scale, count = unknowns.anchor, unknowns.scale, len(unknowns.start)
    signs = [np.where(unknowns.high > anchor, 1.0, -1.0), np.where(unknowns.low < anchor, -1.0, 1.0)]
    points = [anchor, *(anchor + sign * factor * scale for sign in signs for factor in _MAGNITUDES)]
    masks = [np.isin(np.arange(count), index) for index in unknowns.index.values()]
    points += [np.where(mask, z, unknowns.start) for z in points for mask in masks if 1 < len(masks) <= 4]
    finite = np.isfinite(unknowns.width)
    whole = np.where(finite, (unknowns.low, unknowns.high), unknowns.near())
    points += [rng.uniform(*ends) for ends in (unknowns.near(), whole) for _ in range(4)]
    clipped = (task.allowed(np.clip(z, unknowns.low, unknowns.high)) for z in points)
    return iter({z.tobytes(): z for z in clipped}.values())


class _Trials:
    """By values alone."""

    def __init__(self, task: Task) -> None:
        self.task = task

    def tried(self, z: Array) -> _Tried:
        if not self.task.time_left:
            raise OutOfTime
        names = self.task.problem.constraints
        try:
            reports = [self.task.replay(z)._constraint(name).report for name in names]
        except RunError:
            return _Tried(z, np.full(len(names), np.inf))
        return _Tried(z, np.array([0.0 if report["holds"] else report["violation"] for report in reports]))

    def descended(self, start: _Tried) -> _Tried:
        return start

    def from_the_start(self, tried: _Tried) -> bool:
        return False


class _Descents:
    """By L-BFGS-B on the logarithm of the squared violations, in the scales of each start."""

    def __init__(self, task: Task, z: Array) -> None:
        self.task, self.evaluator = task, Evaluator(task, z, lifted=False)

    def _over(self, excess: Array, inside: float = 0.0) -> Array:
        return np.where(self.evaluator.equal, excess, np.maximum(excess + inside, 0.0))

    def tried(self, z: Array) -> _Tried:
        point = self.evaluator.at(z)
        return _Tried(z, np.abs(self._over(point.excess)) if point.run else np.full(len(point.excess), np.inf))

    def descended(self, start: _Tried) -> _Tried:
        """Again in new scales, for as long as that gains."""
        for _ in range(_RESCALINGS):
            start, before = self._once(start), start
            if not 0 < start.total < (1 - _SETTLED) * before.total:
                return start
        return start._replace(settled=False)

    def _once(self, start: _Tried) -> _Tried:
        from scipy.optimize import Bounds, minimize

        coordinates = Coordinates(self.task.around(start.z))

        def violation(y: Array) -> tuple[float, Array]:
            z, chain = coordinates.unknowns(y)
            point = self.evaluator.at(z)
            over = self._over(point.excess, _INSIDE)
            total = np.sum(np.arcsinh(over) ** 2) + 1e-20
            if point.run:
                duals = 2 * np.arcsinh(over) / np.hypot(1.0, over) / total
                if np.isfinite(slopes := self.evaluator.gradient(point, 0.0, duals) * chain).all():
                    return weight * math.log(total), weight * slopes
            return weight * 1e3, np.zeros_like(y)

        weight, y = 1.0, coordinates.of(start.z)
        slopes = violation(y)[1]
        steepest = np.abs(slopes[np.where(slopes > 0, y > coordinates.low, y < coordinates.high)]).max(initial=0.0)
        weight = 0.3 / steepest if steepest > 1e-12 else 1.0  # the first step is as long as the gradient

        bounds, options = Bounds(coordinates.low, coordinates.high), {"maxiter": 300, "ftol": 1e-10, "gtol": 1e-12}
        with BLAS.on_one_thread("reduced"):
            found = minimize(violation, y, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        end = self.tried(coordinates.exact(found.x))._replace(settled=found.status != 1)
        return end if end.total <= start.total else start

    def from_the_start(self, tried: _Tried) -> bool:
        """Whether a limit on the state is broken at the first moment, which no control can change."""
        limits = zip(self.task.parts, self.evaluator.rows, strict=True)
        paths = [
            rows for (_, part), rows in limits if self.task.package.slots[rows.slot].phase == "step" and not part.inputs
        ]
        return not self.task.parameters and any(tried.over[rows.place][: len(rows.scale)].any() for rows in paths)


def _out_of_reach(answer: Answer) -> bool:
    """Whether a broken constraint is computed from no unknown, at any time."""
    task, package = answer.task, answer.task.package
    if package.description.events or task.scenario.policy:
        return False
    for name in (name for name in task.problem.constraints if answer.run._constraint(name).multiple > 1):
        found, pending = set(), [part.excess for part in package.constraints[name].parts]
        while pending:
            if (slot := pending.pop()) in package.slots and slot not in found:
                found.add(slot)
                pending += [*operands_of(package, slot), f"{slot}.ahead", f"{slot}.initial"]
                pending += [own.gained for own in package.description.delays if own.past == slot]
        if not found & set(task.problem.unknowns):
            return True
    return False

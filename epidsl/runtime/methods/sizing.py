"""Finds the magnitude of each unknown by trying powers of ten, so that no search depends on units or on a range.

A range that is not far wider than that magnitude is left to serve as the scale, and a fair guess as the start.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..problems.evaluator import Evaluator, OutOfTime
from ..problems.task import Task
from ..problems.unknowns import Sizing, Unknowns
from .base import FAILED, Rank
from .ranking import ranker

Array = np.ndarray
Ranker = Callable[[Array], tuple[Rank, Array]]
_DECADES = 20  # that are tried on each side
_GENEROUS = 300  # times the magnitude: a range that is wider, or a guess that is further off, says nothing
_ROOM = 10  # times the magnitude, which is then the scale
_HAIR = 1e-3  # of its range or its scale: an unknown that is nearer to 0 may have been left there by a search
_FEW = 4  # unknowns, up to which a guess may be overruled though its range agrees with it
_APART = 16  # labels and parameters, up to which each is tried alone
_MET = 1e-12  # of a constraint's scale, which for a limit of 0 may be far too large
_PASSES = 3  # since the best magnitude of one unknown depends on the others


class _Trial(NamedTuple):
    factor: float
    rank: Rank
    excess: Array  # of each row of the constraints, over its scale


def sized(task: Task) -> Task:
    """The task with a scale for each unknown whose range is generous, and a new start for one that is far off."""
    fixed = task.ending(task.free.latest, exactly=True) if task.free else task
    unknowns = fixed.unknowns
    if not (groups := _groups(fixed)):
        return task
    start, sizes = unknowns.start.copy(), np.full(len(unknowns.start), np.nan)
    try:
        rank = _ranker(fixed)
        for _ in range(_PASSES if len(groups) > 1 else 1):
            before = start.copy()
            for own in groups:
                kept = _is_kept(task, unknowns, own, len(groups))
                start[own], sizes[own] = _magnitude(unknowns, start, own, rank, kept)
            if np.array_equal(before, start):
                break
    except OutOfTime:
        pass
    moved = np.where(start != unknowns.start, start, np.nan)
    if np.isnan(sizes).all() and np.isnan(moved).all():
        return task
    if task.box:
        return task.restricted(replace(unknowns, start=start, sizes=sizes))
    sizing = {}
    for name, index in unknowns.index.items():
        index = index if name in task.package.controls else index[None]
        sizing[name] = Sizing(np.fmax.reduce(sizes[index]), moved[index][0])
    return replace(task, sizing=sizing)


def sized_at(task: Task, z: Array) -> Task:
    """The task from `z`, in the scales of that. An unknown that is 0, or a hair from it, has none, and so is tried."""
    before, there = task.unknowns, task.around(z)
    reference = np.where(np.isfinite(before.width), before.width, before.scale)
    small = [own for own in _groups(task) if (np.abs(z[own]) < _HAIR * reference[own]).all()]
    if not small:
        return there
    rank, sizes = _ranker(task.restricted(replace(before, start=z))), there.unknowns.scale.copy()
    for own in small:
        start = z.copy()
        start[own] = before.anchor[own]
        found = _magnitude(before, start, own, rank, kept=True)[1]
        sizes[own] = np.maximum(np.where(found > 0, found, before.scale[own]), np.abs(z[own]).max())
    return there.restricted(replace(there.unknowns, sizes=sizes))


def _groups(task: Task) -> list[Array]:
    """The elements that are tried together. A range such as [2, 50] leaves no doubt about a magnitude."""
    unknowns = task.unknowns
    groups = [strand.elements for strand in unknowns.strands(task.package.controls)]
    if len(groups) > _APART:
        groups = [np.unique(index) for index in unknowns.index.values()]
    doubtful = unknowns.width > _GENEROUS * np.abs(unknowns.anchor)
    return [own for own in groups if own[0] not in task.choices and doubtful[own].any()]


def _is_kept(task: Task, unknowns: Unknowns, own: Array, groups: int) -> bool:
    """Whether a first guess stands. Among many unknowns, one alone can make up for the errors of all the others."""
    agreed = np.abs(unknowns.start - unknowns.anchor)[own].max() * _ROOM >= unknowns.width[own].max()
    return task.is_guessed or (bool(agreed) and groups > _FEW)


def _ranker(task: Task) -> Ranker:
    """A violation is measured in one scale throughout, so that it shows the way to a limit of 0 too."""
    if task.scenario.random:
        plain = ranker(task)
        return lambda z: (plain(z), np.zeros(0))
    evaluator = Evaluator(task, task.unknowns.start, lifted=False)

    def rank(z: Array) -> tuple[Rank, Array]:
        point = evaluator.at(z)
        over = np.where(evaluator.equal, np.abs(point.excess), point.excess)
        return Rank(float(over[over > _MET].sum()), point.value) if point.run else FAILED, point.excess

    return rank


def _magnitude(unknowns: Unknowns, start: Array, own: Array, rank: Ranker, kept: bool) -> tuple[Array, Array]:
    """The start and the scale of some elements. The scale is NaN if the declared one will do."""
    anchor, low, high, width = (side[own] for side in (unknowns.anchor, unknowns.low, unknowns.high, unknowns.width))
    offset = start[own] - anchor
    base = offset if offset.any() else np.minimum(width / min(width.max(), 1e100), 1.0) * min(width.max(), 1.0)
    sides = [1.0] if offset.any() else [side for side, end in ((1.0, high), (-1.0, low)) if (end != anchor).any()]

    def point(factor: float) -> Array:
        return np.clip(anchor + factor * base, low, high)

    def trial(factor: float) -> _Trial:
        z = start.copy()
        z[own] = point(factor)
        return _Trial(factor, *rank(z))

    nothing = trial(0.0)
    trials = [found for side in sides for found in _scan(trial, point, side, nothing)]
    first = trials[0] if offset.any() else nothing
    if (found := _telling(nothing, trials, point)) is None:
        return start[own], np.full(len(own), np.nan)
    size, declared = abs(found.factor), unknowns.scale[own].max() / np.abs(base).max()
    far = not 1 / _GENEROUS < size < _GENEROUS if offset.any() else not size / _GENEROUS < declared < size * _GENEROUS
    moves = not kept and _better(found.rank, first.rank) and (far or first.rank == FAILED)
    size = size if moves or not offset.any() else max(size, 1.0)
    fair = declared < size * _GENEROUS and (declared > size / _ROOM or np.isfinite(width).all())
    scale = np.minimum(_ROOM * size * np.where(base != 0, np.abs(base), np.abs(base).max()), width)
    if len(np.unique(np.abs(base))) > 1 and offset.any():  # a guess that varies says nothing of single elements
        scale = np.minimum(scale.max(), width)
    return point(found.factor) if moves else start[own], np.full(len(own), np.nan) if fair else scale


def _scan(
    trial: Callable[[float], _Trial], point: Callable[[float], Array], side: float, nothing: _Trial
) -> list[_Trial]:
    """Down from the factor 1 until that is the same as 0, and up until it gets worse."""
    trials, zero = [trial(side)], nothing.rank
    for power in range(1, _DECADES):
        last, reference = trials[-1].rank, zero if zero != FAILED or power < 2 else trials[-2].rank
        if all(_vanishes(last[i], reference[i], [own.rank[i] for own in trials]) for i in range(2)):
            break
        trials.append(trial(side * 10.0**-power))
    worse, last = 0, trials[0].rank
    for power in range(1, _DECADES):
        if worse == 2 or np.array_equal(point(side * 10.0**power), point(side * 10.0 ** (power - 1))):
            break
        trials.append(trial(side * 10.0**power))
        rank = trials[-1].rank
        matters = all(_differences(trials[-1], nothing)) or any(_better(own.rank, zero) for own in trials)
        rises = rank == FAILED or (_better(last, rank) and matters)
        worse, last = worse + 1 if rises and any(own.rank != FAILED for own in trials) else 0, rank
    return trials


def _vanishes(value: float, reference: float, seen: list[float]) -> bool:
    """Whether a difference is nothing beside the changes so far, and the value, which may be mostly a constant."""
    change = max((abs(own - reference) for own in seen if math.isfinite(own)), default=0.0)
    nothing = min(1e-7 * abs(reference) or 1e-9 * change, 1e-3 * change)
    return math.isfinite(reference) and abs(value - reference) <= nothing


def _differences(trial: _Trial, nothing: _Trial) -> list[bool]:
    """Whether the objective has changed by a tenth, unless it was 0 and so has no size; and whether any limit has."""
    base, found = nothing.rank.objective, []
    if base:
        found.append(not math.isclose(trial.rank.objective, base, rel_tol=0.1))
    if len(trial.excess):
        found.append(bool(np.abs(trial.excess - nothing.excess).max() > 0.1) or trial.rank == FAILED)
    return found


def _better(rank: Rank, than: Rank) -> bool:
    if rank.violation < 0.999 * than.violation or than.violation < 0.999 * rank.violation:
        return rank.violation < than.violation
    return rank.objective < than.objective - 1e-12 * abs(rank.objective)


def _telling(nothing: _Trial, trials: list[_Trial], point: Callable[[float], Array]) -> _Trial | None:
    """The smallest trial that has nearly all the gain or, if none gains, that makes every difference there is."""
    best, ordered = nothing, sorted(trials, key=lambda own: abs(own.factor))
    for own in ordered:
        best = own if _better(own.rank, best.rank) else best
    if best is nothing:
        changes = [_differences(own, nothing) for own in ordered]
        firsts = [next((i for i, own in enumerate(changes) if own[kind]), -1) for kind in range(len(changes[0]))]
        return ordered[max(firsts)] if max(firsts, default=-1) >= 0 else None
    if best is ordered[-1] and not np.array_equal(point(best.factor), point(10 * best.factor)):
        best = next((own for own in ordered if np.allclose(own.rank, best.rank, rtol=1e-6, atol=0)), best)
        return None if best is ordered[-1] else best  # it may gain without end
    gain = min(abs(nothing.rank.objective - best.rank.objective), abs(best.rank.objective))
    close = Rank(best.rank.violation, best.rank.objective + 1e-3 * gain)
    return next(own for own in ordered if not _better(close, own.rank))

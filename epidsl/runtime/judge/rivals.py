"""Tries to beat an answer that has gradients: by walks, by a short search of the judge's own, and along corners."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..methods import corners, newton, quasi_newton
from . import rays
from .merit import Merit
from .rays import Walked

Array = np.ndarray
_REACH = 0.3  # of each unknown's size. A search that went further could leave the hollow that the answer is in.
_FEW, _NEWTON_STEPS = 12, 20  # variables, up to which the search has second derivatives
_ITERATIONS, _ROUNDS = 8, 6  # of L-BFGS. Another round follows while the last one gained.
_LEVEL = 1e-3  # of the objective's size: what the gradient may promise, over all unknowns, if it counts as 0
_RADII, _SAMPLES = [1e-4, 1e-8, 1e-12, 1e-16], 30  # of the gradients taken at a corner. Only zeros need all the radii.
_HARSHER = 100  # the penalty of the second try, if the first was lower only where constraints are broken
_SOUND = (
    1e-3  # of the objective's size: how much lower a point may be by a method's multipliers, if they are to be kept
)
_LARGEST_JACOBIAN = 1e6  # entries of the rows that bind. Past this, the judge's least squares would take minutes.


class Challenge(NamedTuple):
    rival: Array | None
    endless: str = ""
    stationary: bool = False
    level: bool = False  # whether the gradient itself is 0, and not only some mean of those at a corner


def challenge(merit: Merit) -> Challenge:
    """A method's own multipliers serve if nothing is far lower by them. Otherwise the judge works out its own."""
    ends: list[Walked] = []
    for restoring in _pricings(merit, ends):
        slopes = merit(merit.origin)[1]
        level = stationary = _is_level(merit, slopes)
        ends[:] = list(rays.walks(merit, slopes))
        if endless := next((end for end in ends if end.endless), None):
            return Challenge(endless.y, endless.endless)
        ends += _searches(merit, min(ends, key=lambda end: end.height).y, stationary and not _gains(merit, ends))
        if not stationary and not _gains(merit, ends):
            radii = _RADII if np.abs(merit.origin[: merit.count]).max() < _RADII[0] else _RADII[:1]
            merit.met_undefined, budget = False, len(radii) * min(_SAMPLES, 4 * len(slopes) + 4)
            found = corners.descend(merit, merit.origin, merit.low, merit.high, radii, budget, len(radii) > 1)
            ends.append(Walked(found.y, merit.height(found.y)))
            stationary = found.settled and not merit.met_undefined
        for y in _candidates(merit, ends, restoring):
            if merit.beats(y):
                return Challenge(y)
        if not (merit.evaluator.rows and _gains(merit, ends)):
            break
    return Challenge(None, stationary=stationary, level=level)


def _pricings(merit: Merit, ends: list[Walked]) -> Iterator[bool]:
    """Sets the multipliers and penalties for each try, and says whether it can afford to restore a point.

    `ends` holds those of the latest try.
    """
    affordable = True
    if merit.answer.prices:
        merit.adopt(merit.answer.prices)
        yield (affordable := bool(np.count_nonzero(merit.duals) * len(merit.origin) <= _LARGEST_JACOBIAN))
    if affordable and not (ends and min(end.height for end in ends) > merit.value - _SOUND * merit.size):
        merit.price()
        yield True
    merit.penalties *= _HARSHER
    yield affordable


def _gains(merit: Merit, ends: list[Walked]) -> bool:
    return any(end.height < merit.value - merit.tolerance for end in ends)


def _is_level(merit: Merit, slopes: Array) -> bool:
    room = np.minimum(np.where(slopes > 0, merit.origin - merit.low, merit.high - merit.origin), _REACH)
    return bool(np.abs(slopes) @ room <= _LEVEL) and not merit.met_undefined


def _searches(merit: Merit, start: Array, level: bool) -> Iterator[Walked]:
    """With few variables, Newton's method and the way that curves down most. With many, a nudge shows a saddle."""
    low, high = np.maximum(merit.low, start - _REACH), np.minimum(merit.high, start + _REACH)
    if len(start) > _FEW:
        nudge = 1e-2 * np.random.default_rng(0).standard_normal(len(start)) * ((start > low) & (start < high))
        starts = [np.clip(start + nudge, low, high), *([] if level else [start])]
        ends = [_quasi_newton(merit, own, low, high) for own in starts]
    else:
        ends, free = [newton.descend(merit, start, low, high, _NEWTON_STEPS)[0]], np.flatnonzero(merit.low < merit.high)
        matrix = newton.hessian(merit, merit.origin, merit(merit.origin)[1], free, merit.high)
        inside = ((merit.origin > merit.low) & (merit.origin < merit.high))[free]
        for own in (inside, ~inside | inside)[: 2 - inside.all()] if len(free) > 1 else ():
            if own.sum() > 1 and (found := np.linalg.eigh(matrix[np.ix_(own, own)])).eigenvalues[0] < 0:
                way = np.zeros(len(start))
                way[free[own]] = found.eigenvectors[:, 0]
                yield from (rays.along(merit, side * way) for side in (1, -1))
    yield from (Walked(y, merit.height(y)) for y in ends)


def _quasi_newton(merit: Merit, y: Array, low: Array, high: Array) -> Array:
    steps = quasi_newton.descent(merit, y, low, high)
    reached = next(steps)
    for _ in range(_ROUNDS):
        before, reached = reached, [reached, *islice(steps, _ITERATIONS)][-1]
        if not (reached.value < 1 and (before.value - reached.value) * merit.size > 0.1 * merit.tolerance):
            break
    return reached.x


def _candidates(merit: Merit, ends: list[Walked], restoring: bool) -> Iterator[Array]:
    """The points that may beat the answer: the best that met the constraints, then the lowest, put back within them."""
    if merit.lowest[1] < merit.value - merit.tolerance:
        yield merit.lowest[0]
    lowest = min(ends, key=lambda end: end.height)
    for share in (1.0, 0.25, 0.05) if merit.evaluator.rows else ():
        y = merit.origin + share * (lowest.y - merit.origin)
        if not merit.height(y) < merit.value - merit.tolerance:
            return
        yield y  # if it is only a peak's ceiling that it exceeds, a simulation may still find it better
        restored = merit.restored(y) if restoring else None
        if restored is not None and merit.objective(restored) < merit.value - merit.tolerance:
            yield restored

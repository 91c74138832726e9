"""Walks out from an answer by powers of ten, in many directions, for as long as the ground does not rise.

So a walk crosses a plateau, and leaves a maximum, but never climbs out of the hollow that a guess has chosen.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..problems.task import Task
from ..problems.unknowns import Strand
from .ground import Ground

Array = np.ndarray
_STEPS = 10.0 ** np.array([-2, -1, -0.5, 0, 0.5, *range(1, 31)])  # as multiples of an unknown's size
_SHORT_STEPS = 10.0 ** -np.arange(3, 16)  # those past the fourth only for an unknown that is 0, and so has no size
_SHARES = [0.5, *10.0 ** -np.arange(1, 16), 0.0]  # of the way from 0
_ENDLESS = 12  # powers of ten: so many gains in a row have no end, and so many steps without one end a walk
_FLAT, _HALVINGS = 1e-4, 6  # of the tolerance, within which the ground is a plateau; and to find its edge
_STRANDS, _ELEMENTS, _RANDOM = 16, 3, 1  # that are walked along, at the most


class Walked(NamedTuple):
    y: Array
    height: float
    endless: str = ""  # how the unknowns move, if the objective gains without end


def walk(ground: Ground, points: Iterable[Array], moving: str = "") -> Walked:
    """The lowest of some points that lead away from the answer."""
    best = last = Walked(ground.origin, ground.value)
    flat = gains = 0
    for y in points:
        if np.array_equal(y := np.clip(y, ground.low, ground.high), last.y):
            return best
        height = ground.height(y)
        if not height <= best.height + ground.tolerance:
            if flat and abs(last.height - ground.value) <= _FLAT * ground.tolerance:
                return _over_the_edge(ground, last.y, y) or best
            if math.isfinite(height) or gains < _ENDLESS or math.isfinite(ground.objective(y)):
                return best
            break  # it gained until the numbers overflowed
        flat, gains = (0, gains + 1) if height < best.height - ground.tolerance else (flat + 1, 0)
        last = Walked(y, height)
        best = last if height < best.height else best
        if flat > _ENDLESS + 5:
            return best
    else:
        furthest = np.abs(last.y - ground.origin).argmax()
        end = (ground.high if last.y[furthest] > ground.origin[furthest] else ground.low)[furthest]
        if np.isfinite(end) or abs(last.y[furthest]) <= abs(ground.origin[furthest]):
            return best
    within_limits = ground.lowest[1] <= best.height + ground.tolerance
    return best._replace(endless=moving) if gains >= _ENDLESS and within_limits else best


def _over_the_edge(ground: Ground, level: Array, higher: Array) -> Walked | None:
    """A long step from a plateau may pass over a dip, so its edge is found by halving."""
    for _ in range(_HALVINGS):
        height = ground.height(middle := (level + higher) / 2)
        if height < ground.value - ground.tolerance:
            return Walked(middle, height)
        level, higher = (middle, higher) if height <= ground.value + ground.tolerance else (level, middle)
    return None


def along(ground: Ground, way: Array, moving: str = "", slopes: Array | None = None) -> Walked:
    """`way` loses the parts that point out of the ranges. Shorter steps follow, unless `slopes` rule out a gain."""
    way = np.where(((ground.origin <= ground.low) & (way < 0)) | ((ground.origin >= ground.high) & (way > 0)), 0.0, way)
    way = way / (np.abs(way).max(initial=0.0) or 1.0)
    found = walk(ground, (ground.origin + step * way for step in _STEPS), moving)
    unsized = (way * (np.abs(ground.origin) < _SHORT_STEPS[0])).any()
    slope = -math.inf if slopes is None else ground.size * (slopes @ way)
    promising = way.any() and (_STEPS[0] * slope < -ground.tolerance or (unsized and slope <= 0))
    for step in _SHORT_STEPS if promising else ():
        if found.height < ground.value - ground.tolerance:
            break
        height = ground.height(y := np.clip(ground.origin + step * way, ground.low, ground.high))
        found = Walked(y, height) if height < found.height else found
        if abs(height - ground.value) <= ground.tolerance or (step < 1e-5 and not unsized):
            break
    return found


def walks(ground: Ground, slopes: Array | None) -> Iterator[Walked]:
    """Along the gradient, if there is one, then each unknown, each label, some elements and some random directions."""
    task, origin, rng = ground.task, ground.origin, np.random.default_rng(0)
    free = np.arange(len(origin)) < ground.count
    free[list(task.choices)] = False
    anchor = np.clip(0.0, ground.low, ground.high)
    together = together_grow(task)
    if slopes is not None:
        yield along(ground, -slopes, together)
    if np.count_nonzero(origin[free]) > 1:
        yield along(ground, origin * (free | (np.arange(len(origin)) >= ground.count)), together, slopes)
    for name, elements in _strands(ground, rng):
        own = np.bincount(elements, minlength=len(origin)).astype(bool) & free
        if slopes is not None and len(elements) > 1:
            yield along(ground, -slopes * own, f"`{name}` grows")
        yield along(ground, 1.0 * own, f"`{name}` grows", slopes)
        yield along(ground, -1.0 * own, f"`{name}` falls", slopes)
        if (origin != anchor)[own].any():
            shrunk = (np.where(own, anchor + share * (origin - anchor), origin) for share in [0.9, *_SHARES])
            yield walk(ground, shrunk, f"`{name}` nears {task.unknowns.anchor[elements[0]]:g}")
    for _ in range(_RANDOM if free.sum() > 1 else 0):
        way = rng.standard_normal(len(origin)) * free
        yield from (along(ground, side * way, together, slopes) for side in (1, -1))


def together_grow(task: Task) -> str:
    """Words for a move of all the unknowns that can go on for ever."""
    names = [f"`{name}`" for name, own in task.unknowns.index.items() if np.isinf(task.unknowns.width[own]).any()]
    return f"{names[0]} grows" if len(names) == 1 else "the unknowns grow"


def _strands(ground: Ground, rng: np.random.Generator) -> list[Strand]:
    unknowns = ground.task.unknowns
    labels = unknowns.strands(ground.task.package.controls)
    several = [strand for strand in labels if len(strand.elements) > 1]
    found = [Strand(name, np.unique(index)) for name, index in unknowns.index.items()]
    found += [labels[i] for i in np.sort(rng.permutation(len(labels))[:_STRANDS])]
    for name, elements in (several[i] for i in rng.integers(len(several) or 1, size=_ELEMENTS if several else 0)):
        found.append(Strand(name, rng.choice(elements, 1)))
    return list({strand.elements.tobytes(): strand for strand in found}.values())


def swaps(ground: Ground, values: dict[int, Array]) -> None:
    """Tries each element that has a set of values at the next one on each side."""
    z = ground.answer.z
    for i, own in values.items():
        for value in (own[own < z[i]].max(initial=-np.inf), own[own > z[i]].min(initial=np.inf)):
            if math.isfinite(value):
                ground.height(ground.coordinates.of(np.where(np.arange(len(z)) == i, value, z)))

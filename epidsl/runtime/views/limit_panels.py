"""The panels of what an `always` constraint limits, against its limits."""

from __future__ import annotations

import itertools
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ...common.format.description import Relation
from ..results.run import Run
from . import curves
from .captions import constraint_key, heading, title_of, unit_of
from .curves import Curve, Line
from .drawing import Panel
from .noise import is_level, is_noise
from .panels import LINES, Courses, bands

Array = np.ndarray


class Limited(NamedTuple):
    """The comparisons that limit one quantity, as the two ends of a range do, and the name of that if it has one."""

    parts: list[Relation]
    name: str


def _sides(run: Run, part: Relation) -> tuple[Array, Array, Array]:
    """The value, its limit and the excess, by node and element."""
    excess, bound = run._trace.excess_and_limit(run._package, part.excess)
    excess = excess * (not is_noise(run, part.excess))
    with np.errstate(invalid="ignore"):
        return bound - excess if part.floor else bound + excess, bound, excess


def _same(first: Array, second: Array) -> bool:
    size = np.abs(first[np.isfinite(first)]).max(initial=0)
    return first.shape == second.shape and np.allclose(first, second, rtol=0, atol=1e-9 * size, equal_nan=True)


def limited(run: Run, constraint: str) -> list[Limited]:
    found: list[Limited] = []
    for part in run._package.constraints[constraint].parts:
        value = _sides(run, part)[0]
        if not np.isfinite(value).any():  # as under a limit of `inf`
            continue
        if alike := [own for own in found if _same(value, _sides(run, own.parts[0])[0])]:
            alike[0].parts.append(part)
        else:
            found.append(Limited([part], _named(run, value)))
    return found


def _named(run: Run, value: Array) -> str:
    """The output that has these values, or that adds up to them. A level value could be any of several."""
    package = run._package
    for name in () if is_level(value) else run._outputs():
        own = run._trace.over_time(package, name)
        if _same(value, own) or _same(value, own.sum(axis=1, keepdims=True)):
            return name
    return ""


def is_idle(run: Run, constraint: str) -> bool:
    """Whether it holds, and nothing in it changes."""
    parts = [part for own in limited(run, constraint) for part in own.parts]
    return run.constraints[constraint]["holds"] and all(is_level(_sides(run, part)[2]) for part in parts)


def of_constraint(courses: Courses, constraint: str) -> list[Panel]:
    return [partial(_panel, courses, constraint, own) for own in limited(courses.run, constraint)]


def _lines(run: Run, parts: list[Relation]) -> list[list[Line]]:
    """For each element, its value and then its limits. Of many, only the one nearest a limit at each time."""
    sides = [_sides(run, part) for part in parts]
    arrays = [sides[0][0], *(bound for _, bound, _ in sides)]
    if arrays[0].shape[1] > LINES:
        nearest = np.max([excess for _, _, excess in sides], axis=0).argmax(axis=1)[:, None]
        arrays = [np.take_along_axis(array, nearest, axis=1) for array in arrays]
    times, held = run._trace.grid.times, run._package.slots[parts[0].excess].phase == "hold"
    return [[Line(times, array[:, i], held) for array in arrays] for i in range(arrays[0].shape[1])]


def _panel(courses: Courses, constraint: str, own: Limited, axes: Axes) -> None:
    run, package, key = courses.run, courses.run._package, constraint_key(constraint)
    lines, idle = _lines(run, own.parts), courses.no_action and _lines(courses.no_action, own.parts)
    labels = [", ".join(at) for at in itertools.product(*package.axes(own.parts[0].excess))]
    ends = bands(run, [own.name], summed=True).get(own.name) if own.name and len(labels) == 1 else None
    labels = [f"the worst of {len(labels):,} groups"] if len(labels) > LINES else labels
    alone = courses.label or heading(package, own.name) or "value"
    found = [
        Curve(label or alone, lines[i][0], idle[i][0] if idle else None, ends, lines[i][1:])
        for i, label in enumerate(labels)
    ]
    title = f"{heading(package, own.name)}, against {constraint}" if own.name else f"constraint {constraint}"
    curves.draw(run, title_of(package, key) or title, unit_of(package, key) or unit_of(package, own.name), found, axes)

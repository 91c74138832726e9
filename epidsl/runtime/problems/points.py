"""A problem's objective and its gradient at many points, which share the steps of one run where they can."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.output import ByName
from ...diagnostics import EpidslError, InputError
from ..package import overrides
from ..package.overrides import Values
from .gradient import Differentiator

Array = np.ndarray
_AXIS = "Give each array a first axis, with a row for each point. For one point, use `gradient`."


class Points(NamedTuple):
    """Each array has a row for each of the `many` points."""

    controls: dict[str, Array]
    params: dict[str, Array]
    many: int

    @classmethod
    def of(cls, controls: Values | None, params: Values | None) -> "Points":
        read = _arrays(controls, "controls"), _arrays(params, "params")
        lengths = {name: len(rows) for own in read for name, rows in own.items()}
        if len(set(lengths.values())) > 1:
            listed = ", ".join(f"`{name}` has {length:,}" for name, length in lengths.items())
            raise InputError.of(f"the numbers of points differ: {listed}", _AXIS)
        if not any(lengths.values()):
            raise InputError.of("there are no points", _AXIS)
        return cls(*read, max(lengths.values()))

    def at(self, point: int) -> tuple[Values, Values]:
        controls, params = ({name: rows[point] for name, rows in own.items()} for own in (self.controls, self.params))
        return controls, params


def _arrays(given: Values | None, what: str) -> dict[str, Array]:
    found = {}
    for name, value in overrides.mapping(given, what).items():
        if hasattr(value, "items") or hasattr(value, "dims"):  # reading it by position would ignore its labels
            raise InputError.of(f"`{name}` has labels", "Give a plain array, in the order of `model.labels`.")
        found[name] = overrides.numbers(value, name)
        if not found[name].ndim:
            raise InputError.of(f"`{name}` is a single number", _AXIS)
    return found


def gradients(
    points: Points, prepared: Differentiator, one: Callable[[Values, Values], tuple[float, ByName]]
) -> tuple[Array, ByName]:
    """`prepared` is for the first point. `one` gives any point's gradient, and says what is wrong with it."""
    objectives = np.full(points.many, np.nan)
    slopes = _side_by_side(points, prepared, objectives)
    for point in np.flatnonzero(~np.isfinite(objectives)).tolist():
        try:
            objectives[point], found = one(*points.at(point))
        except EpidslError as error:
            first, *rest = error.diagnostics
            raise type(error)(replace(first, message=f"{first.message} (in row {point})"), *rest) from None
        for name, own in found.items():
            if slopes.setdefault(name, np.empty((points.many, *np.shape(own)))).shape[1:] != np.shape(own):
                raise InputError.of(f"the points give `{name}` different numbers of periods", "Use `gradient`.")
            slopes[name][point] = own
    return objectives, slopes


def _side_by_side(points: Points, prepared: Differentiator, objectives: Array) -> ByName:
    """Fills in the objectives of those points that can be run so."""
    lean, many = prepared.lean_for(points.many), points.many
    if not (lean and lean.width > 1 and prepared.reusable):
        return {}
    controls = _controls(points, prepared)
    constants = prepared.constants_for(list(points.params.values()), (many,)) if points.params else np.empty((many, 0))
    if controls is None or constants is None:
        return {}
    slopes, weights = np.empty_like(controls), np.empty((many, prepared.constants if prepared.listed else 0))
    room = lean.take()
    for first in range(0, many, lean.width):
        count = min(lean.width, many - first)
        rows = slice(first, first + count) if count == lean.width else np.arange(lean.width) % count + first
        room.controls[:] = controls[rows]
        if points.params:
            room.start[:, prepared.slots] = constants[rows]
        if lean.run(room, room.own_start):
            objectives[rows], slopes[rows] = room.values[:, prepared.objective], room.slopes
            weights[rows] = room.weights[:, : weights.shape[1]]
    lean.give_back(room)
    found = {name: slopes[:, place].reshape(many, *shape) for name, place, shape in prepared.controls}
    return found | {own.name: weights[:, own.place].reshape(many, *own.shape) for own in prepared.listed}


def _controls(points: Points, prepared: Differentiator) -> Array | None:
    """A flat row for each point. None if one is wrong."""
    shapes = {name: rows.shape[1:] for name, rows in points.controls.items()}
    if not shapes:
        return np.tile(prepared.flat(None), (points.many, 1))
    if shapes == {name: shape for name, _, shape in prepared.controls} and not prepared.package.flags:
        return np.hstack([points.controls[name].reshape(points.many, -1) for name, _, _ in prepared.controls])
    try:
        return np.array([prepared.flat(points.at(point)[0]) for point in range(points.many)])
    except InputError:
        return None

"""Constants that say when something happens under `ode`: where they put a run's stops, and how fast they move them.

A stop is a change of a condition on `t`, a timed event, or the time of an `at`. The reverse sweep gives the slope by
each stop's time. The slopes of those times come from finding them again on either side, which needs no run.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...diagnostics import InputError
from ..package import overrides
from ..package.timetable import among, merged
from .scenario import Scenario
from .trace import Planned

Array = np.ndarray
_MOVES = (1e-6, 1e-8)  # of a constant's size. The second is for where the first takes one stop past another.
_NUDGE = 1e-7  # likewise, which parts a stop from whatever it coincides with
_UNEVEN = 1.618  # between the nudges of two constants, so that no sum of dates stays as it is
_BENT = 1e-4  # of a stop's move: if the two sides differ by more, it has met another
_TRIALS, _LEAP = 10, 1e4  # to find a constant's size, and the most that one differs from the last
_LEAST = 1e-3  # of a constant, below which moves in proportion to its size would be lost in rounding
_ROUNDING = 1e-14  # of the run's length


class Motion(NamedTuple):
    """The stops that move, in order, with a row of slopes for each. Nodes within `reach` of one go with it."""

    times: Array
    slopes: Array
    reach: float

    def at(self, nodes: Array) -> Array:
        """For each node, its row, or -1."""
        first = np.searchsorted(self.times, nodes - self.reach)
        return np.where(np.searchsorted(self.times, nodes + self.reach) > first, first, -1)


def have_slopes(scenario: Scenario) -> bool:
    """Whether a stop's time acts only at the stop: not through a delay, an equilibrium or a condition on the state."""
    focus, corners = scenario.focus, scenario.package.description.corners
    watched = any(name not in corners for name in focus.watches)
    return not (scenario.stepped or watched or focus.delays or scenario.equilibrium) and scenario.sweeps_events


class Dates:
    """Some constants of a scenario, as one vector that begins as `values`. Elements with equal `ties` are one."""

    def __init__(self, scenario: Scenario, names: Sequence[str], ties: Array | None = None) -> None:
        package, constants = scenario.package, scenario.constants
        self._scenario, self._names = scenario, names
        self._slots = package.offsets([package.adjustable[name].given for name in names])
        self._formulas = bool(package.description.events or scenario.sample_times())
        _, own, self._spread = np.unique(np.arange(len(self._slots)) if ties is None else ties, True, True)
        self.values = np.concatenate([constants[name].ravel() for name in names])[own]
        ends = zip(*(overrides.bounds(package, constants, name) for name in names), strict=True)
        self._low, self._high = (np.concatenate([end.ravel() for end in side])[own] for side in ends)
        self._hair, self._span = scenario.hair(scenario.horizon), scenario.horizon + package.blur
        self._sizes = np.array([self._size(i) for i in range(len(own))])
        self._trial = _MOVES[0] * self._sizes * np.random.default_rng(0).uniform(0.2, 1.0, len(own))
        self._lines: tuple[Array, Array] | None = None  # each stop's time with all dates at 0, and its slopes

    def _size(self, i: int) -> float:
        """By trials: the change in an element that would move a stop by the run's length, whatever its units."""
        width, ends = self._high[i] - self._low[i], [0.0, self._scenario.horizon]
        guess = max(abs(self.values[i]), min(width, self._span)) or 1.0
        unit, wanted = np.arange(len(self.values)) == i, _MOVES[0] * self._span
        times, move, too_long = np.append(self.stops(self.values), ends), _MOVES[0] * guess, max(width, guess)
        for _ in range(_TRIALS):
            try:
                sides = [np.append(self.stops(self.values + way * move * unit), ends) for way in (-1, 1)]
                change = max(_distance(times, side) for side in sides)
            except InputError:
                change = self._span
            if 0.1 * wanted < change < 10 * wanted:
                return float(max(self._span * move / change, _LEAST * abs(self.values[i])))
            too_long = move if change > wanted else too_long
            if (move := move * np.clip(wanted / (change or 1e-300), 1 / _LEAP, _LEAP)) >= too_long:
                break
        return float(guess)

    def named(self, values: Array) -> dict[str, Array]:
        shapes = [self._scenario.package.shapes[name] for name in self._names]
        parts = np.split(values[self._spread], np.cumsum([int(np.prod(shape)) for shape in shapes]))
        return {name: part.reshape(shape) for name, part, shape in zip(self._names, parts, shapes, strict=False)}

    def stops(self, values: Array) -> Array:
        """Those within the run, in order. Raises InputError if a time is not a number."""
        return np.sort(self.with_causes(values)[0])

    def with_causes(self, values: Array) -> tuple[Array, Array]:
        """The same in any order, each with a number for the switch, the event or the `at` that makes it."""
        scenario, v = self._scenario, self._scenario.v.copy()
        v[self._slots] = values[self._spread]
        switching = scenario.switching_under(v)
        times, causes = (switching.times, switching.jumps) if switching else (v[:0], self._slots[:0])
        if self._formulas:
            constants = scenario.package.constants({**scenario.constants.given, **self.named(values)})
            others = np.concatenate([v[:0], *scenario.times_under(constants)])
            times, causes = np.append(times, others), np.append(causes, len(v) + np.arange(len(others)))
        inside = (times > 0) & (times < scenario.horizon)
        return times[inside], causes[inside]

    def _distinct(self, values: Array) -> Array:
        times = self.stops(values)
        return times[np.append(True, times[1:] - times[:-1] > self._hair)[: len(times)]]

    def motion(self, values: Array, fixed: Array) -> Motion | None:
        """None where a stop that moves meets another, or one of the sorted `fixed` times, which include the ends."""
        times = self._distinct(values)
        if (slopes := self._as_before(values, times)) is None:
            slopes = np.empty((len(times), len(values)))
            for i in range(len(values)):
                if (own := self._slopes(values, times, i)) is None:
                    return None
                slopes[:, i] = own
            self._lines = times - slopes @ values, slopes
        moves, reach = slopes.any(axis=1), 2 * self._hair
        return None if among(times[moves], fixed, reach).any() else Motion(times[moves], slopes[moves], reach)

    def _as_before(self, values: Array, times: Array) -> Array | None:
        """Most stops are linear in the dates. So the last slopes serve, if they foretell a move of all the dates."""
        if self._lines is None or len(values) == 1:
            return None
        foretold, slopes = self._lines[0] + self._lines[1] @ values, self._lines[1]
        inside = np.flatnonzero((foretold > 0) & (foretold < self._scenario.horizon))
        slopes = slopes[inside[np.argsort(foretold[inside])]]
        for move in (way * self._trial for way in (-1, 1)):
            try:
                moved = self._distinct(values + move)
            except InputError:
                return None
            if not len(moved) == len(times) == len(slopes):
                return None
            if (np.abs(moved - times - slopes @ move) > _ROUNDING * self._span).any():
                return None
        return np.asarray(slopes)

    def _slopes(self, values: Array, times: Array, i: int) -> Array | None:
        rounding = _ROUNDING * self._span
        for share in _MOVES:
            move = np.zeros(len(values))
            move[i] = share * self._sizes[i]
            try:
                below, above = self._distinct(values - move), self._distinct(values + move)
            except InputError:
                continue
            if len(below) == len(times) == len(above):
                change = above - below
                if (np.abs(above + below - 2 * times) <= _BENT * np.abs(change) + rounding).all():
                    return np.asarray(np.where(np.abs(change) > rounding, change, 0.0) / (2 * move[i]))
        return None

    def beside(self, values: Array) -> list[Array]:
        """Values just to either side, within the ranges. The mean of the slopes there serves where stops meet."""
        nudge = _NUDGE * self._sizes * (1 + _UNEVEN * np.arange(len(values)))
        up = np.where(values + nudge <= self._high, nudge, -nudge)
        down = np.where(values - nudge >= self._low, -nudge, nudge)
        return [np.clip(values + side, self._low, self._high) for side in ([up] if (up == down).all() else [up, down])]


def _distance(times: Array, others: Array) -> float:
    """The furthest that a time of either set lies from the other set."""

    def furthest(own: Array, marks: Array) -> float:
        after = np.clip(np.searchsorted(marks, own), 1, len(marks) - 1)
        return float(np.minimum(np.abs(marks[after] - own), np.abs(marks[after - 1] - own)).max())

    return max(furthest(times, np.sort(others)), furthest(others, np.sort(times)))


def with_nodes(planned: Planned, more: Array, close: float) -> Planned:
    """The same run with further nodes, at none of which a control or a series changes."""
    grid, plan = planned
    times = merged(grid.times, more, close)
    places, measures = np.searchsorted(times, grid.times), plan.measures.copy()
    sampled = measures[:, 2] >= 0
    measures[sampled, 2] = places[measures[sampled, 2]]
    epochs = np.repeat(grid.epochs, np.diff(places, append=len(times)))
    outputs = places[grid.outputs[grid.outputs < len(places)]]
    return Planned(
        replace(grid, times=times, epochs=epochs, outputs=outputs),
        plan._replace(times=times, epochs=epochs, measures=measures),
    )

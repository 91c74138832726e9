"""A problem's unknowns as one vector, with its ties, its bounds and its first guess."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...common.format.description import Problem
from ...common.memo import cached_property
from ...diagnostics import InputError
from ..package import overrides
from ..package.package import Package
from ..simulation.scenario import Scenario

Array = np.ndarray
_TINY = 1e-100  # a size below which dividing by it could overflow


class Strand(NamedTuple):
    """Elements of one unknown that have one magnitude."""

    name: str
    elements: Array


class Sizing(NamedTuple):
    """For each label of an unknown, a scale and a first guess. NaN leaves it as it is declared."""

    size: Array
    start: Array


@dataclass(frozen=True)
class Unknowns:
    """`index` gives, for each element of each unknown, its place in the vector. Tied elements share one."""

    index: dict[str, Array]
    low: Array
    high: Array
    start: Array
    sizes: Array | None = None  # found by trial, where the range says little. It is NaN elsewhere.

    @cached_property
    def width(self) -> Array:
        with np.errstate(over="ignore"):
            return np.where(self.high - self.low < 1e100, self.high - self.low, np.inf)

    @cached_property
    def scale(self) -> Array:
        """A typical size of each element: one found by trial, or the width of its range, or that of its guess."""
        typical = np.ones_like(self.width)
        for index in self.index.values():
            typical[index] = np.abs(self.start[index]).max() or 1.0
        declared = np.where((self.width > 0) & (self.width < np.inf), self.width, typical)
        return declared if self.sizes is None else np.where(self.sizes > 0, self.sizes, declared)

    @cached_property
    def anchor(self) -> Array:
        """The point of the ranges that is nearest to 0, from which magnitudes are counted."""
        return np.clip(0.0, self.low, self.high)

    def near(self, scales: float = 1.0) -> tuple[Array, Array]:
        """The ranges, cut to so many scales on each side of the start."""
        reach = scales * self.scale
        return np.maximum(self.low, self.start - reach), np.minimum(self.high, self.start + reach)

    def nearby(self, z: Array, shares: Array | float = 0.1) -> Array:
        """A point that differs from `z` in every element, by these shares of its scale."""
        step = shares * self.scale
        return np.clip(np.where(z + step > self.high, z - step, z + step), self.low, self.high)

    def strands(self, controls: Collection[str]) -> list[Strand]:
        """Each label of a control, over all its periods, and each element of a parameter."""
        found = []
        for name, index in self.index.items():
            columns = index.reshape(len(index) if name in controls else 1, -1)
            found += [Strand(name, np.unique(own)) for own in {own.tobytes(): own for own in columns.T}.values()]
        return found

    def at(self, z: Array, controls: Collection[str]) -> Unknowns:
        """Starting from `z`, with each strand's own size for its scale, unless that is 0 or its range is narrower."""
        sizes, distance = np.zeros(len(z)), np.abs(z - self.anchor)
        for strand in self.strands(controls):
            sizes[strand.elements] = np.abs(z[strand.elements]).max()
        for index in self.index.values():
            sizes[index] = np.where(sizes[index] > 0, sizes[index], distance[index].max())
        return replace(self, start=z, sizes=np.minimum(np.where(sizes > _TINY, sizes, self.scale), self.width))

    def with_sizing(self, sizing: Mapping[str, Sizing]) -> Unknowns:
        start, sizes = self.start.copy(), np.full(len(self.start), np.nan)
        for name, own in sizing.items():
            index = self.index[name]
            start[index], sizes[index] = np.where(np.isnan(own.start), start[index], own.start), own.size
        return replace(self, start=np.clip(start, self.low, self.high), sizes=sizes)

    def snapped(self, z: Array, share: float = 1e-9) -> Array:
        """An interior-point method stops a hair inside a bound. This puts such elements on it."""
        hair = share * self.scale
        return np.where(z < self.low + hair, self.low, np.where(z > self.high - hair, self.high, z))


def unknowns_of(scenario: Scenario, problem: Problem, controls: Array, chosen: Collection[str]) -> Unknowns:
    """The flat `controls` are the first guess. A `start` line replaces that, unless the caller has `chosen` it."""
    index, lows, highs, starts, size = {}, [np.empty(0)], [np.empty(0)], [np.empty(0)], 0
    for name in problem.unknowns:
        guess = _guess(scenario, problem, name, controls, name in chosen)
        groups = np.unique_inverse(_tied(scenario.package, problem, name, guess.shape)).inverse_indices.reshape(
            guess.shape
        )
        count = int(groups.max()) + 1
        low, high = np.full(count, -np.inf), np.full(count, np.inf)
        bounds = overrides.bounds(scenario.package, scenario.constants, name)
        for combine, tightest, bound in zip((np.maximum, np.minimum), (low, high), bounds, strict=True):
            combine.at(tightest, groups.ravel(), np.broadcast_to(bound, guess.shape).ravel())
        if (low > high).any():
            message = f"the elements of `{name}` that are tied have no value in common"
            raise InputError.of(message, "Widen their ranges.", "E207", scenario.package.span(problem))
        mean = np.bincount(groups.ravel(), guess.ravel()) / np.bincount(groups.ravel())
        if name in scenario.package.periodic:  # the periods that ended before the run stay as they are
            past = groups[: scenario.timetable.periods(name, np.zeros(1))[0]]
            low[past] = high[past] = mean[past]
        index[name], size = groups + size, size + count
        lows, highs, starts = [*lows, low], [*highs, high], [*starts, np.clip(mean, low, high)]
    low, high, start = map(np.concatenate, (lows, highs, starts))
    return Unknowns(index, np.where(low < -1e300, -np.inf, low), np.where(high > 1e300, np.inf, high), start)


def _guess(scenario: Scenario, problem: Problem, name: str, controls: Array, chosen: bool) -> Array:
    table, constants = scenario.timetable, scenario.constants
    held = name in table.places
    guess = (controls[table.places[name]].reshape(table.shapes[name]) if held else constants[name]).copy()
    times = table.beginnings(name) if held else None
    for rule in () if chosen else problem.guesses:
        if rule.target.name == name:
            overrides.assign(guess, rule, constants.evaluate(rule.value, rule.letters, times), int(held))
    if np.isnan(guess).any():
        raise InputError.of(f"`start {name}` is not a number", code="E207", span=scenario.package.span(problem))
    return guess


def _tied(package: Package, problem: Problem, name: str, shape: tuple[int, ...]) -> Array:
    """For each element, the flat position of the one that stands for its group."""
    sets = package.sets(name)
    along = [np.arange(size) for size in shape]
    for tied in (tied for target, tied in problem.ties if target == name):
        for axis, own in enumerate(sets, len(shape) - len(sets)):
            if _related(package, own, tied):
                members = along[axis][np.isin(package.labels[own], package.labels[tied])]
                along[axis][np.isin(along[axis], members)] = members.min(initial=shape[axis])
    return np.arange(int(np.prod(shape))).reshape(shape)[np.ix_(*along)]


def _related(package: Package, first: str, second: str) -> bool:
    def ancestry(name: str | None) -> list[str]:
        return [name, *ancestry(package.description.sets[name].parent)] if name else []

    return first in ancestry(second) or second in ancestry(first)

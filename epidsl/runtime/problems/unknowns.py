"""A problem's unknowns as one vector, with its ties, its bounds and its first guess."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ...common.format.description import Problem
from ...common.memo import cached_property
from ...diagnostics import InputError
from ..package import overrides
from ..package.package import Package
from ..simulation.scenario import Scenario

Array = np.ndarray


@dataclass(frozen=True)
class Unknowns:
    """`index` gives, for each element of each unknown, its place in the vector. Tied elements share one."""

    index: dict[str, Array]
    low: Array
    high: Array
    start: Array

    @cached_property
    def scale(self) -> Array:
        """A typical size of each element."""
        with np.errstate(over="ignore"):
            width = self.high - self.low
        typical = np.ones_like(width)
        for index in self.index.values():
            typical[index] = np.abs(self.start[index]).max() or 1.0
        return np.where((width > 0) & (width < 1e100), width, typical)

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
        index[name], size = groups + size, size + count
        lows, highs, starts = [*lows, low], [*highs, high], [*starts, np.clip(mean, low, high)]
    low, high, start = map(np.concatenate, (lows, highs, starts))
    return Unknowns(index, np.where(low < -1e300, -np.inf, low), np.where(high > 1e300, np.inf, high), start)


def _guess(scenario: Scenario, problem: Problem, name: str, controls: Array, chosen: bool) -> Array:
    table, constants = scenario.timetable, scenario.constants
    held = name in table.places
    guess = (controls[table.places[name]].reshape(table.shapes[name]) if held else constants[name]).copy()
    times = np.arange(len(guess)) * table.every[name] if held else None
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

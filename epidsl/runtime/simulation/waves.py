"""Finds where a deterministic epidemic grows back from less than one person, which no real one could."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common.format.description import Outbreak
from ..package.package import Package
from .trace import Recording

Array = np.ndarray
_PEOPLE = 100.0  # a population any smaller is taken to be in shares, or in thousands or millions
_ON_EARTH = 1e10  # then one person is at least this share of it
_WAVE, _FEW = 10.0, 0.01  # people


class Wave(NamedTuple):
    infected: list[str]
    labels: list[str]  # of the sets whose labels do not infect each other
    lowest: float
    time: float
    in_people: bool


def small_waves(package: Package, run: Recording, stepped: bool) -> Iterator[Wave]:
    """The first of each outbreak."""
    if not package.description.outbreaks:
        return
    everyone = sum(run.over_time(package, name).sum(axis=1) for name in package.named("compartment"))
    size = float(np.max(everyone))
    person = size / _ON_EARTH if 0 < size <= _PEOPLE * (1 + 1e-6) else 1.0
    for outbreak in package.description.outbreaks:
        infected, infections, imports = (
            _by_label(package, run, names, outbreak) / person
            for names in (outbreak.infected, outbreak.infections, outbreak.imports)
        )
        imports *= package.step if stepped else 1.0
        if not stepped:  # a whole wave may lie between two nodes
            hidden = (infected[:-1] < 1) & (infections[:-1] > np.maximum(_WAVE, 100 * infected[:-1]))
            infected[1:] = np.where(hidden, infections[:-1], infected[1:])
        for label in np.flatnonzero((infected < 1).any(axis=0)):
            if (node := _trough(infected[:, label], imports[:, label], outbreak.seeded)) is not None:
                at = np.unravel_index(label, package.shape_over(outbreak.apart))
                labels = [package.labels[name][i] for name, i in zip(outbreak.apart, at, strict=True)]
                yield Wave(
                    outbreak.infected, labels, person * infected[node, label], run.grid.times[node], person == 1.0
                )
                break


def _by_label(package: Package, run: Recording, names: list[str], outbreak: Outbreak) -> Array:
    """The sum of some compartments or flows over time, and over the labels that mix."""
    total = np.zeros((len(run.tape), math.prod(package.shape_over(outbreak.apart))))
    for name in (name for name in names if set(outbreak.apart) <= set(package.sets(name))):
        values = run.over_time(package, name).reshape(-1, *package.shapes[name])
        kept = [1 + package.sets(name).index(own) for own in outbreak.apart]
        total += np.moveaxis(values, kept, range(1, len(kept) + 1)).reshape(*total.shape, -1).sum(axis=2)
    return total


def _trough(infected: Array, imports: Array, seeded: bool) -> int | None:
    """The lowest node of the first stretch below 1 that a wave follows, unless new cases from outside explain that."""
    low = np.concatenate([[False], infected < 1 - 1e-9, [False]])
    starts, ends = np.flatnonzero(low[1:] != low[:-1]).reshape(-1, 2).T
    for start, end, later in zip(starts, ends, [*starts[1:], len(infected)], strict=False):
        node = start + int(infected[start:end].argmin())
        grew = not seeded or infected[end - 1] > 2 * infected[node]
        fed = imports[start if infected[node] > _FEW else node : end].sum() >= 1
        if infected[node] > 0 and infected[end:later].max(initial=0.0) >= _WAVE and grew and not fed:
            return node
    return None

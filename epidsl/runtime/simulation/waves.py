"""Finds where a deterministic epidemic grows back from less than one person, which no real one could."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common.format.description import Outbreak
from ..engines.plan import FEW, ON_EARTH, PEOPLE, WAVE, Outbreaks
from ..package.package import Package
from .trace import Recording

Array = np.ndarray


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
    person = size / ON_EARTH if 0 < size <= PEOPLE else 1.0
    for outbreak in package.description.outbreaks:
        infected, infections, imports = (
            _by_label(package, run, names, outbreak) / person
            for names in (outbreak.infected, outbreak.infections, outbreak.imports)
        )
        imports *= package.step if stepped else 1.0
        if not stepped:  # a whole wave may lie between two nodes
            hidden = (infected[:-1] < 1) & (infections[:-1] > np.maximum(WAVE, 100 * infected[:-1]))
            infected[1:] = np.where(hidden, infections[:-1], infected[1:])
        for label in np.flatnonzero((infected < 1).any(axis=0)):
            if (node := _trough(infected[:, label], imports[:, label], outbreak.seeded)) is not None:
                at = np.unravel_index(label, package.shape_over(outbreak.apart))
                labels = [package.labels[name][i] for name, i in zip(outbreak.apart, at, strict=True)]
                yield Wave(
                    outbreak.infected, labels, person * infected[node, label], run.grid.times[node], person == 1.0
                )
                break


def on_the_tape(package: Package, outbreaks: list[Outbreak], stepped: bool) -> Outbreaks:
    """What a compiled loop needs, to find the same waves."""
    columns, parts = package.offsets(package.named("compartment")).tolist(), []
    everyone = len(columns)
    for outbreak in outbreaks:
        tables = [
            _offsets(package, names, outbreak) for names in (outbreak.infected, outbreak.infections, outbreak.imports)
        ]
        for own in zip(*tables, strict=True):
            ends = len(columns) + np.cumsum([0, *map(len, own)])
            parts.append([package.places[f"{outbreak.infected[0]}.wave"].start, outbreak.seeded, *ends])
            columns += np.concatenate(own).tolist()
    table, step = np.array(parts, dtype=np.int64).reshape(-1, 6), float(package.step) if stepped else 0.0
    return Outbreaks(table, np.array(columns, dtype=np.int64) - package.at.t, everyone, step, np.empty(0))


def _offsets(package: Package, names: list[str], outbreak: Outbreak) -> Array:
    """Those of some compartments or flows, with a row for each combination of the labels that stand apart."""
    found = [np.empty((math.prod(package.shape_over(outbreak.apart)), 0), dtype=np.int64)]
    for name in (name for name in names if set(outbreak.apart) <= set(package.sets(name))):
        kept = [package.sets(name).index(own) for own in outbreak.apart]
        offsets = np.arange(package.places[name].start, package.places[name].stop).reshape(package.shapes[name])
        found.append(np.moveaxis(offsets, kept, range(len(kept))).reshape(len(found[0]), -1))
    return np.hstack(found)


def _by_label(package: Package, run: Recording, names: list[str], outbreak: Outbreak) -> Array:
    """The sum of some compartments or flows over time, and over the labels that mix."""
    return run.tape[:, _offsets(package, names, outbreak) - package.at.t].sum(axis=2)


def _trough(infected: Array, imports: Array, seeded: bool) -> int | None:
    """The lowest node of the first stretch below 1 that a wave follows, unless new cases from outside explain that."""
    low = np.concatenate([[False], infected < 1 - 1e-9, [False]])
    starts, ends = np.flatnonzero(low[1:] != low[:-1]).reshape(-1, 2).T
    for start, end, later in zip(starts, ends, [*starts[1:], len(infected)], strict=False):
        node = start + int(infected[start:end].argmin())
        grew = not seeded or infected[end - 1] > 2 * infected[node]
        fed = imports[start if infected[node] > FEW else node : end].sum() >= 1
        if infected[node] > 0 and infected[end:later].max(initial=0.0) >= WAVE and grew and not fed:
            return node
    return None

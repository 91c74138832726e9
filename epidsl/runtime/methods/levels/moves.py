"""The plans next to one: another level for a stretch of time, and two such changes together."""

import numpy as np

from ...package.lasting import too_soon
from ...problems.task import Task

Array = np.ndarray


def nearby(task: Task, z: Array, most: int, rng: np.random.Generator) -> Array:
    """Up to so many plans, in each of which one tier has one level for a few periods, or for a whole spell."""
    moves = []
    for tier in task.tiers:
        values = z[tier.elements]
        edges = np.r_[0, np.flatnonzero(np.diff(values)) + 1, len(values)].tolist()
        stretches = {(first, first + n) for first in range(len(values)) for n in {1, 2, tier.least, tier.least + 1}}
        stretches |= set(zip(edges, edges[1:], strict=False))
        moves += [(tier.elements[a:b], level) for a, b in sorted(stretches) for level in tier.levels]
    moves = [(elements, level) for elements, level in moves if z[elements[0]] != level and z[elements[-1]] != level]
    plans = np.tile(z, (min(len(moves), 4 * most), 1))
    for plan, number in zip(plans, rng.permutation(len(moves)), strict=False):
        plan[moves[number][0]] = moves[number][1]
    return _permitted(task, plans)[:most]


def paired(task: Task, z: Array, gaining: Array, others: Array, most: int, rng: np.random.Generator) -> Array:
    """Plans that make a move of each kind, as where a lockdown is shifted, or passed to another region."""
    count = len(gaining) * len(others)
    first, second = np.divmod(rng.choice(count, min(count, most), replace=False), max(1, len(others)))
    return _permitted(task, np.where(gaining[first] != z, gaining[first], others[second]))


def _permitted(task: Task, plans: Array) -> Array:
    kept = ((plans >= task.unknowns.low) & (plans <= task.unknowns.high)).all(axis=1)
    for tier in task.tiers:
        kept &= ~too_soon(plans[:, tier.elements], tier.before, tier.least).any(axis=1)
    return plans[kept]

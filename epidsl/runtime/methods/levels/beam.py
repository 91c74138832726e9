"""Forward dynamic programming: plans grow a decision at a time, and of those in like states only the best goes on."""

from typing import NamedTuple

import numpy as np

from ...problems.stages import Progress, Stages, Totals
from ...problems.tiers import Tier

Array = np.ndarray
_FINEST, _COARSER = 2.0**24, 0.8  # cells along an axis, and the factor by which too many are made fewer
_FINALISTS = 8


class Found(NamedTuple):
    plans: Array  # the best first
    complete: bool  # whether no plan that could meet the constraints was passed over
    rising: Array  # for the objective and then each excess, whether no stretch of time ever lowered it


class Rules(NamedTuple):
    """Which plans go on from each decision."""

    width: int  # the most of them
    rising: Array | None = None  # as `Found.rising`. What only rises counts against a plan before its end.
    to_beat: float = np.inf  # an objective
    price: float = np.inf  # as for `Totals.order`
    leeway: float = 0.0  # by how much more than the least a plan may have broken the constraints


def search(stages: Stages, z: Array, tiers: list[Tier], rules: Rules) -> Found:
    """Decides some tiers anew, and leaves the rest of `z`."""
    first_nodes, unknowns, width = stages.first_nodes, stages.task.unknowns, rules.width
    starts = np.unique(np.concatenate([[0], *(first_nodes[tier.elements] for tier in tiers), [stages.last]]))
    so_far, complete, resolution = stages.begun(z[None].copy()), True, _FINEST
    current, waits = np.array([[tier.before for tier in tiers]]), np.zeros((1, len(tiers)), dtype=np.int64)
    sums = np.full((1, 1 + len(stages.limits["total"][0])), -np.inf)
    rising = np.ones(sums.shape[1], dtype=bool)
    remembered = np.array([tier.least > 1 or stages.task.counts_changes for tier in tiers])
    for first, last in zip(starts, starts[1:], strict=False):
        for column, tier in enumerate(tiers):
            nodes = first_nodes[tier.elements]
            for element in tier.elements[(nodes == first) | ((nodes == last) & (last == stages.last))]:
                levels = tier.levels[(tier.levels >= unknowns.low[element]) & (tier.levels <= unknowns.high[element])]
                same = current[:, column, None] == levels
                rows, chosen = np.nonzero(same | (waits[:, column, None] == 0))
                so_far, current, waits, sums = so_far.taken(rows), current[rows], waits[rows], sums[rows]
                so_far.plans[:, element] = current[:, column] = levels[chosen]
                waits[:, column] = np.where(same[rows, chosen], np.maximum(waits[:, column] - 1, 0), tier.least - 1)
        so_far = stages.advanced(so_far, first, last)
        totals, before = stages.totals(so_far), sums
        sums = np.column_stack([totals.objective, totals.excess])
        rising &= ~(sums < before - 1e-9 * np.abs(before))[so_far.broken < np.inf].any(axis=0)
        if last == stages.last:
            break
        order = _survivors(so_far, totals, rules)
        if not len(order) or not stages.task.time_left:
            return Found(so_far.plans[:0], False, rising)
        if len(order) > width:
            history = np.column_stack([current[:, remembered], waits])[order]
            kept, resolution = _distinct(
                _position(stages, so_far.states[order], totals.excess[order]), history, width, resolution
            )
            order, complete = order[kept], False
        so_far, current, waits, sums = so_far.taken(order), current[order], waits[order], sums[order]
    best = totals.order(rules.price)[:_FINALISTS]
    return Found(so_far.plans[best], complete and rules.rising is None, rising)


def _survivors(so_far: Progress, totals: Totals, rules: Rules) -> Array:
    """Their rows, with the best first. If all break the constraints, those that do so least go on."""
    rising = np.zeros(1 + totals.excess.shape[1], dtype=bool) if rules.rising is None else rules.rising
    broken = so_far.broken + np.maximum(totals.excess[:, rising[1:]], 0.0).sum(axis=1)
    order, least = totals._replace(broken=broken).order(rules.price), broken.min()
    hopeful = broken <= least + (rules.leeway or least)
    if rules.to_beat < np.inf:
        hopeful &= (broken == 0) & ((totals.objective <= rules.to_beat) | ~rising[0])
    return order[hopeful[order]]


def _position(stages: Stages, states: Array, excess: Array) -> Array:
    """What bears on a plan's future, each over a range of at most 1. What is positive is measured by its logarithm."""
    states = np.nan_to_num(states[:, stages.moving])
    states /= np.abs(states).max(axis=0) + 1e-300
    states = np.where((states > 0).all(axis=0), np.log(np.maximum(states, 1e-12)), states)
    spread, excess = np.ptp(states, axis=0), np.clip(excess, -1e6, 1e6)
    sizes = np.append(np.sqrt(spread * spread.max(initial=0.0)), np.ptp(excess, axis=0))  # a small spread counts less
    position = np.column_stack([states, excess])
    return (position - position[0]) / (sizes + 1e-300)


def _distinct(position: Array, history: Array, width: int, resolution: float) -> tuple[Array, float]:
    """The first row in each cell of the finest grid that leaves at most `width`. Rows of two histories never merge."""
    rng = np.random.default_rng(0)
    apart = np.nan_to_num(history) @ rng.uniform(1, 2, history.shape[1])
    weights, resolution = rng.uniform(1, 2, position.shape[1]), min(2 * resolution, _FINEST)
    while True:
        kept = np.unique(np.floor(position * resolution + 0.5) @ weights + apart, return_index=True)[1]
        if len(kept) <= width or resolution < 1:
            return np.sort(kept)[:width], resolution
        resolution *= _COARSER if len(kept) < len(position) else _COARSER**4

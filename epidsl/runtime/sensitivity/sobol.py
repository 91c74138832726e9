"""Sobol's indices by Saltelli's design: two samples, and then the first with each parameter taken from the second."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

Array = np.ndarray
Shares = dict[str, Array]
"""For each parameter, a quantile's level for each draw and element."""
_RESAMPLES = 100  # which give a standard error to within about 7%
_ENDS = np.array([-1.96, 1.96])  # of a 95% interval, in standard errors


class Indices(NamedTuple):
    """Shares of a variance. `first_order` and `total` have an element for each parameter."""

    first_order: Array
    total: Array
    noise: float


def samples(shapes: dict[str, tuple[int, ...]], draws: int, seed: int) -> tuple[Shares, Shares]:
    """Two independent samples, from a scrambled Sobol' sequence as far as that has dimensions."""
    from scipy.stats import qmc

    sizes, random = [math.prod(shape) for shape in shapes.values()], np.random.default_rng(seed)
    width = 2 * sum(sizes)
    even = qmc.Sobol(min(width, qmc.Sobol.MAXDIM), rng=random).random(draws) + 2.0**-31  # so that none is 0
    points = np.hstack([even, random.uniform(size=(draws, width - even.shape[1]))])

    def named(columns: Array) -> Shares:
        parts = np.split(columns, np.cumsum(sizes)[:-1], axis=1)
        return {name: part.reshape(draws, *shapes[name]) for name, part in zip(shapes, parts, strict=True)}

    return named(points[:, : width // 2]), named(points[:, width // 2 :])


def blocks(first: Shares, second: Shares) -> Iterator[Shares]:
    """All the elements of a parameter change together, so that it has one index."""
    yield from (first, second)
    yield from (first | {name: second[name]} for name in first)


def indices(costs: Array) -> Indices:
    """`costs` is by repeat, block and draw. A stochastic engine has two repeats, with independent random numbers.

    Half their difference is pure noise, and as much of it as their mean holds. So to take away its terms leaves those
    of the expected cost.
    """
    from scipy.stats import sobol_indices

    both = np.stack([costs.mean(axis=0), (costs[0] - costs[-1]) / 2], axis=1)
    found = sobol_indices(func={"f_A": both[0], "f_B": both[1], "f_AB": both[2:]}, n=costs.shape[-1])
    variances = both[:2].var(axis=(0, 2))
    weights = variances * [1, -1] / (variances.sum() or 1.0)
    first_order, total = (weights @ own.reshape(2, -1) for own in (found.first_order, found.total_order))
    return Indices(first_order, total, abs(float(2 * weights[1])))


def intervals(costs: Array, seed: int) -> Array:
    """By resampling the draws. For the first-order and then the total indices, a row of two ends per parameter."""
    random, draws = np.random.default_rng(seed), costs.shape[-1]
    again = [indices(costs[..., random.integers(draws, size=draws)])[:2] for _ in range(_RESAMPLES)]
    return np.array(indices(costs)[:2])[..., None] + np.std(again, axis=0, ddof=1)[..., None] * _ENDS


def swing(first: Array, second: Array, changes: Array) -> Array:
    """By how much the mean cost moves in the lowest tenth of a parameter's draws, and in the highest.

    `changes` are those of the cost when it goes from its `first` shares to its `second`, with all others held. So a
    parameter that does nothing has no swing, whatever the others' draws.
    """
    ranks = np.concatenate([first, second]).reshape(2 * len(changes), -1).mean(axis=1)
    moves, tenth = np.concatenate([-changes, changes])[np.argsort(ranks)], round(len(ranks) / 10)
    return np.array([moves[:tenth].mean(), moves[-tenth:].mean()])

"""Quantiles of each column of a table that arrives in batches, in bounded memory."""

from collections.abc import Callable, Iterator

import numpy as np

from ..engines.compiling import compiled

Array = np.ndarray
_MEMORY = 8_000_000  # numbers
_FEWEST_BINS, _MOST_BINS = 256, 8192


def quantiles(
    batches: Callable[[], Iterator[Array]], rows: int, columns: int, levels: Array, most_bins: int = _MOST_BINS
) -> Array:
    """Each is a value of its column: the least with at least that share of the rows at or below it.

    A table that is too large is counted into bins instead, and a quantile is the least value in its bin. The bins cover
    all numbers, and are finest between the first rows' deciles, where one is under 8 / bins of that range wide.
    """
    bins = int(np.clip(_MEMORY // (2 * columns), _FEWEST_BINS, most_bins))
    if rows <= 2 * bins:
        return np.quantile(np.concatenate(list(batches())), levels, axis=0, method="inverted_cdf")
    counts, least = np.zeros((columns, bins), dtype=np.int64), np.full((columns, bins), np.inf)
    source = batches()
    first = [next(source)]
    while sum(len(batch) for batch in first) < _FEWEST_BINS:
        first.append(next(source))
    sample = np.nan_to_num(np.concatenate(first), posinf=0.0, neginf=0.0)
    low, middle, high = np.quantile(sample, [0.1, 0.5, 0.9], axis=0)
    sides, widest = np.column_stack([middle - low, high - middle]), np.ptp(sample, axis=0)[:, None]
    scale = np.where(sides > 0, sides, np.where(widest > 0, widest, 1.0))
    for part in (first, source):
        for batch in part:
            _count(np.ascontiguousarray(batch.T), middle, scale, counts, least)
    below = np.cumsum(counts, axis=1)
    reached = [np.argmax(below >= max(1, np.ceil(level * rows - 1e-9)), axis=1) for level in levels]
    return np.array([least[np.arange(columns), at] for at in reached])


@compiled
def _count(columns: Array, middle: Array, scale: Array, counts: Array, least: Array) -> None:
    bins = counts.shape[1]
    for i in range(len(columns)):
        for j in range(columns.shape[1]):
            value = columns[i, j]
            gap = value - middle[i]
            share = 0.5 + 0.5 * gap / (abs(gap) + scale[i, int(gap > 0.0)])
            at = min(bins - 1, int(share * bins)) if share == share else 0 if gap < 0.0 else bins - 1
            counts[i, at] += 1
            least[i, at] = min(least[i, at], value)

"""The method `cma`: CMA-ES, which needs only to rank candidates, and so copes with thresholds and jumps."""

import zlib
from collections.abc import Callable

import numpy as np

from ...diagnostics import Diagnostic
from ..problems.task import Task
from ..problems.unknowns import Unknowns
from . import ranking
from .base import OUT_OF_TIME, UNFINISHED, Answer, Rank
from .libraries import quietly

_GENERATIONS = 150  # times the square root of the number of unknowns


def refusal(task: Task) -> Diagnostic | None:
    return None


def default_starts(task: Task) -> int:
    return 2 if task.scenario.random else 12


def solve(task: Task, start: np.ndarray) -> Answer:
    """The random stream follows from the start, and so from the seed."""
    with quietly():
        import cma

    unknowns, rank_each, size = task.unknowns, ranking.ranker_of_many(task), len(start)
    rng = np.random.default_rng(zlib.crc32(start.tobytes()))
    best, best_rank = task.allowed(start), rank_each([task.allowed(start)])[0]
    # A mean over runs is rough on a small scale, and its last digits are those of the sample alone.
    close, narrow = (1e-4, 2e-3) if task.scenario.random else (1e-7, 1e-7)
    gained = 0
    options = {
        "verbose": -9, "seed": np.nan, "randn": lambda *shape: rng.standard_normal(shape), "signals_filename": "",
        "popsize": 12 + 2 * size if size < 10 else 4 + int(12 * np.log(size)),
    }  # fmt: skip
    # CMA-ES needs two dimensions. A spare one changes no rank.
    search = cma.CMAEvolutionStrategy(np.append(start / unknowns.scale, [0.0] * (2 - size)), 0.3, options)
    for generation in range(int(_GENERATIONS * np.sqrt(max(1, size)))):
        if not task.time_left:
            return Answer(task, best, UNFINISHED, OUT_OF_TIME)
        candidates = search.ask()
        points = [task.allowed(_folded(y[:size] * unknowns.scale, unknowns)) for y in candidates]
        ranks = rank_each(points)
        levels = sorted(set(ranks))
        if levels[0] < best_rank:
            gained = gained if np.allclose(levels[0], best_rank, rtol=10 * close, atol=0) else generation
            best, best_rank = points[ranks.index(levels[0])], levels[0]
        middle = sorted(ranks)[len(ranks) // 2]
        flat = middle.violation < np.inf and np.allclose(middle, levels[0], rtol=close, atol=0)
        stale = (task.scenario.random or task.choices) and generation - gained > 15 + 2 * size
        if flat or stale or search.stds[:size].max(initial=0.0) < narrow:
            return ranking.answer(task, *_swapped(task, rank_each, best, best_rank))
        search.tell(candidates, [float(levels.index(r)) for r in ranks])
    return Answer(task, best, UNFINISHED, "CMA-ES reached its limit of generations")


def _swapped(
    task: Task, rank_each: Callable[[list[np.ndarray]], list[Rank]], best: np.ndarray, best_rank: Rank
) -> tuple[np.ndarray, Rank]:
    """Tries each other value of each unknown that has a finite set of them, until none is better."""
    before = None
    while before != best_rank:
        before = best_rank
        for i, value in ((i, value) for i, values in task.choices.items() for value in values):
            trial = np.where(np.arange(len(best)) == i, value, best)
            if value != best[i] and (found := rank_each([trial])[0]) < best_rank:
                best, best_rank = trial, found
    return best, best_rank


def _folded(z: np.ndarray, unknowns: Unknowns) -> np.ndarray:
    """Reflects a point into its range. A thin margin is clipped instead, so that a bound can be hit exactly."""
    low, high, margin = unknowns.low, unknowns.high, 0.02 * unknowns.scale
    first, last, width = low - margin, high + margin, high - low + 2 * margin
    around = first + width - np.abs((z - first) % (2 * width) - width)  # this loses its digits in a generous range
    once = np.where(z < first, 2 * first - z, np.where(z > last, 2 * last - z, z))
    return np.clip(np.where(unknowns.width == unknowns.scale, around, once), low, high)

"""Runs a method from several starts: the problem's own, random ones, and perturbations of the best so far.

Each start has a random stream of its own and the batches are fixed, so the answer does not depend on the workers.
"""

import multiprocessing
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.workers import worker_count
from ...diagnostics import RunError
from ..problems.coordinates import Coordinates
from ..problems.task import Task
from .base import OPTIMAL, Answer, Method

Array = np.ndarray
Guess = tuple[Array, float]
"""A start, and the objective that it has to beat."""
_BATCH = 8
_WORTH_FORKING = 0.3  # seconds of work left
_inherited: list[tuple[Method, Task]] = []  # what a forked worker finds in its copy of memory


def multistart(method: Method, task: Task, first: Array, starts: int, seed: int) -> list[Answer]:
    """Every answer, with the best first."""
    answers = [method.solve(task, first)]
    if starts == 1:
        return answers
    best, coordinates = answers[0], Coordinates(task)
    random_ones = max(3, starts // 3)
    with _workers(method, task) as solve_all:
        while len(answers) < starts:
            task.progress(f"start {len(answers)} of {starts}: best {task.sign * best.rank[1]:.6g}")
            done = len(answers)
            guesses: list[Guess] = []
            for number in range(done, min(starts, done + _BATCH if done > random_ones else random_ones + 1)):
                rng = np.random.default_rng([seed, number])
                y = _random(task, coordinates, rng)
                if number > random_ones:
                    y = np.where(_part(task, rng), y, coordinates.of(best.z))
                guesses.append((coordinates.exact(y), _bar(best)))
            for found in solve_all(guesses, starts - done):
                answers.append(Answer(task, *found) if found else answers[0])
                best = answers[-1] if answers[-1].beats(best) else best
    return [best, *{id(answer): answer for answer in answers if answer is not best}.values()]


def _bar(best: Answer) -> float:
    return best.rank[1] - 1e-3 * abs(best.rank[1]) if best.rank[0] == 0 and best.verdict == OPTIMAL else np.inf


def _random(task: Task, coordinates: Coordinates, rng: np.random.Generator) -> Array:
    """Uniform within the bounds, about a level drawn for each unknown. An open side is replaced by a nearby one."""
    centre = coordinates.of(task.unknowns.start)
    low = np.where(np.isfinite(coordinates.low), coordinates.low, centre - 1)
    high = np.where(np.isfinite(coordinates.high), coordinates.high, centre + 1)
    shares = rng.uniform(size=len(centre))
    for name, index in task.unknowns.index.items():
        if name in task.package.controls:
            shares[index] = (shares[index] + rng.uniform()) / 2
    return low + shares * (high - low)


def _part(task: Task, rng: np.random.Generator) -> Array:
    """What a perturbation draws anew: for each unknown, some labels or periods along up to two of its axes."""
    chosen = np.zeros(len(task.unknowns.start), dtype=bool)
    while not chosen.any():
        for index in task.unknowns.index.values():
            for axis in rng.permutation(index.ndim)[: rng.integers(1, 3)]:
                size = index.shape[axis]
                first = rng.integers(size)
                index = index.take(range(first, min(size, first + 1 + rng.integers(size // 2 + 1))), axis)
            chosen[index] = rng.uniform() < 0.8
    return chosen


def _solve_inherited(guess: Guess) -> tuple[Any, ...] | None:
    return _solve_one(*_inherited[0], guess)


def _solve_one(method: Method, task: Task, guess: Guess) -> tuple[Any, ...] | None:
    """An answer's fields, or nothing if the model cannot be run from this start."""
    if task.parts:
        task = replace(task, to_beat=guess[1], progress=lambda text: None)  # the line of progress counts starts now
    try:
        answer = method.solve(task, guess[0])
    except RunError:
        return None
    return answer.z, answer.verdict, answer.message, answer.multipliers, answer.horizon


@contextmanager
def _workers(method: Method, task: Task) -> Iterator[Callable[[list[Guess], int], list[Any]]]:
    """Yields a function that solves from several starts. It forks once the work that is left is worth it."""
    pool: list[ProcessPoolExecutor] = []

    def solve_all(guesses: list[Guess], left: int) -> list[Any]:
        _inherited[:] = [(method, task)]
        found: list[Any] = []
        while len(found) < len(guesses) and not pool:
            began = time.perf_counter()
            found.append(_solve_one(method, task, guesses[len(found)]))
            if worker_count() > 1 and (time.perf_counter() - began) * (left - len(found) - 1) > _WORTH_FORKING:
                pool.append(ProcessPoolExecutor(min(_BATCH, worker_count()), multiprocessing.get_context("fork")))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fork")  # the workers run none of the parent's threads' code
            return found + (list(pool[0].map(_solve_inherited, guesses[len(found) :])) if pool else [])

    try:
        yield solve_all
    finally:
        _inherited.clear()
        for executor in pool:
            executor.shutdown(cancel_futures=True)

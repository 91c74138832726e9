"""Runs a method from several starts: the problem's own, random ones, and perturbations of the best so far.

Each start has a random stream of its own and the batches are fixed, so the answer does not depend on the workers.
"""

import time
from collections import deque
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...common.display import silent
from ...common.output import ByName
from ...common.pool import Processes
from ...common.workers import can_fork, worker_count
from ...diagnostics import RunError
from ..problems.coordinates import Coordinates
from ..problems.prices import Prices
from ..problems.task import Task
from .base import CONVERGED, Answer
from .libraries import BLAS
from .selection import load

Array = np.ndarray
_BATCH = 8
_DECADES = 3  # by which a start may lie below an unknown's scale, and above it where the range has no end
_FAR = 10  # scales from the first start, beyond which another has scales of its own
_SELDOM = 5  # every other start does so where the range is generous, and otherwise a parameter does once in so many
# The seconds of work that must be left for workers to pay: if they can be forked, and if they must start afresh.
_WORTH_FORKING, _WORTH_STARTING = 0.3, 6.0


class _Guess(NamedTuple):
    number: int
    start: Array
    to_beat: float


class _Found(NamedTuple):
    """The fields of an `Answer` that a worker sends back."""

    z: Array
    ending: str
    message: str
    multipliers: ByName
    horizon: float | None
    lattice: dict[int, Array] | None
    duals: object
    prices: Prices | None
    imposed: Array | None


@dataclass(frozen=True)
class _Search:
    method: str
    task: Task

    def __call__(self, guess: _Guess) -> _Found | None:
        """Nothing if the model cannot be run from this start, or time is up."""
        task, method = self.task, load(self.method)
        if not task.time_left:
            return None
        if task.parts:
            task = replace(task, to_beat=guess.to_beat)
        unknowns = task.unknowns
        if (np.abs(guess.start - unknowns.start) > _FAR * unknowns.scale).any():
            sizes = np.maximum(unknowns.scale, task.around(guess.start).unknowns.scale)
            task = task.restricted(replace(unknowns, start=guess.start, sizes=sizes))
        try:
            with BLAS.on_one_thread(self.method), np.errstate(all="ignore"):
                answer = method.solve(task, guess.start)
        except RunError:
            return None
        return _Found(*(getattr(answer, name) for name in _Found._fields))


class _Workers:
    """Searches in this process, until the work that is left is worth a pool."""

    def __init__(self, search: _Search) -> None:
        self._search = search
        self._pool: Processes[_Guess, _Found | None] | None = None

    def solve_all(self, guesses: list[_Guess], starts: int) -> list[_Found | None]:
        """In the order of the guesses. A start that kills every worker that takes it finds nothing."""
        waiting, found = deque(guesses), {}
        while waiting and not self._pool:
            guess, began = waiting.popleft(), time.perf_counter()
            found[guess.number] = self._search(guess)
            left = (time.perf_counter() - began) * (starts - guess.number - 2)
            if worker_count() > 1 and left > (_WORTH_FORKING if can_fork() else _WORTH_STARTING):
                self._pool = Processes(self._search, min(_BATCH, worker_count()))
        while self._pool and len(found) < len(guesses):
            while waiting and len(guesses) - len(found) - len(waiting) < self._pool.room():
                self._pool.submit(waiting.popleft())
            ended = self._pool.wait()
            found[ended.argument.number] = ended.result
        return [found[guess.number] for guess in guesses]

    def close(self) -> None:
        if self._pool:
            self._pool.close()


def multistart(method: str, task: Task, first: Array, starts: int, seed: int) -> list[Answer]:
    """Every answer, with the best first."""
    answers = [load(method).solve(task, first)]
    if starts == 1:
        return answers
    best, coordinates = answers[0], Coordinates(task)
    random_ones = max(3, starts // 3)
    with closing(_Workers(_Search(method, replace(task, progress=silent)))) as workers:  # the line counts starts now
        while len(answers) < starts and task.time_left:
            task.progress(f"start {len(answers)} of {starts}: best {task.sign * best.rank.objective:.6g}")
            done = len(answers)
            guesses: list[_Guess] = []
            for number in range(done, min(starts, done + _BATCH if done > random_ones else random_ones + 1)):
                rng = np.random.default_rng([seed, number])
                y = _random(task, coordinates, rng, number)
                if number > random_ones:
                    y = np.where(_part(task, rng), y, coordinates.of(best.z))
                guesses.append(_Guess(number, coordinates.exact(y), _bar(best)))
            for found in workers.solve_all(guesses, starts):
                answers.append(Answer(task, **found._asdict()) if found else answers[0])
                best = answers[-1] if answers[-1].beats(best) else best
    return [best, *{id(answer): answer for answer in answers if answer is not best}.values()]


def _bar(best: Answer) -> float:
    return (
        best.rank.objective - 1e-3 * abs(best.rank.objective)
        if best.rank.violation == 0 and best.ending == CONVERGED
        else np.inf
    )


def _random(task: Task, coordinates: Coordinates, rng: np.random.Generator, number: int) -> Array:
    """Uniform within a scale of the start, about a level drawn for each unknown. Some then get another magnitude."""
    unknowns = task.unknowns
    low, high = map(coordinates.of, unknowns.near())
    shares = rng.uniform(size=len(low))
    for name, index in unknowns.index.items():
        if name in task.package.controls:
            shares[index] = (shares[index] + rng.uniform()) / 2
    y = low + shares * (high - low)
    z, anchor = coordinates.exact(y), unknowns.anchor
    for name, index in unknowns.index.items():
        own = np.unique(index)
        ratio = (unknowns.width / unknowns.scale)[own].max()
        generous = unknowns.sizes is not None and bool((unknowns.sizes[own] > 0).any())
        wider = np.log10(max(ratio, 1.0)) if ratio < np.inf else _DECADES
        if generous and ratio < np.inf and number % _SELDOM == 3:  # the trials may have misjudged the magnitude
            y[own] = (coordinates.low + shares * (coordinates.high - coordinates.low))[own]
        elif number % 2 == 0 if generous else number % _SELDOM == 0 and task.is_smooth and name in task.parameters:
            z[own] = anchor[own] + (z - anchor)[own] * 10 ** rng.uniform(-_DECADES, wider)
            y[own] = coordinates.of(z)[own]
    return y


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

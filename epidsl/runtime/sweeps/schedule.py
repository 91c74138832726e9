"""The order of a sweep's steps.

A step reads only its neighbours' records of the round before, and an instance's neighbours are fixed by its number. So
no answer depends on which step ends first, on the workers, or on where the sweep was interrupted.
"""

import json
from collections.abc import Iterator

from .design import Design
from .journal import ROUNDS, Journal
from .pools import Pool
from .rows import Row
from .study import Case, Step, failure

_REACH = 8  # instances on each side


class Schedule:
    """Instances are numbered through the design for the first case, then for the second, and so on."""

    def __init__(self, cases: list[Case], design: Design, journal: Journal) -> None:
        self.cases, self.design, self.journal = cases, design, journal
        self._next = [0] * ROUNDS  # in each round, the first instance that has not been handed out

    def run(self, pool: Pool) -> Iterator[Row | None]:
        """Yields after each step: the row if it is final."""
        running: dict[tuple[int, int], Step] = {}
        while True:
            while len(running) < pool.room() and (ready := self._ready()):
                running[ready] = self._step(*ready)
                pool.submit(ready, running[ready])
            if not running:
                return
            key, outcome = pool.wait()
            round, step, lost = key[0], running.pop(key), outcome is None
            if lost and step.records:
                outcome = json.loads(step.records[0])["row"], True
            row, improvable = outcome or (failure(step, "its worker died each time that it was tried"), False)
            final = not improvable or round == ROUNDS - 1
            self.journal.add(row, round, final, again=lost and not step.records)
            yield row if final else None

    def _ready(self) -> tuple[int, int] | None:
        """A round and an instance. Later rounds come first, so that rows are finished as early as they can be."""
        places = self.journal.places
        for round in reversed(range(ROUNDS)):
            instance = self._next[round]
            while instance < places.shape[1] and places[round, instance] >= 0:
                instance += 1
            self._next[round] = instance
            if instance < places.shape[1] and (not round or (places[round - 1, self._around(instance)] >= 0).all()):
                self._next[round] += 1
                return round, instance
        return None

    def _around(self, instance: int) -> range:
        first = instance - instance % self.design.size
        return range(max(first, instance - _REACH), min(first + self.design.size, instance + _REACH + 1))

    def _step(self, round: int, instance: int) -> Step:
        case, number = divmod(instance, self.design.size)
        nearest = sorted(self._around(instance), key=lambda other: abs(other - instance)) if round else []
        records = tuple(self.journal.record(round - 1, other) for other in nearest)
        return Step(instance, self.cases[case], self.design.changes(number), records)

"""The order of a sweep's steps.

A step reads only its neighbours' records of the round before, and an instance's neighbours are fixed by its number. So
no answer depends on which step ends first, on the workers, or on where the sweep was interrupted.
"""

from collections.abc import Iterator

from ...common.pool import Pool
from .design import Design
from .journal import ROUNDS, Journal, row_of
from .rows import Case, Row
from .study import Outcome, Step, failure

_REACH = 8  # instances on each side


class Schedule:
    """Instances are numbered through the design for the first case, then for the second, and so on."""

    def __init__(self, cases: list[Case], design: Design, journal: Journal) -> None:
        self.cases, self.design, self.journal = cases, design, journal
        self._next = [0] * ROUNDS  # in each round, the first instance that has not been handed out

    def run(self, pool: Pool[Step, Outcome]) -> Iterator[Row | None]:
        """Yields after each step: the row if it is final."""
        running = 0
        while True:
            while running < pool.room() and (ready := self._ready()):
                pool.submit(self._step(*ready))
                running += 1
            if not running:
                return
            (step, outcome), running = pool.wait(), running - 1
            lost = outcome is None
            if lost and step.records:
                outcome = Outcome(row_of(step.records[0]), True)
            row, improvable = outcome or Outcome(failure(step, "its worker died each time that it was tried"), False)
            final = not improvable or step.round == ROUNDS - 1
            self.journal.add(row, step.round, final, again=lost and not step.records)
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
        return Step(round, instance, self.cases[case], self.design.changes(number), records)

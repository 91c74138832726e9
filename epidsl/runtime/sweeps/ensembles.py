"""The runs of an ensemble, made on a Dask cluster. The batches are those of a local run, and so are the numbers."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from ...diagnostics import Diagnostic, RunError
from ..simulation.batches import Batch, Batches, Found, Moments
from ..simulation.scenario import Scenario
from .cluster import Cluster

_TASKS, _MOST_BATCHES = 32, 8  # the tasks to aim for, and the most batches in one


class _Order(NamedTuple):
    number: int
    firsts: range
    summed: bool


def _made(batches: Batches, order: _Order) -> list[Batch | Moments]:
    made = (batches.batch(first, np.zeros(1, dtype=np.bool_)) for first in order.firsts)
    return [Batches.sums(batch) if order.summed else batch for batch in made]


class RemoteBatches(Batches):
    def __init__(self, scenario: Scenario, controls: np.ndarray, address: str) -> None:
        super().__init__(scenario, controls)
        self._address = address

    def each(self, use: Callable[[Batch], Found]) -> Iterator[Found]:
        """Where only sums are wanted, the runs themselves stay on the workers."""
        summed, firsts = use is Batches.sums, range(0, self.rows, self.size)
        length = min(max(1, len(firsts) // _TASKS), _MOST_BATCHES)
        count, sent = -(-len(firsts) // length), 0
        ended: dict[int, list[Batch | Moments] | None] = {}
        with closing(Cluster(partial(_made, self), self._address)) as cluster:
            for number in range(count):
                while number not in ended:
                    while sent < min(count, number + cluster.room()):
                        cluster.submit(_Order(sent, firsts[sent * length : (sent + 1) * length], summed))
                        sent += 1
                    order, made = cluster.wait()
                    ended[order.number] = made
                if (batches := ended.pop(number)) is None:
                    message = "some runs killed every worker that took them"
                    raise RunError(Diagnostic("E004", message, None, "Give the workers more memory."))
                yield from (use(batch) if isinstance(batch, Batch) else cast(Found, batch) for batch in batches)

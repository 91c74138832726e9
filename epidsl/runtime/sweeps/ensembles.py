"""The runs of an ensemble, made on a Dask cluster. The batches are those of a local run, and so are the numbers."""

from collections.abc import Callable, Iterator
from typing import cast

import numpy as np

from ..simulation.batches import Batch, Batches, Moments
from ..simulation.scenario import Scenario
from ..simulation.spreading import Found, on_cluster


class RemoteBatches(Batches):
    def __init__(self, scenario: Scenario, controls: np.ndarray, address: str) -> None:
        super().__init__(scenario, controls)
        self._address = address

    def _summed(self, first: int, stop: np.ndarray) -> Moments:
        return self.sums(self.batch(first, stop))

    def each(self, use: Callable[[Batch], Found]) -> Iterator[Found]:
        """Where only sums are wanted, the runs themselves stay on the workers."""
        firsts = range(0, self.rows, self.size)
        if use is Batches.sums:
            return cast(Iterator[Found], on_cluster(self._summed, firsts, self._address))
        return map(use, on_cluster(self.batch, firsts, self._address))

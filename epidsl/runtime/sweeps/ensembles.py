"""The runs of an ensemble, made on a Dask cluster. The batches are those of a local run, and so are the numbers."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...diagnostics import Diagnostic, RunError
from ..model import Model
from ..results.ensemble import Ensemble
from ..simulation.batches import Batches, Found
from ..simulation.scenario import Scenario
from .cluster import Cluster
from .shipping import Shipped

Array = np.ndarray
_SETTINGS = ("given", "engine", "horizon", "policy", "rtol", "atol", "runs", "seed")
_TASKS, _MOST_BATCHES = 32, 8  # the tasks to aim for, and the most batches in one


@dataclass(frozen=True)
class _Runs:
    """`settings` are the arguments of a `Scenario`. A learned policy is among them itself, and not as its file."""

    shipped: Shipped
    settings: dict[str, Any]
    controls: Array

    @cached_property
    def batches(self) -> Batches:
        return Batches(Scenario(self.shipped.model._package, **self.settings), self.controls)

    def __call__(self, order: tuple[range, bool]) -> list[tuple[Array, ...]]:
        firsts, summed = order
        made = (self.batches.batch(first) for first in firsts)
        return [Batches.sums(*batch) if summed else batch for batch in made]


def remote_ensemble(
    model: Model, settings: tuple[Any, ...], controls: Any, address: str, progress: Callable[[str], None] | None
) -> Ensemble:
    scenario = model._scenario(*settings)
    settled = {name: getattr(scenario, name) for name in _SETTINGS}
    runs = _Runs(Shipped.of(model._package), settled, scenario.controls(controls))
    return Ensemble(_RemoteBatches(scenario, runs, address), progress)


class _RemoteBatches(Batches):
    def __init__(self, scenario: Scenario, runs: _Runs, address: str) -> None:
        super().__init__(scenario, runs.controls)
        self._runs, self._address = runs, address

    def each(self, use: Callable[[Array, Array], Found]) -> Iterator[Found]:
        """Where only sums are wanted, the runs themselves stay on the workers."""
        summed, firsts = use is Batches.sums, range(0, self.rows, self.size)
        length = min(max(1, len(firsts) // _TASKS), _MOST_BATCHES)
        count, sent = -(-len(firsts) // length), 0
        ended: dict[int, Any] = {}
        with closing(Cluster(self._runs, self._address)) as cluster:
            for number in range(count):
                while number not in ended:
                    while sent < min(count, number + cluster.room()):
                        cluster.submit(sent, (firsts[sent * length : (sent + 1) * length], summed))
                        sent += 1
                    ended.update([cluster.wait()])
                if (batches := ended.pop(number)) is None:
                    message = "some runs killed every worker that took them"
                    raise RunError(Diagnostic("E004", message, None, "Give the workers more memory."))
                yield from (batch if summed else use(*batch) for batch in batches)

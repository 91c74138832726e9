"""Every run of an ensemble, as `simulate --paths` prints and saves them. They are made once, and kept on disk."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...common.files import PathLike
from ...common.output import Json, Pieces
from ...common.spool import Spool
from ..simulation.batches import group_size
from ..simulation.scenario import Scenario
from . import export
from .ensemble import Ensemble, require_room_for_paths
from .run import outputs_of


def require_room(scenario: Scenario) -> None:
    """Refuses too many paths before any is made."""
    package = scenario.package
    each = len(scenario.timetable.reported) * len(package.offsets(outputs_of(package))) + len(package.named("cost"))
    require_room_for_paths(scenario.runs // group_size(scenario) * each)


class _Spooled(NamedTuple):
    """A batch of runs, and where each name's numbers start."""

    runs: int
    starts: dict[str, int]


class Paths:
    def __init__(self, ensemble: Ensemble) -> None:
        self.ensemble, self.plot, self._summary = ensemble, ensemble.plot, ensemble._summary
        self._shapes = {name: ensemble[name].shape for name in (*ensemble._outputs(), *ensemble.costs)}
        self._spool, self._batches = Spool(), []
        for table in ensemble._values(list(self._shapes), summed=False):
            parts = ensemble._split(table, self._shapes).items()
            self._batches.append(_Spooled(len(table), {name: self._spool.append(own.tobytes()) for name, own in parts}))

    def _read(self, name: str, batch: _Spooled) -> np.ndarray:
        shape = (batch.runs, *self._shapes[name])
        return np.frombuffer(self._spool.read(batch.starts[name], 8 * math.prod(shape))).reshape(shape)

    def _document(self) -> Json:
        paths = {name: Pieces(partial(map, partial(self._read, name), self._batches)) for name in self._shapes}
        return self.ensemble._document() | {"paths": paths}

    def _blocks(self) -> Iterator[export.Columns]:
        run, first = self.ensemble, 0
        for batch in self._batches:
            stacked = {name: np.concatenate(self._read(name, batch)) for name in run._outputs()}
            numbers = np.arange(first, first + batch.runs).repeat(len(run.time))
            yield {"run number" if "run" in run else "run": numbers} | export.columns(run._package, stacked)
            first += batch.runs

    def save(self, path: PathLike) -> None:
        """A CSV file has the runs one below another."""
        export.save(path, self._document, self.ensemble._package, self.ensemble.time, self._blocks)

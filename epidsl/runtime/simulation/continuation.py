"""What a run hands over to one that goes on from it, by `given ... at` or `until`."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common.memo import Memo, Recomputed, cached_property
from ..package.package import Package, Starts
from ..package.timetable import CLOSE
from .batches import Batches
from .scenario import Scenario
from .trace import Recording

Array = np.ndarray


class Moment(NamedTuple):
    """A row of the earlier run's output, and the controls whose last decisions go on."""

    row: int
    decided: list[str]


def carried(package: Package, moment: Moment) -> dict[str, str]:
    """For each slot that takes something over, the slot that it comes from. Initial values are not among them."""
    found = {f"{name}.carried": name for name in package.remembered} | {name: name for name in moment.decided}
    return found | {own.name: own.name for own in package.measures if own.kind == "at" and package.begun}


def taken(package: Package, run: Recording, moment: Moment, name: str) -> Array:
    """A slot's value at that moment. A control's is the one before, since the later run decides at its start."""
    node = run.grid.outputs[moment.row]
    if run.pieces is not None and name in package.remembered:
        return _register(package, run.pieces, run.grid.times[node], name)
    values = run.over_time(package, name)[max(node - 1, 0) if name in moment.decided else node]
    return np.maximum(values, 0.0) if package.description.kinds.get(name) == "compartment" else values


def past(package: Package, run: Recording, moment: Moment) -> Array | None:
    """The pieces of history that can still be read, on the later run's clock."""
    if run.pieces is None:
        return None
    from ..engines.history import START

    time, starts = run.grid.times[run.grid.outputs[moment.row]], run.pieces[:, START]
    reach = max(delay.steps for delay in package.description.delays) * package.step
    pieces = run.pieces[max(0, np.searchsorted(starts, time - reach) - 1) : np.searchsorted(starts, time)].copy()
    pieces[:, START] -= time
    return pieces


def _register(package: Package, pieces: Array, time: float, name: str) -> Array:
    """The past as a stepped engine keeps it: for a lag the value as each step began, and for a window its mean."""
    from ..engines.history import DEGREE, EACH, START, TERMS, WIDTH

    delay = next(delay for delay in package.description.delays if delay.register == name)
    first, place = package.stretch("step.past").start, package.places[delay.past]
    values = slice(place.start - first, place.start - first + len(package.offsets([name])) // delay.steps)
    terms = pieces[:, TERMS:].reshape(len(pieces), -1, EACH)[:, values, :DEGREE]
    edges = np.searchsorted(pieces[:, START], time - package.step * (np.arange(delay.steps + 1) + CLOSE))
    if not delay.window:
        return terms[np.minimum(edges[1:], len(pieces) - 1), :, 0].ravel()
    integrals = terms.sum(axis=2) * pieces[:, WIDTH, None]
    return np.ravel([integrals[begin:end].sum(axis=0) for end, begin in itertools.pairwise(edges)]) / package.step


class EachRun(Recomputed):
    """Makes the earlier runs again, as many as the later problem has and from the same seed, so with the same draws.

    `slots` maps each slot that takes something over to where it comes from. `kept` marks the elements that do.
    """

    def __init__(self, earlier: Scenario, controls: Array, moment: Moment, slots: dict[str, str], kept: Array) -> None:
        self.earlier, self.controls, self.moment, self.slots, self.kept = earlier, controls, moment, slots, kept

    @cached_property
    def _memo(self) -> Memo:
        return Memo()

    def __call__(self, runs: int, searching: bool) -> Starts:
        return self._memo.get((runs, searching), lambda: self._starts(runs, searching))

    def _starts(self, runs: int, searching: bool) -> Starts:
        package, rows, pasts = self.earlier.package, [], []
        for run in self._runs(
            Batches(self.earlier.changed(runs=runs, searching=searching), self.controls, grouped=False)
        ):
            rows.append(np.concatenate([taken(package, run, self.moment, name) for name in self.slots.values()]))
            pasts.append(past(package, run, self.moment))
        values = np.ascontiguousarray(np.array(rows)[:, self.kept])
        return Starts(package.offsets(list(self.slots))[self.kept], values, pasts)

    def _runs(self, batches: Batches) -> Iterator[Recording]:
        if not batches.scenario.stepped and batches.package.description.delays:  # a row holds no history
            return map(batches.trace, range(batches.rows))
        return (batches.read(row, batch.v) for batch in batches.each(lambda batch: batch) for row in batch.rows)

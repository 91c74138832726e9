"""What a run records, and the weights that a reverse sweep starts from."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..engines.plan import Plan
from ..package.package import Package
from ..package.timetable import Grid

if TYPE_CHECKING:
    from ..engines.history import History
    from .found import Found

Array = np.ndarray


class Planned(NamedTuple):
    """The times of a run, and what its engine is given for them. The plan holds addresses within this process."""

    grid: Grid
    plan: Plan


class Seeds(NamedTuple):
    """Weights on the array of values, on each epoch's paths, and on each node's integrands and paths."""

    values: Array
    held: Array
    nodes: Array


@dataclass
class Recording:
    """A row of `holds` per epoch, a row of `tape` per node, and the totals in `v`."""

    grid: Grid
    v: Array
    holds: Array
    tape: Array
    pieces: Array | None = field(default=None, kw_only=True)  # of the history, under `ode`

    def over_time(self, package: Package, name: str) -> Array:
        """A slot at every node, with its elements flat."""
        name = package.output(name)
        place, phase, at = package.places[name], package.slots[name].phase, package.at
        if phase == "step":
            return self.tape[:, place.start - at.t : place.stop - at.t]
        if phase == "hold":
            return self.holds[:, place.start - at.inputs : place.stop - at.inputs][self.grid.epochs]
        return np.broadcast_to(self.v[place], (len(self.tape), place.stop - place.start))

    def summit(self, package: Package, name: str) -> tuple[float, float]:
        """The highest total of a compartment or a state, at the nodes or between them, and its time."""
        totals, place = self.over_time(package, name).sum(axis=1), package.places.get(f"{name}.summit")
        node = int(totals.argmax())
        if place and self.v[place.start] >= totals[node] - 1e-12 * abs(totals[node]):
            return float(self.v[place.start]), float(self.v[place.stop])
        return float(totals[node]), float(self.grid.times[node])

    def excess_and_limit(self, package: Package, slot: str) -> tuple[Array, Array]:
        """At every node, for the slot of a constraint's excess."""
        return self.over_time(package, slot), self.over_time(package, f"{slot}.limit")


@dataclass
class Trace(Recording):
    """With all that it takes to run backward or again: `controls` and `start` are what it started from."""

    plan: Plan
    controls: Array
    start: Array
    implicit: bool = False
    log: Array | None = None
    failed: bool = False
    tracked: bool = False  # whether a peak's sample or a path is the highest that it has been since the last node
    crests: Array | None = None  # if so, the time at which each was highest of all
    history: History | None = None
    arrivals: Array | None = None  # as in `Plan`, if the reverse sweep can go through its events
    found: Found | None = None  # the search for the equilibrium that is in `start`
    costates: Array | None = None  # if it is set, a reverse sweep writes there the weights on each node's states

    def recording(self) -> Recording:
        """What a result keeps, and can take to another process."""
        return Recording(self.grid, self.v, self.holds, self.tape, pieces=self.pieces)

    def seeds(self) -> Seeds:
        """All 0."""
        at = self.plan.at
        held = np.zeros((len(self.holds), at.held_values - at.held_paths))
        return Seeds(np.zeros(len(self.v)), held, np.zeros((len(self.tape), at.step_values - at.integrands)))

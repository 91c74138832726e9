"""Runs of a stepped model of which only one total and its gradient are read, one or several at a time."""

from typing import NamedTuple

import numpy as np

from .. import engines
from ..engines import lanes
from ..engines.plan import DONE, STEP
from .adjoint import ADJOINTS, SENSITIVITIES
from .scenario import Scenario
from .trace import Planned

Array = np.ndarray
_SETTINGS = ("dt", "engine.keep", "engine.span", "engine.compete")


class Room(NamedTuple):
    """The arrays of one call, and those that the caller fills or reads, with a row for each run if there are lanes."""

    work: "engines.stepped.Work"
    own_start: Array
    start: Array
    controls: Array
    values: Array
    weights: Array
    slopes: Array


class LeanRuns:
    """A call takes a `Room` and gives it back, so that calls allocate nothing and threads share nothing."""

    def __init__(self, scenario: Scenario, planned: Planned, total: int, adjoints: Array, taped: int, width: int):
        self._scenario, (self._grid, self._plan), self._total = scenario, planned, total
        self._adjoints, self._taped, self.width = adjoints, taped, width
        self._spare: list[Room] = []
        self._there_and_back = engines.stepped.there_and_back

    @classmethod
    def of(
        cls, scenario: Scenario, planned: Planned, total: int, every_parameter: bool, runs: int
    ) -> "LeanRuns | None":
        """For about so many `runs` at a time. None if the scenario needs whole runs."""
        if not scenario.takes_lanes or scenario.equilibrium:
            return None
        package, (grid, plan) = scenario.package, planned
        width = lanes.width(runs, len(grid.times) * (plan.at.total - plan.at.t))
        names = SENSITIVITIES if every_parameter else ADJOINTS
        ones = [at for at in package.offsets(list(_SETTINGS)).tolist() if scenario.v[at] == 1.0]
        if not (lean := package.kernels.lean(names[STEP], plan.at, set(plan.checked.tolist()), ones, width)):
            return None
        plan = scenario.on_lanes(plan, width, step=lean.step)._replace(lean=True)
        adjoints = package.addresses(*names[:STEP], "", *names[STEP + 1 :], lanes=width).copy()
        adjoints[STEP] = lean.adjoint
        return cls(scenario, Planned(grid, plan), total, adjoints, lean.width, width)

    def take(self) -> Room:
        try:
            return self._spare.pop()
        except IndexError:
            return self._room()

    def give_back(self, room: Room) -> None:
        self._spare.append(room)

    def run(self, room: Room, start: Array) -> bool:
        """Says whether every run went without a fault."""
        return self._there_and_back(self._plan, self._adjoints, self._total, start, room.work) == DONE

    def _room(self) -> Room:
        at, grid, size, count = self._plan.at, self._grid, self._scenario.package.size, self._scenario.timetable.size
        epochs, nodes, data = len(grid.sources), len(grid.times), count + len(grid.series)
        shapes = [
            (size,), (size,), (data,), (epochs, at.t - at.inputs), (nodes, self._taped),
            (epochs, at.held_values - at.held_paths), (nodes, at.step_values - at.integrands), (data,), (size,),
        ]  # fmt: skip
        *arrays, start = (lanes.zeros(shape, self.width) for shape in shapes)
        work = engines.stepped.Work(*arrays, count)  # type: ignore[call-arg, arg-type]
        shown = [lanes.by_run(own) if self.width > 1 else own for own in (start, *work[:3], work.gradient)]
        starts, values, weights, inputs, slopes = shown
        starts[:], inputs[..., count:] = self._scenario.v, grid.series
        return Room(work, start, starts, inputs[..., :count], values, weights, slopes[..., :count])

"""The points at which a full-space method has the state as an unknown, and how they are linked.

On a stepped engine the points are the steps, and each state is the last one's value ahead. In continuous time each
interval has the three points of Radau collocation, which is of order 5 and stable for stiff models.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.format.description import Delay, Measure
from ...common.memo import cached_property
from ..package.observations import observed
from ..package.timetable import CLOSE, Grid
from ..simulation.trace import Trace
from .task import Task

Array = np.ndarray
_ROOT = 6**0.5
_NODES = np.array([(4 - _ROOT) / 10, (4 + _ROOT) / 10, 1])
_RADAU = np.array([
    [(88 - 7 * _ROOT) / 360, (296 - 169 * _ROOT) / 1800, (-2 + 3 * _ROOT) / 225],
    [(296 + 169 * _ROOT) / 1800, (88 + 7 * _ROOT) / 360, (-2 - 3 * _ROOT) / 225],
    [(16 - _ROOT) / 36, (16 + _ROOT) / 36, 1 / 9],
])  # fmt: skip
_INTERVALS, _STATES = 300, 5000  # a first mesh aims for this many intervals, unless it would pass this many states


class Links(NamedTuple):
    points: Array
    sources: Array
    weights: Array


@dataclass(frozen=True)
class Mesh:
    """state[j] = state[carry[j]] + the sum of weight * ahead[l] over the `links` (j, l, weight); -1 carries nothing.

    An `opening` point repeats the state before it under the inputs that start there.
    """

    task: Task
    grid: Grid
    times: Array
    clock: Array  # the value of `t`: just inside the interval, so that a condition has its inner value
    spans: Array
    epochs: Array
    carry: Array
    links: Links
    weights: Array  # of each point's integrand in an integral
    opening: Array

    @cached_property
    def stretch(self) -> tuple[Array, Array]:
        """How fast each point's time and span grow with a free end time, which stretches the last step alone."""
        if not self.task.last_step:
            return np.zeros(len(self.times)), np.zeros(len(self.times))
        begin, end = self.task.scenario.timetable.reported[-2:]
        share = np.maximum(self.times - begin, 0) / (end - begin)
        return share, np.where(share > 1e-9, self.spans / (end - begin), 0.0)

    def values(self) -> Array:
        """The array of values for the equations on this mesh. A `total` empties its source within one interval."""
        scenario, v = self.task.scenario, self.task.scenario.v.copy()
        if scenario.equilibrium:
            (found := scenario.equilibrium.found(v, self.task.fixed_controls)).require_settled()
            v = found.applied(v)
        v[self.task.package.places["engine.drain"]] = self.spans.max()
        return v

    def simulated(self, z: Array) -> tuple[Trace, Array]:
        """A run that stops at every point, and the node of each point."""
        scenario = self.task.scenario.focused(self.task.name)
        plan = None if scenario.stepped else scenario.planned(scenario.timetable.grid(self.times))
        trace = scenario.run(*self.task.filled(z), plan=plan)
        return trace, trace.grid.node(self.times, self.task.package.step)

    def watching(self, slot: str, inputs: list[str]) -> Array:
        """The points at which a value that holds `always` is imposed, leaving out those that would repeat another."""
        package, table = self.task.package, self.task.scenario.timetable
        if package.slots[slot].phase == "step":
            return np.flatnonzero(~self.opening | bool(inputs) | (np.arange(len(self.times)) == 0))
        changes = np.diff(self.epochs, prepend=-1) > 0
        if all(name in table.every for name in inputs):
            periods = [self.periods(name) for name in inputs]
            changes = np.diff(np.sum([np.zeros(len(self.times)), *periods], axis=0), prepend=-1) > 0
        return np.flatnonzero(changes)

    def earlier(self, delay: Delay) -> tuple[Array, Array]:
        """For each point, a time well inside its interval, and the period of a lagged control then, or -1."""
        assert delay.control
        table, inside = self.task.scenario.timetable, self.times - np.where(self.opening, 0.0, 0.05 * self.spans)
        then = inside - delay.steps * self.task.package.step
        return inside, np.where(then < -CLOSE * table.every[delay.control], -1, table.periods(delay.control, then))

    def ramping(self) -> Array:
        """The points at which the inputs or the lagged controls may have changed."""
        periods = [self.earlier(delay)[1] for delay in self.task.delays]
        firsts = self.opening | (~self.opening[self.carry] & (self.carry == np.arange(len(self.times)) - 1))
        early = np.any([own < 0 for own in periods], axis=0) & firsts  # of each interval
        return np.flatnonzero((np.diff(np.sum([self.epochs, *periods], axis=0), prepend=-np.inf) > 0) | early)

    def periods(self, control: str) -> Array:
        """The control's hold period at each point."""
        table = self.task.scenario.timetable
        starts = self.grid.times[np.searchsorted(self.grid.epochs, self.epochs)]
        return table.periods(control, starts)

    def carrying(self, states: Array) -> Array:
        """For each point and each of some offsets of states, whether it adds to `carry`. A `count` may start anew."""
        package, grid = self.task.package, self.grid
        found = np.repeat((self.carry >= 0)[:, None], len(states), axis=1)
        inputs = grid.series.reshape(len(grid.sources), -1)[self.epochs]
        began = grid.times[np.searchsorted(grid.epochs, self.epochs)]
        first = ~self.opening & (self.times[self.carry] <= began + CLOSE * package.step)  # in an epoch's first interval
        for count in package.description.counts:
            opens = inputs[:, package.places[count.opens].start - package.stretch("hold.series").start] != 0
            found[np.ix_(first & opens, np.isin(states, package.offsets([count.state])))] = False
        return found

    def summing(self, measure: Measure) -> Array:
        """The weight of each point and element in a measure other than a peak."""
        scenario, package = self.task.scenario.focused(self.task.name), self.task.package
        size = len(package.offsets([measure.name]))
        weights = np.zeros((len(self.times), size))
        if measure.kind == "integral":
            weights[:] = self.weights[:, None]
        elif measure.kind == "observed":
            weights[observed(package, measure, self.times, scenario.holdout)] = 1.0
        elif measure.kind in ("final", "at"):  # only a relaxed problem brings `changes` here, and counts none
            times = scenario.sample_times().get(measure.name, np.full(size, scenario.horizon))
            weights[np.searchsorted(self.times, times + 1e-9 * package.step, side="right") - 1, np.arange(size)] = 1.0
        return weights


def mesh_for(task: Task, refinement: int = 1) -> Mesh:
    scenario, package = task.scenario.focused(task.name), task.package
    grid = scenario.coarse
    count = len(grid.times)
    if scenario.stepped:
        steps, spans = np.arange(count - 1), np.full(count, package.step)
        links, weights = Links(steps + 1, steps, np.ones(count - 1)), np.append(np.ones(count - 1), 0.0)
        nothing = np.full(count, -1), links, weights, np.zeros(count, np.bool_)
        return Mesh(task, grid, grid.times, grid.times, spans, grid.epochs, *nothing)
    states = max(1, len(package.offsets([name for name in scenario.states if name in task.problem.dependencies])))
    parts = int(np.clip(min(np.ceil(_INTERVALS / (count - 1)), _STATES // (states * count)), 1, 32))
    return _collocation(task, scenario.divided(grid.times, parts * refinement))


def _collocation(task: Task, grid: Grid) -> Mesh:
    package, times, widths = task.package, grid.times, np.diff(grid.times)
    scenario = task.scenario.focused(task.name)
    read = [m for m in task.measures if m.kind != "integral"]
    limits = [part for _, part in task.parts if not (part.ramp and task.delays)]  # a ramp holds on a whole interval
    jumps = any(measure.inputs for measure in read) or any(part.inputs for part in limits)
    opens = jumps & ((np.diff(grid.epochs, prepend=0) > 0) | bool(scenario.focus.switches))
    for delay in task.delays:  # a lagged control changes a whole number of steps after the start or a break
        echoes = np.append(scenario.timetable.breaks(), -package.step * np.arange(delay.steps))
        nodes = grid.node(echoes + delay.steps * package.step, package.step)
        opens[nodes if jumps or any(measure.kind != "final" for measure in read) else -1] = True
    opens[0] = True
    node = np.repeat(np.arange(len(times)), opens + np.append(np.full(len(widths), 3), 0))
    first = np.searchsorted(node, np.arange(len(widths))) + opens[:-1]
    inner = first[:, None] + np.arange(3)
    at, spans, weights = times[node], np.append(widths, widths[-1])[node], np.zeros(len(node))
    at[inner] += widths[:, None] * _NODES
    weights[inner] = _RADAU[-1]
    clock, carry, opening = at.copy(), np.arange(len(node)) - 1, weights == 0
    clock[inner[:, -1]] -= np.minimum(2e-12 * (times[1:] + package.blur), 0.1 * widths)
    carry[inner] = first[:, None] - 1
    links = Links(np.repeat(inner, 3, axis=1).ravel(), np.tile(inner, 3).ravel(), np.tile(_RADAU.ravel(), len(widths)))
    return Mesh(task, grid, at, clock, spans, grid.epochs[node], carry, links, weights, opening)

"""A task's objective and constraints at any unknowns, and their gradients: the same for every method and the judge.

Gradients come from the adjoint. An unknown that moves a stop gets a grid of its own at each value, and the sweep adds
what the stop does by moving. Central differences remain for where `dates.have_slopes` is false.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...common.memo import cached_property
from ...diagnostics import InputError
from ..engines.plan import GIVEN
from ..simulation import adjoint, differences
from ..simulation.dates import Dates, Motion, have_slopes, with_nodes
from ..simulation.scenario import Scenario
from ..simulation.trace import Planned, Trace
from .peaks import lowered_peaks
from .task import Task

Array = np.ndarray
_FAR_INSIDE = -1e30  # stands for the excess over an infinite limit
_STEP, _TIGHTER = 1e-4, 1e-3  # of a difference: its share of the unknown, and what the engine's tolerances shrink by
_CLOSE = 1e-13  # of the run's length: two nodes that only rounding parts
_SPARE_ROWS = 4  # for stops that come into the run as the unknowns move


class OutOfTime(Exception):
    """The task's deadline has passed."""


class Rows(NamedTuple):
    """A limit on a slot, with a row per node, per epoch, or one in all. With a `ceiling`, the slot lies below that."""

    slot: str
    equal: bool
    scale: Array
    place: slice  # in the flat excess
    ceiling: slice | None  # in the array of values


class _Run(NamedTuple):
    scenario: Scenario
    trace: Trace
    nodes: Array | None  # the node of each row, or -1, where the grid moves


@dataclass
class Point:
    """`x` is the unknowns, then the ceilings. `value` is the signed objective, and is infinite if the run failed."""

    x: Array
    value: float
    excess: Array  # of every row, over its scale
    run: _Run | None
    changes: tuple[Array, Array] | None = None  # some elements, and the slopes of the value and the excess by each
    swept: list[tuple[_Run, Motion]] | None = None  # with dates: its own run, or those beside it where stops meet


class Evaluator:
    """A peak has a corner wherever two times tie. If `lifted`, it becomes a further variable above every value."""

    def __init__(self, task: Task, start: Array, lifted: bool = True) -> None:
        self.task, self.package, self.count = task, task.package, len(start)
        package, self._scenario = self.package, task.scenario.focused(task.name)
        peaks = (lowered_peaks(task) or []) if lifted else []
        self._peaks = package.offsets([peak.name for peak in peaks])
        self._moving = _moving(task)
        timing = [
            name for name in self._moving if self._scenario.focus.in_condition(name) and not task.scenario.stepped
        ]
        self._timing = np.unique(np.concatenate([self._peaks[:0], *(task.unknowns.index[n].ravel() for n in timing)]))
        self._dates, self._seats = None, dict[tuple[int, int], int]()
        if self._moving and have_slopes(self._scenario) and not task.sets_times(self._moving, samples=False):
            ties = np.concatenate([task.unknowns.index[name].ravel() for name in self._moving])
            self._dates, self._dated = Dates(self._scenario, self._moving, ties), np.unique(ties)
        self._inserts = self._dates is not None and not task.sets_times(self._moving)
        self._hair, self._close = (
            self._scenario.hair(task.scenario.horizon),
            _CLOSE * (task.scenario.horizon + package.blur),
        )
        self._plan = self._adapted(task.plan)
        if package.description.events and self._scenario.sweeps_events and task.has_extremes:
            self._plan = with_nodes(self._plan, self._scenario.stops - self._hair, self._close)
        self._stops = 0
        if self._moving and task.has_extremes:  # switches that change together at the start make one stop there
            switches = len(package.offsets(self._scenario.focus.switches))
            self._stops = 2 * (2 * len(self._scenario.stops) + switches + _SPARE_ROWS)
        trace = self._scenario.run(*task.filled(start), task.plan, strict=False)
        tops = np.nan_to_num(trace.v[self._peaks])
        self.start = np.append(start, tops)
        self.scale = np.append(task.unknowns.scale, np.where(tops != 0, np.abs(tops), np.abs(tops).max(initial=0) or 1))
        open_ends = np.full(len(tops), np.inf)
        self.low, self.high = np.append(task.unknowns.low, -open_ends), np.append(task.unknowns.high, open_ends)
        self.rows: list[Rows] = []
        for _, part in task.parts:
            self._add(part.excess, part.equal, task.limit_size(trace, part.excess), None)
        for peak in peaks:
            place = package.places[peak.name]
            self._add(peak.source, False, self.scale[self.count :][np.isin(self._peaks, np.r_[place])], place)
        self.equal = np.concatenate([[], *([r.equal] * (r.place.stop - r.place.start) for r in self.rows)]).astype(bool)

    def _add(self, slot: str, equal: bool, scale: Array, ceiling: slice | None) -> None:
        grid, first = self._plan.grid, self.rows[-1].place.stop if self.rows else 0
        count = {"step": len(grid.times) + self._stops, "hold": len(grid.sources)}.get(self._phase(slot), 1)
        self.rows.append(Rows(slot, equal, scale, slice(first, first + count * len(scale)), ceiling))

    def _phase(self, slot: str) -> str:
        return self.package.slots[slot].phase

    def _adapted(self, planned: Planned) -> Planned:
        """With the ceilings in place of the peaks, and fit for a sweep through its events."""
        planned = self._scenario.at_nodes(planned) if self._scenario.sweeps_events else planned
        if not len(self._peaks):
            return planned
        measures = planned.plan.measures.copy()
        measures[np.isin(measures[:, 0], self._peaks), 2] = GIVEN
        return Planned(planned.grid, planned.plan._replace(measures=measures))

    def _run(self, x: Array, tight: bool) -> _Run:
        task, scenario, plan, nodes = self.task, self._scenario, self._plan, None
        remade = [] if self._inserts else self._moving
        if remade or tight:
            found = {name: np.array(x[task.unknowns.index[name]]) for name in remade}
            factor = _TIGHTER if tight else 1.0
            scenario = scenario.changed(found, rtol=factor * scenario.rtol, atol=factor * scenario.atol)
        if remade and scenario.timetable.shapes != task.scenario.timetable.shapes:
            raise InputError.of("an unknown changes the number of a control's periods")
        if remade and (scenario.stepped or not (self.rows or task.has_extremes)):
            plan = self._adapted(replace(task, scenario=scenario).plan)
        elif self._moving:  # each row must keep its meaning, so the nodes of the start stay
            times = plan.grid.times
            if self._dates and self._inserts:
                stops, causes = self._dates.with_causes(x[self._dated])
            else:
                stops, causes = scenario.stops, np.arange(len(scenario.stops))
                plan = self._adapted(scenario.planned(scenario.timetable.grid(np.append(times, stops))))
            seats = self._seated(causes)
            sides = np.maximum(stops[seats >= 0, None] + [-self._hair, self._hair], 0.0)
            plan, beside = with_nodes(plan, np.append(stops, sides), self._close), np.full((self._stops // 2, 2), -1)
            beside[seats[seats >= 0]] = plan.grid.node(sides, self.package.step)
            nodes = np.append(plan.grid.node(times, self.package.step), beside)
        controls, v = task.filled(x[: self.count])
        if len(self._peaks):
            v = v.copy()
            v[self._peaks] = x[self.count :]
        return _Run(scenario, scenario.run(controls, v, plan, logged=not tight, strict=False), nodes)

    def _seated(self, causes: Array) -> Array:
        """For each stop its pair of rows, or -1. It keeps them as it passes others, for as long as there are enough."""
        room, keys, seen = self._stops // 2, [], Counter[int]()
        for cause in causes.tolist() if room else ():
            seen[cause] += 1
            keys.append((cause, seen[cause]))
        if len(self._seats.keys() | keys) > room:
            self._seats = {}
        seats = [self._seats.setdefault(key, len(self._seats)) for key in keys[:room]]
        return np.array(seats + [-1] * (len(causes) - len(seats)), dtype=np.int64)

    def _columns(self, slot: str, tables: dict[str, tuple[Array, int]]) -> Array:
        (table, first), place = tables[self._phase(slot)], self.package.places[slot]
        return table[:, place.start - first : place.stop - first]

    def at(self, x: Array, tight: bool = False) -> Point:
        """Raises OutOfTime. A `tight` run is more exact, and has no gradient."""
        if self.task.deadline < math.inf and not self.task.time_left:
            raise OutOfTime
        excess = np.zeros(len(self.equal))
        try:
            run = _, trace, nodes = self._run(x, tight)
        except InputError:  # such as a time outside the run
            return Point(x, math.inf, excess, None)
        value = math.nan if trace.failed else self.task.sign * float(trace.v[self.task.objective])
        at = self.package.at
        tables = {"total": (trace.v[None], 0), "step": (trace.tape, at.t), "hold": (trace.holds, at.inputs)}
        for rows in self.rows:
            own = (self._columns(rows.slot, tables) - (trace.v[rows.ceiling] if rows.ceiling else 0.0)) / rows.scale
            if nodes is not None and self._phase(rows.slot) == "step":
                own = np.where(nodes[:, None] < 0, 0.0 if rows.equal else _FAR_INSIDE, own[nodes])
            excess[rows.place] = np.maximum(own, _FAR_INSIDE).ravel()
        if not math.isfinite(value + (excess.sum() if self.rows else 0.0)):
            return Point(x, math.inf, np.zeros_like(excess), None)
        return Point(x, value, excess, run)

    def violation(self, point: Point) -> float:
        """The worst row, as a share of its scale."""
        over = np.where(self.equal, np.abs(point.excess), point.excess)
        return float(over.max(initial=0.0)) if point.run else math.inf

    def moments(self, rows: Rows) -> Array:
        """For each of its times, the step of the model that it falls in. A moving stop is a moment of its own."""
        grid, count = self._plan.grid, (rows.place.stop - rows.place.start) // len(rows.scale)
        if self._phase(rows.slot) != "step":
            return np.arange(count)
        steps = np.searchsorted(grid.outputs, np.arange(len(grid.times))) + grid.epochs
        return np.append(steps, steps[-1] + 1 + np.arange(self._stops))

    @cached_property
    def cells(self) -> Array:
        """A number for each row. Those of one step and label share it, and are nearly alike."""
        found, first = np.zeros(len(self.equal), dtype=np.int64), 0
        for rows in self.rows:
            own = self.moments(rows)[:, None] * len(rows.scale) + np.arange(len(rows.scale))
            found[rows.place], first = first + own.ravel(), first + int(own.max()) + 1
        return found

    def highest(self, excess: Array, among: Array) -> Array:
        """Of some rows, the highest in each cell."""
        rows = np.flatnonzero(among)
        rows = rows[np.argsort(-np.where(self.equal, np.abs(excess), excess)[rows], kind="stable")]
        return np.asarray(rows[np.unique(self.cells[rows], return_index=True)[1]])

    def is_swept(self, point: Point) -> bool:
        """Whether a point's gradient comes from a reverse sweep. Its run must not have failed."""
        assert point.run
        scenario, trace = point.run.scenario, point.run.trace
        return not (differences.jumped(scenario, trace) or differences.moves_a_delay(scenario, self.task.parameters))

    def costates(self, point: Point, duals: Array | None) -> Array:
        """Of a point that `is_swept`: the slopes of the value, plus the excess times `duals`, by each node's states."""
        assert point.run
        at, trace = self.package.at, point.run.trace
        found = np.zeros((len(trace.tape), at.ahead - at.states))
        self._by_adjoint(point.run._replace(trace=replace(trace, costates=found)), 1.0, duals)
        return found

    def gradient(self, point: Point, weight: float = 1.0, duals: Array | None = None) -> Array:
        """Of the value times `weight`, plus the excess times `duals`. The point's run must not have failed."""
        assert point.run
        jumped = differences.jumped(point.run.scenario, point.run.trace)
        if not jumped and (swept := self._swept(point)):
            return np.asarray(sum(self._by_adjoint(run, weight, duals, motion) for run, motion in swept)) / len(swept)
        slopes = np.zeros(len(point.x)) if jumped else self._by_adjoint(point.run, weight, duals)
        if jumped or len(self._timing):
            if point.changes is None:
                elements = np.arange(len(point.x)) if jumped else self._timing
                point.changes = elements, np.array([self._by_differences(point, int(i)) for i in elements])
            elements, changes = point.changes
            slopes[elements] = weight * changes[:, 0] + (0.0 if duals is None else changes[:, 1:] @ duals)
        return slopes

    def _swept(self, point: Point) -> list[tuple[_Run, Motion]]:
        """The runs that give the slopes by the dates: none, if there are no dates or stops meet on every side."""
        if point.swept is None and self._dates and point.run:
            dates, fixed, x = self._dates, self._plan.grid.times, point.x.copy()
            motion = dates.motion(x[self._dated], fixed)
            point.swept = [(point.run, motion)] if motion else []
            for values in () if motion else dates.beside(x[self._dated]):
                x[self._dated] = values
                if (run := self.at(x).run) and (motion := dates.motion(values, fixed)):
                    point.swept.append((run, motion))
        return point.swept or []

    def _by_adjoint(self, run: _Run, weight: float, duals: Array | None, motion: Motion | None = None) -> Array:
        task, at, (scenario, trace, nodes) = self.task, self.package.at, run
        seeds = a, held, often = trace.seeds()
        a[task.objective] = task.sign * weight
        tables = {"total": (a[None], 0), "step": (often, at.integrands), "hold": (held, at.held_paths)}
        for rows in self.rows if duals is not None else ():
            assert duals is not None
            own = duals[rows.place].reshape(-1, len(rows.scale)) / rows.scale
            if nodes is not None and self._phase(rows.slot) == "step":
                own[nodes < 0] = 0.0
                np.add.at(self._columns(rows.slot, tables), nodes, own)
            else:
                self._columns(rows.slot, tables)[:] = own
            if rows.ceiling:
                a[rows.ceiling] = -own.sum(axis=0)
        kept = trace.v.copy()  # the sweep works in it, and a point may be asked for many gradients
        if motion:
            by_control, by_date = adjoint.with_dates(scenario, trace, seeds, motion)
            slopes = task.gathered(by_control, a)
            slopes[self._dated] += by_date
        else:
            slopes = task.gathered(adjoint.backward(scenario, trace, seeds), a).astype(float, copy=False)
        trace.v[:] = kept
        return np.append(slopes, a[self._peaks]) if len(self._peaks) else slopes

    def _by_differences(self, point: Point, i: int) -> Array:
        """One-sided at the end of a range, or where the model cannot be run on the other side."""
        centre, scale = point.x[i], self.scale[i]
        step = _STEP * (min(abs(centre), scale) if abs(centre) > 1e-3 * scale else 1e-2 * scale)
        ends = []
        for moved in (max(centre - step, self.low[i]), min(centre + step, self.high[i])):
            end = self.at(np.where(np.arange(len(point.x)) == i, moved, point.x), tight=True)
            ends.append(end if end.run else point)
        below, above = ends
        changes = np.where(np.minimum(above.excess, below.excess) > _FAR_INSIDE, above.excess - below.excess, 0.0)
        return np.append(above.value - below.value, changes) / (above.x[i] - below.x[i] or 1.0)


def moves_a_jump(task: Task) -> list[str]:
    """The unknowns that move a time at which the model jumps or is read, and so cannot have a fixed mesh."""
    return [name for name in _moving(task) if task.scenario.focused(task.name).focus.in_condition(name)]


def _moving(task: Task) -> list[str]:
    """The unknowns that have a say in where a run stops."""

    def moves(name: str) -> bool:
        scenario = task.scenario.focused(task.name)
        if task.sets_times([name]) or scenario.stepped:
            return task.sets_times([name])
        if scenario.focus.in_condition(name):
            return bool(scenario.switching or scenario.package.description.events)
        if not scenario.switching or not len(scenario.switching.times):
            return False
        other = task.unknowns.nearby(task.unknowns.start, 1e-3)[task.unknowns.index[name]]
        try:
            return not np.array_equal(scenario.changed({name: np.array(other)}).stops, scenario.stops)
        except InputError:
            return True

    return task.memo.get("moving", lambda: list(filter(moves, task.parameters)))

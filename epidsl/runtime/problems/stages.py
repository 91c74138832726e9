"""Many plans run side by side, a stretch of time at once, for a search that makes its decisions in order."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.memo import cached_property
from ..engines import repeated
from ..engines.base import run_kernel
from ..engines.plan import CHANGED, DONE, FAULT, INTEGRAL, PEAK, SETUP, TOTAL
from ..results.constraints import TOLERANCE, TOLERANCE_BETWEEN_POINTS
from ..simulation import expected
from .task import Task

Array = np.ndarray


class Progress(NamedTuple):
    """A row for each plan, as far as it has been run."""

    plans: Array  # whole vectors of unknowns
    states: Array
    measures: Array  # so far. One that reads a later time has the present value.
    samples: Array  # the latest, of each measure
    over: Array  # the most that each element of an `always` constraint has been exceeded, as a share of its size
    failed: Array

    @property
    def broken(self) -> Array:
        return np.where(self.failed, np.inf, self.over.sum(axis=1))

    def taken(self, rows: Array) -> "Progress":
        return Progress(*(own[rows] for own in self))


class Totals(NamedTuple):
    """What the plans would come to, if their runs ended where they are."""

    objective: Array  # signed
    excess: Array  # of each constraint that holds once, beyond what is tolerated, as a share of its size
    broken: Array  # the sum of what all constraints are exceeded by

    def order(self, price: float = np.inf) -> Array:
        """The rows, with the best first. A finite `price` is what the objective pays for a broken constraint."""
        if price < np.inf:
            return np.argsort(self.objective + price * self.broken, kind="stable")
        return np.lexsort((self.objective, self.broken))


class Stages:
    """The parameters among the unknowns stay as they are in `z`.

    A run goes on from its states if those are all that it remembers. Otherwise each stretch is run from the start.
    """

    def __init__(self, task: Task, z: Array) -> None:
        found = {name: np.array(z[task.unknowns.index[name]]) for name in task.parameters}
        self.task, self.package = task, task.package
        self.scenario = scenario = (task.scenario.changed(found) if found else task.scenario).focused(task.name)
        self.controls = task.filled(z).controls
        self.grid, plan = scenario.coarse_plan
        self.plan, self.last = plan._replace(totals=plan.totals[:0]), len(plan.times) - 1
        trace = scenario.run(self.controls, plan=scenario.coarse_plan, strict=False)
        self.start, self.ready = trace.start, trace.start.copy()
        run_kernel(plan.kernels[SETUP], self.ready)
        remembers = scenario.focus.delays and not scenario.stepped
        self.resumes = not (remembers or task.package.description.events or task.observations)
        self.results, rows = np.unique(plan.measures[:, 0], return_index=True)
        self.sources, self.kinds = plan.measures[rows, 1:].T
        self.states = np.arange(plan.at.states, plan.at.ahead)
        self.moving = scenario.focus.states - plan.at.states
        self.limits = {}
        for phase in ("step", "hold", "total"):
            parts = [part for _, part in task.parts if task.package.slots[part.excess].phase == phase]
            sizes = [task.limit_size(trace, part.excess) for part in parts]
            equal = np.repeat(np.array([part.equal for part in parts], bool), list(map(len, sizes)))
            offsets = task.package.offsets([part.excess for part in parts])
            self.limits[phase] = offsets, equal, np.concatenate([np.empty(0), *sizes])
        self._loop = expected.of_one_total(scenario, task.objective)

    @cached_property
    def first_nodes(self) -> Array:
        """For each element of the vector, the node at which a run first reads it, or the last node."""
        opening = np.searchsorted(self.grid.epochs, np.arange(len(self.grid.sources)))
        by_place = np.full(len(self.controls) + len(self.grid.series), self.last)
        np.minimum.at(by_place, self.grid.sources, opening[:, None])
        nodes, filling = np.full(len(self.task.unknowns.start), self.last), self.task.control_map
        np.minimum.at(nodes, filling.elements, by_place[filling.places])
        return nodes

    def begun(self, plans: Array) -> Progress:
        states = np.tile(self.ready[: len(self.states)], (len(plans), 1))
        measures, samples = np.zeros((2, len(plans), len(self.results)))
        over = np.zeros((len(plans), len(self.limits["step"][0]) + len(self.limits["hold"][0])))
        return Progress(plans, states, measures, samples, over, np.zeros(len(plans), dtype=bool))

    def whole(self, plans: Array) -> Totals:
        return self.totals(self.advanced(self.begun(plans), 0, self.last))

    def advanced(self, so_far: Progress, first: int, last: int) -> Progress:
        """From one node to another."""
        first = first if self.resumes else 0
        nodes, measures, failed = self._run(so_far, first, last)
        widths = [len(self.states), len(self.sources), len(self.limits["step"][0])]
        states, samples, paths, holds = np.split(nodes, np.cumsum(widths), axis=2)
        if self.scenario.stepped and last < self.last:  # that node belongs to a decision that is not made yet
            paths = paths[:, :-1]
        between = TOLERANCE if self.scenario.stepped else TOLERANCE_BETWEEN_POINTS
        highest = [self._over(own, phase, between).max(axis=1) for phase, own in (("step", paths), ("hold", holds))]
        over = np.maximum(so_far.over, np.hstack(highest))
        if first:
            kinds, before = self.kinds, so_far.measures
            mended = (samples[:, 0] != so_far.samples) * 1.0 - (samples[:, 0] != 0)
            measures = np.select(
                [kinds == INTEGRAL, kinds == PEAK, kinds == CHANGED, kinds < first],
                [before + measures, np.maximum(before, measures), before + measures + mended, before],
                measures,
            )
        failed |= so_far.failed | np.isnan(over).any(axis=1)
        return Progress(so_far.plans, states[:, -1], measures, samples[:, -2], over, failed)

    def totals(self, so_far: Progress) -> Totals:
        wanted = np.append(self.task.objective, self.limits["total"][0])
        out = np.empty((len(so_far.plans), len(wanted)))
        repeated.draw(
            self.plan.kernels[TOTAL],
            _runs(self.ready, self.results, so_far.measures),
            self.ready.copy(),
            0,
            wanted,
            out,
        )
        excess = np.nan_to_num(self._over(out[:, 1:], "total", TOLERANCE), nan=np.inf, neginf=-1e30)
        objective = np.where(np.isfinite(out[:, 0]), self.task.sign * out[:, 0], np.inf)
        return Totals(objective, excess, so_far.broken + np.maximum(excess, 0.0).sum(axis=1))

    def _over(self, excess: Array, phase: str, tolerance: float) -> Array:
        _, equal, size = self.limits[phase]
        return np.where(equal, np.abs(excess), excess) / size - tolerance

    def _run(self, so_far: Progress, first: int, last: int) -> tuple[Array, Array, Array]:
        """By plan: the states, samples and paths at some nodes, the stretch's measures, and whether it failed."""
        at, plan, filling = self.plan.at, self.plan, self.task.control_map
        times, epochs = plan.times[first : last + 1], plan.epochs[first : last + 1].copy()
        epochs[-1] = epochs[-1 if last == self.last else -2]
        rows, kernels = plan.measures.copy(), plan.kernels.copy()
        rows[:, 2] = np.where(rows[:, 2] < 0, rows[:, 2], np.clip(rows[:, 2] - first, 0, last - first))
        kernels[SETUP] *= not first
        plan = plan._replace(kernels=kernels, times=times, epochs=epochs, measures=rows, fresh=np.ones_like(plan.fresh))
        (path, equal, _), (held, _, _) = self.limits["step"], self.limits["hold"]
        opening = np.flatnonzero(np.diff(epochs)) + 1 if len(held) else epochs[:0]
        nodes = np.unique(np.r_[0, opening, last - first - 1, last - first])
        places = [np.r_[self.states, self.sources] - at.t, path - at.t, held - at.inputs]
        table = np.zeros((sum(map(len, places)), 3), dtype=np.int64)
        table[:, 0], table[:, 1] = np.arange(len(table)), np.concatenate(places)
        moving, highest, holds = np.split(table, np.cumsum([len(own) for own in places[:2]]))
        highest[:, 2] = equal
        reading = self._loop.reading._replace(
            nodes=nodes, ends=nodes, columns=len(table), moving=moving, highest=highest, held=holds, once=self.results
        )
        read = np.isin(filling.places, plan.sources[epochs[0] : epochs[-1] + 1])
        offsets, values = len(self.start) + filling.places[read], so_far.plans[:, filling.elements[read]]
        if first:
            offsets, values = np.append(offsets, self.states - at.states), np.hstack([values, so_far.states])
        runs = _runs(self.ready if first else self.start, offsets, values)
        out = np.zeros((len(values), len(nodes) * len(table) + len(self.results)))
        loop = self._loop._replace(grid=replace(self.grid, times=times), plan=plan, reading=reading)
        expected.fill(loop, runs, self.controls, self.start.copy(), out, 0)
        by_node, measures = np.split(out, [len(nodes) * len(table)], axis=1)
        return by_node.reshape(len(out), len(nodes), -1), measures, runs.outcomes != DONE


def _runs(start: Array, offsets: Array, values: Array) -> repeated.Runs:
    outcomes = np.full(len(values), FAULT)
    return repeated.Runs(start, offsets, np.ascontiguousarray(values), outcomes, np.zeros(1, dtype=np.bool_))

"""Batches of runs under networks that decide the controls, and the pathwise gradient of their mean objective."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from ....common.format.description import Relation
from ...engines import lanes
from ...engines.base import run_kernel
from ...engines.plan import SETUP, Plan
from ...engines.records import Record
from ...package.timetable import period_of
from ...policies.networks import Memory, Networks, memory
from ...problems.task import Task
from ...simulation.batches import Batches
from . import pathwise

Array = np.ndarray
CHUNK, BATCH = 50, 400  # runs. A chunk's values stay in the processor's cache, and two threads share a batch.
_EXPECTED = ("hold", "step", "step_adjoint", "hold_adjoint")


class Scores(NamedTuple):
    costs: Array  # each run's signed objective
    excesses: Array  # their means
    slopes: Array


class Rollout:
    """`index` places each decision's controls among the unknowns. `limits` names the excesses that are priced."""

    def __init__(self, task: Task, helper: Executor | None) -> None:
        self.task, self._helper = task, helper
        package, scenario, problem = task.package, task.scenario, task.problem
        self.inputs = [*(name for name in package.states if name in problem.random_dependencies), "t"]
        self.limits = [part.excess for _, part in task.parts if part not in control_limits(task)]
        self.every = scenario.timetable.every[problem.unknowns[0]]
        self.index = np.concatenate([own.reshape(len(own), -1) for own in task.unknowns.index.values()], axis=1)
        batches = Batches(scenario, task.fixed_controls, brief=True)
        (plan, record), grid = batches.arguments, batches.grid
        self.firsts = np.searchsorted(period_of(grid.times, self.every, scenario.horizon), range(len(self.index) + 1))
        kernels, uncertain = plan.kernels.copy(), scenario.random and record.uncertain
        kernels[SETUP] = package.addresses(
            "setup_draw" if uncertain and package.description.randomness.groups else "setup"
        )[0]
        live = package.offsets([m.name for m in task.measures])
        self._plan = plan._replace(kernels=kernels, measures=plan.measures[np.isin(plan.measures[:, 0], live)])
        self._record = record._replace(people=record.people * scenario.stochastic, peaks=0, uncertain=uncertain)
        v = batches.start.copy()
        run_kernel(kernels[SETUP], v)
        rows, data = np.tile(v, (len(grid.times), 1)), np.concatenate([task.fixed_controls, grid.series])
        rows[:, package.at.inputs :][:, : grid.sources.shape[1]] = data[grid.sources[grid.epochs]]
        rows[:, package.at.t] = grid.times
        self.prices = np.zeros((len(rows), len(package.offsets(self.limits))))
        self._width = lanes.width(CHUNK, rows.size)
        self._chunks = [self._chunk(rows) for _ in range(2)]
        self._networks: Networks | None = None
        self._memories: list[Memory] = []  # for those networks, one for each chunk

    def _chunk(self, rows: Array) -> pathwise.Chunk:
        task, package, measures = self.task, self.task.package, len(self._plan.measures)
        width = self._width
        steps, groups = (
            ("", "step_sample", "step_pathwise", "") if task.scenario.stochastic else _EXPECTED,
            -(-CHUNK // width),
        )
        decided, watched, limited = map(package.offsets, (task.problem.unknowns, self.inputs, self.limits))
        tape = lanes.zeros((len(rows), groups, package.size), width)
        lanes.by_run(tape)[:] = rows[:, None]
        lengths = (package.at.ahead - package.at.states, len(decided), measures, measures)
        return pathwise.Chunk(
            package.addresses(*steps, "total", "total_adjoint", lanes=width), self.firsts, decided, watched, limited,
            task.objective, self.prices, rows[0].copy(), np.zeros_like(self.prices),
            tape, lanes.zeros((package.size,), width), *(lanes.zeros((groups, length), width) for length in lengths),
        )  # fmt: skip

    def _arguments(self, networks: Networks, half: int) -> tuple[Plan, Record, pathwise.Chunk, Networks, Memory]:
        if self._networks is not networks:
            self._networks, self._memories = networks, [memory(networks, CHUNK, self._width) for _ in self._chunks]
        return self._plan, self._record, self._chunks[half], networks, self._memories[half]

    def chunk(self, networks: Networks, first: int, noise: Array | float = 0.0) -> Array:
        """The signed objectives of one chunk, whose `values` can then be read. `noise` is added to the outputs."""
        arguments, out = self._arguments(networks, 0), np.empty(CHUNK)
        added, runs = lanes.by_run(arguments[-1].noise), np.arange(CHUNK)
        by_decision = np.broadcast_to(noise, (len(self.index), CHUNK, self.index.shape[1]))
        added[runs % self._width, :, runs // self._width] = by_decision.swapaxes(0, 1)
        pathwise.runs(*arguments, first, 0.0, out)
        added[:] = 0.0
        return self.task.sign * out

    def values(self, names: list[str]) -> Array:
        """By node, run and element."""
        chosen = lanes.by_run(self._chunks[0].tape)[..., self.task.package.offsets(names)].transpose(1, 2, 0, 3)
        return chosen.reshape(len(chosen), chosen.shape[1] * self._width, chosen.shape[-1])[:, :CHUNK]

    def batch(self, networks: Networks, first: int, weight: float = 0.0) -> Scores:
        """The slopes are those of `weight` times the mean objective.

        The batch is always cut in the same two halves, so nothing depends on whether a second thread takes one.
        """
        out, weight = np.empty((2, BATCH // 2)), self.task.sign * weight / BATCH
        halves = [(*self._arguments(networks, i), first + i * BATCH // 2, weight, out[i]) for i in range(2)]
        other = self._helper.submit(pathwise.runs, *halves.pop()) if self._helper else None
        for half in halves:
            pathwise.runs(*half)
        if other:
            other.result()
        (a, b), (c, d) = self._chunks, self._memories
        return Scores(self.task.sign * out.ravel(), (a.excesses + b.excesses) / BATCH, c.slopes + d.slopes)


def control_limits(task: Task) -> list[Relation]:
    """The parts of constraints that bound the controls at each time, whatever the state."""
    slots = task.package.slots
    return [part for _, part in task.parts if part.certain and slots[part.excess].phase != "total"]

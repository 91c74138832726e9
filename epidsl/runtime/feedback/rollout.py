"""A batch of runs under networks that decide the controls, and the pathwise gradient of its mean cost."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..batches import Batches
from ..engines.base import run_kernel
from ..engines.plan import SETUP
from ..grid import period_of
from ..task import Task
from . import sweeps
from .networks import Networks
from .region import Region

Array = np.ndarray
_EXPECTED = ("hold", "step", "step_adjoint", "hold_adjoint")


class Rollout:
    """`mean` and `gain` scale the inputs of each decision. Where every gain is 0, its network is passed over."""

    def __init__(self, task: Task, size: int) -> None:
        self.task, self.size = task, size
        package, scenario, problem = task.package, task.scenario, task.problem
        self.inputs = [*(name for name in package.states if name in problem["rests_on"]), "t"]
        self.every = scenario.timetable.every[problem["unknowns"][0]]
        batches = Batches(scenario, task.fixed_controls, brief=True)
        (plan, record), grid = batches._arguments, batches.grid
        periods = period_of(grid.times, self.every, scenario.horizon)
        self.firsts = np.searchsorted(periods, np.arange(periods[-1] + 2)).tolist()
        self.count = len(self.firsts) - 1
        kernels, uncertain = plan.kernels.copy(), scenario.random and record.uncertain
        kernels[SETUP] = package.addresses("setup_draw" if uncertain else "setup")[0]
        live = package.offsets([m["name"] for m in package.about["measures"] if m["name"] in problem["live"]])
        self.plan = plan._replace(kernels=kernels, measures=plan.measures[np.isin(plan.measures[:, 0], live)])
        self.record = record._replace(people=record.people * scenario.stochastic, peaks=0, uncertain=uncertain)
        v = batches.start.copy()
        run_kernel(kernels[SETUP], v)
        tape = np.tile(v, (len(grid.times), size, 1))
        data = np.concatenate([task.fixed_controls, grid.series])[grid.sources[grid.epochs]]
        tape[:, :, package.at.inputs : package.at.inputs + data.shape[1]] = data[:, None]
        tape[:, :, package.at.t] = grid.times[:, None]
        self.limits = [part["excess"] for _, part in task.parts if part not in control_limits(task)]
        steps = ("", "step_sample", "step_pathwise", "") if scenario.stochastic else _EXPECTED
        decided, watched, limited = map(package.offsets, (problem["unknowns"], self.inputs, self.limits))
        measures = (size, len(self.plan.measures))
        self.batch = sweeps.Batch(
            tape, package.addresses(*steps), np.zeros(size), decided, watched, limited,
            np.zeros((len(tape), len(limited))), np.zeros((size, package.at.ahead - package.at.states)),
            np.zeros(measures), np.zeros(measures, np.int64),
        )  # fmt: skip
        self.mean, self.gain = np.zeros((2, self.count, len(watched)))
        self.regions: list[Region] = []
        self._x = np.zeros((self.count, size, len(watched)), dtype=np.float32)
        self._a, self._slopes = np.zeros(package.size), np.zeros((size, len(decided)))
        self._kept: list[Any] = [None] * self.count

    def run(self, first: int, decide: Callable[[int], Array]) -> Array:
        """The signed objective of each run, from the one numbered `first`."""
        sweeps.begin(self.plan, self.record, self.batch, first)
        for k in range(self.count):
            sweeps.advance(self.plan, self.record, self.batch, self.firsts[k], self.firsts[k + 1], decide(k))
        sweeps.finish(self.plan, self.batch)
        return self.task.sign * self.batch.tape[-1, :, self.task.objective]

    def forward(self, networks: Networks, first: int) -> Array:
        def decide(k: int) -> Array:
            x = self._x[k] if networks.layers and self.gain[k].any() else None
            if x is not None:
                sweeps.observe(self.batch, self.firsts[k], self.mean[k], self.gain[k], x)
            y, seen = networks.forward(k, x)
            controls, kept = self.regions[k].controls(y)
            self._kept[k] = seen, kept
            return controls

        return self.run(first, decide)

    def backward(self, networks: Networks, weight: float) -> None:
        """Adds the slopes of `weight` times the runs' objectives, and of the priced excesses, to the networks'."""
        plan, batch, task = self.plan, self.batch, self.task
        sweeps.weigh(
            plan, batch, task.package.addresses("total_adjoint")[0], task.objective, task.sign * weight, self._a
        )
        for k in reversed(range(self.count)):
            sweeps.retreat(plan, batch, self.firsts[k], self.firsts[k + 1], self._a, self._slopes)
            seen, kept = self._kept[k]
            slopes = self._slopes if seen else self._slopes.sum(axis=0, keepdims=True)
            by_input = networks.backward(k, self.regions[k].backward(slopes, kept), seen)
            if by_input is not None:
                sweeps.feed_back(plan, batch, self.gain[k], by_input)

    def values(self, names: list[str]) -> Array:
        """By node, run and element, in the last batch."""
        return self.batch.tape[:, :, self.task.package.offsets(names)]


def control_limits(task: Task) -> list[dict[str, Any]]:
    """The parts of constraints that bound the controls at each time, whatever the state."""
    slots = task.package.slots
    return [part for _, part in task.parts if part["certain"] and slots[part["excess"]]["phase"] != "total"]

"""A problem as a jump process: its free counts, the jumps that change them, and what it costs per unit of time."""

from typing import NamedTuple

import numpy as np

from ...engines.base import run_kernel
from ...engines.plan import KEY
from ...package import overrides
from ...package.flows import flow_ends
from ...problems.task import Task

Array = np.ndarray


class Offsets(NamedTuple):
    results: Array
    sources: Array


class Process:
    """Compartments that the objective does not depend on are left out. Of the rest, some follow from the others.

    `free` and `bound` index the states. `bound` ones are `rule @ (*counts, 1)`. The flow `flows[j]` adds `moves[j]` to
    the free counts.
    """

    def __init__(self, task: Task) -> None:
        self.task, package = task, task.package
        names = [name for name in package.named("compartment") if name in task.problem.random_dependencies]
        live, first = package.offsets(names) - package.at.states, task.scenario.constants
        self.people = np.floor(
            np.concatenate([[], *(first[name].ravel() for name in package.named("compartment"))]) + 0.5
        )
        sources, targets = flow_ends(package, "source"), flow_ends(package, "target")
        changes = 1.0 * (targets[:, None] == live) - (sources[:, None] == live)
        self.closed = not ((sources < 0) & changes.any(axis=1)).any()
        chosen: list[int] = []
        for i in sorted(range(len(live)), key=lambda i: live[i] not in sources):  # sinks are the ones that follow
            if len(chosen) <= 3 and np.linalg.matrix_rank(changes[:, [*chosen, i]]) > len(chosen):
                chosen.append(i)
        chosen.sort()
        rest = [i for i in range(len(live)) if i not in chosen]
        self.free, self.bound = live[chosen], live[rest]
        slopes = np.linalg.lstsq(changes[:, chosen], changes[:, rest], rcond=None)[0].T.round(9)
        self.rule = np.column_stack([slopes, self.people[self.bound] - slopes @ self.people[self.free]])
        self.flows = np.flatnonzero(changes.any(axis=1))
        self.moves = np.ascontiguousarray(changes[self.flows][:, chosen], dtype=np.int64)
        owners = [(name, i) for name in package.named("compartment") for i in range(len(package.offsets([name])))]
        self.owners = [owners[i] for i in self.free]

    def most(self) -> list[float]:
        """The largest value of each free count: everybody or, where people arrive, the end of its declared range."""
        constants, package = self.task.scenario.constants, self.task.package
        ends = [overrides.bounds(package, constants, name).high.flat[i] for name, i in self.owners]
        return [self.people.sum() if self.closed else np.floor(end) for end in ends]

    def values(self) -> Array:
        """The array of values, set up for the engine `ssa`, with the controls at their declared values."""
        task, package = self.task, self.task.package
        scenario = task.scenario.changed(engine="ssa")
        v, grid = scenario.v.copy(), scenario.timetable.plain
        run_kernel(package.addresses("setup")[0], v)
        inputs = np.concatenate([task.fixed_controls, grid.series])[grid.sources[0]]
        v[package.at.inputs : package.at.inputs + len(inputs)] = inputs
        v[package.at.states : package.at.ahead], v[KEY] = v[: package.at.ahead - package.at.states], -1.0
        return v

    def measures(self, kind: str) -> Offsets:
        """Those of the objective's measures of a kind."""
        package, own = self.task.package, [m for m in self.task.measures if m.kind == kind]
        return Offsets(package.offsets([m.name for m in own]), package.offsets([m.source for m in own]))

    def weights(self, v: Array) -> Array:
        """What each integral counts for in the objective, which is minimised."""
        task, v, a = self.task, v.copy(), np.zeros(len(v))
        a[task.objective] = task.sign
        with np.errstate(all="ignore"):
            task.package.kernels.call("total", v)
            task.package.kernels.call("total_adjoint", v, a)
        return a[self.measures("integral").results]

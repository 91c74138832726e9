"""The method `rold`: re-optimisation with linearised dynamics, over a shrinking horizon.

It starts from one gradient search. At each decision time it linearises the model along the current plan, solves a
linear program for the later decisions within a trust region, and repeats until a plan recurs. Then it fixes the
decisions of that time. It is a heuristic, offered for comparison: `reduced` is faster and finds better plans.
"""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ...diagnostics import Diagnostic
from ..package.sparse_derivatives import Block
from ..problems.coordinates import exponents
from ..problems.mesh import mesh_for
from ..problems.task import Task
from ..simulation.trace import Trace
from . import reduced
from .base import CONVERGED, OUT_OF_TIME, UNFINISHED, Answer

Array = np.ndarray
RADIUS, MULTIPLE = 0.05, 2  # the trust region, as a share of a control's range; and how often it may be crossed
_ELASTIC = 1e4  # the price of exceeding a linearised constraint by its own size, against an objective of size 1


def refusal(task: Task) -> Diagnostic | None:
    return None


def default_starts(task: Task) -> int:
    """The first plan decides which optimum is found, and a single one is often poor."""
    return 4


def solve(task: Task, start: Array) -> Answer:
    first = reduced.solve(task, start)
    if first.rank.violation:
        return first
    z, begins, linear = first.z, np.zeros(len(start)), Linearisation(task)
    for name, index in task.unknowns.index.items():
        begins[index.T] = task.scenario.timetable.beginnings(name)
    for now in np.unique(begins):
        plans = [z]
        for _ in range(MULTIPLE * math.ceil(1 / RADIUS)):
            if not task.time_left:
                return Answer(task, z, UNFINISHED, OUT_OF_TIME)
            plan = linear.step(plans[-1], begins >= now)
            if plan is None:
                return Answer(task, z, UNFINISHED, "a linear program could not be solved")
            if any(np.allclose(plan, earlier, rtol=0, atol=1e-9 * task.unknowns.scale.max()) for earlier in plans):
                break
            plans.append(plan)
        # The paper keeps the last plan. But the plans end in a cycle, and may break a constraint that is not linear.
        z = min(plans, key=lambda plan: Answer(task, plan, CONVERGED).rank)
    return Answer(task, z, CONVERGED)


class Linearisation:
    """The objective's coefficients come from the adjoint, and those of the path constraints from step Jacobians."""

    def __init__(self, task: Task) -> None:
        self.task, self.package, self.mesh = task, task.package, mesh_for(task)
        self.paths = [part for _, part in task.parts if self.package.slots[part.excess].phase != "total"]
        self.floor = np.where(exponents(task) < 1, 1e-6 * task.unknowns.scale, -np.inf)

    def step(self, z: Array, free: Array) -> Array | None:
        """The best plan of the linear model within the trust region. A root is linearised just above 0."""
        task, unknowns = self.task, self.task.unknowns
        around = np.maximum(z, self.floor)
        trace = task.scenario.run(*task.filled(around), strict=False)
        if trace.failed:
            return None
        slopes = self.task.slopes(trace, task.objective) * task.sign / (abs(trace.v[task.objective]) or 1.0)
        if not np.isfinite(slopes).all():
            return None
        reach = np.where(free, RADIUS, 0.0)
        low, high = ((side - z) / unknowns.scale for side in (unknowns.low, unknowns.high))
        bounds = np.column_stack([np.maximum(low, -reach), np.minimum(high, reach)])
        matrix, excess = self._rows(trace)
        count = len(excess)
        found = linprog(
            np.append(slopes * unknowns.scale, np.full(count, _ELASTIC)),
            A_ub=sparse.hstack([matrix @ sparse.diags(unknowns.scale), -sparse.identity(count)]),
            b_ub=matrix @ (around - z) - excess,
            bounds=np.vstack([bounds, np.tile([0, np.inf], (count, 1))]),
            method="highs",
        )
        return unknowns.snapped(z + found.x[: len(z)] * unknowns.scale) if found.success else None

    def _rows(self, trace: Trace) -> tuple[sparse.csr_matrix, Array]:
        """Each constraint's gradient and excess, over its size. An equality gives two rows."""
        package, size = self.package, len(self.task.unknowns.start)
        matrices, values = [sparse.csr_matrix((0, size))], [np.empty(0)]
        along = self._path_gradients(trace) if self.paths else {}
        for _, part in self.task.parts:
            slot = part.excess
            excess = trace.over_time(package, slot)
            points = self.mesh.watching(slot, part.inputs) if slot in along else [0]
            if slot in along:
                matrix = sparse.csr_matrix(np.vstack([along[slot][k] for k in points]))
            else:
                matrix = sparse.csr_matrix([self.task.slopes(trace, at) for at in package.offsets([slot])])
            weights = np.tile(1 / self.task.limit_size(trace, slot), len(points))
            value = excess[points].ravel() * weights
            for sign in (1, -1)[: 1 + part.equal]:
                matrices.append((sparse.diags(sign * weights) @ matrix).tocsr()[np.isfinite(value)])
                values.append(sign * value[np.isfinite(value)])
        return sparse.vstack(matrices).tocsr(), np.concatenate(values)

    def _path_gradients(self, trace: Trace) -> dict[str, list[Array]]:
        """Carries the states' derivatives with respect to the unknowns forward, step by step."""
        task, package, at, grid = self.task, self.package, self.package.at, trace.grid
        slots, count, held = [part.excess for part in self.paths], at.ahead - at.states, at.held_paths - at.inputs
        inputs = np.r_[at.states : at.ahead, at.inputs : at.held_paths, at.t]
        outputs = np.r_[at.ahead : at.flows, package.offsets(slots)]
        block = Block(package, trace.v, ["hold", "step"], inputs, outputs, len(grid.times), 1, count + held)
        points = np.column_stack([trace.tape[:, 2 : 2 + count], trace.holds[grid.epochs, :held], grid.times])
        shape = (task.scenario.timetable.size + len(grid.series), len(task.unknowns.start))
        data = sparse.csr_matrix((np.ones(len(task.control_map.places)), task.control_map), shape=shape)
        ends = np.cumsum([count, *(len(package.offsets([slot])) for slot in slots)])
        states = np.zeros((count, shape[1]))
        found: dict[str, list[Array]] = {slot: [] for slot in slots}
        for entries, epoch in zip(block.jacobian(points), grid.epochs, strict=True):
            jacobian = sparse.csr_matrix((entries, block.pattern.jacobian), shape=(len(outputs), count + held))
            moved = jacobian @ np.vstack([states, data[grid.sources[epoch]].toarray()])
            states = moved[:count]
            for slot, first, end in zip(slots, ends, ends[1:], strict=False):
                found[slot].append(moved[first:end])
        return found

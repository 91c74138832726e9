"""The augmented Lagrangian of a task, as a function of the unknowns alone, with its gradient by the adjoint."""

import math
from dataclasses import dataclass

import numpy as np

from ...common.output import ByName
from ..engines.plan import GIVEN
from ..problems.coordinates import Coordinates
from ..problems.task import Task
from ..results.constraints import excess_scale
from ..simulation import adjoint
from ..simulation.trace import Planned, Trace
from .base import lowered_peaks, objective_scale, summed_multipliers

Array = np.ndarray


@dataclass
class Rows:
    """A constraint on a slot, with a row per node, per epoch, or one in all. With a `ceiling`, it lies below that."""

    slot: str
    equal: bool
    scale: Array
    ceiling: slice | None = None
    duals: Array | float = 0.0


class Lagrangian:
    """A peak has a corner wherever two times tie. So it becomes a further variable, which lies above every value."""

    def __init__(self, task: Task, start: Array, harshness: float) -> None:
        self.task, self.package, self.scenario = task, task.package, task.scenario
        package, self.coordinates = self.package, Coordinates(task)
        # Where the objective is concave, L-BFGS-B steps by the gradient alone. At this size that crosses the range.
        self.size = 2.0 * max(1, len(start))
        self.weight = task.sign * self.size / objective_scale(task, start)
        self.penalty, self.undefined = 1.0, False
        trace = self.scenario.run(*task.filled(start))
        self.rows = []
        for _, part in task.parts:
            excess, limit = trace.excess_and_limit(package, part.excess)
            self.rows.append(Rows(part.excess, part.equal, excess_scale(excess, limit)))
        peaks = lowered_peaks(task) or []
        self.peaks = package.offsets([peak.name for peak in peaks])
        self.peak_scales = np.where(trace.v[self.peaks] != 0, np.abs(trace.v[self.peaks]), 1.0)
        for peak in peaks:
            place = package.places[peak.name]
            self.rows.append(Rows(peak.source, False, self.peak_scales[np.isin(self.peaks, np.r_[place])], place))
        grid, plan = task.plan
        measures = plan.measures.copy()
        measures[np.isin(measures[:, 0], self.peaks), 2] = GIVEN
        self.plan = Planned(grid, plan._replace(measures=measures))
        self.start = np.append(self.coordinates.of(start), trace.v[self.peaks] / self.peak_scales)
        open_ends = np.full(len(self.peaks), np.inf)
        self.low, self.high = np.append(self.coordinates.low, -open_ends), np.append(self.coordinates.high, open_ends)
        squares = sum(float(np.sum(self._weights(trace, rows) ** 2)) for rows in self.rows)
        self.penalty = harshness * self.size * float(np.clip(10 / max(1.0, squares), 1e-6, 0.2))

    def unknowns(self, y: Array) -> Array:
        return self.coordinates.exact(y[: len(y) - len(self.peaks)])

    def _run(self, y: Array, strict: bool) -> tuple[Trace, Array]:
        z, slopes = self.coordinates.unknowns(y[: len(y) - len(self.peaks)])
        controls, v = self.task.filled(z)
        if len(self.peaks):
            v = v.copy()
            v[self.peaks] = y[len(z) :] * self.peak_scales
        return self.scenario.run(controls, v, self.plan, logged=True, strict=strict), slopes

    def _columns(self, slot: str, tables: dict[str, tuple[Array, int]]) -> Array:
        (table, first), place = tables[self.package.slots[slot].phase], self.package.places[slot]
        return table[:, place.start - first : place.stop - first]

    def _weights(self, trace: Trace, rows: Rows) -> Array:
        """The multipliers that a run suggests."""
        at = self.package.at
        tables = {"total": (trace.v[None], 0), "step": (trace.tape, at.t), "hold": (trace.holds, at.inputs)}
        excess = self._columns(rows.slot, tables) - (trace.v[rows.ceiling] if rows.ceiling else 0.0)
        weights = rows.duals + excess * (self.penalty / rows.scale)
        return weights if rows.equal else np.maximum(weights, 0.0)

    def __call__(self, y: Array) -> tuple[float, Array]:
        task, at = self.task, self.package.at
        trace, slopes = self._run(y, strict=False)
        value = math.nan if trace.failed else self.weight * trace.v[task.objective]
        if math.isfinite(value):
            seeds = a, held, often = trace.seeds()
            a[task.objective] = self.weight
            tables = {"total": (a[None], 0), "step": (often, at.integrands), "hold": (held, at.held_paths)}
            for rows in self.rows:
                weights = self._weights(trace, rows)
                value += (np.vdot(weights, weights) - np.vdot(rows.duals, rows.duals)) / (2 * self.penalty)
                self._columns(rows.slot, tables)[:] = weights / rows.scale
                if rows.ceiling:
                    a[rows.ceiling] = -weights.sum(axis=0) / rows.scale
            gradient = task.gathered(adjoint.backward(self.scenario, trace, seeds), a) * slopes
            if math.isfinite(value + gradient.sum()):
                return value, np.append(gradient, a[self.peaks] * self.peak_scales) if len(self.peaks) else gradient
        self.undefined = True
        return 1e6 * max(self.size, self.penalty), np.zeros_like(y)

    def update(self, y: Array) -> tuple[float, float]:
        """Moves the multipliers. Returns the largest violation, and the largest move, which also covers slackness."""
        trace, violation, largest = self._run(y, strict=True)[0], 0.0, 0.0
        for rows in self.rows:
            weights = self._weights(trace, rows)
            move, rows.duals = (weights - rows.duals) / self.penalty, weights
            violation = max(violation, float((np.abs(move) if rows.equal else move).max()))
            largest = max(largest, float(np.abs(move).max()))
        return violation, largest

    def multipliers(self) -> ByName:
        prices = [np.asarray(rows.duals) / (rows.scale * abs(self.weight)) for rows in self.rows if not rows.ceiling]
        return summed_multipliers(self.task, prices)

"""The method `reduced`: L-BFGS-B on the unknowns alone, with the adjoint gradient.

Constraints enter through an augmented Lagrangian, so an evaluation is one run and one reverse sweep however many
there are.
"""

import math

import numpy as np
from scipy.optimize import Bounds, minimize

from ...diagnostics import Diagnostic
from ..results import excess_scale
from ..scenario import Trace
from ..task import Task
from .base import INFEASIBLE, OPTIMAL, STOPPED, Answer, objective_scale, refuse, summed_multipliers
from .coordinates import Coordinates

Array = np.ndarray
OPTIMALITY = "local"
_FEASIBLE = 2e-7
_STIFFEST = 1e9
_WORK = 3e6  # the default number of starts is this over the numbers that one run records


def refusal(task: Task) -> Diagnostic | None:
    if task.scenario.policy:
        return refuse(task, "reduced", "a policy's decisions have no gradient", "cma")
    return None


def default_starts(task: Task) -> int:
    grid, plan = task.scenario.plan
    work = len(grid.times) * (plan.at.total - plan.at.t) * (1 if task.scenario.stepped else 20)
    return int(np.clip(_WORK / (work * (8 if task.parts else 1)), 4, 64 if len(task.unknowns.start) > 20 else 16))


def solve(task: Task, start: Array) -> Answer:
    answer = _solve(task, start)
    if answer.verdict == OPTIMAL and 0 < abs(answer.rank[1]) < 1e-3 * objective_scale(task, start):
        again = _solve(task, answer.z)
        return again if again.beats(answer) else answer
    return answer


def _solve(task: Task, start: Array) -> Answer:
    function = Lagrangian(task, start)
    coordinates = function.coordinates
    y, before = coordinates.of(start), math.inf
    for _ in range(40):
        loose = bool(task.parts) and before > 1e-4
        y, stuck = _descend(function, y, loose)
        infeasibility, progress = function.update(y)
        if progress <= _FEASIBLE and not loose or not task.parts:
            verdict = STOPPED if stuck else OPTIMAL
            return Answer(task, coordinates.exact(y), verdict, stuck, function.multipliers())
        if progress > 0.25 * before and progress > _FEASIBLE:
            function.penalty *= 10
        if function.penalty > _STIFFEST:
            break
        before = progress
    if infeasibility > 1e-4:
        return Answer(task, coordinates.exact(y), INFEASIBLE, "the constraints' violation can fall no further")
    return Answer(task, coordinates.exact(y), STOPPED, "the multipliers did not settle", function.multipliers())


def _descend(function: "Lagrangian", y: Array, loose: bool) -> tuple[Array, str]:
    """Minimises, and says why if that did not end at a minimum. A failed line search gets a fresh memory."""
    coordinates = function.coordinates
    options = {"maxiter": 400 if loose else 5000, "maxfun": 20000, "ftol": 1e-9 if loose else 1e-12, "gtol": 1e-9}
    best = math.inf
    for _ in range(10):
        function.undefined = False
        found = minimize(
            function, y, jac=True, method="L-BFGS-B", bounds=Bounds(coordinates.low, coordinates.high), options=options
        )
        y, gained, best = found.x, best - found.fun, found.fun
        if found.status == 1:
            return y, "L-BFGS-B reached its limit of iterations"
        slope = np.abs(y - np.clip(y - found.jac, coordinates.low, coordinates.high)).max(initial=0.0)
        if best < -1e12 or np.abs(y).max(initial=0.0) > 1e12:
            return y, "the objective seems to have no bound"
        if (found.status == 0 and slope < 1e-3) or loose or gained < 1e-11:
            break
    return y, "the model is undefined next to this point" if function.undefined and slope > 1e-3 else ""


class Lagrangian:
    """The scaled objective plus the augmented terms of the constraints, and its gradient."""

    def __init__(self, task: Task, start: Array) -> None:
        self.task, self.package, self.scenario = task, task.package, task.scenario
        self.coordinates = Coordinates(task)
        self.weight = task.sign / objective_scale(task, start)
        self.penalty, self.undefined = 1.0, False
        trace = self.scenario.run(*task.filled(start))
        limits = [trace.over_time(self.package, part["excess"] + ".limit") for _, part in task.parts]
        excesses = [self._excess(trace, part["excess"]) for _, part in task.parts]
        self.scales = list(map(excess_scale, excesses, limits))
        self.duals = [np.zeros_like(excess) for excess in excesses]
        squares = sum(float(np.sum(weights**2)) for weights in self._weights(trace))
        self.penalty = float(np.clip(10 / max(1.0, squares), 1e-6, 10))

    def _excess(self, trace: Trace, slot: str) -> Array:
        """With a row per node, per epoch, or one in all."""
        place, phase, at = self.package.places[slot], self.package.slots[slot]["phase"], self.package.at
        if phase == "total":
            return trace.v[None, place]
        table, first = (trace.tape, at.t) if phase == "step" else (trace.holds, at.inputs)
        return table[:, place.start - first : place.stop - first]

    def _weights(self, trace: Trace) -> list[Array]:
        """The multipliers that this run suggests."""
        found = []
        for (_, part), duals, scale in zip(self.task.parts, self.duals, self.scales, strict=True):
            weights = duals + self._excess(trace, part["excess"]) * (self.penalty / scale)
            found.append(weights if part["equal"] else np.maximum(weights, 0.0))
        return found

    def __call__(self, y: Array) -> tuple[float, Array]:
        task, package, at = self.task, self.package, self.package.at
        z, slopes = self.coordinates.unknowns(y)
        trace = self.scenario.run(*task.filled(z), logged=True, strict=False)
        value = math.nan if trace.failed else self.weight * trace.v[task.objective]
        if math.isfinite(value):
            seeds = a, held, often = self.scenario.seeds(trace)
            a[task.objective] = self.weight
            for i, weights in enumerate(self._weights(trace)):
                value += (np.vdot(weights, weights) - np.vdot(self.duals[i], self.duals[i])) / (2 * self.penalty)
                slot = task.parts[i][1]["excess"]
                table, first = {"total": (a[None], 0), "step": (often, at.integrands), "hold": (held, at.held_paths)}[
                    package.slots[slot]["phase"]
                ]
                table[:, package.places[slot].start - first : package.places[slot].stop - first] = (
                    weights / self.scales[i]
                )
            gradient = task.gathered(self.scenario.backward(trace, seeds), a) * slopes
            if math.isfinite(value + gradient.sum()):
                return value, gradient
        self.undefined = True
        return 1e6 * max(1.0, self.penalty), np.zeros_like(y)

    def update(self, y: Array) -> tuple[float, float]:
        """Moves the multipliers. Returns the largest violation, and the largest move, which also covers slackness."""
        if not self.task.parts:
            return 0.0, 0.0
        trace = self.scenario.run(*self.task.filled(self.coordinates.unknowns(y)[0]))
        old, self.duals = self.duals, self._weights(trace)
        moves = [(new - last) / self.penalty for new, last in zip(self.duals, old, strict=True)]
        signed = [
            np.abs(move) if part["equal"] else move for move, (_, part) in zip(moves, self.task.parts, strict=True)
        ]
        return max(float(move.max()) for move in signed), max(float(np.abs(move).max()) for move in moves)

    def multipliers(self) -> dict[str, Array]:
        prices = [duals / (scale * abs(self.weight)) for duals, scale in zip(self.duals, self.scales, strict=True)]
        return summed_multipliers(self.task, prices)

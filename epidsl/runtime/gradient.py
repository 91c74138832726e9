"""A problem's objective and its gradient, by the adjoint."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..diagnostics import InputError
from . import faults, overrides
from .task import Task


class Gradient(dict[str, Any]):
    """Derivatives by name. Those for most parameters cost a second reverse sweep, so they wait until they are read."""

    def __init__(self, known: dict[str, Any], more: Callable[[str], Any]) -> None:
        super().__init__(known)
        self._more = more

    def __missing__(self, name: str) -> Any:
        self[name] = self._more(name)
        return self[name]


def objective_gradient(
    task: Task, controls: Mapping[str, Any] | None, params: Mapping[str, Any] | None
) -> tuple[float, Gradient]:
    scenario, package = task.scenario, task.package
    scenario.require_expected("a gradient")
    if scenario.policy:
        message = f"`{task.name}` follows the policy `{scenario.policy}`, whose decisions have no gradient"
        raise InputError.of(message, "Solve it, or compare runs of `simulate`.", "E402", package.span(task.problem))
    flat = scenario.controls(controls, checked=False)
    trace = scenario.run(flat) if scenario.stepped else scenario.settle(flat, logged=True)
    value = float(trace.v[task.objective])
    if not math.isfinite(value):
        raise faults.unfinished(package, trace.v, trace.tape, trace.grid.times, f"{task.name}.objective")
    swept: dict[bool, tuple[np.ndarray, np.ndarray]] = {}

    def sweep(every_parameter: bool) -> tuple[np.ndarray, np.ndarray]:
        if every_parameter not in swept:
            seeds = scenario.seeds(trace)
            seeds[0][task.objective] = 1.0
            swept[every_parameter] = scenario.backward(trace, seeds, every_parameter), seeds[0]
        return swept[every_parameter]

    def of_constant(name: str, every_parameter: bool = True) -> Any:
        slot = package.adjustable[name]["value"]
        if package.adjustable[name]["in_condition"] and not scenario.stepped:
            return _by_differences(task, flat, name)
        return sweep(every_parameter)[1][package.places[slot]].reshape(package.shapes[slot]).copy()[()]

    asked = [name for name in (params or ()) if name in package.adjustable and name not in package.controls]
    wide = any(name not in task.parameters for name in asked)
    table, slopes = scenario.timetable, sweep(wide)[0]
    known = {name: slopes[place].reshape(table.shapes[name]) for name, place in table.places.items()}
    known |= {name: of_constant(name, wide) for name in (*task.parameters, *asked)}
    return value, Gradient(known, of_constant)


def _by_differences(task: Task, controls: np.ndarray, name: str) -> Any:
    """The adjoint misses what a parameter does by moving the time at which a condition changes, as in `t > begin`."""
    scenario = task.scenario
    value = scenario.constants[name]
    low, high = overrides.bounds(task.package, scenario.constants, name)
    slopes = np.zeros(value.shape)
    for at in np.ndindex(value.shape):
        ends, step = [], 1e-4 * (abs(value[at]) or 1.0)
        for moved in (max(low[at], value[at] - step), min(high[at], value[at] + step)):
            changed = value.copy()
            changed[at] = moved
            ends.append((moved, scenario.changed({name: changed}).settle(controls).v[task.objective]))
        slopes[at] = (ends[1][1] - ends[0][1]) / (ends[1][0] - ends[0][0] or 1.0)
    return slopes[()]
